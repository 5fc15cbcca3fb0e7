"""A plan from a spreadsheet: crew sheets that were edited, or a planner's own list."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from natsort import realsorted

from rctvrp.formats.cells import Row, plain
from rctvrp.formats.cells.dates import are_one_day
from rctvrp.formats.cells.ids import Ids, loosened
from rctvrp.formats.cells.numbers import parse_number
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.actual_order import in_actual_order
from rctvrp.formats.sheets.actuals import Actual, Actuals, record_of
from rctvrp.formats.sheets.columns import OF_PLANS
from rctvrp.formats.sheets.opening import ignored_names
from rctvrp.formats.sheets.selection import Selection
from rctvrp.formats.sheets.stray_rows import drop_stray_rows
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError, notify
from rctvrp.model.plan import Plan, Route, with_end_depots
from rctvrp.model.problem import Problem

Key = tuple[str, ...]  # a vehicle, a route and a trip, of which any may be ""

GROUPING = ("vehicle", "route", "trip")
NUMBERED = re.compile(r"(\D*)\d+(\.\d+)?[a-z]?", re.IGNORECASE)  # as 2, 1b and Trip 10 are


class PlanRow(NamedTuple):
    order: float | None
    id: str
    depot: str | None
    actual: Actual


def read_plan_sheet(path: Path, problem: Problem, options: ReadOptions) -> Plan:
    table = Table(
        options.source(path, "plan"), OF_PLANS, _fit, None, ignored_names(options), options.decimal
    )
    if not _fit(set(table.columns)):
        raise table.error("a plan needs the column id, and vehicle, route or trip")
    ids = Ids(problem.ids)
    if not any(ids.find(text) for text in ("total", "sum")):
        drop_stray_rows(table)
    _find_order(table)
    selection, actuals = _select(table, options), Actuals(table, problem, options)
    groups, routes = _group(table, selection, ids, actuals), list[Route]()
    for key in _in_driving_order(list(groups)):
        names = [f"{field} {own}" for field, own in zip(GROUPING, key, strict=True) if own]
        visits = _ordered(f"{path}: {', '.join(names)}", problem, groups[key], any(key[1:]))
        named = (each for visit in visits for each in (visit.id, visit.depot))
        depot = next((each for each in named if each in problem.depots), None)
        if visits[0].id not in problem.depots and not visits[0].depot:
            depot = problem.vehicles.depot_of(key[0] or None) or depot
        if depot is None and len(problem.depots) > 1:
            cause = f"there are several depots, so {', '.join(names)} must name its own"
            raise InputError(f"{path}: {cause}")
        label = ", ".join(names[1:] if key[0] else names) or None
        routes += _routes(problem, visits, depot or problem.depots[0], key[0] or None, label)
    return with_end_depots(problem, in_actual_order(routes, problem, path))


def _fit(fields: set[str]) -> int:
    return int("id" in fields and not fields.isdisjoint(GROUPING))


def _select(table: Table, options: ReadOptions) -> Selection:
    """Select the rows of `--date`. A plan of just one day may be used on any other."""
    any_day = Selection(table, options.model_copy(update={"date": None}), {})
    return any_day if are_one_day(any_day.days_of(table.rows)) else Selection(table, options, {})


def _find_order(table: Table) -> None:
    """Take a spare column such as Stop no for the order, if its numbers are small enough."""
    counts = {"", *map(str, range(len(table.rows) + 1))}
    for column, heading in enumerate(table.header):
        is_free = column not in table.columns.values() and column not in table.ignored
        is_named = plain(heading) in ("stop", "stopno", "stopnr", "stopnumber")
        if is_free and is_named and all(table.text(row, column) in counts for row in table.rows):
            table.columns.setdefault("order", column)


def _group(
    table: Table, selection: Selection, ids: Ids, actuals: Actuals
) -> dict[Key, list[PlanRow]]:
    """Group the rows by their vehicle, route and trip.

    A blank one is that of the row above. Van 1 and van 1 are the same.
    """
    groups, key, read = defaultdict(list), ("",) * len(GROUPING), list[Row]()
    spellings: dict[tuple[str, str], str] = {}
    for row in table.rows:
        own: Key = ()
        for field, above in zip(GROUPING, key, strict=True):
            text = table.text(row, field)
            text = spellings.setdefault((field, loosened(text).replace(" ", "")), text)
            own += (text or (above if own == key[: len(own)] else ""),)
        key = own
        if (stop := table.text(row, "id")) and selection.passes(row):
            read.append(row)
            has_order, depot = table.cell(row, "order") != "", table.text(row, "depot")
            order = table.parse(row, "order", parse_number, "the order") if has_order else None
            known = ids.find(stop) or stop
            groups[key].append(PlanRow(order, known, ids.find(depot), actuals.read(row, known)))
            if not any(key):
                table.note(row, None, f"{stop} has no vehicle and no trip")
            if depot and not ids.find(depot):
                table.note(row, "depot", f"{depot} is not the id of a depot: see --ignore")
    selection.refuse_doubts(read)
    if table.faults:
        raise InputError(f"{table.path} cannot be read as a plan:", table.listed_faults)
    return groups


def _in_driving_order(keys: list[Key], level: int = 0) -> list[Key]:
    """Sort routes and trips by their numbers if all are numbered alike, and else by their rows."""
    if level == len(GROUPING):
        return keys
    labels = list(dict.fromkeys(key[level] for key in keys))
    matches = [NUMBERED.fullmatch(label) for label in labels]
    if level and all(matches) and len({match[1].lower() for match in matches if match}) == 1:
        labels = realsorted(labels, key=lambda label: re.sub(r"^\D+", "", label).lower())
    ranks = {label: rank for rank, label in enumerate(labels)}
    parts = groupby(sorted(keys, key=lambda key: ranks[key[level]]), lambda key: key[level])
    return [key for _, part in parts for key in _in_driving_order(list(part), level + 1)]


def _ordered(name: str, problem: Problem, visits: list[PlanRow], is_trip: bool) -> list[PlanRow]:
    """Sort a trip by its column order. A blank order comes after the row above."""
    orders = [visit.order for visit in visits if visit.order is not None]
    filled, last = [], 0.0
    for visit in visits:
        last = last if visit.order is None else visit.order
        filled.append(visit._replace(order=last))
    ordered = sorted(filled, key=lambda visit: visit.order or 0.0)
    if ordered != filled and not is_trip and len(set(orders)) < len(orders):
        raise InputError(f"{name} has the same order twice: number its trips in a column trip")
    if _stops(problem, ordered) != _stops(problem, visits):
        notify(f"{name} follows its column order, and not its rows")
    return ordered


def _stops(problem: Problem, visits: Sequence[PlanRow]) -> list[str]:
    return [visit.id for visit in visits if visit.id not in problem.depots]


def _routes(
    problem: Problem, visits: list[PlanRow], start: str, vehicle: str | None, label: str | None
) -> list[Route]:
    """Split the visits into routes. Each visit to a depot begins the next route.

    The time in a depot's row is the return if it follows a stop, and else the departure.
    """
    routes, stops, departure = [], list[PlanRow](), Actual()
    for visit in (*visits, PlanRow(None, "", None, Actual())):
        if visit.id and visit.id not in problem.depots:
            stops.append(visit)
            continue
        if stops:
            record = record_of(
                problem, departure, [(v.id, v.actual) for v in stops], visit.actual.time
            )
            ids = tuple(each.id for each in stops)
            routes.append(Route(ids, start, visit.id, vehicle, label, record))
        start, departure, stops = (
            visit.id,
            visit.actual._replace(time=None) if stops else visit.actual,
            [],
        )
    return routes
