"""Tell the user how a sheet has been understood, before anything is done with it."""

from typing import Any

from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import say
from rctvrp.formats.declaration import parse_arguments, taken
from rctvrp.model.problem import Problem
from rctvrp.model.units import risk_unit
from rctvrp.model.words import count
from rctvrp.runner.options import SolveOptions


def describe(problem: Problem) -> None:
    """Print the stops that are left out and, for a sheet, its totals and limits."""
    for each in problem.unserved:
        say(f"left out, {each.explanation}", "yellow")
    if (sheet_info := problem.sheet_info) is None:
        return
    stops, depots = count(len(problem.stop_rows), "stop"), count(len(problem.depots), "depot")
    cash, deliveries = figure(problem.cash.sum()), figure(problem.deliveries.sum())
    say(f"{stops} and {depots}, with {cash} to collect and {deliveries} to deliver.")
    say(sheet_info.basis)
    limits = {
        "risk threshold": (problem.risk_threshold, f" ({risk_unit(problem)})"),
        "cap on cash on board": (problem.capacity, ""),
        "longest day": (problem.max_day, " min"),
        "turnaround": ((problem.days and problem.days.turnaround) or None, " min"),
        "most vehicles": (problem.max_vehicles or problem.max_routes, ""),
    }
    parts = (f"no {n}" if v is None else f"{n} {v:,.12g}{unit}" for n, (v, unit) in limits.items())
    say(f"Limits: {', '.join(parts).replace('no most', 'any number of')}.")
    if problem.waiting:
        say("A vehicle may wait at a stop for it to open.")
    else:
        say("No vehicle waits at a stop for it to open (see --waiting).")


def announce_search(problem: Problem, options: dict[str, Any]) -> None:
    """Describe the problem and, for a sheet, print the time limit of the search."""
    describe(problem)
    if problem.sheet_info is None:
        return
    if (problem.risk_threshold, problem.capacity, problem.preferences) == (None, None, None):
        notice = "with no --risk-threshold and no --capacity, nothing limits the cash on board"
        say(f"notice: {notice}. To see what each step of safety costs, run rctvrp front.", "yellow")
    given = parse_arguments(SolveOptions, taken(options | {"initial": None}, SolveOptions))
    limits = given.setup().for_problem(problem).options
    if limits.time:
        say(f"The time limit of the search is {limits.time:g} s (see --time).")
