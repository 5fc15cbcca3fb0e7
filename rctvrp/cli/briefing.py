"""Tell the user how a sheet has been understood, before anything is done with it."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import say
from rctvrp.formats.declaration import parse_arguments, taken
from rctvrp.model.days import Days
from rctvrp.model.fleet import COSTS, LIMITS
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import UnservedStop
from rctvrp.model.units import risk_unit
from rctvrp.model.words import count
from rctvrp.runner.options import SolveOptions

MAX_TYPES, MAX_LEFT_OUT = 12, 20  # that are described
CASH_LIMITS = "capacity", "risk_threshold"


def tell_of_left_out(unserved: Sequence[UnservedStop], most: float = MAX_LEFT_OUT) -> None:
    for each in unserved[: int(min(most, len(unserved)))]:
        say(f"left out, {each.explanation}", "yellow")
    if len(unserved) > most:
        say(f"… and {len(unserved) - most} more stops, which --json lists.")


def describe(problem: Problem) -> None:
    """Print the stops that are left out and, for a sheet, its totals and limits."""
    tell_of_left_out(problem.unserved, math.inf)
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
    if problem.fleet:
        _describe_fleet(problem)
    else:
        say(f"Limits: {', '.join(parts).replace('no most', 'any number of')}.")
    if rules := list(_other_rules(problem)):
        say(f"Also: {', '.join(rules)}.")
    if problem.max_wait:
        say(f"A vehicle may wait at a stop for at most {problem.max_wait:g} min.")
    elif problem.waiting:
        say("A vehicle may wait at a stop for it to open.")
    else:
        say("No vehicle waits at a stop for it to open (see --max-wait).")


def _other_rules(problem: Problem) -> Iterator[str]:
    """Give the rules that are not described with the limits or with the fleet."""
    days = problem.days or Days()
    names = ("turnaround", "max_vehicles") if problem.fleet else ("max_trips", *COSTS)
    values = {name: getattr(days, name) for name in names}
    values |= {n: getattr(problem, n) for n in ("standing_exposure", "time_margin", "cash_margin")}
    yield from (
        f"{name.replace('_', ' ')} {value:,.12g}" for name, value in values.items() if value
    )
    if problem.finish_by_closing:
        yield "service ends by closing"


def _describe_fleet(problem: Problem) -> None:
    """Print each type with the limits that hold for it, from its row or from a flag."""
    for vehicle in problem.vehicles.types[:MAX_TYPES]:
        values = {name: getattr(vehicle, name) for name in (*LIMITS, "max_trips", *COSTS)}
        values |= dict.fromkeys(name for name in COSTS if not values[name])
        values |= {"break": vehicle.break_duration}
        parts = [f"{n} {v:,.12g}" for n, v in values.items() if v not in (None, math.inf)]
        parts += [f"no {n}" for n in CASH_LIMITS if values[n] in (None, math.inf)]
        for name, hours in (("break_hours", vehicle.break_hours), ("hours", vehicle.hours)):
            parts += [f"{name} {' to '.join(map(problem.tell_time, hours))}"] if hours else []
        texts = {"depot": vehicle.depot, "end_depot": vehicle.end_depot}
        texts["skills"] = " and ".join(sorted(vehicle.skills))
        parts += [f"{name} {text}" for name, text in texts.items() if text]
        say(f"{vehicle.count} × {vehicle.id}: {', '.join(parts)}.")
    if len(problem.vehicles.types) > MAX_TYPES:
        say(f"… and {count(len(problem.vehicles.types) - MAX_TYPES, 'more type')}.")


def announce_search(problem: Problem, options: dict[str, Any]) -> None:
    """Describe the problem and, for a sheet, print the time limit of the search."""
    describe(problem)
    if problem.sheet_info is None:
        return
    limits = {
        limit for each in problem.vehicles.types for limit in (each.capacity, each.risk_threshold)
    }
    if limits == {None} and problem.preferences is None:
        notice = "with no --risk-threshold and no --capacity, nothing limits the cash on board"
        say(f"notice: {notice}. To see what each step of safety costs, run rctvrp front.", "yellow")
    given = parse_arguments(SolveOptions, taken(options | {"initial": None}, SolveOptions))
    setup = given.setup()
    if (problem := setup.with_default_objective(problem)).objective == "vehicles":
        say("The plan has the fewest vehicles, and then the least distance (see --objective).")
    if seconds := setup.for_problem(problem).options.time:
        say(f"The time limit of the search is {seconds:g} s (see --time).")
