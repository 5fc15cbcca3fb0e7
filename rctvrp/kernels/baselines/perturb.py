"""The perturbations by which the papers' heuristics leave a local optimum."""

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Solution,
    add_lone_route,
    commit,
    compact,
    copy,
    empty_route,
    ends,
    stop_count,
    update_route,
)
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed
from rctvrp.kernels.support.rng import Rng, randint


@kernel
def isolate_stops(
    data: ProblemData, solution: Solution, rng: Rng, delta: float, at_random: bool
) -> None:
    """Again and again, move a random route's stop with the most cash to a route of its own.

    With `at_random`, any of the route's stops is taken. This ends when the cost has risen by the
    share `delta`, or when every stop is alone.
    """
    totals = solution.totals[0]
    goal = totals.cost * (1 + delta)
    while totals.cost <= goal and totals.count < len(data.stops):
        route = randint(rng, totals.count)
        if stop_count(solution, route) > 1:
            first, last = ends(solution, route)
            pos, pending = _richest_position(data, solution, first, last), totals.top
            if at_random:
                pos = first + 1 + randint(rng, last - first - 1)
            copy(solution, first, pos - 1)
            copy(solution, pos + 1, last)
            update_route(data, solution, route, pending)
            add_lone_route(data, solution, data.depot, solution.visits[pos])
            commit(solution)
            compact(solution)


@inline
def _richest_position(data: ProblemData, solution: Solution, first: int, last: int) -> int:
    richest, max_cash = first + 1, 0.0
    for pos in range(first + 1, last):
        location = data.locations[solution.visits[pos]]
        if location.cash + location.delivery > max_cash:
            richest, max_cash = pos, location.cash + location.delivery
    return richest


@kernel
def destroy_routes(data: ProblemData, solution: Solution, rng: Rng, count: int) -> None:
    """Remove `count` random routes. The solution must have so many."""
    for _ in range(count):
        destroy_route(data, solution, randint(rng, solution.totals[0].count))


@kernel
def destroy_neighbouring_routes(
    data: ProblemData, solution: Solution, rng: Rng, count: int
) -> None:
    """Remove the route of a random stop, and those of its neighbours, up to `count` in all."""
    centre = data.stops[randint(rng, len(data.stops))]
    destroy_route(data, solution, signed(solution.placements[centre].route))
    for stop in data.neighbours[centre]:
        if count > 1 and solution.placements[stop].route != UNROUTED:
            destroy_route(data, solution, signed(solution.placements[stop].route))
            count -= 1


@noinline
def destroy_route(data: ProblemData, solution: Solution, route: int) -> None:
    """Remove a route, whose stops become unrouted."""
    first, last = ends(solution, route)
    for stop in solution.visits[first + 1 : last]:
        solution.placements[stop].route = UNROUTED
    empty_route(data, solution, route)
    commit(solution)
    compact(solution)
