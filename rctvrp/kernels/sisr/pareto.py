"""Catch the plans that a search passes and that no plan of a known front beats."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import RISK
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.encoding import new_flat, write_flat
from rctvrp.kernels.core.solution import Routes
from rctvrp.kernels.support.jit import routine
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats
from rctvrp.model.problem import SLACK


@by_reference
class Finds(NamedTuple):
    front: Floats  # rows of cost and risk, the cheapest first
    figures: Floats  # likewise for each find, in any order; infinite where there is room
    flats: Indices  # by find


def new_finds(data: Data, room: int) -> Finds:
    flats = np.tile(new_flat(data), (room, 1))
    return Finds(np.zeros((0, 2)), np.full((room, 2), math.inf), flats)


@routine
def catch(routes: Routes, finds: Finds) -> None:
    """The plan must be committed. It may pass the threshold, but no other limit."""
    cost, risk = 0.0, 0.0
    for row in routes.table[: routes.totals[0].count]:
        if row.broken & ~(1 << RISK):
            return
        cost, risk = cost + row.cost, max(risk, row.risk)
    most_cost, most_risk = cost * (1 + SLACK), risk * (1 + SLACK)

    low, high = 0, len(finds.front)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if finds.front[middle, 0] <= most_cost else (low, middle)
    if low > 0 and finds.front[low - 1, 1] <= most_risk:
        return

    free = -1
    for find, figures in enumerate(finds.figures):
        if figures[0] <= most_cost and figures[1] <= most_risk:
            return
        if figures[0] >= cost and figures[1] >= risk:
            figures[0], figures[1], free = math.inf, math.inf, find
    if free >= 0:
        finds.figures[free, 0], finds.figures[free, 1] = cost, risk
        write_flat(routes, finds.flats[free])
