"""Distance matrices from coordinates, with the roundings of TSPLIB and LKH-3."""

from collections.abc import Callable

import numpy as np

from rctvrp.model.arrays import Floats

Metric = Callable[[Floats, Floats], Floats]  # from two arrays of points that broadcast
Rounding = Callable[[Floats], Floats]

EARTH_RADIUS = 6371.0088  # the mean, in kilometres
BLOCK = 128  # rows at a time, so that the matrix is the only large array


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


def distance_matrix(
    points: Floats, metric: Metric = euclidean, rounding: Rounding | None = None, scale: float = 1
) -> Floats:
    """Give the read-only matrix of distances between the points.

    With a rounding, each distance d becomes rounding(scale × d) / scale.
    """
    matrix = np.empty((len(points), len(points)))
    for start in range(0, len(points), BLOCK):
        block = metric(points[start : start + BLOCK, None], points[None])
        matrix[start : start + BLOCK] = rounding(scale * block) / scale if rounding else block
    np.fill_diagonal(matrix, 0)
    matrix.flags.writeable = False
    return matrix
