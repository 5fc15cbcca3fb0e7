"""The check of vehicle days: which vehicle drives which routes, and whether it can."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice, pairwise

from rctvrp.model.check.timetable import Timetable
from rctvrp.model.days import Days, RouteTiming
from rctvrp.model.problem import TOLERANCE, Problem, exceeds
from rctvrp.model.units import tell, tell_excess

Assignment = dict[str, list[int]]  # each vehicle's routes, by their indices, in driving order
Timings = Mapping[int, RouteTiming]  # by the route's index

MAX_TRIES = 100_000  # insertions of a route into a day, in the search for an assignment


def timing_of(depot: str, timetable: Timetable) -> RouteTiming:
    """Summarise a route's own timetable, which no earlier route may have delayed."""
    _, latest = timetable.departure_interval or (None, timetable.departure)
    return RouteTiming(depot, timetable.departure, latest, timetable.duration)


def assign_vehicles(problem: Problem, timings: Timings, names: Sequence[str | None]) -> Assignment:
    """Give a vehicle to each route that names none.

    Such a route follows the last such route if it can, and else gets a new vehicle. If that takes
    more vehicles than the problem has, an assignment is sought among all orders. In a problem
    without vehicle days, each such route has a vehicle of its own.
    """
    days: Assignment = defaultdict(list)
    last, unused = "", unused_names(names)
    # A day that no time limits may grow very long, and only its last route matters to the next.
    first = -1 if problem.max_day is None and problem.windows is None else 0
    for index, timing in timings.items():
        if (name := names[index]) is None:
            may_follow = problem.days and last
            if not (
                may_follow and is_day(problem, [*(timings[i] for i in days[last][first:]), timing])
            ):
                last = next(unused)
            name = last
        days[name].append(index)
    if problem.max_vehicles is None or len(days) <= problem.max_vehicles:
        return days
    named = {name: day for name, day in days.items() if name in names}
    spare = islice(unused_names(names), max(problem.max_vehicles - len(named), 0))
    unnamed = [index for index in timings if names[index] is None]
    return _fit(problem, timings, named | {name: [] for name in spare}, unnamed) or days


def unused_names(names: Sequence[str | None]) -> Iterator[str]:
    """Give the numbers from 1, as text, that are not yet the name of a vehicle."""
    used = set(names)
    return (name for name in map(str, count(1)) if name not in used)


def _fit(problem: Problem, timings: Timings, days: Assignment, unnamed: list[int]) -> Assignment:
    """Put the unnamed routes into the days by backtracking, the most urgent first.

    The result is empty if no assignment is found within `MAX_TRIES`.
    """
    unnamed.sort(key=lambda index: (timings[index].latest, -timings[index].duration))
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
            yield days | {name: longer} if is_day(problem, [timings[i] for i in longer]) else {}
        if not day:  # the other unused vehicles are just like this one
            return


def is_day(problem: Problem, timings: Sequence[RouteTiming]) -> bool:
    """Say whether one vehicle can drive these routes in this order."""
    return not any(day_faults(problem, timings))


def day_faults(problem: Problem, timings: Sequence[RouteTiming]) -> Iterator[tuple[str, str, int]]:
    """Give the kind and cause of each fault of a day, and the position of the route at fault."""
    times = (problem.days or Days()).departures(timings)
    for position, (before, timing) in enumerate(pairwise(timings), 1):
        if problem.objective == "arrival-times":
            cause = "its vehicle has driven before, and with arrival times each drives one route"
            yield "vehicle", cause, position
        elif timing.depot != before.depot:
            yield "vehicle", f"its vehicle is at depot {before.depot}, not {timing.depot}", position
        elif times[position] > timing.latest + TOLERANCE * (timing.latest + timing.duration):
            latest, ready = map(problem.tell_time, (timing.latest, times[position]))
            delay = tell(problem, "minutes", times[position] - timing.latest, up=True)
            cause = f"it must leave by {latest}, but its vehicle is ready at {ready}, {delay} later"
            yield "vehicle", cause, position
    span, limit = times[-1] + timings[-1].duration - times[0], problem.max_day
    if len(timings) > 1 and limit is not None and exceeds(span, limit):
        excess = tell_excess(problem, "minutes", span, limit)
        yield "shift", f"its vehicle's day of {excess}", len(timings) - 1
