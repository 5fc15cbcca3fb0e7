"""Positions that are probably wrong: far from all the others, or degrees taken for a plane."""

from typing import NamedTuple

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.distances import euclidean, great_circle

FAR = 5  # times the usual distance from the middle
LONELY = 10  # times the usual distance to near neighbours
SAMPLE = 300  # locations whose neighbours show that distance


class Outlier(NamedTuple):
    row: int
    gap: float  # to the locations near it
    is_swapped: bool  # with its two coordinates exchanged, it would lie among the others


def outliers(points: Floats, geographic: bool) -> list[Outlier]:
    """Give the points that are far from their neighbours.

    Among many points, even a small cluster counts as far from the others.
    """
    metric, rank = great_circle if geographic else euclidean, min(max(len(points) // 6, 1), 50)
    if len(points) < 4:
        return []

    def gap(point: Floats) -> float:
        return float(np.partition(metric(point, points), rank)[rank])

    middle = np.median(points, axis=0)
    away, usual = metric(points, middle), map(gap, points[:: len(points) // SAMPLE + 1])
    limit = max(FAR * np.median(away), LONELY * np.median(list(usual))) or np.inf
    farthest = np.argsort(-away)[:SAMPLE]
    return [
        Outlier(row, size, bool(metric(points[row, ::-1], middle) < limit))
        for row in sorted(farthest.tolist())
        if (size := gap(points[row])) > limit
    ]


def are_degrees(points: Floats) -> bool:
    """Say whether x and y look like a region's longitudes and latitudes, in either order."""
    sizes, span = np.abs(points), np.ptp(points, axis=0).max()
    fit = sizes.max() <= 180 and sizes.max(axis=0).min() <= 90
    are_precise = (points.round(3) != points).mean() > 0.5
    return bool(fit and are_precise and span < 5 and sizes.min(axis=0).max() > max(span, 2))
