"""Which vehicle drives which routes, where a plan does not say so."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count, islice

from rctvrp.model.check.days import is_day
from rctvrp.model.days import RouteTiming
from rctvrp.model.problem import Problem

Assignment = dict[str, list[int]]  # each vehicle's routes, by their indices, in driving order
Timings = Mapping[int, Sequence[RouteTiming]]  # by the route's index: its options

MAX_TRIES = 100_000  # insertions of a route into a day, in the search for an assignment


def assign_vehicles(problem: Problem, timings: Timings, names: Sequence[str | None]) -> Assignment:
    """Give a vehicle to each route that names none.

    Such a route follows the last such route if it can, and else gets a new vehicle. If that takes
    more vehicles than the problem has, an assignment is sought among all orders. In a problem
    without vehicle days, each such route has a vehicle of its own. The problem has only one type
    of vehicle, or else every route names its vehicle.
    """
    days: Assignment = defaultdict(list)
    last, unused = "", unused_names(problem, names)
    # A day that no time limits may grow very long, and only its last route matters to the next.
    first = 0 if problem.max_day or problem.windows is not None or problem.has_fleet_rules else -1
    for index in timings:
        if (name := names[index]) is None:
            may_follow = problem.days and last
            if not (may_follow and _is_day(problem, timings, [*days[last][first:], index])):
                last = next(unused)
            name = last
        days[name].append(index)
    most = min(problem.max_vehicles or len(days), problem.vehicles.types[0].count)
    if len(days) <= most or None not in names:
        return days
    named = {name: day for name, day in days.items() if name in names}
    spare = islice(unused_names(problem, names), max(most - len(named), 0))
    unnamed = [index for index in timings if names[index] is None]
    return _fit(problem, timings, named | {name: [] for name in spare}, unnamed) or days


def unused_names(problem: Problem, names: Sequence[str | None], index: int = 0) -> Iterator[str]:
    """Give a type's names that are not yet in use, and after those numbers from 1."""
    used, vehicle = set(names), problem.vehicles.types[index]
    own = map(vehicle.name, range(vehicle.count)) if vehicle.id else ()
    return (name for name in chain(own, map(str, count(1))) if name not in used)


def _fit(problem: Problem, timings: Timings, days: Assignment, unnamed: list[int]) -> Assignment:
    """Put the unnamed routes into the days by backtracking, the most urgent first.

    The result is empty if no assignment is found within `MAX_TRIES`.
    """
    unnamed.sort(key=lambda index: (timings[index][0].latest, -timings[index][0].duration))
    stack: list[Iterator[Assignment]] = [iter([days])]
    for _ in range(MAX_TRIES):
        if not stack:
            break
        if (tried := next(stack[-1], None)) is None:
            stack.pop()
        elif tried and len(stack) > len(unnamed):
            return {name: day for name, day in tried.items() if day}
        elif tried:
            stack.append(_insertions(problem, timings, tried, unnamed[len(stack) - 1]))
    return {}


def _insertions(
    problem: Problem, timings: Timings, days: Assignment, index: int
) -> Iterator[Assignment]:
    """Insert the route at each position of each day in turn. Where it does not fit, give {}."""
    for name, day in days.items():
        first = len(day) if problem.windows is None else 0  # without windows, any order will do
        for position in range(len(day), first - 1, -1):
            longer = [*day[:position], index, *day[position:]]
            yield days | {name: longer} if _is_day(problem, timings, longer) else {}
        if not day:  # the other unused vehicles are just like this one
            return


def _is_day(problem: Problem, timings: Timings, day: list[int]) -> bool:
    return is_day(problem, problem.vehicles.types[0], [timings[index] for index in day])
