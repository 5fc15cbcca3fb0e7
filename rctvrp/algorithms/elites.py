"""Elites, the feasible plans that workers share, and how pools and fronts of them are merged."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rctvrp.model.arrays import Floats
from rctvrp.model.front import non_dominated
from rctvrp.model.plan import RowPath

POOL_SIZE = 8
SPACING = 0.05  # plans that differ in a smaller share of their edges count as one
MAX_POINTS, MIN_POINTS = 1000, 50  # the range of the limit on a front's plans
MAX_VISITS = 150_000  # in all plans of a front, as each plan must be checked and stored
END = 2**32 - 1  # marks the end of a path; no problem has as many rows


@dataclass(frozen=True, init=False, repr=False)
class Elite:
    """A feasible plan, as paths of the problem's rows from depot to depot.

    It is stored as bytes, since a coordinator receives and sends thousands a second.
    """

    cost: float
    risk: float | None  # the largest of its routes' risks. Only the plans of a front need it
    _packed: bytes

    def __init__(
        self, cost: float, paths: Iterable[Iterable[int]], risk: float | None = None
    ) -> None:
        rows = np.array([int(row) for path in paths for row in (*path, END)], "<u4")
        vars(self).update(cost=float(cost), risk=risk, _packed=rows.tobytes())

    def __getstate__(self) -> dict[str, Any]:
        return {"cost": self.cost, "risk": self.risk, "_packed": self._packed}

    def __repr__(self) -> str:
        return f"Elite({self.cost}, {self.paths})"

    @cached_property
    def paths(self) -> tuple[RowPath, ...]:
        rows = np.frombuffer(self._packed, "<u4")
        ends, locations = np.flatnonzero(rows == END).tolist(), rows.tolist()
        return tuple(tuple(locations[start + 1 : end]) for start, end in pairwise([-1, *ends]))

    @cached_property
    def route_count(self) -> int:
        return int(np.count_nonzero(np.frombuffer(self._packed, "<u4") == END))

    @cached_property
    def arcs(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """Give the row at which each arc starts, and the row at which it ends."""
        rows = np.frombuffer(self._packed, "<u4")
        within = (rows[:-1] != END) & (rows[1:] != END)
        return rows[:-1][within], rows[1:][within]

    @cached_property
    def _edges(self) -> NDArray[np.uint64]:
        """Give a number for each distinct edge, in rising order."""
        low, high = np.minimum(*self.arcs), np.maximum(*self.arcs)
        edges = np.sort(low.astype(np.uint64) << 32 | high)  # `unique` takes far longer
        return np.delete(edges, np.flatnonzero(edges[1:] == edges[:-1]))

    def broken_pairs_distance(self, other: "Elite") -> float:
        """Give the share of edges that the two plans do not have in common."""
        common = np.intersect1d(self._edges, other._edges, assume_unique=True)
        return 1 - len(common) / max(len(self._edges), len(other._edges))


def merge_elites(
    pool: Iterable[Elite], offered: Iterable[Elite], size: int = POOL_SIZE, spacing: float = SPACING
) -> tuple[Elite, ...]:
    """Give the `size` best plans, cheapest first. Of two within `spacing`, the cheaper stays."""
    kept = list(pool)
    for elite in offered:
        cheaper = [other for other in kept if other.cost <= elite.cost]
        if elite in cheaper or len(cheaper) >= size:
            continue
        if not spacing:
            kept.append(elite)
        elif all(elite.broken_pairs_distance(other) >= spacing for other in cheaper):
            dearer = (other for other in kept if other.cost > elite.cost)
            distinct = [other for other in dearer if elite.broken_pairs_distance(other) >= spacing]
            kept = [*cheaper, *distinct, elite]
    return tuple(sorted(kept, key=lambda elite: elite.cost)[:size])


def figures_of(plans: Iterable[Elite]) -> Floats:
    """Give a row with the cost and the risk of each plan."""
    return np.array([(plan.cost, plan.risk) for plan in plans], float).reshape(-1, 2)


def merge_fronts(*fronts: Iterable[Elite]) -> tuple[Elite, ...]:
    """Give the non-dominated plans, cheapest first, thinned out if there are too many."""
    if not (plans := [plan for front in fronts for plan in front]):
        return ()
    stops = sum(len(path) - 2 for path in plans[0].paths) or 1
    max_points = min(max(MAX_VISITS // stops, MIN_POINTS), MAX_POINTS)
    return tuple(plans[index] for index in non_dominated(figures_of(plans), max_points).tolist())
