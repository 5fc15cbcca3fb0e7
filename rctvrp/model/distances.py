"""Distances that are computed from coordinates, with the roundings of TSPLIB and LKH-3."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from rctvrp.model.arrays import Floats, Integers

Metric = Callable[[Floats, Floats], Floats]  # from two arrays of points that broadcast
Rounding = Callable[[Floats], Floats]

EARTH_RADIUS = 6371.0088  # the mean, in kilometres
BLOCK = 16  # rows at a time, so that all arrays but the matrix stay in the cache


def euclidean(a: Floats, b: Floats) -> Floats:
    return np.sqrt(sum((a[..., axis] - b[..., axis]) ** 2 for axis in range(a.shape[-1])))


def manhattan(a: Floats, b: Floats) -> Floats:
    return np.abs(a - b).sum(axis=-1)


def maximum(a: Floats, b: Floats) -> Floats:
    return np.abs(a - b).max(axis=-1)


def pseudo_euclidean(a: Floats, b: Floats) -> Floats:
    """Give TSPLIB's ATT distance, before rounding."""
    return np.sqrt(((a - b) ** 2).sum(axis=-1) / 10)


def geographical(a: Floats, b: Floats) -> Floats:
    """Give the kilometres between points in degrees.minutes, with TSPLIB's own π and radius."""
    a, b = (3.141592 * (np.trunc(x) + 5 * (x - np.trunc(x)) / 3) / 180 for x in (a, b))
    across, along = np.cos(np.abs(a[..., 1] - b[..., 1])), np.cos(np.abs(a[..., 0] - b[..., 0]))
    cosine = ((1 + across) * along - (1 - across) * np.cos(a[..., 0] + b[..., 0])) / 2
    return 6378.388 * np.arccos(np.clip(cosine, -1, 1))


def great_circle(a: Floats, b: Floats) -> Floats:
    """Give the kilometres between points in longitude and latitude, by the haversine formula."""
    a, b = np.radians(a), np.radians(b)
    halves = np.sin(np.abs(a - b) / 2) ** 2
    chord = halves[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * halves[..., 0]
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1)))


def nearest(values: Floats) -> Floats:
    """Round to whole numbers. Halves go up, whereas NumPy takes them to the even number."""
    return np.floor(values + 0.5)


def next_whole(values: Floats) -> Floats:
    return np.floor(values + 1)


@dataclass(frozen=True, eq=False)
class ComputedMatrix:
    """The symmetric matrix of distances between points, of which only the points are stored.

    It is indexed like an array, and computes the cells that are asked for. `np.asarray` builds all
    of it. With a rounding, a distance d becomes rounding(scale × d) / scale.
    """

    points: Floats
    metric: Metric = euclidean
    rounding: Rounding | None = None
    scale: float = 1
    factor: float = 1  # applied last, as when distances become travel times

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, key: Any) -> Floats:
        starts, ends = _cell_indices(len(self))
        return self._between(starts[key], ends[key])

    def __mul__(self, factor: float) -> Self:
        return replace(self, factor=self.factor * factor)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        matrix, rows = np.empty((len(self), len(self))), np.arange(len(self))
        for start in range(0, len(self), BLOCK):
            matrix[start : start + BLOCK] = self._between(rows[start : start + BLOCK, None], rows)
        matrix.flags.writeable = False
        return matrix

    @property
    def T(self) -> Self:
        return self

    def _between(self, starts: Integers, ends: Integers) -> Floats:
        values = self.metric(self.points[starts], self.points[ends])
        if self.rounding:
            values = self.rounding(self.scale * values) / self.scale
        return np.where(starts == ends, 0.0, values * self.factor)


Matrix = Floats | ComputedMatrix


@lru_cache(maxsize=4)
def _cell_indices(size: int) -> tuple[Integers, ...]:
    """Give the row and the column of each cell of a square matrix, as views that take no memory."""
    return np.broadcast_arrays(*np.indices((size, size), sparse=True))


def submatrix(matrix: Matrix, rows: Sequence[int] | Integers) -> Matrix:
    """Give the matrix between the locations in these rows."""
    kept = np.asarray(rows)
    if isinstance(matrix, ComputedMatrix):
        return replace(matrix, points=matrix.points[kept])
    cells = matrix[kept[:, None], kept]
    cells.flags.writeable = False
    return cells


def along(matrix: Matrix, path: Sequence[int]) -> list[float]:
    """Give the value of each arc of the path."""
    if isinstance(matrix, ComputedMatrix):
        rows = np.array(path, int)
        return matrix[rows[:-1], rows[1:]].tolist()
    return list(map(matrix.item, path, path[1:]))


def are_equal(a: Matrix, b: Matrix) -> bool:
    """Compare two matrices of one size, without building either."""
    if isinstance(a, ComputedMatrix) and isinstance(b, ComputedMatrix):
        rules = [(each.metric, each.rounding, each.scale, each.factor) for each in (a, b)]
        if rules[0] == rules[1] and np.array_equal(a.points, b.points):
            return True
    blocks = (slice(start, start + BLOCK) for start in range(0, len(a), BLOCK))
    return all(np.array_equal(a[block], b[block]) for block in blocks)
