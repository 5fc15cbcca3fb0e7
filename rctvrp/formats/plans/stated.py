"""Read the times and the amounts that a plan's file states, for a history or for a re-plan."""

from pathlib import Path
from typing import Any

from rctvrp.formats.declaration import validate
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.plans import plan_json
from rctvrp.formats.text import Text
from rctvrp.model.errors import InputError
from rctvrp.model.plan import Plan, Record
from rctvrp.model.replanning.situation import Situation
from rctvrp.model.stated_plan import StatedPlan, StatedRoute


def from_json(text: Text) -> StatedPlan:
    return validate(StatedPlan, plan_json.document_of(text), f"{text.path}: ")


def from_records(plan: Plan) -> StatedPlan:
    """Give what a sheet states. An actual time takes the place of the planned ones."""
    routes = []
    for route in plan.routes:
        record = route.record or Record()
        arrivals, starts = (
            tuple(map((own | record.starts).get, route.stops))
            for own in (record.arrivals, record.planned)
        )
        routes.append(
            StatedRoute(
                stops=route.stops, vehicle=route.vehicle, arrivals=arrivals, service_starts=starts
            )
        )
    return StatedPlan(routes=tuple(routes))


def situation_of(options: ReadOptions) -> Situation:
    """Give the situation that the option `past` holds, or that the plan which it names records."""
    stored: Any = options.past
    if isinstance(stored, str):
        text = Text.read(Path(stored), options.encoding, plan_json.MAX_BYTES)
        rules = plan_json.document_of(text).get("rules")
        if not (stored := isinstance(rules, dict) and rules.get("past")):
            raise InputError(f"--past: {text.path} was not made by rctvrp replan")
    return validate(Situation, stored, "past: ")
