"""Pheromone as a message, and how the coordinator blends it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rctvrp.algorithms.elites import END, Elite


@dataclass(frozen=True, eq=False)
class Pheromone:
    """A pheromone matrix, as its entries from each place to its nearest stops."""

    levels: NDArray[np.float32]  # in units of τ0


@dataclass(frozen=True, eq=False)
class OfferedPheromone(Pheromone):
    ends: NDArray[np.uint16]  # the stop that each entry leads to
    elite_level: float  # the least that an arc gets if every elite has it


def blend_pheromones(
    pooled: Pheromone, offered: OfferedPheromone, elites: Sequence[Elite]
) -> Pheromone:
    """The mean of the two, raised on each arc by the share of the elites that use it."""
    levels = (pooled.levels + offered.levels) / 2
    if elites:
        columns = offered.ends.T.copy()  # long rows make NumPy's loops short
        users = np.transpose(sum(_uses(elite, columns) for elite in elites)).astype(float)
        levels = np.maximum(levels, offered.elite_level * users / len(elites))
    return Pheromone(levels.astype(np.float32))


def _uses(elite: Elite, columns: NDArray[np.uint16]) -> NDArray[np.uint8]:
    """For each entry, whether the plan links its place and its stop, in either direction."""
    starts, ends = elite.arcs
    after, before = np.full((2, columns.shape[1]), END, np.uint16)
    after[starts], before[ends] = ends, starts
    uses = (columns == after) | (columns == before)
    depot = starts[0]  # it has many links, so look from the stops' side
    uses[:, depot] = (after[columns[:, depot]] == depot) | (before[columns[:, depot]] == depot)
    return uses.view(np.uint8)
