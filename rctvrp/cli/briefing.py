"""Tell the user how a sheet has been understood, before anything is done with it."""

import math
from collections.abc import Sequence
from typing import Any

from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import say
from rctvrp.formats.declaration import parse_arguments, taken
from rctvrp.formats.description import rules_of
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import UnservedStop
from rctvrp.model.words import count
from rctvrp.runner.options import SolveOptions

MAX_TYPES, MAX_LEFT_OUT = 12, 20  # that are described


def tell_of_left_out(unserved: Sequence[UnservedStop], most: float = MAX_LEFT_OUT) -> None:
    for each in unserved[: int(min(most, len(unserved)))]:
        say(f"left out, {each.explanation}", "yellow")
    if len(unserved) > most:
        say(f"… and {len(unserved) - most} more stops, which --json lists.")


def describe(problem: Problem) -> None:
    """Print the stops that are left out and, for a sheet, its totals and limits."""
    tell_of_left_out(problem.unserved, math.inf)
    if problem.sheet_info is None:
        return
    stops, depots = count(len(problem.stop_rows), "stop"), count(len(problem.depots), "depot")
    cash, deliveries = figure(problem.cash.sum()), figure(problem.deliveries.sum())
    say(f"{stops} and {depots}, with {cash} to collect and {deliveries} to deliver.")
    for rule in rules_of(problem, MAX_TYPES):
        say(rule)
    if (past := problem.past) and past.planned:
        under_way = sum(trip.is_under_way for day in past.days.values() for trip in day.trips)
        locked = (
            f"{count(len(past.stops), 'stop')} locked, and {count(under_way, 'trip')} under way"
        )
        change = f"To give a stop another vehicle costs {figure(past.change_cost)}"
        say(f"At {problem.tell_time(past.now)}: {locked}. {change}.")


def announce_search(problem: Problem, options: dict[str, Any]) -> None:
    """Describe the problem and, for a sheet, print the time limit of the search."""
    describe(problem)
    if problem.sheet_info is None:
        return
    if not problem.limits_cash and problem.preferences is None:
        notice = "with no --risk-threshold and no --capacity, nothing limits the cash on board"
        say(f"notice: {notice}. To see what each step of safety costs, run rctvrp front.", "yellow")
    given = parse_arguments(
        SolveOptions, taken(options | {"initial": None, "lock": None}, SolveOptions)
    )
    setup = given.setup()
    if (problem := setup.with_default_objective(problem)).objective == "vehicles":
        say("The plan has the fewest vehicles, and then the least distance (see --objective).")
    if seconds := setup.for_problem(problem).options.time:
        say(f"The time limit of the search is {seconds:g} s (see --time).")
