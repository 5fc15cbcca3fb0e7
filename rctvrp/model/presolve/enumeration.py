"""Settle whether a tiny problem has a plan, by trying every route."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

from rctvrp.model.check.plans import check
from rctvrp.model.check.routes import evaluate_route, keeps_limits
from rctvrp.model.plan import Plan, RowDay, RowPath
from rctvrp.model.problem import TOLERANCE, Problem

MAX_ENUMERATED_STOPS = 8


def can_enumerate(problem: Problem) -> bool:
    return len(problem.stop_rows) <= MAX_ENUMERATED_STOPS and problem.has_free_routes


def lone_plan(problem: Problem) -> tuple[RowPath, ...] | None:
    """Give the plan with a route for each stop, if it is feasible.

    With inter-depot routes the depots are chosen greedily, so such a plan may be missed.
    """
    if len(problem.stop_rows) > (problem.max_routes or math.inf):
        return None
    paths: list[RowPath] = []
    for stop in problem.stop_rows:
        starts = starts_after(problem, paths)
        options = [path for start in starts for path in _closed_paths(problem, (start, stop))]
        if not options:
            return None
        paths.append(min(options, key=lambda path: evaluate_route(problem, path).risk))
    return tuple(paths)


def trivial_plans(problem: Problem) -> list[Plan]:
    """Give every feasible plan of a problem with one stop or none."""
    plans = [Plan.from_paths(problem, [])]
    for stop, (index, vehicle) in product(problem.stop_rows, enumerate(problem.vehicles.types)):
        starts = starts_after(problem, []) if problem.chain_start else problem.depots_of(vehicle)
        for start, end in product(starts, problem.depot_rows) if vehicle.count else ():
            plans.append(Plan.from_days(problem, [RowDay(index, ((start, stop, end),))]))
    return [plan for plan in plans if check(problem, plan).feasible]


def any_plan(problem: Problem) -> tuple[RowPath, ...] | None:
    """Give some feasible plan, or None if there is none. A limit on vehicles is ignored."""
    everything, max_routes = frozenset(problem.stop_rows), problem.max_routes or math.inf
    # The partial plan with the fewest routes, by its stops and where the next route may start.
    fewest = {(frozenset[int](), starts_after(problem, [])): tuple[RowPath, ...]()}
    routes: dict[tuple[frozenset[int], RowPath], RowPath] = {}

    def extend(plan: tuple[RowPath, ...], path: RowPath) -> None:
        served = frozenset(stop for route in plan for stop in route[1:-1])
        if path[0] in starts_after(problem, plan) and served.isdisjoint(path):
            state = served.union(path[1:-1]), starts_after(problem, [path])
            if len(plan) < (len(fewest[state]) - 1 if state in fewest else max_routes):
                fewest[state] = (*plan, path)
                for onward in routes.values() if problem.is_chained else ():
                    extend((*plan, path), onward)

    for depot in problem.depot_rows:
        for path in feasible_routes(problem, (depot,)):
            ends = (path[0], path[-1]) if problem.is_chained else ()
            if routes.setdefault((frozenset(path[1:-1]), ends), path) is path:
                for plan in list(fewest.values()):
                    extend(plan, path)
                for (served, _), plan in fewest.items():
                    if served == everything:
                        return plan
    return None if everything else ()


def riskiest_of_safest_plan(problem: Problem) -> RowPath | None:
    """Give the route whose risk is the least threshold that admits a plan, if any does.

    The problem must have no plan at its own threshold.
    """
    riskiest, threshold = None, None
    while paths := any_plan(problem.replace(risk_threshold=threshold)):
        riskiest = max(paths, key=lambda path: evaluate_route(problem, path).risk)
        threshold = evaluate_route(problem, riskiest).risk * (1 - 2 * TOLERANCE)
    return riskiest


def starts_after(problem: Problem, before: Sequence[RowPath]) -> RowPath:
    """Give the depots at which the route after these may start."""
    if problem.chain_start is None:
        return problem.depot_rows
    return (before[-1][-1] if before else problem.rows[problem.chain_start],)


def _closed_paths(problem: Problem, start: RowPath) -> Iterator[RowPath]:
    """Give the feasible routes that go straight to a depot after `start`."""
    ends = problem.depot_rows if problem.is_chained else start[:1]
    return ((*start, depot) for depot in ends if keeps_limits(problem, (*start, depot)))


def feasible_routes(problem: Problem, start: RowPath) -> Iterator[RowPath]:
    """Give every feasible route that begins with `start` and has at least one more stop.

    A path that cannot return to a depot directly may still do so through other stops.
    """
    for stop in problem.stop_rows:
        path = (*start, stop)
        if stop not in start and keeps_limits(problem, path):
            yield from _closed_paths(problem, path)
            yield from feasible_routes(problem, path)
