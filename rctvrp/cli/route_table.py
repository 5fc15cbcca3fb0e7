"""A plan as a table."""

import itertools
import math
from collections.abc import Iterator

from rich import box
from rich.table import Table

from rctvrp.cli.terminal import printable
from rctvrp.model.check.timetable import Timetable
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.problem import Problem
from rctvrp.model.words import count

MAX_LISTED = 12  # stops of a problem with vehicle days, for their ids to be listed
HEADINGS = ["Route", "Vehicle", "Type", "Leaves", "Back", "Waits", "Length", "Peak cash", "Risk"]
HEADINGS += ["Of limit", "Stops"]
RARE = ("Type", "Waits", "Of limit")  # these columns are left out if they are empty


def figure(value: float) -> str:
    """Format a number with two decimals, or with four digits where that shows more."""
    return f"{value:,.2f}" if value >= 10 or value == 0 else f"{value:.4g}"


def route_table(problem: Problem, verdict: Verdict) -> Table:
    return _with_vehicles(problem, verdict) if problem.days else _without_vehicles(problem, verdict)


def _with_vehicles(problem: Problem, verdict: Verdict) -> Table:
    """Tabulate routes with their vehicles and times.

    The crew sheets have the stops, so this lists them only if they are few.
    """
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, 1))
    rows = list(_rows(problem, verdict))
    headings = [h for h in HEADINGS if h not in RARE or any(h in row for row in rows)]
    for heading in headings[:-1]:
        table.add_column(heading, justify="right", no_wrap=heading != "Vehicle")
    table.add_column("Stops", overflow="fold")
    for row in rows:
        table.add_row(*(row.get(heading, "") for heading in headings))
    return table


def _rows(problem: Problem, verdict: Verdict) -> Iterator[dict[str, str]]:
    """Give the cells of each route by their headings, and before it those of any break."""
    at = problem.tell_time if problem.sheet_info and problem.sheet_info.clock else figure
    breaks = {each.vehicle: each for each in verdict.breaks}
    for number, route, stats in zip(itertools.count(1), verdict.plan.routes, verdict.trips):
        name, times, vehicle = (
            route.vehicle or "",
            stats.timetable,
            problem.vehicles.type_of(route.vehicle),
        )
        row = {"Vehicle": printable(name)}
        if times and name in breaks and breaks[name].start < times.departure:
            _, start, end = breaks.pop(name)
            yield row | {"Leaves": at(start), "Back": at(end), "Stops": "break"}
        row |= {"Route": str(number), "Length": figure(stats.length)}
        if vehicle and not name.startswith(vehicle.id):
            row["Type"] = printable(vehicle.id)
        if times:
            row |= {"Leaves": at(times.departure), "Back": at(times.arrivals[-1])}
            row |= {"Waits": f"{sum(times.waits):.0f}"} if any(times.waits) else {}
        for heading, value in (("Peak cash", stats.peak_cash), ("Risk", stats.risk)):
            row[heading] = f"{value:,.0f}" if value >= 1000 else figure(value)
        if vehicle and 0 < (threshold := vehicle.risk_threshold or 0) < math.inf:
            row["Of limit"] = f"{stats.risk / threshold:.0%}"
        is_brief = len(problem.stop_rows) <= MAX_LISTED
        yield row | {
            "Stops": printable(" ".join(route.stops)) if is_brief else str(len(route.stops))
        }


def _without_vehicles(problem: Problem, verdict: Verdict) -> Table:
    table, threshold = Table(box=box.SIMPLE_HEAD, pad_edge=False), problem.risk_threshold
    has_windows = problem.windows is not None
    shows_arrivals = has_windows or problem.objective == "arrival-times"
    headings = "Route", "Length", "Peak cash", "Risk", "Of limit"
    for heading in (*headings, "Leaves") if has_windows else headings:
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("Stop@arrival" if shows_arrivals else "Stops", overflow="fold")
    for number, route, stats in zip(itertools.count(1), verdict.plan.routes, verdict.trips):
        stops = route.stops
        if shows_arrivals and stats.timetable:
            known = (stop for stop in stops if stop not in verdict.unknown)
            visits = zip(known, stats.timetable.arrivals[1:], strict=False)
            stops = tuple(f"{stop}@{figure(arrival)}" for stop, arrival in visits)
        table.add_row(
            str(number),
            *map(figure, (stats.length, stats.peak_cash, stats.risk)),
            f"{stats.risk / threshold:.1%}" if threshold else "",
            *([_departure(stats.timetable)] if has_windows else []),
            printable(" ".join(stops)),
        )
    return table


def _departure(timetable: Timetable | None) -> str:
    """Give the departure that the arrivals assume, above the interval that keeps the windows."""
    if timetable is None or timetable.departure_interval is None:
        return ""
    earliest, latest = map(figure, timetable.departure_interval)
    return f"{figure(timetable.departure)}\n({earliest} to\n{latest})"


def totals(problem: Problem, verdict: Verdict) -> str:
    """Summarise the plan's cost, routes and largest risk in one line."""
    limit = (
        ""
        if problem.risk_threshold is None or problem.fleet
        else f" of {figure(problem.risk_threshold)}"
    )
    routes = count(len(verdict.trips), "route")
    routes += f" on {count(verdict.vehicles, 'vehicle')}" if problem.days else ""
    cost = figure(verdict.cost)
    if problem.objective == "arrival-times":
        cost += " (the sum of arrival times)"
    elif problem.objective == "cost":
        parts = [f"{name} {figure(part)}" for name, part in verdict.costs._asdict().items() if part]
        cost += f" ({', '.join(parts) or 'nothing'}), length {figure(verdict.distance)}"
    if problem.may_leave_out:
        routes += f", {count(len(verdict.plan.unserved), 'stop')} unserved"
    return f"cost {cost}, {routes}, largest risk {figure(verdict.max_risk)}{limit}"
