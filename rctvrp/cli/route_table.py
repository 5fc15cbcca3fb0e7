"""A plan as a table."""

import itertools

from rich import box
from rich.table import Table

from rctvrp.cli.terminal import printable
from rctvrp.model.check.plans import Verdict
from rctvrp.model.check.timetable import Timetable
from rctvrp.model.problem import Problem
from rctvrp.model.words import count

MAX_LISTED = 12  # stops of a problem with vehicle days, for their ids to be listed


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
    threshold, is_brief = problem.risk_threshold, len(problem.stop_rows) <= MAX_LISTED
    headings = "Route", "Vehicle", "Leaves", "Back", "Length", "Peak cash", "Risk"
    for heading in (*headings, "Of limit") if threshold else headings:
        table.add_column(heading, justify="right", no_wrap=heading != "Vehicle")
    table.add_column("Stops", overflow="fold")
    format_time = problem.tell_time if problem.sheet_info and problem.sheet_info.clock else figure
    for number, route, stats in zip(itertools.count(1), verdict.plan.routes, verdict.trips):
        times = stats.timetable and (stats.timetable.departure, stats.timetable.arrivals[-1])
        table.add_row(
            str(number),
            printable(route.vehicle or ""),
            *(map(format_time, times) if times else ("", "")),
            figure(stats.length),
            *(f"{v:,.0f}" if v >= 1000 else figure(v) for v in (stats.peak_cash, stats.risk)),
            *([f"{stats.risk / threshold:.0%}"] if threshold else []),
            printable(" ".join(route.stops)) if is_brief else str(len(route.stops)),
        )
    return table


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
            visits = zip(stops, stats.timetable.arrivals[1:], strict=False)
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
    limit = "" if problem.risk_threshold is None else f" of {figure(problem.risk_threshold)}"
    routes = count(len(verdict.trips), "route")
    routes += f" on {count(verdict.vehicles, 'vehicle')}" if problem.days else ""
    cost = figure(verdict.cost)
    cost += "" if problem.objective == "distance" else " (the sum of arrival times)"
    return f"cost {cost}, {routes}, largest risk {figure(verdict.max_risk)}{limit}"
