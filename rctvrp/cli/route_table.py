"""A plan as a table."""

from rich import box
from rich.table import Table

from rctvrp.cli.terminal import printable
from rctvrp.model.check.plans import Verdict
from rctvrp.model.check.timetable import Timetable
from rctvrp.model.problem import Problem
from rctvrp.model.words import count

MAX_LISTED = 12


def figure(value: float) -> str:
    """Two decimals, or four digits where that shows more."""
    return f"{value:,.2f}" if value >= 10 or value == 0 else f"{value:.4g}"


def route_table(problem: Problem, verdict: Verdict) -> Table:
    return _trips(problem, verdict) if problem.days else _routes(problem, verdict)


def _trips(problem: Problem, verdict: Verdict) -> Table:
    """The crew sheets have the stops, so this lists them only if they are few."""
    table, threshold = (
        Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, 1)),
        problem.risk_threshold,
    )
    headings = "Route", "Vehicle", "Leaves", "Back", "Length", "Peak cash", "Risk"
    for heading in (*headings, *["Of limit"] * bool(threshold)):
        table.add_column(heading, justify="right", no_wrap=heading != "Vehicle")
    table.add_column("Stops", overflow="fold")
    tell = problem.tell_time if problem.sheet_info and problem.sheet_info.clock else figure
    for number, (route, trip) in enumerate(zip(verdict.plan.routes, verdict.trips, strict=True), 1):
        times = trip.timetable and (trip.timetable.departure, trip.timetable.arrivals[-1])
        is_brief = len(problem.stop_rows) <= MAX_LISTED
        table.add_row(
            str(number),
            printable(route.vehicle or ""),
            *(map(tell, times) if times else ("", "")),
            figure(trip.length),
            *(f"{v:,.0f}" if v >= 1000 else figure(v) for v in (trip.peak_cash, trip.risk)),
            *([f"{trip.risk / threshold:.0%}"] if threshold else []),
            printable(" ".join(route.stops)) if is_brief else str(len(route.stops)),
        )
    return table


def _routes(problem: Problem, verdict: Verdict) -> Table:
    table, threshold = Table(box=box.SIMPLE_HEAD, pad_edge=False), problem.risk_threshold
    has_windows = problem.windows is not None
    shows_arrivals = has_windows or problem.objective == "arrival-times"
    for heading in ("Route", "Length", "Peak cash", "Risk", "Of limit", *["Leaves"] * has_windows):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("Stop@arrival" if shows_arrivals else "Stops", overflow="fold")
    for number, (route, trip) in enumerate(zip(verdict.plan.routes, verdict.trips, strict=True), 1):
        stops = route.stops
        if shows_arrivals and trip.timetable:
            visits = zip(stops, trip.timetable.arrivals[1:], strict=False)
            stops = tuple(f"{stop}@{figure(arrival)}" for stop, arrival in visits)
        table.add_row(
            str(number),
            *map(figure, (trip.length, trip.peak_cash, trip.risk)),
            f"{trip.risk / threshold:.1%}" if threshold else "",
            *[_departure(trip.timetable)] * has_windows,
            printable(" ".join(stops)),
        )
    return table


def _departure(timetable: Timetable | None) -> str:
    """The time that the arrivals are for, and below it the interval that keeps the windows."""
    if timetable is None or timetable.departure_interval is None:
        return ""
    earliest, latest = map(figure, timetable.departure_interval)
    return f"{figure(timetable.departure)}\n({earliest} to\n{latest})"


def totals(problem: Problem, verdict: Verdict) -> str:
    limit = "" if problem.risk_threshold is None else f" of {figure(problem.risk_threshold)}"
    routes = count(len(verdict.trips), "route")
    routes += f" on {count(verdict.vehicles, 'vehicle')}" * bool(problem.days)
    cost = figure(verdict.cost) + " (the sum of arrival times)" * (problem.objective != "distance")
    return f"cost {cost}, {routes}, largest risk {figure(verdict.max_risk)}{limit}"
