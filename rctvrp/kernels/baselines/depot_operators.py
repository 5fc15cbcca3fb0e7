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
    """Split the riskiest route at a depot if that improves the solution, and say whether it did.

    This is 2-opt with an empty route. In no other route can the detour be worth its cost.
    """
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
    """Make the first improving change of a route's end depot, and say whether there was one.

    With inter-depot routes, the next route in `order` then starts at the new depot. Otherwise the
    route itself does.
    """
    find_riskiest(solution)
    for index, route in enumerate(order):
        following = signed(order[index + 1]) if index + 1 < len(order) else NO_ROUTE
        for depot in data.depots:
            if _try_end(data, solution, signed(route), following, signed(depot)):
                conclude(solution)
                return True
    return False


@inline
def _try_end(data: ProblemData, solution: Solution, route: int, following: int, depot: int) -> bool:
    """End the route at this depot if that improves the solution, and say whether it did."""
    (start, end), reverses = depots_of(solution, route), NO_REVERSAL
    if depot == end:
        return False
    changed = with_end(data, solution, route, unsigned(depot))
    if not data.chained:
        at_depot, first = single(data, unsigned(depot), 0.0), ends(solution, route)[0] + 1
        with_stops = extend(data, solution, at_depot, first, stop_count(solution, route))
        changed = concat(data, with_stops, at_depot)
        start, reverses = depot, solution.routes[route].reversed  # evaluated in its stored order
    if not data.chained or following == NO_ROUTE:
        if not is_improving(data, solution, changed, cost_to_beat(solution, route, NO_ROUTE)):
            return False
    else:
        onward = with_start(data, solution, following, depot)
        to_beat = cost_to_beat(solution, route, following)
        if not is_pair_improving(data, solution, changed, onward, to_beat):
            return False
        set_depots(data, solution, following, depot, depots_of(solution, following)[1], reverses)
    set_depots(data, solution, route, start, depot, reverses)
    return True
