"""Randomised nearest neighbour: the next stop is drawn from a shortlist of the α nearest."""

from rctvrp.kernels.baselines.giant_tour import tour_arc
from rctvrp.kernels.core.costs import PEAK, is_feasible
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.segments import join, join3, single
from rctvrp.kernels.core.solution import Routes, add_route, commit, finish, make_room, put
from rctvrp.kernels.support.jit import inline, kernel, unsigned
from rctvrp.kernels.support.rng import Random, below
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import Shortlist, enter, would_enter


@kernel
def nearest_route(
    data: Data,
    routes: Routes,
    random: Random,
    shortlist: Shortlist,
    stops: Indices,
    seeded: int,
    start: int,
) -> int:
    """Add a route that starts with the first `seeded` stops, and ends when no other can join it.

    Its stops move to the front, and their number is returned. On roads a stop may be infeasible
    alone. It then starts a route all the same. In a chain, the route ends at the nearest depot.
    """
    depot, done, draft = single(data, unsigned(start), 0.0), 0, routes.totals[0].top
    route = depot
    put(routes, start)
    while done < len(stops):
        count = 0
        for index in range(done, len(stops) if done >= seeded else 0):
            gap = data.distance[route.last, stops[index]]
            if data.general:  # else the risk of an arc follows its length
                risk = route.ahead.cash.collected * data.exposure[route.last, stops[index]]
                gap += routes.prices[PEAK] * risk
            if would_enter(shortlist, count, gap) and is_feasible(
                data, join3(data, route, single(data, stops[index]), depot)
            ):
                count = enter(shortlist, count, index, gap)
        if count > 0:
            _draw(random, shortlist, count, stops, done)
        elif done >= max(seeded, 1):
            break
        route = join(data, route, single(data, stops[done]))
        put(routes, stops[done])
        done += 1
    for other in data.depots[: len(data.depots) * data.chained]:
        if data.distance[route.last, other] < data.distance[route.last, depot.first]:
            depot = single(data, other, 0.0)
    put(routes, depot.first)
    finish(data, routes, add_route(routes), draft)
    commit(routes)
    make_room(routes)
    return done


@kernel
def nearest_tour(data: Data, random: Random, shortlist: Shortlist, tour: Indices) -> float:
    """Order the places after the tour's first, regardless of limits. Returns its length."""
    length = 0.0
    for done in range(1, len(tour)):
        here, count = tour[done - 1], 0
        for index in range(done, len(tour)):
            gap = tour_arc(data, here, tour[index])
            if would_enter(shortlist, count, gap):
                count = enter(shortlist, count, index, gap)
        _draw(random, shortlist, count, tour, done)
        length += tour_arc(data, here, tour[done])
    return length + tour_arc(data, tour[-1], tour[0])


@inline
def _draw(random: Random, shortlist: Shortlist, count: int, stops: Indices, done: int) -> None:
    index = shortlist.items[below(random, count)]
    stops[done], stops[index] = stops[index], stops[done]
