"""Insert absent stops where they cost least, as `sisr.recreate` does, eight arcs at a time."""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from rctvrp.kernels.core.costs import LOAD, LOAD_USED, PER_ROUTE, RISK, RISK_USED
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.packed.solution import (
    PackedSolution,
    empty_route,
    least_risk,
    modify,
    move,
    penalty_of,
    row_penalty,
)
from rctvrp.kernels.sisr.recreate import Absent
from rctvrp.kernels.support import simd
from rctvrp.kernels.support.jit import inline, signed, unsigned
from rctvrp.kernels.support.rng import Rng, randint
from rctvrp.kernels.support.simd import WIDTH, Lanes, select_less
from rctvrp.model.arrays import Floats

POSITIONS = 2**20  # a position is encoded as its route × this + its arc
LONG_SCAN = 3 * WIDTH  # stops in a route
ALONE = 0.0  # the position that stands for a new route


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
    """Insert the absent stops in order, and say whether the total delta is within `max_delta`."""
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
    """Give the least rise in penalised cost for inserting the stop, and the position with it.

    The modified routes are scanned first. Their best delta rules out most other routes unscanned.
    """
    totals, location = solution.totals[0], data.locations[stop]
    cash, to_depot = location.cash, location.depot_exposure
    penalty = penalty_of(data, solution, 2 * to_depot, cash * to_depot, cash)
    alone = 2 * to_depot + solution.penalties[PER_ROUTE] + penalty
    deltas = simd.broadcast(alone if totals.used < data.max_routes else math.inf)
    positions = simd.broadcast(ALONE)
    blinks = absent.blinks[randint(rng, len(absent.blinks) // 2) :]
    max_load = data.load_limit - cash + simd.reduce_min(deltas) / solution.penalties[LOAD]
    for route in solution.modified[: totals.modified]:
        row = solution.routes[route]
        if row.stops and min(row.load, data.load_limit) <= max_load:
            deltas, positions = _scan(data, solution, blinks, stop, route, deltas, positions)

    to_beat, ranks, count = simd.reduce_min(deltas), 0, 0
    max_risk = data.risk_limit - cash * to_depot + to_beat / solution.penalties[RISK]
    max_load = data.load_limit - cash + to_beat / solution.penalties[LOAD]
    # `ranks` gets a bit for each neighbour whose route has room. A list would make loads wait for
    # stores, and with `|` in place of the doubling, LLVM would choose the CPU's slow gathers.
    for rank in range(reach - 1, -1, -1):
        row = solution.routes[solution.route_of[data.neighbours[stop, unsigned(rank)]]]
        ranks = 2 * ranks + ((row.risk_taken < max_risk) & (row.load_taken < max_load))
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
    """Try the stop on every arc of the route. Each lane keeps its least delta, and its position."""
    row, cash = solution.routes[route], data.locations[stop].cash
    load, offset = row.load + cash, signed(stop) * len(data.locations)
    old_penalty = row_penalty(data, solution, row)
    fixed = penalty_of(data, solution, 0.0, 0.0, load) - old_penalty
    load_used = solution.penalties[LOAD_USED] * load
    has_utilisation = load_used + solution.penalties[RISK_USED] > 0
    # In a long route most blocks are far from the stop, and their detours alone rule them out.
    is_long, least_rise, max_detour = row.stops >= LONG_SCAN, 0.0, 0.0
    if is_long:
        least_rise = penalty_of(data, solution, row.length, least_risk(row), load) - old_penalty
        max_detour = simd.reduce_min(deltas) - least_rise
    onward, driven = simd.broadcast(data.locations[stop].depot_exposure), simd.broadcast(0.0)
    for first in range(0, row.stops + 1, WIDTH):
        at, arcs = row.start + first, simd.iota() + first
        earlier, onward = onward, simd.gather(data.distance, offset, solution.visits, at)
        before, driven = driven, simd.load(solution.driven, at)
        detour = simd.shifted(earlier, onward) + onward - (driven - simd.shifted(before, driven))
        if is_long and not simd.any_less(detour, max_detour):
            continue
        forward = row.risk + simd.load(solution.cash, at) * detour
        forward = forward + cash * (onward + (row.length - driven))
        backward = load * (row.length + detour) - forward
        risk = select_less(forward, backward, forward, backward)
        excess = risk - data.risk_limit
        delta = detour + fixed + solution.penalties[RISK] * select_less(excess, 0.0, 0.0, excess)
        if has_utilisation:
            used = solution.penalties[RISK_USED] * risk
            delta = delta + (row.length + detour) * select_less(used, load_used, load_used, used)
        delta = select_less(row.stops, arcs, math.inf, delta + simd.load(blinks, at & 1023))
        positions = select_less(delta, deltas, arcs + route * POSITIONS, positions)
        deltas = select_less(delta, deltas, delta, deltas)
        if is_long:
            max_detour = simd.reduce_min(deltas) - least_rise
    return deltas, positions


@inline
def _insert(data: ProblemData, solution: PackedSolution, stop: int, route: int, arc: int) -> None:
    """Insert the stop on an arc of the route, and shift the later arcs up by one."""
    totals, cash = solution.totals[0], data.locations[stop].cash
    if route == ALONE:
        route = empty_route(data, solution)
        totals.used += 1
        totals.delta_cost += solution.penalties[PER_ROUTE]
    row = solution.routes[unsigned(route)]
    source = signed(row.start)
    at, previous = unsigned(source + arc), unsigned(source + arc - (arc > 0))
    out = data.distance[stop, solution.visits[previous] if arc else data.depot]
    onward = data.distance[stop, solution.visits[at]]
    reached, on_board = solution.driven[previous] * (arc > 0), solution.cash[at]
    detour = out + onward - (solution.driven[at] - reached)
    target = source if row.modified else modify(solution, route, row.stops)

    totals.delta_cost += detour - row_penalty(data, solution, row)
    row.risk += on_board * detour + cash * (onward + (row.length - solution.driven[at]))
    row.start, row.stops = target, row.stops + 1
    row.length, row.load = row.length + detour, row.load + cash
    totals.delta_cost += row_penalty(data, solution, row)
    move(solution, stop, route)

    visits = simd.load(solution.visits, source)
    carried, driven = simd.broadcast(0.0), simd.broadcast(0.0)
    for first in range(arc & -WIDTH if source == target else 0, row.stops + 1, WIDTH):
        arcs = simd.iota() + first
        earlier, visits = visits, simd.load(solution.visits, source + first)
        later = select_less(arc, arcs, simd.shifted(earlier, visits), stop)
        simd.store(solution.visits, target + first, select_less(arcs, arc, visits, later))
        before, carried = carried, simd.load(solution.cash, source + first)
        moved = simd.shifted(before, carried) + cash
        simd.store(solution.cash, target + first, select_less(arc, arcs, moved, carried))
        before, driven = driven, simd.load(solution.driven, source + first)
        moved = select_less(arc, arcs, simd.shifted(before, driven) + detour, reached + out)
        simd.store(solution.driven, target + first, select_less(arcs, arc, driven, moved))
