"""Randomised nearest neighbour construction: each next stop is drawn from the α nearest."""

from rctvrp.kernels.baselines.giant_tour import tour_arc
from rctvrp.kernels.core.costs import MAX_RISK, is_feasible
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import concat, concat3, single
from rctvrp.kernels.core.solution import Solution, add_route, commit, compact, put, update_route
from rctvrp.kernels.support.jit import inline, kernel, unsigned
from rctvrp.kernels.support.rng import Rng, randint
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import TopK, push, qualifies


@kernel
def nearest_route(
    data: ProblemData,
    solution: Solution,
    rng: Rng,
    top_k: TopK,
    stops: Indices,
    seeded: int,
    start: int,
) -> int:
    """Add a route from the depot `start`, and give how many stops it has.

    The route begins with the first `seeded` of `stops`, and ends when no other stop fits. Its stops
    are moved to the front of `stops`. On a road matrix a stop may be infeasible alone, and it then
    starts a route all the same. An inter-depot route ends at the nearest depot. Where a vehicle
    may wait, the distance that it could drive in that time counts towards a stop's distance.
    """
    depot, done, pending = single(data, unsigned(start), 0.0), 0, solution.totals[0].top
    route = depot
    put(solution, start)
    while done < len(stops):
        count = 0
        for index in range(done, len(stops) if done >= seeded else 0):
            gap = data.distance[route.last, stops[index]]
            if data.has_matrices:  # else the risk of an arc follows its length
                risk = route.forward.cash.collected * data.exposure[route.last, stops[index]]
                gap += solution.penalties[MAX_RISK] * risk
            if data.has_windows and data.waiting:
                extended = concat(data, route, single(data, stops[index]))
                gap += data.speed * (extended.forward.timing.waited - route.forward.timing.waited)
            if qualifies(top_k, count, gap):
                closed = concat3(data, route, single(data, stops[index]), depot)
                if is_feasible(data, closed):
                    count = push(top_k, count, index, gap)
        if count > 0:
            _draw(rng, top_k, count, stops, done)
        elif done >= max(seeded, 1):
            break
        route = concat(data, route, single(data, stops[done]))
        put(solution, stops[done])
        done += 1
    for other in data.depots[: len(data.depots) * data.chained]:
        if data.distance[route.last, other] < data.distance[route.last, depot.first]:
            depot = single(data, other, 0.0)
    put(solution, depot.first)
    update_route(data, solution, add_route(solution), pending)
    commit(solution)
    compact(solution)
    return done


@kernel
def nearest_tour(data: ProblemData, rng: Rng, top_k: TopK, tour: Indices) -> float:
    """Order the tour's locations after its first, regardless of limits, and give its length."""
    length = 0.0
    for done in range(1, len(tour)):
        here, count = tour[done - 1], 0
        for index in range(done, len(tour)):
            gap = tour_arc(data, here, tour[index])
            if qualifies(top_k, count, gap):
                count = push(top_k, count, index, gap)
        _draw(rng, top_k, count, tour, done)
        length += tour_arc(data, here, tour[done])
    return length + tour_arc(data, tour[-1], tour[0])


@inline
def _draw(rng: Rng, top_k: TopK, count: int, stops: Indices, done: int) -> None:
    """Draw one of the `count` candidates, and swap it to the index `done` of `stops`."""
    index = top_k.items[randint(rng, count)]
    stops[done], stops[index] = stops[index], stops[done]
