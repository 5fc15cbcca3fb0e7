"""First-improvement descent: after every move it starts again from the first operator.

Each route has a bit for each operator, which a change sets. Only routes with the bit are searched,
and only against routes without it, so no route or pair is searched twice in vain, and none is
left out.
"""

from rctvrp.kernels.baselines import operators
from rctvrp.kernels.baselines.move_evaluation import conclude, find_riskiest
from rctvrp.kernels.baselines.operators import NO_MOVE, Forecast
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.solution import Routes, reprice, stop_count
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.tables import Indices

OPERATORS = (
    *("reverse", "or-opt", "intra-relocate", "intra-2-opt"),
    *("exchange", "relocate", "cross-exchange", "2-opt"),
)
REVERSE, OR_OPT, INTRA_RELOCATE, INTRA_2_OPT, EXCHANGE, RELOCATE, CROSS, INTER_2_OPT = range(8)


@kernel
def descend(data: Data, routes: Routes, operators: Indices, effort: int) -> bool:
    """Try about `effort` moves, and say whether the plan is a local optimum."""
    while effort > 0:
        operator, route = _next_search(routes, operators)
        if route < 0:
            reprice(data, routes)
            return True
        stops = stop_count(routes, route)
        effort -= stops * (stops if operator < EXCHANGE else len(data.stops)) + len(data.stops)
        improve(data, routes, operator, route)
    return False


@kernel
def improve(data: Data, routes: Routes, operator: int, route: int) -> Forecast:
    """Make the operator's first move that involves the route and pays, if there is one."""
    find_riskiest(routes)
    if operator == REVERSE:
        forecast = operators.reverse_route(data, routes, route)
    elif operator == INTRA_2_OPT:
        forecast = operators.reverse_string(data, routes, route)
    elif operator < EXCHANGE:
        forecast = operators.shift_string(data, routes, route, 2 if operator == OR_OPT else 1)
    else:
        forecast = _improve_with_another(data, routes, operator, route)
    if not forecast.made or operator == REVERSE:
        routes.table[route].unsearched &= ~(1 << operator)
    if forecast.made:
        conclude(routes)
    return forecast


@inline
def _improve_with_another(data: Data, routes: Routes, operator: int, a: int) -> Forecast:
    forecast = NO_MOVE
    for b in range(routes.totals[0].count):
        if b == a or routes.table[b].unsearched >> operator & 1:
            continue
        if operator == EXCHANGE:
            forecast = operators.swap_strings(data, routes, a, b, 1, 1)
        elif operator == CROSS:
            forecast = operators.swap_strings(data, routes, a, b, 2, 2)
        elif operator == INTER_2_OPT:
            forecast = operators.swap_tails(data, routes, a, b)
        else:
            for giver, taker in ((a, b), (b, a)):
                if not forecast.made:
                    forecast = operators.swap_strings(data, routes, giver, taker, 1, 0)
        if forecast.made:
            break
    return forecast


@inline
def _next_search(routes: Routes, operators: Indices) -> tuple[int, int]:
    for operator in operators:
        for route in range(routes.totals[0].count):
            if routes.table[route].unsearched >> operator & 1:
                return signed(operator), route
    return 0, -1
