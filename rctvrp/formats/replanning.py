"""Read the problem of planning the rest of a day: the stops, the plan so far, and any progress."""

import json
import os
from pathlib import Path
from typing import Any

from rctvrp.formats.cells import CellError, clock
from rctvrp.formats.declaration import parse_arguments, taken, validate, with_keywords
from rctvrp.formats.options import ReadOptions, ReplanOptions
from rctvrp.formats.plans import plan_json
from rctvrp.formats.reading import is_json, options_of, read
from rctvrp.formats.recorded_rules import with_recorded
from rctvrp.formats.sheets.progress import read_progress
from rctvrp.formats.text import Text
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.daytime import DAY
from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.rest_of_day import with_earlier_rescues, with_past
from rctvrp.model.replanning.situation import Situation
from rctvrp.model.result import Result
from rctvrp.model.stated_plan import StatedPlan
from rctvrp.model.words import some_of

Earlier = Result | Verdict | FilePath


@with_keywords(ReplanOptions, ReadOptions)
def read_rest_of_day(
    stops: Problem | FilePath, plan: Earlier, *, flags_only: bool = False, **options: Any
) -> Problem:
    """Give the problem that `replan` solves. A file of stops is read with the plan's own rules."""
    given = parse_arguments(ReplanOptions, taken(options, ReplanOptions))
    document = _document(plan, options.get("encoding"))
    stated = validate(
        StatedPlan, document, f"{'the plan' if isinstance(plan, Result | Verdict) else plan}: "
    )
    if not stated.routes:
        raise InputError(
            "the plan has no routes, so there is nothing to plan again: see rctvrp solve"
        )
    if isinstance(stops, Problem):
        if stops.past or parse_arguments(ReadOptions, options).given():
            raise InputError(
                "replan: a Problem must be the day without a past, and takes no option of read"
            )
        problem = stops
    else:
        problem = read(stops, **_rules(stops, plan, document, flags_only, options))
    situation = _situation(problem, stated, given, (document.get("rules") or {}).get("past"))
    stored = {"past": situation.model_dump(mode="json", exclude_defaults=True), "partial": True}
    return with_past(
        problem.replace(source=problem.rules and json.dumps(problem.rules | stored)), situation
    )


def _document(plan: Earlier, encoding: str | None) -> dict[str, Any]:
    if isinstance(plan, Result | Verdict):
        return {
            "rules": plan.problem.rules,
            "risk_threshold": plan.problem.risk_threshold,
        } | plan.to_dict()
    if not isinstance(plan, str | os.PathLike) or not is_json(Path(plan), encoding):
        raise InputError(
            f"{plan}: replan needs a plan.json, which states the times and what was loaded"
        )
    return plan_json.document_of(Text.read(Path(plan), encoding, plan_json.MAX_BYTES))


def _rules(
    stops: FilePath,
    plan: Earlier,
    document: dict[str, Any],
    flags_only: bool,
    options: dict[str, Any],
) -> dict[str, Any]:
    """Give the options for the stops. A risk level keeps the threshold that it gave before."""
    recorded = document.get("rules") or {}
    rules = {name: value for name, value in options.items() if value is not None}
    if isinstance(plan, Result | Verdict) and not flags_only:
        rules = {name: value for name, value in recorded.items() if name != "path"} | rules
    elif not isinstance(plan, Result | Verdict) and not flags_only:
        rules = with_recorded(stops, plan, rules)
    level = parse_arguments(ReadOptions, {"risk_level": rules.get("risk_level")}).risk_level
    if level and level == recorded.get("risk_level") and document.get("risk_threshold") is not None:
        rules |= {
            "risk_level": None,
            "risk_threshold": rules.get("risk_threshold", document["risk_threshold"]),
        }
    return rules | {"past": None, "front": None, "skip_impossible": None, "partial": True}


def _situation(problem: Problem, plan: StatedPlan, given: ReplanOptions, stored: Any) -> Situation:
    """Give the situation. Vehicles that an earlier re-plan has taken out of service stay out."""
    earlier, now = stored and validate(Situation, stored, "past: "), _now(problem, plan, given.now)
    if earlier and now < earlier.now:
        then = problem.tell_time(earlier.now)
        raise InputError(f"--now {problem.tell_time(now)} is before {then}, when the plan was made")
    used = list(dict.fromkeys(route.vehicle or "" for route in plan.routes))
    lost = [*(earlier.without if earlier else ())]
    for text in given.without:
        for name in [text] if text in used else filter(None, map(str.strip, text.split(","))):
            is_known = name.casefold() in map(str.casefold, used + lost) or (
                problem.fleet and problem.vehicles.type_of(name)
            )
            if not is_known:
                raise InputError(
                    f"--without: there is no vehicle {name}: the plan has {some_of(used)}"
                )
            lost.append(name)
    progress = None
    if given.progress:
        progress = read_progress(
            given.progress,
            with_earlier_rescues(problem, plan),
            options_of(problem),
            plan,
            now,
            (earlier and earlier.progress) or {},
        )
    return Situation(
        plan=plan, now=now, progress=progress, without=tuple(lost), change_cost=given.change_cost
    )


def _now(problem: Problem, plan: StatedPlan, value: float | str) -> float:
    """Read the time. In a plan that passes midnight, an early one is of the next day."""
    has_clock = bool(problem.sheet_info and problem.sheet_info.clock)
    if not isinstance(value, str):
        return value
    try:
        text = value.removeprefix("+")
        now = clock.parse_moment(
            text, ".", clock.unit_of_times([text], ".", True) if has_clock else "min"
        )
    except CellError:
        raise InputError(f"--now {value}: write the time as 11:00 is") from None
    first = min(route.departure or 0.0 for route in plan.routes)
    last = max(route.back or 0.0 for route in plan.routes)
    return now + DAY if has_clock and last > DAY and first - now > now + DAY - last else now
