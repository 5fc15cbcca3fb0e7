"""`--progress`: a sheet of the stops that have been served, with their times and amounts."""

from itertools import pairwise
from pathlib import Path

from rctvrp.formats.cells import Row, as_text, words_of
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.actuals import Actuals
from rctvrp.formats.sheets.columns import ACTUAL_AMOUNTS
from rctvrp.formats.sheets.selection import Selection
from rctvrp.formats.sheets.stray_rows import drop_stray_rows
from rctvrp.formats.sheets.table import Table
from rctvrp.model.daytime import DAY
from rctvrp.model.errors import InputError, notify
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.situation import Served
from rctvrp.model.stated_plan import StatedPlan
from rctvrp.model.words import some_of

FIELDS = (
    "id",
    "vehicle",
    "date",
    "actual_time",
    *ACTUAL_AMOUNTS,
    "planned_time",
    "planned_arrival",
    "cash",
    "deliver",
)


def read_progress(
    path: str,
    problem: Problem,
    options: ReadOptions,
    plan: StatedPlan,
    now: float,
    earlier: dict[str, Served],
) -> dict[str, Served]:
    """Read the sheet, and refuse rows that contradict the plan. A row without a time is open.

    What an `earlier` sheet has reported holds for the stops that this one does not list.
    """
    table = _open(Path(path), options)
    actuals, vehicles = Actuals(table, problem, options), plan.vehicles_by_stop
    planned = {stop: start for route in plan.routes for stop, (_, start) in route.times.items()}
    ids, served, rows = Ids([*vehicles, *problem.ids]), dict[str, Served](), dict[str, Row]()
    earlier = {stop: own for stop, own in earlier.items() if stop in vehicles}
    for row in Selection(table, options, {}).visible():
        stop, has_time = (
            ids.find(text := table.text(row, "id")) or text,
            table.text(row, "actual_time") not in ("", "-"),
        )
        earlier.pop(stop, None)
        if stop in problem.depots:
            continue
        if (
            cause := _contradiction(stop, problem, vehicles, rows, table.text(row, "vehicle"))
            if has_time or stop not in problem.rows
            else None
        ):
            table.note(row, "id", cause)
        elif (actual := actuals.read(row, stop)).time is not None:
            time = min(
                actual.time,
                actual.time + DAY,
                key=lambda at: abs(at - planned[stop]) if planned[stop] > DAY or now > DAY else at,
            )
            served[stop], rows[stop] = (
                Served(time=time, cash=actual.cash, delivery=actual.delivery),
                row,
            )
            if time > now:
                cause = f"which is after --now {problem.tell_time(now)}"
                table.note(
                    row,
                    "actual_time",
                    f"{stop} is served at {problem.tell_time(time)}, {cause}",
                )
        elif not has_time and (actual.cash, actual.delivery) != (None, None):
            table.note(row, "actual_time", f"{stop} has an amount, but no time")
    _note_mixed_trips(table, plan, served, rows)
    if table.faults:
        raise InputError(f"{table.path} does not fit the plan:", table.listed_faults)
    if earlier:
        notify(f"{table.path} lacks {some_of([*earlier])}, for which the earlier report holds")
    return earlier | served


def _open(path: Path, options: ReadOptions) -> Table:
    """Open the sheet. Its plain times, or amounts, are the actual ones unless it has both."""
    table = Table(
        options.source(path, "progress"),
        FIELDS,
        lambda own: len(own) * ("id" in own),
        decimal=options.decimal,
    )
    columns = table.columns
    times = (columns[f] for f in ("actual_time", "planned_time", "planned_arrival") if f in columns)
    if "id" not in columns or (time := next(times, None)) is None:
        raise table.error("a sheet of progress needs the columns id and time")
    columns["actual_time"] = time
    if columns.keys().isdisjoint(ACTUAL_AMOUNTS):
        columns |= _plain_amounts(table)
    if columns.keys().isdisjoint(ACTUAL_AMOUNTS):
        headings = (
            as_text(h) for n, h in enumerate(table.header) if h and n not in columns.values()
        )
        if unread := ", ".join(headings):
            notify(f"{table.path} has no column amount, so none is read: ignoring {unread}")
    if table.rows:
        drop_stray_rows(table)
    return table


def _plain_amounts(table: Table) -> dict[str, int]:
    """Give the columns of actual amounts among those that are not called actual."""
    columns = table.columns
    if "deliver" in columns:
        pairs = ("actual_deliver", "deliver"), ("actual_collect", "cash")
        return {actual: columns[plain] for actual, plain in pairs if plain in columns}
    alike = (n for n, heading in enumerate(table.header) if words_of(heading)[:1] == ["sum"])
    column = columns.get("cash", next((n for n in alike if n not in columns.values()), None))
    return {} if column is None else {"actual_amount": column}


def _contradiction(
    stop: str, problem: Problem, vehicles: dict[str, str], rows: dict[str, Row], vehicle: str
) -> str | None:
    if stop not in vehicles:
        return f"the plan has no stop {stop}" if stop else "the id is blank"
    if stop not in problem.rows:
        return f"{stop} has been served, so its row must stay in the sheet of stops"
    if stop in rows:
        return f"{stop} is also in row {rows[stop].number}"
    if vehicle and problem.vehicles.spelling_of(vehicle).casefold() != vehicles[stop].casefold():
        return f"the plan gives {stop} to vehicle {vehicles[stop]}, and not to {vehicle}"
    return None


def _note_mixed_trips(
    table: Table, plan: StatedPlan, served: dict[str, Served], rows: dict[str, Row]
) -> None:
    """Note a stop that was served before one of its vehicle's earlier trip."""
    routes = sorted(plan.routes, key=lambda route: (route.vehicle or "", route.departure or 0.0))
    trips = [
        (r.vehicle, own)
        for r in routes
        if (own := sorted((served[s].time, s) for s in r.stops if s in served))
    ]
    for (vehicle, first), (other, second) in pairwise(trips):
        if vehicle == other and second[0][0] < first[-1][0]:
            remark = f"which is on an earlier trip of vehicle {vehicle}"
            cause = f"{second[0][1]} is served before {first[-1][1]}, {remark}"
            table.note(rows[second[0][1]], "actual_time", cause)
