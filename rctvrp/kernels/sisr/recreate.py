"""SISR's recreate step: insert the absent stops one by one, each where it costs least."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import (
    LOAD,
    PER_ROUTE,
    RISK,
    WAITING,
    cost_bound,
    discount_waiting,
    penalised_cost,
)
from rctvrp.kernels.core.data import HasFlags, ProblemData
from rctvrp.kernels.core.edits import NEW_ROUTE, Insertion, insert
from rctvrp.kernels.core.segments import concat3, single
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Solution,
    prefix,
    stop_count,
    suffix,
)
from rctvrp.kernels.support.jit import inline, noinline, signed, unsigned
from rctvrp.kernels.support.rng import Rng, shuffle, uniform
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Flags, Floats

BLINK_RATE = 0.01  # how often a better position is passed over, so that the results vary
NARROW_RATE = 0.7  # with windows, how often the stops with the narrowest are inserted first

# The orders of insertion have the weights 4, 4, 2 and 1 (Christiaens and Vanden Berghe 2020). These
# are the running sums: a draw below the last one picks the first order whose sum exceeds it.
RANDOM_ORDER, MOST_CASH_FIRST, FARTHEST_FIRST, NEAREST_FIRST = 4, 8, 10, 11


@by_reference
class Absent(NamedTuple):
    """Stops that wait to be inserted, and room to work on them."""

    stops: Indices  # in the order of insertion; the caller keeps the count
    keys: Floats  # what they are sorted by
    candidates: Indices  # routes worth a scan
    listed: Flags  # by route: whether it is among the candidates
    blinks: Floats  # for the packed kernels: mostly 0, but at the blink rate a prohibitive cost


def new_absent(stops: int, routes: int) -> Absent:
    return Absent(
        np.zeros(stops, np.uint32),
        np.zeros(stops),
        np.zeros(routes + 1, np.uint32),
        np.zeros(routes, bool),
        np.where(np.random.default_rng(0).random(2100) < BLINK_RATE, 1e250, 0.0),
    )


@noinline
def sort_absent(data: HasFlags, absent: Absent, rng: Rng, count: int) -> None:
    """Put the absent stops into one of several orders, which is drawn at random.

    The order is random, or has the stops with the most cash, the farthest, the nearest or those
    with the narrowest windows first.
    """
    shuffle(rng, absent.stops, count)
    draw = NEAREST_FIRST * uniform(rng)
    by_window = bool(data.has_windows) and uniform(rng) < NARROW_RATE
    if draw < RANDOM_ORDER and not by_window:
        return
    for i in range(count):
        stop = absent.stops[i]
        location = data.locations[stop]
        if by_window:
            key = (location.closes - location.opens) * (1 + uniform(rng))
        elif draw < MOST_CASH_FIRST:
            key = -(location.cash + location.delivery)
        elif draw < FARTHEST_FIRST:
            key = -location.depot_exposure
        else:
            key = location.depot_exposure
        while i > 0 and absent.keys[i - 1] > key:
            absent.keys[i], absent.stops[i] = absent.keys[i - 1], absent.stops[i - 1]
            i -= 1
        absent.keys[i], absent.stops[i] = key, stop


@noinline
def insert_all(
    data: ProblemData,
    solution: Solution,
    absent: Absent,
    rng: Rng,
    count: int,
    max_cost: float,
    reach: int,
) -> bool:
    """Insert the absent stops in order, and say whether the penalised cost is within `max_cost`.

    It gives up when an insertion lifts the penalised cost past `max_cost`. One that starts above it
    may still fall, since on roads a stop can be a short cut or a way round a forbidden arc.

    Where no vehicle may wait, the ruin has left gaps in time. Waiting is discounted until the last
    stop, or each stop would seek the longest detour. It is then the cost without penalties that
    must not rise past `max_cost`.
    """
    totals, has_gaps = solution.totals[0], bool(data.has_windows) and not data.waiting
    for index, stop in enumerate(absent.stops[:count]):
        full_penalty = solution.penalties[WAITING]
        if has_gaps and index < count - 1:
            discount_waiting(data, solution.penalties)
        best = _best_insertion(data, solution, absent, rng, stop, reach)
        solution.penalties[WAITING] = full_penalty
        if not has_gaps and totals.penalised_cost <= max_cost < totals.penalised_cost + best.delta:
            return False
        cost = totals.cost
        insert(data, solution, stop, best)
        if has_gaps and cost <= max_cost < totals.cost:
            return False
    return totals.penalised_cost <= max_cost


@inline
def _best_insertion(
    data: ProblemData, solution: Solution, absent: Absent, rng: Rng, stop: int, reach: int
) -> Insertion:
    """Find the stop's cheapest insertion, into a new route or one of the candidates."""
    best = Insertion(math.inf, NEW_ROUTE, signed(data.depot))
    if solution.totals[0].used < data.max_routes:
        for row in data.depots:
            depot = single(data, row, 0.0)
            alone = concat3(data, depot, single(data, stop), depot)
            delta = penalised_cost(data, solution.penalties, alone) + solution.penalties[PER_ROUTE]
            if delta < best.delta:
                best = Insertion(delta, NEW_ROUTE, signed(row))
    for route in absent.candidates[: _list_candidates(data, solution, absent, stop, reach)]:
        absent.listed[route] = False
        if _min_penalty(data, solution, route, stop) < best.delta:
            best = _scan(data, solution, rng, route, stop, best)
    return best


@inline
def _list_candidates(
    data: ProblemData, solution: Solution, absent: Absent, stop: int, reach: int
) -> int:
    """List the routes to scan in `absent.candidates`, and give how many there are.

    They are the modified routes, which have room, and then those of the nearest stops. If that
    gives none, all routes are listed.
    """
    count = 0
    for route in solution.modified[: solution.totals[0].modified]:
        if stop_count(solution, route) > 0:
            absent.candidates[count], absent.listed[route] = route, True
            count += 1
    for neighbour in data.neighbours[stop, :reach]:
        route = solution.placements[neighbour].route
        if route != UNROUTED:
            absent.candidates[unsigned(count)] = route
            count += not absent.listed[route]
            absent.listed[route] = True
    if count == 0:
        for route in range(solution.totals[0].count):
            absent.candidates[count] = route
            count += stop_count(solution, route) > 0
    return count


@inline
def _min_penalty(data: ProblemData, solution: Solution, route: int, stop: int) -> float:
    """Estimate the least penalty for adding the stop's cash, which must be driven to a depot.

    Most routes are nearly full, and this spares their scan. A stop can be a short cut on roads, so
    the estimate is not used for routes that are modified or break a limit.
    """
    row, location = solution.routes[route], data.locations[stop]
    if row.modified or row.violations or (data.has_deliveries and row.load > 0):
        return -math.inf
    risk = max(row.risk + location.cash * location.depot_exposure - data.risk_limit, 0.0)
    load = max(row.load + location.cash - data.load_limit, 0.0)
    return solution.penalties[RISK] * risk + solution.penalties[LOAD] * load


@inline
def _scan(
    data: ProblemData, solution: Solution, rng: Rng, route: int, stop: int, best: Insertion
) -> Insertion:
    """Try the stop at every position of the route, and give the best insertion so far."""
    row, visit = solution.routes[route], single(data, stop)
    base = row.penalised_cost
    if data.has_windows and row.violations:  # the weight of waiting may be discounted just now
        base = penalised_cost(data, solution.penalties, prefix(data, solution, route, row.last))
    for pos in range(row.first, row.last):
        before = prefix(data, solution, route, unsigned(pos))
        after = suffix(data, solution, route, unsigned(pos + 1))
        changed = concat3(data, before, visit, after)
        if cost_bound(data, changed) - base < best.delta:
            delta = penalised_cost(data, solution.penalties, changed) - base
            if delta < best.delta and (uniform(rng) >= BLINK_RATE or best.delta == math.inf):
                best = Insertion(delta, signed(route), signed(pos))
    return best
