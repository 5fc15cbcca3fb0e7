"""The three insertions of Ribeiro and Laporte's (2012) adaptive search. None breaks a limit."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import is_feasible, least_cost, price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.edits import NEW_ROUTE, Slot, insert, turn
from rctvrp.kernels.core.segments import join3, single
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Routes,
    commit,
    ends,
    head,
    make_room,
    roll_back,
    stop_count,
    tail,
)
from rctvrp.kernels.support.jit import inline, kernel, routine, signed
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import Shortlist, enter, would_enter
from rctvrp.model.arrays import Floats

UNPRICED = -math.inf


class Offers(NamedTuple):
    """By stop and route: its cheapest feasible insertion. The last column is for a new route."""

    extras: Floats  # infinite if there is none
    offsets: Indices  # of the slot that it follows, from the route's first


def new_offers(data: Data) -> Offers:
    shape = len(data.places), 2 * data.max_routes + 1  # emptied routes stay until a commit
    return Offers(np.zeros(shape), np.zeros(shape, np.uint32))


@kernel
def insert_by_regret(
    data: Data, routes: Routes, offers: Offers, best: Shortlist, bank: Indices, span: int, most: int
) -> int:
    """Insert up to `most` stops. Those that are left stay at the bank's front; gives their number.

    Of the first `span` that fit, each time the one with the most regret over its `best` routes
    goes in, and of equal ones the cheapest. So a list of one route makes it deep greedy, and a span
    of one makes it basic greedy. A stop with fewer routes to go to has the greater regret.
    """
    count = len(bank)
    for stop in bank:
        offers.extras[stop, : routes.totals[0].count + count] = UNPRICED
        offers.extras[stop, NEW_ROUTE] = UNPRICED
    for _ in range(most):
        chosen, route, urgency, seen = -1, 0, (0, 0.0, 0.0), 0
        for index in range(count):
            found = _list_best(data, routes, offers, best, bank[index])
            if found:
                extras = best.gaps[:found]
                own = -found, extras.sum() - found * extras[0], -extras[0]
                if chosen < 0 or own > urgency:
                    chosen, route, urgency = index, signed(best.items[0]) - 1, own
                seen += 1
                if seen == span:
                    break
        if chosen < 0:
            break
        stop, count = bank[chosen], count - 1
        after = signed(routes.table[route].first) + signed(offers.offsets[stop, route])
        insert(
            data,
            routes,
            stop,
            Slot(0.0, route, signed(data.depot) if route == NEW_ROUTE else after),
        )
        for index in range(count):
            bank[index] = bank[index + (index >= chosen)]
            offers.extras[bank[index], routes.positions[stop].route] = UNPRICED
        bank[count] = stop
    _orient(data, routes)
    return count


@inline
def _list_best(data: Data, routes: Routes, offers: Offers, best: Shortlist, stop: int) -> int:
    """The stop's best routes, numbered from 1. Each vehicle at home counts as a route 0."""
    found, spare = 0, min(data.max_routes - routes.totals[0].used, len(best.gaps))
    for column in range(-spare, routes.totals[0].count):
        route = max(column, NEW_ROUTE)
        if offers.extras[stop, route] == UNPRICED:
            _make_offer(data, routes, offers, stop, route)
        extra = offers.extras[stop, route]
        if extra < math.inf and would_enter(best, found, extra):
            found = enter(best, found, route + 1, extra)
    return found


@inline
def _make_offer(data: Data, routes: Routes, offers: Offers, stop: int, route: int) -> None:
    visit, least = single(data, stop), math.inf
    if route == NEW_ROUTE:
        depot = single(data, data.depot, 0.0)
        alone = join3(data, depot, visit, depot)
        if is_feasible(data, alone):
            least = price(data, routes.prices, alone)
    elif stop_count(routes, route) and _has_room(data, routes, route, stop):
        first, last = ends(routes, route)
        for slot in range(first, last):
            before, after = head(data, routes, route, slot), tail(data, routes, route, slot + 1)
            changed = join3(data, before, visit, after)
            if least_cost(data, changed) < least and is_feasible(data, changed):
                total = price(data, routes.prices, changed)
                if total < least:
                    least, offers.offsets[stop, route] = total, slot - first
        least -= routes.table[route].price
    offers.extras[stop, route] = least


@inline
def _has_room(data: Data, routes: Routes, route: int, stop: int) -> bool:
    if data.has_deliveries:
        return True
    return routes.table[route].load + data.places[stop].cash <= data.load_limit


@routine
def _orient(data: Data, routes: Routes) -> None:
    """Store each route as it is driven, which is how removals read it."""
    for route in range(routes.totals[0].count):
        if routes.table[route].reversed and stop_count(routes, route):
            first, last = ends(routes, route)
            turn(data, routes, route, first, last)
            make_room(routes)


@kernel
def conclude(routes: Routes, bank: Indices, keep: bool) -> None:
    """Keep the changes, or take them back. `bank` has every stop that was in it meanwhile."""
    if keep:
        commit(routes)
        return
    for stop in bank:
        routes.positions[stop].route = UNROUTED
    roll_back(routes)
