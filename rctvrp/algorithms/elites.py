"""A small pool of plans that are good and unlike each other."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rctvrp.model.plan import Path

POOL_SIZE = 8
LEAST_DIFFERENCE = 0.05  # plans that share more of their links count as one


@dataclass(frozen=True)
class Elite:
    """A feasible plan, as paths of the problem's rows from depot to depot."""

    cost: float
    paths: tuple[Path, ...]

    def __post_init__(self) -> None:
        paths = tuple(tuple(map(int, path)) for path in self.paths)
        vars(self).update(cost=float(self.cost), paths=paths)

    @cached_property
    def links(self) -> NDArray[np.int64]:
        """A number for each pair of places that follow each other, in either order."""
        arcs = np.array([arc for path in self.paths for arc in pairwise(path)], np.int64)
        return np.unique(link_numbers(*arcs.T))

    def difference(self, other: "Elite") -> float:
        """The share of links that the two plans do not have in common."""
        shared = np.intersect1d(self.links, other.links, assume_unique=True)
        return 1 - len(shared) / max(len(self.links), len(other.links))


def link_numbers(starts: NDArray[Any], ends: NDArray[Any]) -> NDArray[np.int64]:
    return np.minimum(starts, ends) << 32 | np.maximum(starts, ends)


def merge_elites(
    pool: Iterable[Elite], offered: Iterable[Elite], size: int = POOL_SIZE
) -> tuple[Elite, ...]:
    """The best plans, cheapest first. Of two that are nearly the same, the cheaper stays."""
    kept = list(pool)
    for elite in offered:
        if elite in kept:
            continue
        similar = [other for other in kept if elite.difference(other) < LEAST_DIFFERENCE]
        if all(elite.cost < other.cost for other in similar):
            kept = [*(other for other in kept if other not in similar), elite]
    return tuple(sorted(kept, key=lambda elite: elite.cost)[:size])
