"""First-improvement descent: after every move it starts again from the first operator.

Each route has a bit for each operator, which a change sets. Only routes with the bit are searched,
and only against routes without it, so no route or pair is searched twice in vain, and none is
left out.
"""

from rctvrp.kernels.baselines import operators
from rctvrp.kernels.baselines.move_evaluation import conclude, find_riskiest
from rctvrp.kernels.baselines.operators import NO_MOVE, MoveResult
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.solution import Solution, reevaluate, stop_count
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.tables import Indices

OPERATORS = (
    *("reverse", "or-opt", "intra-relocate", "intra-2-opt"),
    *("exchange", "relocate", "cross-exchange", "2-opt"),
)
REVERSE, OR_OPT, INTRA_RELOCATE, INTRA_2_OPT, EXCHANGE, RELOCATE, CROSS, INTER_2_OPT = range(8)


@kernel
def descend(data: ProblemData, solution: Solution, operators: Indices, effort: int) -> bool:
    """Try about `effort` moves, and say whether the plan is a local optimum."""
    while effort > 0:
        operator, route = _next_search(solution, operators)
        if route < 0:
            reevaluate(data, solution)
            return True
        stops = stop_count(solution, route)
        effort -= stops * (stops if operator < EXCHANGE else len(data.stops)) + len(data.stops)
        improve(data, solution, operator, route)
    return False


@kernel
def improve(data: ProblemData, solution: Solution, operator: int, route: int) -> MoveResult:
    """Make the operator's first move that involves the route and pays, if there is one."""
    find_riskiest(solution)
    if operator == REVERSE:
        result = operators.reverse_route(data, solution, route)
    elif operator == INTRA_2_OPT:
        result = operators.reverse_string(data, solution, route)
    elif operator < EXCHANGE:
        result = operators.shift_string(data, solution, route, 2 if operator == OR_OPT else 1)
    else:
        result = _improve_with_another(data, solution, operator, route)
    if not result.made or operator == REVERSE:
        solution.routes[route].unsearched &= ~(1 << operator)
    if result.made:
        conclude(solution)
    return result


@inline
def _improve_with_another(
    data: ProblemData, solution: Solution, operator: int, a: int
) -> MoveResult:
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
            for giver, taker in ((a, b), (b, a)):
                if not result.made:
                    result = operators.swap_strings(data, solution, giver, taker, 1, 0)
        if result.made:
            break
    return result


@inline
def _next_search(solution: Solution, operators: Indices) -> tuple[int, int]:
    for operator in operators:
        for route in range(solution.totals[0].count):
            if solution.routes[route].unsearched >> operator & 1:
                return signed(operator), route
    return 0, -1
