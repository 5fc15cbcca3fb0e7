"""A plan from a spreadsheet: crew sheets that were edited, or a planner's own list."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from rctvrp.formats.sheets.columns import OF_PLANS
from rctvrp.formats.sheets.numbers import parse_number
from rctvrp.formats.sheets.table import Ids, Table
from rctvrp.model.errors import InputError, notify
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem

GROUPING = ("vehicle", "route", "trip")


class Visit(NamedTuple):
    order: float
    id: str
    depot: str | None


def read_plan_sheet(path: Path, problem: Problem) -> Plan:
    table = Table(path, OF_PLANS, {})
    if "id" not in table or not any(field in table for field in GROUPING):
        raise table.error("a plan needs the column id, and vehicle, route or trip")
    groups, routes = _group(table, Ids(problem.ids)), list[Route]()
    ranks = {vehicle: rank for rank, (vehicle, *_) in reversed(list(enumerate(groups)))}
    for key in sorted(groups, key=lambda key: (ranks[key[0]], *map(_as_number, key[1:]))):
        label = ", ".join(f"{f} {own}" for f, own in zip(GROUPING, key, strict=True) if own)
        visits = sorted(groups[key], key=lambda visit: visit.order)
        if _stops(problem, visits) != _stops(problem, groups[key]):
            notify(f"{path}: {label} follows its column order, and not its rows")
        named = (place for visit in visits for place in (visit.id, visit.depot))
        depot = next((place for place in named if place in problem.depots), None)
        if depot is None and len(problem.depots) > 1:
            raise InputError(f"{path}: there are several depots, so {label} must name its own")
        routes += _routes(problem, visits, depot or problem.depots[0], key[0] or None)
    return Plan(tuple(routes))


def _group(table: Table, ids: Ids) -> dict[tuple[str, ...], list[Visit]]:
    """A blank vehicle, route or trip is that of the row above. A blank order comes after it."""
    groups, key, order = defaultdict(list), ("",) * len(GROUPING), 0.0
    for row in table.rows:
        own: tuple[str, ...] = ()
        for field, above in zip(GROUPING, key, strict=True):
            own += (table.text(row, field) or (above if own == key[: len(own)] else ""),)
        key = own
        if table.cell(row, "order") != "":
            order = table.parse(row, "order", parse_number, "the order") or 0.0
        if place := table.text(row, "id"):
            depot = ids.find(table.text(row, "depot"))
            groups[key].append(Visit(order, ids.find(place) or place, depot))
            if not any(key):
                table.note(row, None, f"{place} has no vehicle and no trip")
    if table.faults:
        raise InputError(f"{table.path} cannot be read as a plan:", table.listed_faults)
    return groups


def _stops(problem: Problem, visits: list[Visit]) -> list[str]:
    return [visit.id for visit in visits if visit.id not in problem.depots]


def _routes(problem: Problem, visits: list[Visit], start: str, vehicle: str | None) -> list[Route]:
    """A call at a depot begins the next route."""
    routes, stops = [], list[str]()
    for visit in visits:
        if visit.id in problem.depots:
            routes.append(Route(tuple(stops), start, visit.id, vehicle))
            start, stops = visit.id, []
        else:
            stops.append(visit.id)
    routes.append(Route(tuple(stops), start, start, vehicle))
    return [route for route in routes if route.stops]


def _as_number(trip: str) -> float:
    return float(trip) if trip.replace(".", "", 1).isdecimal() else 0.0
