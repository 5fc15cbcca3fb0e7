"""The papers' ways out of a local optimum."""

from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Routes,
    add_lone_route,
    commit,
    copy,
    empty_route,
    ends,
    finish,
    make_room,
    stop_count,
)
from rctvrp.kernels.support.jit import inline, kernel
from rctvrp.kernels.support.rng import Random, below


@kernel
def isolate_rich_stops(data: Data, routes: Routes, random: Random, deterioration: float) -> None:
    """Give a random route's richest stop a route of its own, until the cost has risen enough.

    It also ends when every stop is alone.
    """
    totals = routes.totals[0]
    goal = totals.cost * (1 + deterioration)
    while totals.cost <= goal and totals.count < len(data.stops):
        route = below(random, totals.count)
        if stop_count(routes, route) > 1:
            first, last = ends(routes, route)
            slot, draft = _richest_slot(data, routes, first, last), totals.top
            copy(routes, first, slot - 1)
            copy(routes, slot + 1, last)
            finish(data, routes, route, draft)
            add_lone_route(data, routes, data.depot, routes.places[slot])
            commit(routes)
            make_room(routes)


@inline
def _richest_slot(data: Data, routes: Routes, first: int, last: int) -> int:
    richest, most = first + 1, 0.0
    for slot in range(first + 1, last):
        place = data.places[routes.places[slot]]
        if place.cash + place.delivery > most:
            richest, most = slot, place.cash + place.delivery
    return richest


@kernel
def destroy_routes(data: Data, routes: Routes, random: Random, share: float) -> None:
    """Leave the stops of a share of the routes, one at least, unrouted."""
    for _ in range(max(1, int(share * routes.totals[0].count + 0.5))):
        route = below(random, routes.totals[0].count)
        first, last = ends(routes, route)
        for stop in routes.places[first + 1 : last]:
            routes.positions[stop].route = UNROUTED
        empty_route(data, routes, route)
        commit(routes)
        make_room(routes)
