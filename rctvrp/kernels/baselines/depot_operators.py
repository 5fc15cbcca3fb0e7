"""The moves of PMOO-ILS that change where a vehicle calls at a depot."""

from rctvrp.kernels.baselines.move_evaluation import (
    bar_for,
    both_pay,
    conclude,
    find_riskiest,
    pays,
)
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.depots import NO_ROUTE, NO_TURN, set_depots, with_end, with_start
from rctvrp.kernels.core.edits import cut, extend
from rctvrp.kernels.core.segments import join, single
from rctvrp.kernels.core.solution import Routes, depots_of, ends, head, stop_count, tail
from rctvrp.kernels.support.jit import inline, kernel, signed, unsigned
from rctvrp.kernels.support.tables import Indices


@kernel
def cut_riskiest(data: Data, routes: Routes) -> bool:
    """2-opt with an empty route. Only in the riskiest route can the detour pay."""
    find_riskiest(routes)
    route = routes.totals[0].riskiest
    (first, last), bar = ends(routes, route), bar_for(routes, route, NO_ROUTE)
    for slot in range(first + 1, last - 1):
        for row in data.depots:
            if data.chained or row == routes.places[first]:
                depot = single(data, row, 0.0)
                front = join(data, head(data, routes, route, slot), depot)
                rear = join(data, depot, tail(data, routes, route, slot + 1))
                if both_pay(data, routes, front, rear, bar):
                    cut(data, routes, route, slot, signed(row))
                    conclude(routes)
                    return True
    return False


@kernel
def replace_one_depot(data: Data, routes: Routes, order: Indices) -> bool:
    """End a route at another depot. There the next in `order` then starts, or it does itself."""
    find_riskiest(routes)
    for index, route in enumerate(order):
        following = signed(order[index + 1]) if index + 1 < len(order) else NO_ROUTE
        for depot in data.depots:
            if _try_depot(data, routes, signed(route), following, signed(depot)):
                conclude(routes)
                return True
    return False


@inline
def _try_depot(data: Data, routes: Routes, route: int, following: int, depot: int) -> bool:
    (start, end), turn = depots_of(routes, route), NO_TURN
    if depot == end:
        return False
    changed = with_end(data, routes, route, unsigned(depot))
    if not data.chained:
        home, first = single(data, unsigned(depot), 0.0), ends(routes, route)[0] + 1
        changed = join(data, extend(data, routes, home, first, stop_count(routes, route)), home)
        start, turn = depot, routes.table[route].reversed  # priced in the order of its slots
    if not data.chained or following == NO_ROUTE:
        if not pays(data, routes, changed, bar_for(routes, route, NO_ROUTE)):
            return False
    else:
        onward = with_start(data, routes, following, depot)
        if not both_pay(data, routes, changed, onward, bar_for(routes, route, following)):
            return False
        set_depots(data, routes, following, depot, depots_of(routes, following)[1], turn)
    set_depots(data, routes, route, start, depot, turn)
    return True
