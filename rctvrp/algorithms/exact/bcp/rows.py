"""The rows of the master problem beyond those that serve each stop once, and their duals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.pricing.columns import Routes, Small, count_in_rows
from rctvrp.model.arrays import Floats


@dataclass(frozen=True)
class Row:
    """Bounds on the arcs within a set of stops or, with a divisor, a rank-1 cut.

    The first kind is a robust cut or a branching decision. For two stops it counts their edge, and
    for all stops it counts their number less that of the routes.
    """

    stops: tuple[int, ...]
    lower: float = -math.inf
    upper: float = math.inf
    weights: tuple[int, ...] = ()  # of a rank-1 cut's stops
    divisor: int = 0
    memory: tuple[int, ...] | None = (
        None  # the other stops at which it keeps its count; None is all
    )
    is_cut: bool = True  # no plan on the node's arcs breaks it, so its children may keep it

    def without_forgetting(self) -> Self:
        return replace(self, memory=None)


class Duals(NamedTuple):
    """No plan costs less than `value` plus the reduced costs of its routes."""

    value: float
    arcs: Floats  # the reduced cost of each arc
    cuts: Sequence[Row]  # the rank-1 cuts that have a dual
    cut_costs: Floats  # what a route pays each time that it counts in one


def weights_of(rows: Sequence[Row], size: int) -> Small:
    """Give a matrix by vertex and row."""
    weights = np.zeros((size, len(rows)), np.int8)
    for index, row in enumerate(rows):
        weights[list(row.stops), index] = row.weights or 1
    return weights


def memories_of(rows: Sequence[Row], size: int) -> Small:
    memories = np.zeros((size, len(rows)), np.int8)
    for index, row in enumerate(rows):
        if row.divisor:
            memories[slice(1, None) if row.memory is None else [*row.stops, *row.memory], index] = 1
    return memories


class RowTable:
    """Rows as the arrays that the kernels take."""

    def __init__(self, rows: Sequence[Row], size: int) -> None:
        self.rows, self.weights, self.memories = (
            rows,
            weights_of(rows, size),
            memories_of(rows, size),
        )
        self.divisors = np.array([row.divisor for row in rows], np.int8)
        self.lower: Floats = np.array([row.lower for row in rows], float)
        self.upper: Floats = np.array([row.upper for row in rows], float)

    def counts(self, routes: Routes) -> NDArray[np.int16]:
        """Give the coefficients by route and row."""
        counts = np.zeros((len(routes), len(self.rows)), np.int16)
        count_in_rows(
            routes, self.weights, self.memories, self.divisors, counts, np.zeros_like(self.divisors)
        )
        return counts

    def duals(self, costs: Floats, values: Floats) -> Duals:
        """Make duals from a value for each stop and each row. They are valid whatever those are."""
        by_stop = np.append(0.0, values[: len(costs) - 1])
        own = values[len(costs) - 1 :]
        bounds = np.where(own > 0, self.lower, self.upper)
        is_kept = np.isfinite(bounds) & (np.abs(own) > 1e-9)
        sets = np.flatnonzero(is_kept & (self.divisors == 0))
        cuts = np.flatnonzero(is_kept & (self.divisors > 0))
        members = self.weights[:, sets].astype(float)
        arcs = costs - (by_stop + by_stop[:, None]) / 2 - (members * own[sets]) @ members.T
        cuts = cuts[np.argsort(own[cuts], kind="stable")]
        value = by_stop.sum() + bounds[is_kept] @ own[is_kept]
        return Duals(float(value), arcs, [self.rows[index] for index in cuts.tolist()], -own[cuts])
