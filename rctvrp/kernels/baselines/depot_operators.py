"""The moves of PMOO-ILS that change where a vehicle calls at a depot."""

from rctvrp.kernels.baselines.move_evaluation import (
    conclude,
    cost_to_beat,
    find_riskiest,
    is_improving,
    is_pair_improving,
)
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.depots import NO_REVERSAL, NO_ROUTE, set_depots, with_end, with_start
from rctvrp.kernels.core.edits import extend, split_route
from rctvrp.kernels.core.segments import concat, single
from rctvrp.kernels.core.solution import Solution, depots_of, ends, prefix, stop_count, suffix
from rctvrp.kernels.support.jit import inline, kernel, signed, unsigned
from rctvrp.kernels.support.tables import Indices


@kernel
def split_riskiest(data: ProblemData, solution: Solution) -> bool:
    """2-opt with an empty route. Only in the riskiest route can the detour pay."""
    find_riskiest(solution)
    route = solution.totals[0].riskiest
    (first, last), to_beat = ends(solution, route), cost_to_beat(solution, route, NO_ROUTE)
    for pos in range(first + 1, last - 1):
        for row in data.depots:
            if data.chained or row == solution.visits[first]:
                depot = single(data, row, 0.0)
                front = concat(data, prefix(data, solution, route, pos), depot)
                rear = concat(data, depot, suffix(data, solution, route, pos + 1))
                if is_pair_improving(data, solution, front, rear, to_beat):
                    split_route(data, solution, route, pos, signed(row))
                    conclude(solution)
                    return True
    return False


@kernel
def replace_one_depot(data: ProblemData, solution: Solution, order: Indices) -> bool:
    """End a route at another depot. There the next in `order` then starts, or it does itself."""
    find_riskiest(solution)
    for index, route in enumerate(order):
        following = signed(order[index + 1]) if index + 1 < len(order) else NO_ROUTE
        for depot in data.depots:
            if _try_depot(data, solution, signed(route), following, signed(depot)):
                conclude(solution)
                return True
    return False


@inline
def _try_depot(
    data: ProblemData, solution: Solution, route: int, following: int, depot: int
) -> bool:
    (start, end), reverses = depots_of(solution, route), NO_REVERSAL
    if depot == end:
        return False
    changed = with_end(data, solution, route, unsigned(depot))
    if not data.chained:
        home, first = single(data, unsigned(depot), 0.0), ends(solution, route)[0] + 1
        changed = concat(
            data, extend(data, solution, home, first, stop_count(solution, route)), home
        )
        start, reverses = depot, solution.routes[route].reversed  # priced in the order of its slots
    if not data.chained or following == NO_ROUTE:
        if not is_improving(data, solution, changed, cost_to_beat(solution, route, NO_ROUTE)):
            return False
    else:
        onward = with_start(data, solution, following, depot)
        if not is_pair_improving(
            data, solution, changed, onward, cost_to_beat(solution, route, following)
        ):
            return False
        set_depots(data, solution, following, depot, depots_of(solution, following)[1], reverses)
    set_depots(data, solution, route, start, depot, reverses)
    return True
