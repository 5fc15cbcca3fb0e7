"""Decide whether a local search move improves the solution.

The objective is the sum of the routes' penalised costs. PMOO-ILS adds the largest risk of any
route, times the penalty weight `MAX_RISK`. For the other methods that weight is zero.
"""

from rctvrp.kernels.core.costs import MAX_RISK, better_direction, cost_bound, penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.depots import NO_ROUTE
from rctvrp.kernels.core.edits import pair_cost
from rctvrp.kernels.core.segments import Segment
from rctvrp.kernels.core.solution import Solution, commit, compact
from rctvrp.kernels.support.jit import inline

SAVING = 1 - 1e-9  # a move must lower the cost by this factor, so that rounding cannot cause loops
ALL_OPERATORS = 0xFF  # as a route's `unsearched`, which has a bit for each operator
# Rounding may make each direction of a route seem the safer one, so no reversal is repeated.
ALL_BUT_REVERSE = 0xFE


@inline
def find_riskiest(solution: Solution) -> None:
    """Store which route has the largest risk. Call this before a search for moves."""
    totals, routes = solution.totals[0], solution.routes
    totals.riskiest = 0
    for route in range(totals.count if solution.penalties[MAX_RISK] else 0):
        if routes[route].risk > routes[totals.riskiest].risk:
            totals.riskiest = route


@inline
def cost_to_beat(solution: Solution, a: int, b: int) -> float:
    """Give the value that a move in routes `a` and `b` must stay under. `b` may be `NO_ROUTE`.

    It also stores the largest risk of the other routes, which the move cannot lower.
    """
    totals, routes = solution.totals[0], solution.routes
    to_beat = routes[a].penalised_cost + (0.0 if b == NO_ROUTE else routes[b].penalised_cost)
    totals.other_risk = largest = routes[totals.riskiest].risk
    if solution.penalties[MAX_RISK] and totals.riskiest in (a, b):
        totals.other_risk = 0.0
        for route in range(totals.count):
            if route != a and route != b:
                totals.other_risk = max(totals.other_risk, routes[route].risk)
    return SAVING * to_beat + _penalty(solution, SAVING * largest)


@inline
def is_improving(data: ProblemData, solution: Solution, route: Segment, to_beat: float) -> bool:
    """Say whether a move that results in this route stays under `to_beat`."""
    if cost_bound(data, route) >= to_beat:
        return False
    total = penalised_cost(data, solution.penalties, route)
    return total < to_beat and total + _penalty(solution, _risk(data, solution, route)) < to_beat


@inline
def is_pair_improving(
    data: ProblemData, solution: Solution, a: Segment, b: Segment, to_beat: float
) -> bool:
    """Say whether a move that results in these two routes stays under `to_beat`."""
    total = pair_cost(data, solution, a, b, to_beat)
    if total >= to_beat:
        return False
    risk = max(_risk(data, solution, a), _risk(data, solution, b))
    return total + _penalty(solution, risk) < to_beat


@inline
def conclude(solution: Solution) -> None:
    """Commit a move. A route that it leaves as the riskiest may have new moves, and is marked.

    A rise of the largest risk may allow moves in every route. That is left to a second descent.
    """
    old = solution.totals[0].riskiest
    has_changed = solution.routes[old].modified
    commit(solution)
    compact(solution)
    if solution.penalties[MAX_RISK] and has_changed:
        find_riskiest(solution)
        solution.routes[solution.totals[0].riskiest].unsearched |= ALL_BUT_REVERSE


@inline
def _risk(data: ProblemData, solution: Solution, route: Segment) -> float:
    return better_direction(data, solution.penalties, route).cash.risk


@inline
def _penalty(solution: Solution, risk: float) -> float:
    """Give the penalty for the part of this risk that exceeds the other routes' largest."""
    return solution.penalties[MAX_RISK] * max(risk - solution.totals[0].other_risk, 0.0)
