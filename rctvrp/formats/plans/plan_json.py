"""`plan.json`: the object that `--json` prints."""

import json
import math
from dataclasses import replace
from typing import Any

from rctvrp.formats.cells import folded
from rctvrp.formats.text import Text
from rctvrp.model.plan import Plan, Record, Route, with_end_depots
from rctvrp.model.problem import Problem

FORMAT_VERSION = 1
MAX_BYTES = 200_000_000  # of any file of a plan
ROUNDING = 1e-9  # of a stated departure


def dumps(plan: dict[str, Any]) -> str:
    """Give the file's text. Of a front it keeps only the chosen plan, as the table has them all."""
    document = {key: value for key, value in plan.items() if key != "front"}
    document["format_version"] = FORMAT_VERSION
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def document_of(text: Text) -> dict[str, Any]:
    """Give the file's object, which has a known version and a list of routes."""
    if not isinstance(document := text.as_json(), dict):
        raise text.error(None, "expected an object with 'routes'")
    if (version := document.get("format_version", 1)) not in range(1, FORMAT_VERSION + 1):
        cause = "needs a newer rctvrp" if type(version) is int else "is not a whole number"
        raise text.error(None, f"format_version {json.dumps(version)} {cause}")
    if not isinstance(document.get("routes"), list):
        raise text.error(None, "expected 'routes', a list")
    return document


def read(text: Text, problem: Problem) -> Plan:
    found, spellings = [], dict[str, str]()
    for number, each in enumerate(document_of(text)["routes"], 1):
        if (route := _route(text, problem, each, number)).vehicle:  # Van 1 and van 1 are the same
            vehicle = spellings.setdefault(folded(route.vehicle), route.vehicle)
            route = replace(route, vehicle=vehicle)
        found.append(route)
    return with_end_depots(problem, found)


def _route(text: Text, problem: Problem, route: Any, number: int) -> Route:
    if not isinstance(stops := route.get("stops") if isinstance(route, dict) else None, list):
        raise text.error(None, f"route {number}: expected 'stops', a list of ids")
    vehicle = route.get("vehicle")
    home = problem.vehicles.depot_of(None if vehicle is None else str(vehicle))
    if "start_depot" not in route and len(problem.depots) > 1 and home is None:
        raise text.error(None, f"route {number}: there are several depots, so give 'start_depot'")
    start, end = route.get("start_depot", home or problem.depots[0]), route.get("end_depot", "")
    for value in (start, *stops, end, "" if vehicle is None else vehicle):
        if type(value) not in (str, int):
            raise text.error(None, f"route {number}: {json.dumps(value)} is not an id")
    record, departure = None, route.get("departure")
    if type(departure) in (int, float) and 0 <= departure < math.inf:
        record = Record(leaves=(max(departure - ROUNDING, 0.0), departure + ROUNDING))
    elif departure is not None and problem.has_spread:
        raise text.error(
            None, f"route {number}: the departure {json.dumps(departure)} is not a number"
        )
    return Route(tuple(stops), start, end, None if vehicle is None else str(vehicle), record=record)
