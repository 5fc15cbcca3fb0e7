"""A plan from a spreadsheet: crew sheets that were edited, or a planner's own list."""

from collections import defaultdict
from pathlib import Path

from rctvrp.formats.sheets.columns import OF_PLANS
from rctvrp.formats.sheets.numbers import parse_number
from rctvrp.formats.sheets.table import Ids, Table
from rctvrp.model.errors import InputError, notify
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem


def read_plan_sheet(path: Path, problem: Problem) -> Plan:
    """A blank vehicle or trip is that of the row above, and a blank order comes next after it."""
    table = Table(path, OF_PLANS, {})
    if "id" not in table or not ("vehicle" in table or "trip" in table):
        raise table.error("a plan needs the column id, and vehicle or trip")
    ids, groups = Ids(problem.ids), defaultdict(list)
    vehicle, trip, order = "", "", 0.0
    for row in table.rows:
        own = table.text(row, "vehicle") or vehicle
        trip = table.text(row, "trip") or (trip if own == vehicle else "")
        vehicle = own
        if table.cell(row, "order") != "":
            order = table.parse(row, "order", parse_number, "the order") or 0.0
        if not (place := table.text(row, "id")):
            continue
        if not (vehicle or trip):
            table.note(row, None, f"{place} has no vehicle and no trip")
        groups[vehicle, trip].append((order, ids.find(place) or place))
    if table.faults:
        raise InputError(f"{path} cannot be read as a plan:", table.listed_faults)

    routes, ranks = list[Route](), {name: i for i, (name, _) in reversed(list(enumerate(groups)))}
    for vehicle, trip in sorted(groups, key=lambda key: (ranks[key[0]], _as_number(key[1]))):
        visits = groups[vehicle, trip]
        places = [place for _, place in sorted(visits, key=lambda visit: visit[0])]
        label = f"vehicle {vehicle}" * bool(vehicle) + f" trip {trip}" * bool(trip)
        if [p for p in places if p not in problem.depots] != [
            p for _, p in visits if p not in problem.depots
        ]:
            notify(f"{path}: {label.strip()} follows its column order, and not its rows")
        if len(problem.depots) > 1 and set(places).isdisjoint(problem.depots):
            raise InputError(
                f"{path}: {label.strip()} needs a row with its depot, as there are several"
            )
        routes += _routes(problem, places, vehicle or None, bool(vehicle and trip))
    return Plan(tuple(routes))


def _routes(problem: Problem, places: list[str], vehicle: str | None, is_one: bool) -> list[Route]:
    """Unless the places are one trip of a vehicle, a call at a depot begins the next."""
    depots = [place for place in places if place in problem.depots] or [problem.depots[0]]
    routes, start, stops = [], depots[0], list[str]()
    for place in places:
        if place not in problem.depots:
            stops.append(place)
        elif not is_one or len(depots) > 2:
            routes.append(Route(tuple(stops), start, place, vehicle))
            start, stops = place, []
    routes.append(Route(tuple(stops), start, depots[-1], vehicle))
    return [route for route in routes if route.stops]


def _as_number(trip: str) -> float:
    return float(trip) if trip.replace(".", "", 1).isdecimal() else 0.0
