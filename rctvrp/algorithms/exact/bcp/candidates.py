"""The sets of stops that a node may branch on, each with the value of the edges within it."""

from collections.abc import Generator

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from rctvrp.algorithms.exact.bcp.cuts import grown_sets
from rctvrp.algorithms.exact.bcp.master import EPSILON, Master
from rctvrp.model.arrays import Floats

Candidates = dict[tuple[int, ...], float]  # the most promising first; every value is fractional


def clusters(master: Master, count: int) -> Candidates:
    """Give clusters that lie far from the other vertices, so that one route more costs much.

    Silva, Uchoa and Subramanian call this cluster branching. The largest cluster has all stops, and
    so counts the routes.
    """
    edges, nearness = master.edge_values(), master.network.nearness
    size, scores, values = len(edges), dict[tuple[int, ...], float](), Candidates()
    for method in ("single", "average") if size > 2 else ():
        sets: list[tuple[int, ...]] = [(stop,) for stop in range(1, size)]
        for a, b in linkage(squareform(nearness[1:, 1:]), method)[:, :2].astype(int).tolist():
            sets.append(stops := tuple(sorted(sets[a] + sets[b])))
            value = edges[np.ix_(stops, stops)].sum() / 2
            if (fraction := _fractionality(value)) > 0.02:
                apart = np.delete(nearness[list(stops)], stops, axis=1).min(axis=1).mean()
                scores[stops], values[stops] = apart * fraction**0.5, value
    # Clusters with the same number of routes are most likely served by the same ones.
    by_routes: dict[float, tuple[int, ...]] = {}
    for stops in sorted(scores, key=scores.__getitem__, reverse=True):
        by_routes.setdefault(round(len(stops) - values[stops], 4), stops)
    return {stops: values[stops] for stops in [*by_routes.values()][:count]}


def linked_sets(master: Master, count: int) -> Generator[None, None, Candidates]:
    """Give sets that the solution links closely, and then single edges."""
    edges, size, candidates = master.edge_values(), master.network.size, Candidates()
    order, within = yield from grown_sets(edges)
    # The fewer routes a set has, and the more stops, the more it matters how many routes it has.
    routes = np.arange(1, size) - within
    scores = _fractionality(within) * np.log(np.arange(1, size)) / np.maximum(routes, 1)
    is_taken = np.zeros(size, bool)
    for first in np.argsort(-scores.max(axis=1), kind="stable"):
        step = scores[first].argmax()
        stops = order[first, : step + 1]
        if (
            len(candidates) < count // 2
            and _fractionality(within[first, step]) > 0.1
            and is_taken[stops].mean() < 0.7
        ):
            candidates[tuple(sorted(stops.tolist()))], is_taken[stops] = within[first, step], True
    fractions = _fractionality(np.triu(edges[1:, 1:], 1))
    for cell in np.argsort(-fractions, axis=None, kind="stable")[: count - len(candidates)]:
        a, b = divmod(int(cell), size - 1)
        if fractions[a, b] > EPSILON:
            candidates[a + 1, b + 1] = edges[a + 1, b + 1]
    return candidates


def _fractionality(values: Floats) -> Floats:
    return np.abs(values - np.round(values))
