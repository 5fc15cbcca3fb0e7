"""Settle a tiny problem by trying every route."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations
from operator import add

from rctvrp.model.check import Trip, drive, route_violations, trip_cost
from rctvrp.model.plan import Path
from rctvrp.model.problem import Problem, exceeds

MOST_STOPS = 8

Scored = tuple[float, tuple[Path, ...]]


def cheapest_plan(problem: Problem) -> tuple[Path, ...] | None:
    cost, paths = _best_plan(problem, lambda trip: trip_cost(problem, trip), add)
    return paths if cost < math.inf else None


def safest_plan(problem: Problem) -> Scored:
    """The least threshold that admits a plan, and that plan. Infinity if other limits forbid it."""
    return _best_plan(problem.replace(risk_threshold=None), lambda trip: trip.risk, max)


def _best_plan(
    problem: Problem, score: Callable[[Trip], float], combine: Callable[[float, float], float]
) -> Scored:
    best_route: dict[frozenset[int], tuple[float, Path]] = {}
    for depot in problem.depot_rows:
        for path, trip in _feasible_routes(problem, (depot,)):
            stops, scored = frozenset(path[1:-1]), (score(trip), path)
            best_route[stops] = min(best_route.get(stops, scored), scored)

    @cache
    def partition(stops: frozenset[int], routes: int) -> Scored:
        best: Scored = (math.inf if stops else 0.0, ())
        if stops and routes:
            first, *others = sorted(stops)
            for size in range(len(stops)):
                for route in (frozenset((first, *more)) for more in combinations(others, size)):
                    if route in best_route:
                        value, path = best_route[route]
                        rest, paths = partition(stops - route, routes - 1)
                        best = min(best, (combine(value, rest), (path, *paths)))
        return best

    return partition(frozenset(problem.stop_rows), problem.max_routes or MOST_STOPS)


def _feasible_routes(problem: Problem, start: Path) -> Iterator[tuple[Path, Trip]]:
    """Routes that begin with `start`. A route that fails may still have a feasible extension."""
    for stop in problem.stop_rows:
        if stop in start or (problem.forbidden is not None and problem.forbidden[start[-1], stop]):
            continue
        path = (*start, stop, start[0])
        trip = drive(problem, path)
        if not any(route_violations(problem, path, trip)):
            yield path, trip
        if not exceeds(trip.risks[-2], problem.risk_threshold):
            yield from _feasible_routes(problem, path[:-1])
