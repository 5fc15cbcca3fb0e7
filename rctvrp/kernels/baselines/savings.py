"""Clarke and Wright's savings heuristic, with each merge drawn from the α best that are left."""

import numpy as np

from rctvrp.kernels.core.costs import penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import Segment, concat, reverse
from rctvrp.kernels.core.solution import (
    Solution,
    add_lone_route,
    commit,
    compact,
    copy,
    empty_route,
    ends,
    prefix,
    suffix,
    update_route,
)
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.rng import Rng, randint
from rctvrp.kernels.support.tables import Indices

ALL_PAIRS_UP_TO = 1000  # stops; beyond that, only neighbours are paired


def sorted_pairs(data: ProblemData) -> Indices:
    """Give the pairs of stops, the one with the largest saving first."""
    stops, distance, depot = data.stops, data.distance, data.depot
    if len(stops) <= ALL_PAIRS_UP_TO:
        i, j = (stops[side] for side in np.triu_indices(len(stops), 1))
    else:
        i, j = stops.repeat(data.neighbours.shape[1]), data.neighbours[stops].ravel()
    gains = [distance[a, depot] + distance[depot, b] - distance[a, b] for a, b in ((i, j), (j, i))]
    return np.column_stack([i, j])[np.argsort(-np.maximum(*gains), kind="stable")]


@kernel
def merge_by_savings(
    data: ProblemData, solution: Solution, rng: Rng, pairs: Indices, listed: Indices, stops: Indices
) -> None:
    """Give each of the stops a route of its own, and then merge routes.

    `listed` is the restricted candidate list. It has room for α row numbers of `pairs`.
    """
    for stop in stops:
        add_lone_route(data, solution, data.depot, stop)
        commit(solution)
        compact(solution)
    count, row = 0, 0
    while row < len(pairs) or count > 0:
        if row < len(pairs) and count < len(listed):
            listed[count] = row
            count += _can_merge(solution, pairs[row, 0], pairs[row, 1])
            row += 1
            continue
        drawn = randint(rng, count)
        i, j = pairs[listed[drawn], 0], pairs[listed[drawn], 1]
        count -= 1
        listed[drawn] = listed[count]
        if _can_merge(solution, i, j):
            _merge_if_cheaper(data, solution, i, j)


@inline
def _can_merge(solution: Solution, i: int, j: int) -> bool:
    apart = solution.placements[i].route != solution.placements[j].route
    return apart and _is_at_an_end(solution, i) and _is_at_an_end(solution, j)


@inline
def _is_at_an_end(solution: Solution, stop: int) -> bool:
    pos = signed(solution.placements[stop].pos)
    first, last = ends(solution, solution.placements[stop].route)
    return pos == first + 1 or pos == last - 1


@inline
def _merge_if_cheaper(data: ProblemData, solution: Solution, i: int, j: int) -> None:
    """Join the routes of stops i and j by an edge between them, if that lowers the penalised cost.

    The merged route is evaluated in both directions, and is driven in the safer one.
    """
    a, b = signed(solution.placements[i].route), signed(solution.placements[j].route)
    to_i, i_start, i_step = _ending_at(data, solution, i)
    to_j, j_start, j_step = _ending_at(data, solution, j)
    merged = penalised_cost(data, solution.penalties, concat(data, to_i, reverse(to_j)))
    if merged < solution.routes[a].penalised_cost + solution.routes[b].penalised_cost:
        pending = solution.totals[0].top
        copy(solution, i_start, signed(solution.placements[i].pos), i_step)
        copy(solution, signed(solution.placements[j].pos), j_start, -j_step)
        update_route(data, solution, a, pending)
        empty_route(data, solution, b)
        commit(solution)
        compact(solution)


@inline
def _ending_at(data: ProblemData, solution: Solution, stop: int) -> tuple[Segment, int, int]:
    """Give the segment from a depot through the whole route to `stop`, which is at one end of it.

    Also give that depot's position, and the step (1 or -1) that leads from there to the stop.
    """
    pos, route = signed(solution.placements[stop].pos), solution.placements[stop].route
    first, last = ends(solution, route)
    if pos == last - 1:
        return prefix(data, solution, route, pos), first, 1
    return reverse(suffix(data, solution, route, pos)), last, -1
