"""Shortest paths to and from the depots. On roads the direct arc need not be the shortest way."""

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.problem import Problem


def shortest_from_depots(problem: Problem, weights: Floats, *, homeward: bool = False) -> Floats:
    """For each place, the least weight of a path from any depot, or with `homeward` to any.

    Dijkstra's algorithm on the dense matrix, a row at a time, so that nothing is copied.
    """
    forbidden = problem.forbidden
    if homeward:
        weights, forbidden = weights.T, None if forbidden is None else forbidden.T
    least = np.full(len(weights), np.inf)
    least[list(problem.depot_rows)] = 0.0
    settled = np.zeros(len(weights), bool)
    for _ in range(len(weights)):
        place = np.where(settled, np.inf, least).argmin()
        if settled[place] or least[place] == np.inf:
            break
        settled[place] = True
        allowed = True if forbidden is None else ~forbidden[place]
        np.minimum(least, least[place] + weights[place], out=least, where=allowed)
    return least


def least_risks(problem: Problem) -> Floats:
    """For each place, the risk that its cash runs even on its shortest ways out and home."""
    risks = np.zeros(len(problem.ids))
    for amounts, homeward in ((problem.cash, True), (problem.deliveries, False)):
        if (carried := amounts > 0).any():
            ways = shortest_from_depots(problem, problem.arc_exposures, homeward=homeward)
            risks[carried] += amounts[carried] * ways[carried]
    return risks
