"""Clarke and Wright's savings, each merge drawn from the α best that are left."""

import numpy as np

from rctvrp.kernels.core.costs import price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.segments import Segment, flip, join
from rctvrp.kernels.core.solution import (
    Routes,
    add_lone_route,
    commit,
    copy,
    empty_route,
    ends,
    finish,
    head,
    make_room,
    tail,
)
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.rng import Random, below
from rctvrp.kernels.support.tables import Indices

ALL_PAIRS_UP_TO = 1000  # stops; beyond that, only neighbours are paired


def sorted_pairs(data: Data) -> Indices:
    """Pairs of stops, the largest saving first."""
    stops, distance, depot = data.stops, data.distance, data.depot
    if len(stops) <= ALL_PAIRS_UP_TO:
        i, j = (stops[side] for side in np.triu_indices(len(stops), 1))
    else:
        i, j = stops.repeat(data.neighbours.shape[1]), data.neighbours[stops].ravel()
    ways = [distance[a, depot] + distance[depot, b] - distance[a, b] for a, b in ((i, j), (j, i))]
    return np.column_stack([i, j])[np.argsort(-np.maximum(*ways), kind="stable")]


@kernel
def merge_by_savings(
    data: Data, routes: Routes, random: Random, pairs: Indices, listed: Indices, stops: Indices
) -> None:
    """Give each of the stops a route, and merge routes. `listed` has room for α pairs' rows."""
    for stop in stops:
        add_lone_route(data, routes, data.depot, stop)
        commit(routes)
        make_room(routes)
    count, row = 0, 0
    while row < len(pairs) or count > 0:
        if row < len(pairs) and count < len(listed):
            listed[count] = row
            count += _can_link(routes, pairs[row, 0], pairs[row, 1])
            row += 1
            continue
        drawn = below(random, count)
        i, j = pairs[listed[drawn], 0], pairs[listed[drawn], 1]
        count -= 1
        listed[drawn] = listed[count]
        if _can_link(routes, i, j):
            _merge_if_cheaper(data, routes, i, j)


@inline
def _can_link(routes: Routes, i: int, j: int) -> bool:
    apart = routes.positions[i].route != routes.positions[j].route
    return apart and _is_at_an_end(routes, i) and _is_at_an_end(routes, j)


@inline
def _is_at_an_end(routes: Routes, stop: int) -> bool:
    slot = signed(routes.positions[stop].slot)
    first, last = ends(routes, routes.positions[stop].route)
    return slot == first + 1 or slot == last - 1


@inline
def _merge_if_cheaper(data: Data, routes: Routes, i: int, j: int) -> None:
    """The merged route is priced in both orientations, and is driven in the safer one."""
    a, b = signed(routes.positions[i].route), signed(routes.positions[j].route)
    (to_i, i_start, i_step), (to_j, j_start, j_step) = _way(data, routes, i), _way(data, routes, j)
    merged = price(data, routes.prices, join(data, to_i, flip(to_j)))
    if merged < routes.table[a].price + routes.table[b].price:
        draft = routes.totals[0].top
        copy(routes, i_start, signed(routes.positions[i].slot), i_step)
        copy(routes, signed(routes.positions[j].slot), j_start, -j_step)
        finish(data, routes, a, draft)
        empty_route(data, routes, b)
        commit(routes)
        make_room(routes)


@inline
def _way(data: Data, routes: Routes, stop: int) -> tuple[Segment, int, int]:
    """From a depot through the whole route to a stop at its end; that depot's slot; the step."""
    slot, route = signed(routes.positions[stop].slot), routes.positions[stop].route
    first, last = ends(routes, route)
    if slot == last - 1:
        return head(data, routes, route, slot), first, 1
    return flip(tail(data, routes, route, slot)), last, -1
