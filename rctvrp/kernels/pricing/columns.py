"""What routes count for in the rows of the master problem, and what they cost.

A table of routes has a row of vertices for each, which is filled up with at least one 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.support.jit import kernel, unsigned
from rctvrp.model.arrays import Floats, Integers

Routes = NDArray[np.uint16]
Small = NDArray[np.int8]


@kernel
def count_in_rows(
    routes: Routes,
    weights: Small,
    memories: Small,
    divisors: Small,
    counts: NDArray[np.int16],
    states: Small,
) -> None:
    """Fill in `counts` by route and row. `weights` and `memories` go by vertex and row.

    A row with the divisor 0 counts the arcs within its set. Any other adds up the weights, and
    counts each time that they reach the divisor. It forgets the rest at a stop outside its memory.
    """
    for index in range(len(routes)):
        here, own = unsigned(0), counts[index]
        states[:] = 0
        for there in routes[index]:
            if there == 0:
                break
            before, weight, memory = weights[here], weights[there], memories[there]
            for row in range(len(divisors)):
                state = np.int8(states[row] * memory[row] + weight[row])
                is_full = (state >= divisors[row]) & (divisors[row] > 0)
                own[row] += is_full | (divisors[row] == 0) & (before[row] & weight[row] > 0)
                states[row] = state - divisors[row] if is_full else state
            here = unsigned(there)


@kernel
def sum_arcs(routes: Routes, values: Floats, sums: Floats) -> None:
    """Fill in the sum of each route's arcs' values."""
    for index in range(len(routes)):
        here, total = unsigned(0), 0.0
        for there in routes[index]:
            total, here = total + values[here, there], unsigned(there)
            if there == 0:
                break
        sums[index] = total


class CutLists(NamedTuple):
    """Cuts that forget nothing, listed by vertex."""

    starts: Integers  # by vertex, into the next two
    cuts: Integers
    weights: Integers
    divisors: Integers  # by cut
    duals: Floats  # by cut, as costs
    states: Integers  # by cut; all 0 between routes


@kernel
def add_cut_costs(routes: Routes, lists: CutLists, limit: float, costs: Floats) -> None:
    """Add what each route pays for the cuts, unless its cost is at the limit without them."""
    for index in range(len(routes)):
        if costs[index] >= limit:
            continue
        for vertex in routes[index]:
            for at in range(lists.starts[vertex], lists.starts[vertex + 1]):
                cut = unsigned(lists.cuts[at])
                state = lists.states[cut] + lists.weights[at]
                is_full = state >= lists.divisors[cut]
                costs[index] += is_full * lists.duals[cut]
                lists.states[cut] = state - is_full * lists.divisors[cut]
        for vertex in routes[index]:
            for at in range(lists.starts[vertex], lists.starts[vertex + 1]):
                lists.states[unsigned(lists.cuts[at])] = 0
