"""First-improvement local search, which starts again from the first operator after every move.

Each route has an `unsearched` bit for each operator, and a change of the route sets them all. Only
routes with the bit are searched, and only against routes without it. So no unchanged route or pair
of routes is searched twice, and none is left out.
"""

from rctvrp.kernels.baselines import operators
from rctvrp.kernels.baselines.move_evaluation import conclude, find_riskiest
from rctvrp.kernels.baselines.operators import NO_MOVE, MoveResult
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.solution import Solution, reevaluate, stop_count
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.tables import Indices

WITHIN_ROUTE = "reverse", "or-opt", "intra-relocate", "intra-2-opt"
BETWEEN_ROUTES = "exchange", "relocate", "cross-exchange", "2-opt"
OPERATORS = *WITHIN_ROUTE, *BETWEEN_ROUTES
REVERSE, OR_OPT, INTRA_RELOCATE, INTRA_2_OPT, EXCHANGE, RELOCATE, CROSS, INTER_2_OPT = range(8)


@kernel
def descend(data: ProblemData, solution: Solution, order: Indices, effort: int) -> bool:
    """Try about `effort` moves, and say whether the solution is a local optimum.

    `order` has the operators to use, as indices into `OPERATORS`.
    """
    while effort > 0:
        operator, route = _next_search(solution, order)
        if route < 0:
            reevaluate(data, solution)
            return True
        stops = stop_count(solution, route)
        effort -= stops * (stops if operator < EXCHANGE else len(data.stops)) + len(data.stops)
        improve(data, solution, operator, route)
    return False


@kernel
def improve(data: ProblemData, solution: Solution, operator: int, route: int) -> MoveResult:
    """Make the operator's first improving move that involves the route, if there is one."""
    find_riskiest(solution)
    if operator == REVERSE:
        result = operators.reverse_route(data, solution, route)
    elif operator == INTRA_2_OPT:
        result = operators.reverse_string(data, solution, route)
    elif operator < EXCHANGE:
        result = operators.shift_string(data, solution, route, 2 if operator == OR_OPT else 1)
    else:
        result = _improve_pair(data, solution, operator, route)
    if not result.made or operator == REVERSE:
        solution.routes[route].unsearched &= ~(1 << operator)
    if result.made:
        conclude(solution)
    return result


@inline
def _improve_pair(data: ProblemData, solution: Solution, operator: int, a: int) -> MoveResult:
    """Make the operator's first improving move between route `a` and a route that was searched."""
    result = NO_MOVE
    for b in range(solution.totals[0].count):
        if b == a or solution.routes[b].unsearched >> operator & 1:
            continue
        if operator == EXCHANGE:
            result = operators.swap_strings(data, solution, a, b, 1, 1)
        elif operator == CROSS:
            result = operators.swap_strings(data, solution, a, b, 2, 2)
        elif operator == INTER_2_OPT:
            result = operators.swap_tails(data, solution, a, b)
        else:
            for source, target in ((a, b), (b, a)):
                if not result.made:
                    result = operators.swap_strings(data, solution, source, target, 1, 0)
        if result.made:
            break
    return result


@inline
def _next_search(solution: Solution, order: Indices) -> tuple[int, int]:
    """Give the first operator that has an unsearched route, and that route, or -1 for none."""
    for operator in order:
        for route in range(solution.totals[0].count):
            if solution.routes[route].unsearched >> operator & 1:
                return signed(operator), route
    return 0, -1
