"""Pheromone as a message, and how the coordinator blends it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rctvrp.algorithms.elites import Elite, link_numbers


@dataclass(frozen=True, eq=False)
class Trail:
    """A pheromone matrix, as its entries from each place to its nearest stops."""

    levels: NDArray[np.float32]  # in units of τ0
    ends: NDArray[np.uint16]  # the stop that each entry leads to
    elite_level: float  # the least that an arc gets if every elite has it


def blend_trails(pooled: Trail, offered: Trail, elites: Sequence[Elite]) -> Trail:
    """The mean of the two, raised on each arc by the share of the elites that use it."""
    levels = (pooled.levels + offered.levels) / 2
    if elites:
        links = link_numbers(np.arange(len(levels))[:, None], offered.ends)
        used = np.sort(np.concatenate([elite.links for elite in elites]))
        users = np.searchsorted(used, links, "right") - np.searchsorted(used, links, "left")
        levels = np.maximum(levels, offered.elite_level * users / len(elites))
    return replace(offered, levels=levels.astype(np.float32))
