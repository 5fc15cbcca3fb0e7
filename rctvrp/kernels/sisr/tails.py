"""Cut routes and join their pieces anew: changes that inserting stop by stop does not find."""

import math

from rctvrp.kernels.core.costs import WAITING, discount_waiting, price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.edits import with_tails_swapped
from rctvrp.kernels.core.solution import Routes, copy, ends, finish, make_room
from rctvrp.kernels.support.jit import inline, routine, signed
from rctvrp.kernels.support.rng import Random, below

REACH = 10


@routine
def swap_tails_near(data: Data, routes: Routes, random: Random, stop: int) -> None:
    """Make the stop adjacent to a near one: exchange their routes' ends, or reverse a part."""
    other = data.neighbours[stop, below(random, min(REACH, data.neighbours.shape[1]))]
    if data.has_windows:
        stop, other = _best_link(data, routes, random, stop, other)
    a, b = signed(routes.positions[stop].route), signed(routes.positions[other].route)
    a_cut, b_cut = signed(routes.positions[stop].slot), signed(routes.positions[other].slot)
    a_start, a_end, a_step = _direction(data, routes, random, a)
    draft = routes.totals[0].top
    if a == b:
        if (b_cut - a_cut) * a_step < 0:
            a_cut, b_cut = b_cut, a_cut
        copy(routes, a_start, a_cut, a_step)
        copy(routes, b_cut, a_cut + a_step, -a_step)
        copy(routes, b_cut + a_step, a_end, a_step)
    else:
        b_start, b_end, b_step = _direction(data, routes, random, b)
        copy(routes, a_start, a_cut, a_step)
        copy(routes, b_cut, b_end, b_step)
        finish(data, routes, a, draft)
        draft = routes.totals[0].top
        copy(routes, b_start, b_cut - b_step, b_step)
        copy(routes, a_cut + a_step, a_end, a_step)
    finish(data, routes, b, draft)
    make_room(routes)


@inline
def _direction(data: Data, routes: Routes, random: Random, route: int) -> tuple[int, int, int]:
    """The route's ends and the step between them, at random where direction is free."""
    first, last = ends(routes, route)
    return (first, last, 1) if not data.two_way or below(random, 2) else (last, first, -1)


@inline
def _best_link(
    data: Data, routes: Routes, random: Random, stop: int, other: int
) -> tuple[int, int]:
    """Few exchanges come near keeping windows, so this is the cheapest of several, in its order."""
    best, least, full_price = (stop, other), math.inf, discount_waiting(data, routes.prices)
    for near in data.neighbours[stop, : 2 * REACH]:
        here, there = (stop, near) if below(random, 2) else (near, stop)
        a, b = routes.positions[here].route, routes.positions[there].route
        i, j = signed(routes.positions[here].slot), signed(routes.positions[there].slot)
        if a != b:
            new_a, new_b = with_tails_swapped(data, routes, signed(a), i + 1, signed(b), j)
            extra = price(data, routes.prices, new_a) - routes.table[a].price
            extra += price(data, routes.prices, new_b) - routes.table[b].price
            if extra < least:
                best, least = (here, there), extra
    routes.prices[WAITING] = full_price
    return best
