"""The check of one route, which is evaluated arc by arc in plain Python."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from rctvrp.model.arrays import finite
from rctvrp.model.check.timetable import (
    Timetable,
    first_missed_window,
    make_timetable,
    missed_windows,
)
from rctvrp.model.distances import along
from rctvrp.model.plan import Route
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.units import Quantity, tell, tell_excess


@dataclass(frozen=True)
class Violation:
    """A rule that a plan breaks, with the route and the stop concerned, if any."""

    kind: str
    message: str
    route: int | None = None  # counted from 1
    stop: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, "message": self.message, "route": self.route, "stop": self.stop}


@dataclass(frozen=True)
class RouteStats:
    """The figures of one route. The tuples have an entry for each location, with both depots."""

    distances: tuple[float, ...]  # driven so far, on arrival
    risks: tuple[float, ...]  # incurred so far, on arrival
    on_board: tuple[float, ...]  # cash on leaving; at the last depot, what is handed in
    times: tuple[float, ...]  # travel and service since departure, on arrival
    timetable: Timetable | None = None  # `check` adds it if time matters in the problem

    @property
    def length(self) -> float:
        return self.distances[-1]

    @property
    def risk(self) -> float:
        return self.risks[-1]

    @property
    def peak_cash(self) -> float:
        return max(self.on_board)

    @property
    def duration(self) -> float:
        return self.times[-1]


def known_path(problem: Problem, route: Route) -> list[int]:
    """Give the route's rows, without ids that the problem lacks. An unused route has none."""
    if not route.stops and route.start_depot == route.end_depot:
        return []
    ids = (route.start_depot, *route.stops, route.end_depot)
    return [problem.rows[stop] for stop in ids if stop in problem.rows]


def evaluate_route(problem: Problem, path: Sequence[int]) -> RouteStats:
    """Add up the distance, risk, cash on board and time along a path."""
    # What is still to be delivered is summed from the end, so it falls to exactly zero.
    to_deliver = [*accumulate(map(problem.deliveries.item, path[:0:-1]), initial=0.0)][::-1]
    collected = accumulate(map(problem.cash.item, path))
    on_board = [a + b for a, b in zip(collected, to_deliver, strict=False)] or [0.0]
    arcs, lengths = problem.arcs, along(problem.arcs.distance, path)
    exposures = lengths if arcs.exposure is arcs.distance else along(arcs.exposure, path)
    travels = lengths if arcs.time is arcs.distance else along(arcs.time, path)
    distances, risks, times = [0.0], [0.0], [0.0]
    steps = zip(path, on_board, lengths, exposures, travels, strict=False)
    for here, cash, length, exposure, travel in steps:
        distances.append(distances[-1] + finite(length))
        risks.append(risks[-1] + cash * finite(exposure))
        times.append(times[-1] + problem.service.item(here) + finite(travel))
    return RouteStats(tuple(distances), tuple(risks), tuple(on_board), tuple(times))


def objective_of(problem: Problem, stats: RouteStats) -> float:
    """Give a route's cost: its length, or the sum of its arrival times at stops."""
    return stats.length if problem.objective == "distance" else sum(stats.times[1:-1])


def route_violations(
    problem: Problem, path: Sequence[int], stats: RouteStats, number: int = 1, name: str = "route 1"
) -> Iterator[Violation]:
    """Give the limits that one route breaks. `number` and `name` identify it in the plan."""
    waits = problem.waiting and problem.max_day is not None and path
    span = make_timetable(problem, path, stats.times).duration if waits else stats.duration
    figures: tuple[tuple[str, str, Quantity, float, float | None], ...] = (
        ("risk", "risk", "risk", stats.risk, problem.risk_threshold),
        ("capacity", "cash on board", "cash", stats.peak_cash, problem.capacity),
        ("duration", "duration", "minutes", stats.duration, problem.max_route_duration),
        ("shift", "time away", "minutes", span, problem.max_day),
    )
    for kind, figure, quantity, value, limit in figures:
        if limit is not None and exceeds(value, limit):
            excess = tell_excess(problem, quantity, value, limit)
            yield Violation(kind, f"{name}: {figure} {excess}", number)
    if problem.forbidden is not None:
        for here, there in pairwise(path):
            if problem.forbidden[here, there]:
                start, end = problem.ids[here], problem.ids[there]
                message = f"{name}: the arc from {start} to {end} is forbidden"
                yield Violation("forbidden-arc", message, number, end)
    if first_missed_window(problem, path):
        timetable = make_timetable(problem, path, stats.times)
        for stop, cause in describe_missed_windows(problem, path, timetable):
            yield Violation("window", f"{name}: {cause}", number, stop)


def keeps_limits(problem: Problem, path: Sequence[int]) -> bool:
    """Say whether a path breaks none of the limits on a single route."""
    return not any(route_violations(problem, path, evaluate_route(problem, path)))


def feasible_start(problem: Problem, path: Sequence[int]) -> tuple[int, ...] | None:
    """Give the path with as few of its last stops left out as it takes to keep the limits."""
    shortened = ((*path[:end], path[-1]) for end in range(len(path) - 1, 1, -1))
    return next((each for each in shortened if keeps_limits(problem, each)), None)


def describe_missed_windows(
    problem: Problem, path: Sequence[int], timetable: Timetable
) -> Iterator[tuple[str, str]]:
    """Give each location whose window is missed, and a sentence that says by how much."""
    for position, delay in missed_windows(problem, path, timetable):
        stop, start = problem.ids[path[position]], timetable.service_starts[position]
        gap, limit = tell(problem, "minutes", abs(delay), up=True), problem.tell_time(start - delay)
        fault = f"after it closes at {limit}" if delay > 0 else f"before it opens at {limit}"
        hint = "" if delay > 0 else ", and no vehicle may wait"
        yield stop, f"{stop} is reached at {problem.tell_time(start)}, {gap} {fault}{hint}"
