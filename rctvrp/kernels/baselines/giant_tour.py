"""Cut a giant tour into routes at least cost (Prins 2004), trying each route both ways round."""

import math

import numpy as np

from rctvrp.kernels.core.costs import is_feasible, penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import concat, concat3, single
from rctvrp.kernels.core.solution import Solution, add_route, commit, compact, put, update_route
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats


def split(data: ProblemData, solution: Solution, tour: Indices) -> None:
    """Add routes for the tour's stops, in their order from the depot on."""
    stops = np.roll(tour, -int(np.argmax(tour == data.depot)))[1:]
    _split(data, solution, stops, np.full(len(tour), math.inf), np.zeros_like(tour))


@kernel
def _split(
    data: ProblemData, solution: Solution, stops: Indices, least: Floats, cuts: Indices
) -> None:
    """`least[k]` is the price of the first k stops, whose last route starts at `cuts[k]`."""
    depot, least[0] = single(data, data.depot, 0.0), 0.0
    for start in range(len(stops)):
        string = single(data, stops[start])
        for end in range(start + 1, len(stops) + 1):
            total = least[start] + penalised_cost(
                data, solution.penalties, concat3(data, depot, string, depot)
            )
            if total < least[end]:
                least[end], cuts[end] = total, start
            if end < len(stops):
                string = concat(data, string, single(data, stops[end]))
            if not is_feasible(data, string):  # even without its ways out and home
                break
    end = len(stops)
    while end > 0:
        pending, start = solution.totals[0].top, signed(cuts[end])
        put(solution, data.depot)
        for stop in stops[start:end]:
            put(solution, stop)
        put(solution, data.depot)
        update_route(data, solution, add_route(solution), pending)
        commit(solution)
        compact(solution)
        end = start


@inline
def tour_arc(data: ProblemData, here: int, there: int) -> float:
    """An arc's length in a giant tour, whose pieces may be driven either way."""
    if not data.has_matrices:
        return data.distance[here, there]
    forward, backward = data.distance[here, there], data.distance[there, here]
    if data.has_forbidden and data.forbidden[here, there]:
        forward = _by_depot(data, here, there)
    if data.has_forbidden and data.forbidden[there, here]:
        backward = _by_depot(data, there, here)
    return (forward + backward) / 2


@inline
def _by_depot(data: ProblemData, here: int, there: int) -> float:
    return data.distance[here, data.depot] + data.distance[data.depot, there]
