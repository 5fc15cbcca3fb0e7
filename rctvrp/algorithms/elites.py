"""A small pool of plans that are good and unlike each other."""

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
SPACING = 0.05  # plans that differ in a smaller share of their links count as one
MAX_POINTS, MIN_POINTS = 1000, 50  # that a front has room for
MAX_VISITS = 150_000  # in all its plans, each of which must be checked and stored
END = 2**16 - 1  # of a path; no problem has as many rows


@dataclass(frozen=True, init=False, repr=False)
class Elite:
    """A feasible plan, as paths of the problem's rows from depot to depot.

    It travels packed, since a coordinator takes in and hands out thousands a second.
    """

    cost: float
    risk: float | None  # its largest, which only the plans of a front need
    _packed: bytes

    def __init__(
        self, cost: float, paths: Iterable[Iterable[int]], risk: float | None = None
    ) -> None:
        rows = np.array([int(row) for path in paths for row in (*path, END)], "<u2")
        vars(self).update(cost=float(cost), risk=risk, _packed=rows.tobytes())

    def __getstate__(self) -> dict[str, Any]:
        return {"cost": self.cost, "risk": self.risk, "_packed": self._packed}

    def __repr__(self) -> str:
        return f"Elite({self.cost}, {self.paths})"

    @cached_property
    def paths(self) -> tuple[RowPath, ...]:
        rows = np.frombuffer(self._packed, "<u2")
        ends, places = np.flatnonzero(rows == END).tolist(), rows.tolist()
        return tuple(tuple(places[start + 1 : end]) for start, end in pairwise([-1, *ends]))

    @cached_property
    def route_count(self) -> int:
        return int(np.count_nonzero(np.frombuffer(self._packed, "<u2") == END))

    @cached_property
    def arcs(self) -> tuple[NDArray[np.uint16], NDArray[np.uint16]]:
        """Where each arc starts, and where it ends."""
        rows = np.frombuffer(self._packed, "<u2")
        within = (rows[:-1] != END) & (rows[1:] != END)
        return rows[:-1][within], rows[1:][within]

    @cached_property
    def _edges(self) -> NDArray[np.uint32]:
        """A number for each pair of places that follow each other, in either order."""
        low, high = np.minimum(*self.arcs), np.maximum(*self.arcs)
        edges = np.sort(low.astype(np.uint32) << 16 | high)  # `unique` takes far longer
        return np.delete(edges, np.flatnonzero(edges[1:] == edges[:-1]))

    def broken_pairs_distance(self, other: "Elite") -> float:
        """The share of links that the two plans do not have in common."""
        common = np.intersect1d(self._edges, other._edges, assume_unique=True)
        return 1 - len(common) / max(len(self._edges), len(other._edges))


def merge_elites(
    pool: Iterable[Elite], offered: Iterable[Elite], size: int = POOL_SIZE, spacing: float = SPACING
) -> tuple[Elite, ...]:
    """The best plans, cheapest first. Of two that are nearly the same, the cheaper stays."""
    kept = list(pool)
    for elite in offered:
        rivals = [other for other in kept if other.cost <= elite.cost]
        if elite in rivals or len(rivals) >= size:
            continue
        if all(elite.broken_pairs_distance(other) >= spacing for other in rivals):
            kept = [
                other
                for other in kept
                if other.cost <= elite.cost or elite.broken_pairs_distance(other) >= spacing
            ]
            kept.append(elite)
    return tuple(sorted(kept, key=lambda elite: elite.cost)[:size])


def figures_of(plans: Iterable[Elite]) -> Floats:
    """A row of cost and risk for each."""
    return np.array([(plan.cost, plan.risk) for plan in plans], float).reshape(-1, 2)


def merge_fronts(*fronts: Iterable[Elite]) -> tuple[Elite, ...]:
    """The plans that no other beats, cheapest first, and as many as there is room for."""
    if not (plans := [plan for front in fronts for plan in front]):
        return ()
    stops = sum(len(path) - 2 for path in plans[0].paths) or 1
    room = min(max(MAX_VISITS // stops, MIN_POINTS), MAX_POINTS)
    return tuple(plans[index] for index in non_dominated(figures_of(plans), room).tolist())
