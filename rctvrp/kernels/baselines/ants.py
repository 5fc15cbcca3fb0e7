"""Dorigo and Gambardella's (1997) ant colony system, which finds a short giant tour.

Pheromone lies on the arcs from each location to its nearest stops. It is measured in units of the
initial level τ0.
"""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.baselines.giant_tour import tour_arc
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.rng import Rng, randint, uniform
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Flags, Floats


class Colony(NamedTuple):
    pheromone: Floats  # by location and rank among its neighbours
    appeal: Floats  # the heuristic value of the same arcs: (1 / length) ** β
    weights: Floats  # by rank, for one ant's choice
    visited: Flags
    tour: Indices
    best: Indices


def new_colony(data: ProblemData, candidates: int, beta: float) -> Colony:
    size, nearest = len(data.locations), data.neighbours[:, :candidates]
    lengths = np.take_along_axis(data.distance, nearest, axis=1)
    appeal = np.maximum(lengths / (lengths.mean() or 1), 1e-6) ** -beta
    if data.has_forbidden:
        appeal[np.take_along_axis(data.forbidden, nearest, axis=1)] = 0
    tour = np.arange(size, dtype=np.uint32)
    weights, visited = np.zeros(nearest.shape[1]), np.zeros(size, bool)
    return Colony(np.ones_like(appeal), appeal, weights, visited, tour, tour.copy())


@kernel
def send_ants(
    data: ProblemData, colony: Colony, rng: Rng, ants: int, q0: float, decay: float, best: float
) -> float:
    """Let each ant build a tour, and give the length of `colony.best`, which was `best` before.

    The local update moves the pheromone on each arc that an ant takes towards τ0, by `decay`.
    """
    tour = colony.tour
    for _ in range(ants):
        colony.visited[:] = False
        tour[0], length = randint(rng, len(tour)), 0.0
        for position in range(1, len(tour)):
            here = tour[position - 1]
            colony.visited[here] = True
            tour[position] = _next_location(data, colony, rng, here, q0)
            length += tour_arc(data, here, tour[position])
            _update(data, colony, here, tour[position], decay, decay)
        length += tour_arc(data, tour[-1], tour[0])
        _update(data, colony, tour[-1], tour[0], decay, decay)
        if length < best:
            best = length
            for position, location in enumerate(tour):
                colony.best[position] = location
    return best


@kernel
def reward_best(data: ProblemData, colony: Colony, evaporation: float, level: float) -> None:
    """Make the global update: pheromone evaporates on all arcs, and the best tour's get more."""
    for row in colony.pheromone:
        for rank in range(len(row)):
            row[rank] *= 1 - evaporation
    for position, location in enumerate(colony.best):
        _update(data, colony, colony.best[position - 1], location, 0.0, evaporation * level)


@inline
def _next_location(data: ProblemData, colony: Colony, rng: Rng, here: int, q0: float) -> int:
    """Choose where an ant goes next. A candidate's weight is its pheromone × its appeal.

    With probability `q0` the ant takes the heaviest candidate. Otherwise it draws one by weight.
    """
    weights, total, choice = colony.weights, 0.0, 0
    for rank in range(len(weights)):
        free = not colony.visited[data.neighbours[here, rank]]
        weights[rank] = free * colony.pheromone[here, rank] * colony.appeal[here, rank]
        total += weights[rank]
        if weights[rank] > weights[choice]:
            choice = rank
    if total == 0:
        return _nearest_unvisited(data, colony, here)
    if uniform(rng) >= q0:
        draw = uniform(rng) * total
        for rank, weight in enumerate(weights):
            draw -= weight
            if draw < 0:
                choice = rank
                break
    chosen = signed(data.neighbours[here, choice])
    # The depot is on no candidate list and has no pheromone, so it is taken when it is nearer.
    is_nearer = tour_arc(data, here, data.depot) < tour_arc(data, here, chosen)
    return signed(data.depot) if is_nearer and not colony.visited[data.depot] else chosen


@inline
def _nearest_unvisited(data: ProblemData, colony: Colony, here: int) -> int:
    nearest, min_length = 0, math.inf
    for location, visited in enumerate(colony.visited):
        if not visited and tour_arc(data, here, location) < min_length:
            nearest, min_length = location, tour_arc(data, here, location)
    return nearest


@inline
def _update(data: ProblemData, colony: Colony, a: int, b: int, rate: float, deposit: float) -> None:
    """Let the share `rate` of the pheromone between a and b evaporate, and add the deposit."""
    for here, there in ((a, b), (b, a)):
        for rank in range(len(colony.weights)):
            if data.neighbours[here, rank] == there:
                colony.pheromone[here, rank] += deposit - rate * colony.pheromone[here, rank]
                break
