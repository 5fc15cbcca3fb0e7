"""Record the plans that a search visits and that no plan of the known front dominates."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import RISK
from rctvrp.kernels.core.encoding import save_solution
from rctvrp.kernels.core.solution import Solution
from rctvrp.kernels.support.jit import inline, noinline
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats
from rctvrp.model.problem import TOLERANCE


@by_reference
class ParetoBuffer(NamedTuple):
    front: Floats  # rows of cost and risk, the cheapest first
    figures: Floats  # cost and risk of each recorded plan, unsorted; infinite in a free row
    encodings: Indices  # the recorded plans, encoded, in the rows of `figures`


def new_pareto_buffer(encoding: Indices, room: int) -> ParetoBuffer:
    """Make room for so many plans, each of the size of this encoding."""
    encodings = np.tile(encoding, (room, 1))
    return ParetoBuffer(np.zeros((0, 2)), np.full((room, 2), math.inf), encodings)


@noinline
def record_if_nondominated(solution: Solution, pareto: ParetoBuffer) -> None:
    """Record a committed solution, unless the front or a recorded plan dominates it.

    It may exceed the risk threshold, but no other limit.
    """
    cost, risk = 0.0, 0.0
    for row in solution.routes[: solution.totals[0].count]:
        if row.violations & ~(1 << RISK):
            return
        cost, risk = cost + row.cost, max(risk, row.risk)
    free = claim_row(pareto, cost, risk)
    if free >= 0:
        save_solution(solution, pareto.encodings[free])


@inline
def claim_row(pareto: ParetoBuffer, cost: float, risk: float) -> int:
    """Note a plan's figures, and give the row for its encoding, or -1 if it is not to be recorded.

    The recorded plans that it dominates are dropped. A buffer that is still full takes no more.
    """
    max_cost, max_risk = cost * (1 + TOLERANCE), risk * (1 + TOLERANCE)
    low, high = 0, len(pareto.front)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if pareto.front[middle, 0] <= max_cost else (low, middle)
    if low > 0 and pareto.front[low - 1, 1] <= max_risk:
        return -1

    free = -1
    for index, figures in enumerate(pareto.figures):
        if figures[0] <= max_cost and figures[1] <= max_risk:
            return -1
        if figures[0] >= cost and figures[1] >= risk:
            figures[0], figures[1], free = math.inf, math.inf, index
    if free >= 0:
        pareto.figures[free, 0], pareto.figures[free, 1] = cost, risk
    return free
