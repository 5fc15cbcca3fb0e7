"""Count the edges that a solution shares with each earlier plan, and penalise too many."""

import math
from typing import Any

import numpy as np

from rctvrp.kernels.core.data import LIMIT_FACTOR, read_only
from rctvrp.kernels.fleet.costs import OVERLAP
from rctvrp.kernels.fleet.data import FleetData
from rctvrp.kernels.fleet.solution import FleetSolution
from rctvrp.kernels.support.jit import inline
from rctvrp.model.history import edges_of
from rctvrp.model.problem import Problem


def tables(problem: Problem) -> dict[str, Any]:
    """Give the fields of `FleetData` that concern the overlap."""
    history, rows, past = problem.history, problem.rows, problem.past
    plans = history.plans if history and history.limits_overlap else ()
    edges = np.zeros((len(rows), len(rows)) if plans else (1, 1), int)
    if plans:
        edges[np.ix_(problem.stop_rows, problem.stop_rows)] = 1
    for bit, plan in enumerate(plans, 1):
        pairs = np.array(
            [(rows[a], rows[b]) for a, b in plan.edges if a in rows and b in rows], int
        )
        for here, there in (pairs.reshape(-1, 2).T, pairs.reshape(-1, 2).T[::-1]):
            edges[here, there] |= edges[here, there] % 2 << bit

    def counts(routes: list[tuple[str, ...]]) -> Any:
        own = edges_of(routes)
        return np.array([len(own), *(sum(edge in plan.edges for edge in own) for plan in plans)])

    return {
        "edges": read_only(edges),
        "locked_edges": counts(
            [trip.stops for day in (past.days.values() if past else ()) for trip in day.trips]
        ),
        "unavoidable_edges": counts(past.unavoidable_routes if past else []),
        "max_overlap": LIMIT_FACTOR * ((history and history.max_overlap) or 0.0),
        "has_overlap": bool(plans),
    }


@inline
def set_edge(solution: FleetSolution, node: np.record, bits: int) -> None:
    """Note the bits of the arc that now leaves a node, and keep the counts right."""
    if bits != node.edge:
        for bit in range(len(solution.shared)):
            solution.shared[bit] += (bits >> bit & 1) - (node.edge >> bit & 1)
        node.edge = bits


@inline
def _most_shared(data: FleetData, bit: int, edges: int) -> int:
    return max(math.floor(data.max_overlap * edges), data.unavoidable_edges[bit])


@inline
def overlap_excess(data: FleetData, solution: FleetSolution) -> int:
    """Give the edges that are too many, summed over the earlier plans."""
    excess = 0
    for bit in range(1, len(solution.shared)):
        excess += max(solution.shared[bit] - _most_shared(data, bit, solution.shared[0]), 0)
    return excess


@inline
def overlap_rise(data: FleetData, solution: FleetSolution, stop: int, here: np.record) -> float:
    """Give the rise in the penalty if the stop follows a node, once all absent stops are back."""
    inward, onward = data.edges[stop, here.row], data.edges[stop, solution.nodes[here.next].row]
    if inward | onward | here.edge <= 1:
        return 0.0
    edges, rise = max(solution.totals[0].edges, solution.shared[0] + 1), 0
    for bit in range(1, len(solution.shared)):
        excess = solution.shared[bit] - _most_shared(data, bit, edges)
        change = (inward >> bit & 1) + (onward >> bit & 1) - (here.edge >> bit & 1)
        rise += max(excess + change, 0) - max(excess, 0)
    return solution.penalties[OVERLAP] * rise
