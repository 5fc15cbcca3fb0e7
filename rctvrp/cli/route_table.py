"""A plan as a table."""

from rich import box
from rich.table import Table

from rctvrp.cli.terminal import count, printable
from rctvrp.model.check import Verdict
from rctvrp.model.problem import Problem


def figure(value: float) -> str:
    """Two decimals, or four digits where that shows more."""
    return f"{value:,.2f}" if value >= 10 or value == 0 else f"{value:.4g}"


def route_table(problem: Problem, verdict: Verdict) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("Route", "Length", "Peak cash", "Risk", "Of limit"):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("Stops", overflow="fold")
    threshold = problem.risk_threshold
    for number, (route, trip) in enumerate(zip(verdict.plan.routes, verdict.trips, strict=True), 1):
        table.add_row(
            str(number),
            *map(figure, (trip.length, trip.peak_cash, trip.risk)),
            f"{trip.risk / threshold:.1%}" if threshold else "",
            printable(" ".join(route.stops)),
        )
    return table


def totals(problem: Problem, verdict: Verdict) -> str:
    limit = "" if problem.risk_threshold is None else f" of {figure(problem.risk_threshold)}"
    routes = count(len(verdict.trips), "route")
    return f"cost {figure(verdict.cost)}, {routes}, largest risk {figure(verdict.max_risk)}{limit}"
