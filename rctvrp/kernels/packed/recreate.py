"""Put stops back on tracks, each where it costs least. As `recreate`, but eight arcs at a time."""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from rctvrp.kernels.core.costs import LOAD, PER_ROUTE, RISK
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.packed.solution import (
    PackedSolution,
    empty_route,
    least_risk,
    modify,
    move,
    penalty_of,
)
from rctvrp.kernels.sisr.recreate import Absent
from rctvrp.kernels.support import simd
from rctvrp.kernels.support.jit import inline, signed, unsigned
from rctvrp.kernels.support.rng import Rng, randint
from rctvrp.kernels.support.simd import WIDTH, Lanes, select_less
from rctvrp.model.arrays import Floats

POSITIONS = 2**20  # a slot is its route × this + its arc
ALONE = 0.0  # the slot on a route of its own


@inline
def insert_all_packed(
    data: ProblemData,
    solution: PackedSolution,
    absent: Absent,
    rng: Rng,
    count: int,
    max_delta: float,
    reach: int,
) -> bool:
    """Insert the bank's stops in order, and say whether the price rose by at most the allowance."""
    totals, reach = solution.totals[0], min(reach, data.neighbours.shape[1])
    for stop in absent.stops[:count]:
        delta, pos = _best_insertion(data, solution, absent, rng, stop, reach)
        if totals.delta_cost <= max_delta < totals.delta_cost + delta:
            return False
        _insert(data, solution, stop, pos // POSITIONS, pos % POSITIONS)
    return totals.delta_cost <= max_delta


@inline
def _best_insertion(
    data: ProblemData, solution: PackedSolution, absent: Absent, rng: Rng, stop: int, reach: int
) -> tuple[float, int]:
    """The routes that have just changed set a bar, which spares the scan of most others."""
    totals, cash, home = (
        solution.totals[0],
        data.locations[stop].cash,
        data.locations[stop].depot_exposure,
    )
    alone = 2 * home + solution.penalties[PER_ROUTE] + penalty_of(data, solution, cash * home, cash)
    deltas = simd.broadcast(alone if totals.used < data.max_routes else math.inf)
    positions, blinks = (
        simd.broadcast(ALONE),
        absent.blinks[randint(rng, len(absent.blinks) // 2) :],
    )
    for route in solution.modified[: totals.modified]:
        if solution.routes[route].stops:
            deltas, positions = _scan(data, solution, blinks, stop, route, deltas, positions)

    to_beat, ranks, count = simd.reduce_min(deltas), 0, 0
    most_risk = data.risk_limit - cash * home + to_beat / solution.penalties[RISK]
    most_load = data.load_limit - cash + to_beat / solution.penalties[LOAD]
    # A bit for each neighbour. A list would make loads wait for stores, and with `|` in place of
    # the doubling, LLVM would choose the CPU's slow gathers.
    for rank in range(reach - 1, -1, -1):
        row = solution.routes[solution.route_of[data.neighbours[stop, unsigned(rank)]]]
        ranks = 2 * ranks + ((row.risk_taken < most_risk) & (row.load_taken < most_load))
    totals.searches += 1
    while ranks:
        route = solution.route_of[data.neighbours[stop, unsigned(trailing_zeros(ranks))]]
        absent.candidates[unsigned(count)] = route
        count += solution.routes[route].seen != totals.searches
        solution.routes[route].seen, ranks = totals.searches, ranks & (ranks - 1)
    for route in absent.candidates[:count]:
        deltas, positions = _scan(data, solution, blinks, stop, route, deltas, positions)
    delta = simd.reduce_min(deltas)
    return delta, int(simd.reduce_min(select_less(delta, deltas, math.inf, positions)))


@inline
def _scan(
    data: ProblemData,
    solution: PackedSolution,
    blinks: Floats,
    stop: int,
    route: int,
    deltas: Lanes,
    positions: Lanes,
) -> tuple[Lanes, Lanes]:
    """Each lane keeps the least extra price that it has seen, and its slot."""
    row, cash = solution.routes[route], data.locations[stop].cash
    load, offset = row.load + cash, signed(stop) * len(data.locations)
    fixed = penalty_of(data, solution, 0.0, load) - penalty_of(
        data, solution, least_risk(row), row.load
    )
    onward, driven = simd.broadcast(data.locations[stop].depot_exposure), simd.broadcast(0.0)
    for first in range(0, row.stops + 1, WIDTH):
        at, arcs = row.start + first, simd.iota() + first
        earlier, onward = onward, simd.gather(data.distance, offset, solution.visits, at)
        before, driven = driven, simd.load(solution.driven, at)
        detour = simd.shifted(earlier, onward) + onward - (driven - simd.shifted(before, driven))
        forward = row.risk + simd.load(solution.cash, at) * detour
        forward = forward + cash * (onward + (row.length - driven))
        backward = load * (row.length + detour) - forward
        excess = select_less(forward, backward, forward, backward) - data.risk_limit
        delta = detour + fixed + solution.penalties[RISK] * select_less(excess, 0.0, 0.0, excess)
        delta = select_less(row.stops, arcs, math.inf, delta + simd.load(blinks, at & 1023))
        positions = select_less(delta, deltas, arcs + route * POSITIONS, positions)
        deltas = select_less(delta, deltas, delta, deltas)
    return deltas, positions


@inline
def _insert(data: ProblemData, solution: PackedSolution, stop: int, route: int, arc: int) -> None:
    totals, cash = solution.totals[0], data.locations[stop].cash
    if route == ALONE:
        route = empty_route(data, solution)
        totals.used, totals.delta_cost = (
            totals.used + 1,
            totals.delta_cost + solution.penalties[PER_ROUTE],
        )
    row = solution.routes[unsigned(route)]
    source = signed(row.start)
    at, previous = unsigned(source + arc), unsigned(source + arc - (arc > 0))
    out = data.distance[stop, solution.visits[previous] if arc else data.depot]
    onward = data.distance[stop, solution.visits[at]]
    reached, on_board = solution.driven[previous] * (arc > 0), solution.cash[at]
    detour = out + onward - (solution.driven[at] - reached)
    target = source if row.modified else modify(solution, route, row.stops)

    totals.delta_cost += detour - penalty_of(data, solution, least_risk(row), row.load)
    row.risk += on_board * detour + cash * (onward + (row.length - solution.driven[at]))
    row.start, row.stops = target, row.stops + 1
    row.length, row.load = row.length + detour, row.load + cash
    totals.delta_cost += penalty_of(data, solution, least_risk(row), row.load)
    move(solution, stop, route)

    places = simd.load(solution.visits, source)
    boards, driven = simd.broadcast(0.0), simd.broadcast(0.0)
    for first in range(0, row.stops + 1, WIDTH):
        arcs = simd.iota() + first
        earlier, places = places, simd.load(solution.visits, source + first)
        later = select_less(arc, arcs, simd.shifted(earlier, places), stop)
        simd.store(solution.visits, target + first, select_less(arcs, arc, places, later))
        before, boards = boards, simd.load(solution.cash, source + first)
        moved = simd.shifted(before, boards) + cash
        simd.store(solution.cash, target + first, select_less(arc, arcs, moved, boards))
        before, driven = driven, simd.load(solution.driven, source + first)
        moved = select_less(arc, arcs, simd.shifted(before, driven) + detour, reached + out)
        simd.store(solution.driven, target + first, select_less(arcs, arc, driven, moved))
