"""Several depots. Moves choose them freely, and the plan is mended afterwards.

Routes can be driven as one chain if they form an Euler trail: as many leave each depot as arrive,
but for the two ends, and all are connected. So the working copy need not keep them in order.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from rctvrp.kernels.core.costs import price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.edits import cut
from rctvrp.kernels.core.segments import Segment, flip, join, single
from rctvrp.kernels.core.solution import (
    Routes,
    copy,
    depots_of,
    ends,
    finish,
    head,
    make_room,
    put,
    stop_count,
    tail,
)
from rctvrp.kernels.support.jit import inline, kernel, routine, signed
from rctvrp.kernels.support.rng import Random, below
from rctvrp.kernels.support.tables import Records, record

JUNCTION = record(
    surplus=int,  # departures less arrivals; the vehicle's start counts as an arrival
    group=int,  # equal for depots that routes connect
)
NO_ROUTE = -1
NO_TURN = cast(bool, np.False_)  # for a literal, numba would compile a function once more
LAST_RESORT = 1e200


class Change(NamedTuple):
    extra: float
    route: int
    start: int
    end: int


def new_junctions(data: Data) -> Records:
    return np.zeros(len(data.places), JUNCTION)


@inline
def with_start(data: Data, routes: Routes, route: int, depot: int) -> Segment:
    """The route in its better direction, from another depot."""
    first, last = ends(routes, route)
    rest = tail(data, routes, route, first + 1)
    if routes.table[route].reversed:
        rest = flip(head(data, routes, route, last - 1))
    return join(data, single(data, depot, 0.0), rest)


@inline
def with_end(data: Data, routes: Routes, route: int, depot: int) -> Segment:
    first, last = ends(routes, route)
    rest = head(data, routes, route, last - 1)
    if routes.table[route].reversed:
        rest = flip(tail(data, routes, route, first + 1))
    return join(data, rest, single(data, depot, 0.0))


@routine
def set_depots(data: Data, routes: Routes, route: int, start: int, end: int, turn: bool) -> None:
    """The stops keep their better direction, unless they are to `turn`."""
    (first, last), draft = ends(routes, route), routes.totals[0].top
    put(routes, start)
    if routes.table[route].reversed != turn:
        copy(routes, last - 1, first + 1, -1)
    else:
        copy(routes, first + 1, last - 1)
    put(routes, end)
    finish(data, routes, route, draft)
    make_room(routes)


@inline
def shift_depots(data: Data, routes: Routes, random: Random, stop: int) -> int:
    """Give the stop's route another start, end or both, turn it round, or call at a depot after
    the stop. In a chain, some near routes may follow. Returns the last route.
    """
    while True:
        route, depot = signed(routes.positions[stop].route), _draw_depot(data, random, stop)
        (start, end), slot = depots_of(routes, route), signed(routes.positions[stop].slot)
        kind = below(random, 6) if data.chained else 0
        if kind < 4:
            start, end = ((depot, depot), (depot, end), (start, depot), (end, start))[kind]
            set_depots(data, routes, route, start, end, kind == 3 or below(random, 8) == 0)
        elif slot + 1 < ends(routes, route)[1] and routes.totals[0].used < data.max_routes:
            cut(data, routes, route, slot, depot)
            make_room(routes)
        if not data.chained or below(random, 2):
            return route
        stop = data.neighbours[stop, below(random, data.neighbours.shape[1])]


@inline
def _draw_depot(data: Data, random: Random, stop: int) -> int:
    one, other = below(random, len(data.depots)), below(random, len(data.depots))
    a, b = signed(data.depots[one]), signed(data.depots[other])
    return a if data.distance[stop, a] <= data.distance[stop, b] else b


@kernel
def mend_depots(data: Data, routes: Routes, junctions: Records, spared: int) -> None:
    """Restore the problem's rule by the cheapest changes, if possible not to the spared route."""
    if data.chained:
        while True:
            change = _cheapest_link(data, routes, junctions, spared)
            if change.route == NO_ROUTE:
                return
            set_depots(data, routes, change.route, change.start, change.end, NO_TURN)
    for route in routes.touched[: routes.totals[0].touched]:
        start, end = depots_of(routes, route)
        if start != end and stop_count(routes, route) > 0:
            back = price(data, routes.prices, with_end(data, routes, route, start))
            stays = back <= price(data, routes.prices, with_start(data, routes, route, end))
            home = start if stays else end
            set_depots(data, routes, signed(route), home, home, NO_TURN)


@inline
def _cheapest_link(data: Data, routes: Routes, junctions: Records, spared: int) -> Change:
    """A change that takes a depot's surplus away or, with none left, reaches a further group."""
    is_balanced, is_connected = _survey(data, routes, junctions)
    best, reached = Change(math.inf, NO_ROUTE, 0, 0), junctions[data.depot].group
    for route in range(0 if is_balanced and is_connected else routes.totals[0].count):
        start, end = depots_of(routes, route)
        leaves = junctions[start].group != reached if is_balanced else junctions[start].surplus > 0
        arrives = not is_balanced and junctions[end].surplus < 0
        if stop_count(routes, route) == 0 or not (leaves or arrives):
            continue
        base = routes.table[route].price - LAST_RESORT * (route == spared)
        for depot in data.depots:
            if leaves and junctions[depot].surplus < 0:
                extra = price(data, routes.prices, with_start(data, routes, route, depot)) - base
                if extra < best.extra:
                    best = Change(extra, route, signed(depot), end)
            if arrives and junctions[depot].surplus > 0:
                extra = price(data, routes.prices, with_end(data, routes, route, depot)) - base
                if extra < best.extra:
                    best = Change(extra, route, start, signed(depot))
    return best


@inline
def _survey(data: Data, routes: Routes, junctions: Records) -> tuple[bool, bool]:
    """Whether no depot has a surplus, and whether every route can be reached."""
    for depot in data.depots:
        junctions[depot].surplus, junctions[depot].group = -signed(depot == data.depot), depot
    for route in range(routes.totals[0].count):
        start, end = depots_of(routes, route)
        if start != end and stop_count(routes, route) > 0:
            junctions[start].surplus += 1
            junctions[end].surplus -= 1
            kept, joined = junctions[start].group, junctions[end].group
            for depot in data.depots[: len(data.depots) * (kept != joined)]:
                if junctions[depot].group == joined:
                    junctions[depot].group = kept
    is_balanced, is_one_group, reached = True, True, junctions[data.depot].group
    for depot in data.depots:
        is_balanced &= junctions[depot].surplus <= 0
        is_one_group &= junctions[depot].group == reached
    is_connected = True
    for route in range(0 if is_one_group else routes.totals[0].count):
        start = depots_of(routes, route)[0]
        is_connected &= junctions[start].group == reached or stop_count(routes, route) == 0
    return is_balanced, is_connected
