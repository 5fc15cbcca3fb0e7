"""Divide stops, or routes, into clusters of neighbours. Nearness comes from the distances alone."""

import numpy as np

from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.problem import Problem

LANDMARKS = 24
SECTOR_RATE = 0.5  # how often a split follows a ray from the depot


def positions_of(problem: Problem) -> Floats:
    """Place the locations on a plane, with distances near the real ones and a depot at the origin.

    This is landmark multidimensional scaling (de Silva and Tenenbaum 2004). It reads only a few
    rows and columns of the matrix, and serves roads, degrees and plane coordinates alike.
    """
    matrix, size = problem.arcs.distance, len(problem.ids)
    landmarks = np.linspace(0, size - 1, LANDMARKS).astype(int)
    gaps = np.minimum(matrix[landmarks], matrix.T[landmarks])
    is_road = np.isfinite(gaps)
    squares = np.where(is_road, gaps, gaps[is_road].mean()) ** 2
    squares -= squares[:, landmarks].mean(axis=1, keepdims=True)
    squares -= squares.mean(axis=0)
    values, vectors = np.linalg.eigh(-squares[:, landmarks] / 2)
    points = squares.T @ vectors[:, -2:] / np.sqrt(values[-2:].clip(1e-6 * values[-1] or 1))
    return points - points[problem.depot_rows[0]]


def split(points: Floats, sizes: Integers, count: int, rng: np.random.Generator) -> list[Integers]:
    """Divide the points into `count` clusters whose sizes add up about equally, at random.

    Give the indices of each cluster's points. There must be at least `count` points.
    """
    if count == 1:
        return [np.arange(len(points))]
    order = np.argsort(_along_a_direction(points, rng), kind="stable")
    first = int(rng.integers(max(count // 3, 1), count - max(count // 3, 1) + 1))
    middles = np.cumsum(sizes[order]) - sizes[order] / 2
    at = np.searchsorted(middles, sizes.sum() * first / count)
    sides = np.split(order, [np.clip(at, first, len(points) - (count - first))])
    return [
        side[cluster]
        for side, clusters in zip(sides, (first, count - first), strict=True)
        for cluster in split(points[side], sizes[side], clusters, rng)
    ]


def _along_a_direction(points: Floats, rng: np.random.Generator) -> Floats:
    """Give each point's place along a random direction, or its angle around the depot."""
    if rng.random() < SECTOR_RATE:
        turns = points @ [1, 1j]
        return np.angle(turns * np.conj(rng.choice(turns)))
    a, b = points[rng.choice(len(points), 2, replace=False)]
    return points @ (a - b)
