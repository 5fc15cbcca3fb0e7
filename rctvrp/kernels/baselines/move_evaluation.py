"""Whether a move of the descent pays. Besides its routes' prices, the largest risk may have one."""

from rctvrp.kernels.core.costs import MAX_RISK, better_direction, cost_bound, penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.depots import NO_ROUTE
from rctvrp.kernels.core.edits import pair_cost
from rctvrp.kernels.core.segments import Segment
from rctvrp.kernels.core.solution import Solution, commit, compact
from rctvrp.kernels.support.jit import inline

SAVING = 1 - 1e-9  # what a price must fall to, lest rounding errors make moves go in circles


@inline
def find_riskiest(solution: Solution) -> None:
    """Call before a search for moves."""
    totals, routes = solution.totals[0], solution.routes
    totals.riskiest = 0
    for route in range(totals.count if solution.penalties[MAX_RISK] else 0):
        if routes[route].risk > routes[totals.riskiest].risk:
            totals.riskiest = route


@inline
def cost_to_beat(solution: Solution, a: int, b: int) -> float:
    """What a move in these routes must stay under. The second may be `NO_ROUTE`."""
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
    if cost_bound(data, route) >= to_beat:
        return False
    total = penalised_cost(data, solution.penalties, route)
    return total < to_beat and total + _penalty(solution, _risk(data, solution, route)) < to_beat


@inline
def is_pair_improving(
    data: ProblemData, solution: Solution, a: Segment, b: Segment, to_beat: float
) -> bool:
    total = pair_cost(data, solution, a, b, to_beat)
    if total >= to_beat:
        return False
    return (
        total + _penalty(solution, max(_risk(data, solution, a), _risk(data, solution, b)))
        < to_beat
    )


@inline
def conclude(solution: Solution) -> None:
    """Commit a move. If the largest risk has changed, moves that did not pay may do so now."""
    old, routes = solution.totals[0].riskiest, solution.routes
    before = solution.saved[old].risk if routes[old].modified else routes[old].risk
    commit(solution)
    compact(solution)
    if solution.penalties[MAX_RISK]:
        find_riskiest(solution)
        riskiest = routes[solution.totals[0].riskiest]
        riskiest.unsearched = 0xFF
        for row in routes[: solution.totals[0].count * (riskiest.risk > before)]:
            row.unsearched = 0xFF


@inline
def _risk(data: ProblemData, solution: Solution, route: Segment) -> float:
    return better_direction(data, solution.penalties, route).cash.risk


@inline
def _penalty(solution: Solution, risk: float) -> float:
    return solution.penalties[MAX_RISK] * max(risk - solution.totals[0].other_risk, 0.0)
