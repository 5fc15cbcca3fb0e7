"""Shortest paths to and from the depots. On roads the direct arc need not be the shortest way."""

from collections.abc import Sequence

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.distances import ComputedMatrix, Matrix
from rctvrp.model.problem import Problem


def shortest_from_depots(
    problem: Problem, weights: Matrix, *, homeward: bool = False, depots: Sequence[int] = ()
) -> Floats:
    """Give each location's shortest path length from any depot, or with `homeward` to any.

    If `depots` are given, only those count.

    This is Dijkstra's algorithm on the full matrix, a row at a time, so that nothing is copied.
    Between coordinates the direct arc is the shortest, unless distances are rounded.
    """
    forbidden, depots = problem.forbidden, depots or problem.depot_rows
    if isinstance(weights, ComputedMatrix) and weights.rounding is None and forbidden is None:
        return np.minimum.reduce([weights[depot] for depot in depots])
    if homeward:
        weights, forbidden = weights.T, None if forbidden is None else forbidden.T
    shortest = np.full(len(weights), np.inf)
    shortest[list(depots)] = 0.0
    settled = np.zeros(len(weights), bool)
    for _ in range(len(weights)):
        row = np.where(settled, np.inf, shortest).argmin()
        if settled[row] or shortest[row] == np.inf:
            break
        settled[row] = True
        allowed = True if forbidden is None else ~forbidden[row]
        np.minimum(shortest, shortest[row] + weights[row], out=shortest, where=allowed)
    return shortest


def least_risks(problem: Problem) -> Floats:
    """Give for each location the risk that its cash incurs even on the shortest paths."""
    risks = np.zeros(len(problem.ids))
    for amounts, homeward in ((problem.cash, True), (problem.deliveries, False)):
        if (carried := amounts > 0).any():
            exposures = shortest_from_depots(problem, problem.arcs.exposure, homeward=homeward)
            risks[carried] += amounts[carried] * exposures[carried]
    return risks
