"""Problems with several depots. Moves choose depots freely, and a repair restores the rule.

Inter-depot routes can be driven one after the other if they form an Euler trail: as many leave each
depot as arrive, except at the trail's two ends, and all are connected. So the solution need not
keep them in order.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from rctvrp.kernels.core.costs import penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.edits import split_route
from rctvrp.kernels.core.segments import Segment, concat, reverse, single
from rctvrp.kernels.core.solution import (
    Solution,
    compact,
    copy,
    depots_of,
    ends,
    prefix,
    put,
    stop_count,
    suffix,
    update_route,
)
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed
from rctvrp.kernels.support.rng import Rng, randint
from rctvrp.kernels.support.tables import Records, record

BALANCE = record(
    surplus=int,  # departures less arrivals; the vehicle's start counts as an arrival
    group=int,  # equal for depots that routes connect
)
NO_ROUTE = -1
NO_REVERSAL = cast(bool, np.False_)  # for a literal, numba would compile a function once more
LAST_RESORT = 1e200  # added to the cost of changing a route that should be spared


class Change(NamedTuple):
    """New depots for a route, and the rise in penalised cost that they cause."""

    delta: float
    route: int
    start: int
    end: int


def new_balances(data: ProblemData) -> Records:
    return np.zeros(len(data.locations), BALANCE)


@inline
def with_start(data: ProblemData, solution: Solution, route: int, depot: int) -> Segment:
    """Give the route's segment in its better direction, as if it started at `depot`."""
    first, last = ends(solution, route)
    rest = suffix(data, solution, route, first + 1)
    if solution.routes[route].reversed:
        rest = reverse(prefix(data, solution, route, last - 1))
    return concat(data, single(data, depot, 0.0), rest)


@inline
def with_end(data: ProblemData, solution: Solution, route: int, depot: int) -> Segment:
    """Give the route's segment in its better direction, as if it ended at `depot`."""
    first, last = ends(solution, route)
    rest = prefix(data, solution, route, last - 1)
    if solution.routes[route].reversed:
        rest = reverse(suffix(data, solution, route, first + 1))
    return concat(data, rest, single(data, depot, 0.0))


@noinline
def set_depots(
    data: ProblemData, solution: Solution, route: int, start: int, end: int, reverses: bool
) -> None:
    """Give the route new depots. The stops keep their better direction unless `reverses`."""
    (first, last), pending = ends(solution, route), solution.totals[0].top
    put(solution, start)
    if solution.routes[route].reversed != reverses:
        copy(solution, last - 1, first + 1, -1)
    else:
        copy(solution, first + 1, last - 1)
    put(solution, end)
    update_route(data, solution, route, pending)
    compact(solution)


@inline
def shift_depots(data: ProblemData, solution: Solution, rng: Rng, stop: int) -> int:
    """Change the depots of the stop's route at random, and give the last route that was changed.

    The route gets another start, end or both, is reversed, or is split at a depot after the stop.
    With inter-depot routes, the same may then happen to some routes nearby.
    """
    while True:
        route, depot = signed(solution.placements[stop].route), _draw_depot(data, rng, stop)
        (start, end), pos = depots_of(solution, route), signed(solution.placements[stop].pos)
        kind = randint(rng, 6) if data.chained else 0
        if kind < 4:
            start, end = ((depot, depot), (depot, end), (start, depot), (end, start))[kind]
            set_depots(data, solution, route, start, end, kind == 3 or randint(rng, 8) == 0)
        elif pos + 1 < ends(solution, route)[1] and solution.totals[0].used < data.max_routes:
            split_route(data, solution, route, pos, depot)
            compact(solution)
        if not data.chained or randint(rng, 2):
            return route
        stop = data.neighbours[stop, randint(rng, data.neighbours.shape[1])]


@inline
def _draw_depot(data: ProblemData, rng: Rng, stop: int) -> int:
    """Draw two depots, and give the one that is nearer to the stop."""
    one, other = randint(rng, len(data.depots)), randint(rng, len(data.depots))
    a, b = signed(data.depots[one]), signed(data.depots[other])
    return a if data.distance[stop, a] <= data.distance[stop, b] else b


@kernel
def repair_depots(data: ProblemData, solution: Solution, balances: Records, spared: int) -> None:
    """Restore the problem's rule for depots by the cheapest changes.

    Inter-depot routes must form a trail, and the route `spared` is changed only as a last resort.
    Any other route must end where it starts.
    """
    if data.chained:
        while True:
            change = _cheapest_repair(data, solution, balances, spared)
            if change.route == NO_ROUTE:
                return
            set_depots(data, solution, change.route, change.start, change.end, NO_REVERSAL)
    for route in solution.modified[: solution.totals[0].modified]:
        start, end = depots_of(solution, route)
        if start != end and stop_count(solution, route) > 0:
            penalties = solution.penalties
            at_start = penalised_cost(data, penalties, with_end(data, solution, route, start))
            at_end = penalised_cost(data, penalties, with_start(data, solution, route, end))
            depot = start if at_start <= at_end else end
            set_depots(data, solution, signed(route), depot, depot, NO_REVERSAL)


@inline
def _cheapest_repair(
    data: ProblemData, solution: Solution, balances: Records, spared: int
) -> Change:
    """Find the cheapest change that lowers a surplus or, if none is left, joins another group."""
    is_balanced, is_connected = _update_balances(data, solution, balances)
    best, reached = Change(math.inf, NO_ROUTE, 0, 0), balances[data.depot].group
    for route in range(0 if is_balanced and is_connected else solution.totals[0].count):
        start, end = depots_of(solution, route)
        leaves = balances[start].group != reached if is_balanced else balances[start].surplus > 0
        arrives = not is_balanced and balances[end].surplus < 0
        if stop_count(solution, route) == 0 or not (leaves or arrives):
            continue
        base = solution.routes[route].penalised_cost - LAST_RESORT * (route == spared)
        for depot in data.depots:
            if leaves and balances[depot].surplus < 0:
                changed = with_start(data, solution, route, depot)
                delta = penalised_cost(data, solution.penalties, changed) - base
                if delta < best.delta:
                    best = Change(delta, route, signed(depot), end)
            if arrives and balances[depot].surplus > 0:
                changed = with_end(data, solution, route, depot)
                delta = penalised_cost(data, solution.penalties, changed) - base
                if delta < best.delta:
                    best = Change(delta, route, start, signed(depot))
    return best


@inline
def _update_balances(data: ProblemData, solution: Solution, balances: Records) -> tuple[bool, bool]:
    """Fill in `balances`. Say whether no depot has a surplus, and whether all routes connect."""
    for depot in data.depots:
        balances[depot].surplus, balances[depot].group = -signed(depot == data.depot), depot
    for route in range(solution.totals[0].count):
        start, end = depots_of(solution, route)
        if start != end and stop_count(solution, route) > 0:
            balances[start].surplus += 1
            balances[end].surplus -= 1
            kept, joined = balances[start].group, balances[end].group
            for depot in data.depots[: len(data.depots) * (kept != joined)]:
                if balances[depot].group == joined:
                    balances[depot].group = kept
    is_balanced, is_one_group, reached = True, True, balances[data.depot].group
    for depot in data.depots:
        is_balanced &= balances[depot].surplus <= 0
        is_one_group &= balances[depot].group == reached
    is_connected = True
    for route in range(0 if is_one_group else solution.totals[0].count):
        start = depots_of(solution, route)[0]
        is_connected &= balances[start].group == reached or stop_count(solution, route) == 0
    return is_balanced, is_connected
