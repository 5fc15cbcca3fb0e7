"""Warn of places far from all the others."""

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.distances import BLOCK, euclidean, great_circle

FAR = 5  # times the usual distance from the middle
LONELY = 10  # times the usual distance to near places


def outliers(points: Floats, geographic: bool) -> dict[int, str]:
    """What to say of each, by its row. Among many, even a few close together are alone."""
    metric, rank = great_circle if geographic else euclidean, min(max(len(points) // 6, 1), 50)
    if len(points) < 4:
        return {}
    blocks = (metric(points[at : at + BLOCK, None], points) for at in range(0, len(points), BLOCK))
    gaps = np.concatenate([np.partition(block, rank)[:, rank] for block in blocks])
    middle = np.median(points, axis=0)
    bar = max(FAR * np.median(metric(points, middle)), LONELY * np.median(gaps))
    found = {}
    for row in np.flatnonzero(gaps > (bar or np.inf)).tolist():
        found[row] = f"is far from the others ({gaps[row]:,.0f}{' km' * geographic}): "
        is_swapped = metric(points[row, ::-1], middle) < bar
        pair = "latitude and longitude" if geographic else "x and y"
        found[row] += f"are its {pair} swapped?" if is_swapped else "is its position right?"
    return found
