"""Elites, the feasible plans that workers share, and how pools and fronts of them are merged."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import islice, pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rctvrp.model.arrays import Floats
from rctvrp.model.front import non_dominated
from rctvrp.model.plan import Plan, RowDay, RowPath
from rctvrp.model.problem import Problem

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
    counts: tuple[int, ...]  # what the objective puts before the cost, as in `Verdict`
    _packed: bytes
    _days: tuple[tuple[int, int, tuple[int, ...], str], ...]  # as `RowDay`, with its trips counted

    def __init__(
        self, cost: float, paths: Iterable[Iterable[int]], risk: float | None = None
    ) -> None:
        rows = np.array([int(row) for path in paths for row in (*path, END)], "<u4")
        vars(self).update(cost=float(cost), risk=risk, counts=(), _packed=rows.tobytes(), _days=())

    @classmethod
    def of_days(
        cls,
        cost: float,
        days: Sequence[RowDay],
        risk: float | None = None,
        counts: tuple[int, ...] = (),
    ) -> Self:
        """Make a plan that says which type of vehicle drives which routes."""
        plan = cls(cost, (path for day in days for path in day.paths), risk)
        outlines = tuple((day.type, len(day.paths), day.windows, day.vehicle) for day in days)
        vars(plan).update(counts=counts, _days=outlines)
        return plan

    def renumbered(self, rows: Mapping[int, int] | Sequence[int]) -> Self:
        """Give the plan for another problem, in which each of its locations has the row given."""
        plan = type(self)(
            self.cost, ([rows[row] for row in path] for path in self.paths), self.risk
        )
        vars(plan).update(counts=self.counts, _days=self._days)
        return plan

    def with_figures(self, cost: float, risk: float | None, counts: tuple[int, ...]) -> Self:
        plan = copy.copy(self)
        vars(plan).update(cost=cost, risk=risk, counts=counts)
        return plan

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        return f"Elite({self.cost}, {self.paths})"

    @cached_property
    def paths(self) -> tuple[RowPath, ...]:
        rows = np.frombuffer(self._packed, "<u4")
        ends, locations = np.flatnonzero(rows == END).tolist(), rows.tolist()
        return tuple(tuple(locations[start + 1 : end]) for start, end in pairwise([-1, *ends]))

    @cached_property
    def days(self) -> tuple[RowDay, ...]:
        """Give its vehicle days. A plan that was made of paths alone has none."""
        paths = iter(self.paths)
        return tuple(
            RowDay(kind, (*islice(paths, n),), windows, name)
            for kind, n, windows, name in self._days
        )

    def as_plan(self, problem: Problem) -> Plan:
        if self._days:
            return Plan.from_days(problem, self.days)
        return Plan.from_paths(problem, self.paths)

    @cached_property
    def rank(self) -> tuple[float, ...]:
        """Give what plans of one problem are compared by. The lower rank is the better."""
        return *self.counts, self.cost

    def beats(self, other: "Elite | None", margin: float = 0.0) -> bool:
        """Say whether it is better. If only its cost is, that must be so by the share `margin`."""
        return other is None or self.rank < (*other.counts, other.cost * (1 - margin))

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
        return 1 - len(common) / max(len(self._edges), len(other._edges), 1)


def merge_elites(
    pool: Iterable[Elite], offered: Iterable[Elite], size: int = POOL_SIZE, spacing: float = SPACING
) -> tuple[Elite, ...]:
    """Give the `size` best plans, the best first. Of two within `spacing`, the better stays."""
    kept = list(pool)
    for elite in offered:
        better = [other for other in kept if other.rank <= elite.rank]
        if elite in better or len(better) >= size:
            continue
        if not spacing:
            kept.append(elite)
        elif all(elite.broken_pairs_distance(other) >= spacing for other in better):
            worse = (other for other in kept if other.rank > elite.rank)
            distinct = [other for other in worse if elite.broken_pairs_distance(other) >= spacing]
            kept = [*better, *distinct, elite]
    return tuple(sorted(kept, key=lambda elite: elite.rank)[:size])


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
