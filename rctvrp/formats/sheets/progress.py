"""`--progress`: a sheet of the stops that have been served, with their times and amounts."""

from itertools import pairwise
from pathlib import Path

from rctvrp.formats.cells import Row
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.actuals import Actuals
from rctvrp.formats.sheets.columns import ACTUAL_AMOUNTS
from rctvrp.formats.sheets.selection import Selection
from rctvrp.formats.sheets.stray_rows import drop_stray_rows
from rctvrp.formats.sheets.table import Table
from rctvrp.model.daytime import DAY
from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.situation import Served
from rctvrp.model.stated_plan import StatedPlan

PLAIN = {
    "actual_time": ("planned_time", "planned_arrival"),
    "actual_amount": ("cash",),
}  # their other headings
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
    path: str, problem: Problem, options: ReadOptions, plan: StatedPlan, now: float
) -> dict[str, Served]:
    """Read the sheet, and refuse rows that contradict the plan. A row without a time is open."""
    table = _open(Path(path), options)
    actuals, vehicles = Actuals(table, problem, options), plan.vehicles_by_stop
    planned = {stop: start for route in plan.routes for stop, (_, start) in route.times.items()}
    ids, served, rows = Ids([*vehicles, *problem.ids]), dict[str, Served](), dict[str, Row]()
    for row in Selection(table, options, {}).visible():
        stop, has_time = (
            ids.find(text := table.text(row, "id")) or text,
            table.text(row, "actual_time") not in ("", "-"),
        )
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
    return served


def _open(path: Path, options: ReadOptions) -> Table:
    """Open the sheet. Without a column called actual, its plain times and amounts are actual."""
    table = Table(
        options.source(path, "progress"),
        FIELDS,
        lambda own: len(own) * ("id" in own),
        decimal=options.decimal,
    )
    columns = table.columns
    if not any(field.startswith("actual") for field in columns):
        if "deliver" in columns:
            columns |= {"actual_deliver": columns["deliver"]} | (
                {"actual_collect": columns.pop("cash")} if "cash" in columns else {}
            )
        for field, others in PLAIN.items():
            if other := next((other for other in others if other in columns), None):
                columns[field] = columns[other]
    if not {"id", "actual_time"} <= columns.keys():
        raise table.error("a sheet of progress needs the columns id and time")
    if table.rows:
        drop_stray_rows(table)
    return table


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
