"""Pheromone as a message between workers, and how the coordinator blends it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rctvrp.algorithms.elites import END, Elite


@dataclass(frozen=True, eq=False)
class Pheromone:
    """A pheromone matrix, as its entries from each location to its nearest stops."""

    levels: NDArray[np.float32]  # in units of τ0


@dataclass(frozen=True, eq=False)
class OfferedPheromone(Pheromone):
    ends: NDArray[np.uint16]  # the stop that each entry leads to
    elite_level: float  # the lowest level of an arc that every elite uses


def blend_pheromones(
    pooled: Pheromone, offered: OfferedPheromone, elites: Sequence[Elite]
) -> Pheromone:
    """Give the mean of the two, raised on each arc according to the share of elites that use it."""
    levels = (pooled.levels + offered.levels) / 2
    if elites:
        columns = offered.ends.T.copy()  # long rows make NumPy's loops short
        users = np.transpose(sum(_uses(elite, columns) for elite in elites)).astype(float)
        levels = np.maximum(levels, offered.elite_level * users / len(elites))
    return Pheromone(levels.astype(np.float32))


def _uses(elite: Elite, columns: NDArray[np.uint16]) -> NDArray[np.uint8]:
    """Say for each entry whether the plan has the edge between its location and its stop."""
    starts, ends = elite.arcs
    after, before = np.full((2, columns.shape[1]), END, np.uint16)
    after[starts], before[ends] = ends, starts
    uses = (columns == after) | (columns == before)
    depot = starts[0]  # it has many edges, so look from the stops' side
    uses[:, depot] = (after[columns[:, depot]] == depot) | (before[columns[:, depot]] == depot)
    return uses.view(np.uint8)
