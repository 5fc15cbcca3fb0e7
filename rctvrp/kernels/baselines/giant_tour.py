"""Giant tours, for the methods that route first and cluster second.

A giant tour visits the depot and the stops once each, and ignores all limits. `tour_arc` measures
its arcs for the kernels that build one. `split` then cuts it into routes at the least cost (Prins
2004), and tries each route in both directions.
"""

import math

import numpy as np

from rctvrp.kernels.core.costs import is_feasible, penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import concat, concat3, single
from rctvrp.kernels.core.solution import Solution, add_route, commit, compact, put, update_route
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats


@inline
def tour_arc(data: ProblemData, here: int, there: int) -> float:
    """Give an arc's length in a giant tour.

    It is the mean of both directions, as a route may be driven either way. A forbidden arc counts
    as the detour through the depot.
    """
    if not data.has_matrices:
        return data.distance[here, there]
    forward, backward = data.distance[here, there], data.distance[there, here]
    if data.has_forbidden and data.forbidden[here, there]:
        forward = data.distance[here, data.depot] + data.distance[data.depot, there]
    if data.has_forbidden and data.forbidden[there, here]:
        backward = data.distance[there, data.depot] + data.distance[data.depot, here]
    return (forward + backward) / 2


def split(data: ProblemData, solution: Solution, tour: Indices) -> None:
    """Cut the tour into routes, from the depot on, and add them to the solution."""
    stops = np.roll(tour, -int(np.argmax(tour == data.depot)))[1:]
    _split(data, solution, stops, np.full(len(tour), math.inf), np.zeros_like(tour))


@kernel
def _split(
    data: ProblemData, solution: Solution, stops: Indices, costs: Floats, cuts: Indices
) -> None:
    """Find the best cuts as a shortest path, and add the routes between them.

    `costs[k]` is the least penalised cost of the first k stops, whose last route starts at
    `cuts[k]`.
    """
    depot, costs[0] = single(data, data.depot, 0.0), 0.0
    for start in range(len(stops)):
        string = single(data, stops[start])
        for end in range(start + 1, len(stops) + 1):
            route = concat3(data, depot, string, depot)
            total = costs[start] + penalised_cost(data, solution.penalties, route)
            if total < costs[end]:
                costs[end], cuts[end] = total, start
            if end < len(stops):
                string = concat(data, string, single(data, stops[end]))
            if not is_feasible(data, string):  # even without the arcs from and to the depot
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
