"""Strong branching, on the number of routes, on an edge, or on the edges within a set of stops."""

import math
from collections.abc import Generator

import numpy as np

from rctvrp.algorithms.exact.bcp.cuts import grown_sets
from rctvrp.algorithms.exact.bcp.master import EPSILON, Master
from rctvrp.algorithms.exact.bcp.rows import Row
from rctvrp.model.arrays import Floats

MAX_ITERATIONS = 150  # of the simplex method, for one side of one candidate
FEW_ROUTES = 12

Branching = tuple[Row, Row]


def choose_branching(
    master: Master, cutoff: float, count: int
) -> Generator[None, None, Branching | None]:
    """Try about `count` candidates, and give the one that raises both sides the most.

    There is none if every edge has a whole value.
    """
    best, most, room = None, -1.0, cutoff - master.objective
    for stops, value in _candidates(master.edge_values(), count).items():
        sides, score = _sides(stops, value), 1.0
        for row in sides:
            rise = master.objective_with(row, MAX_ITERATIONS) - master.objective
            score *= min(max(rise / room, 1e-4), 1.0)
            yield
            if score <= most:
                break
        if score > most:
            best, most = sides, score
    return best


def on_number_of_routes(master: Master) -> Branching | None:
    """Give that branching if the routes are so few that one more or less matters most."""
    routes = float(master.values.sum())
    is_due = routes < FEW_ROUTES and 0.02 < routes % 1 < 0.98
    return _sides(tuple(range(1, master.stops + 1)), master.stops - routes) if is_due else None


def _sides(stops: tuple[int, ...], value: float) -> Branching:
    return Row(stops, upper=math.floor(value), is_cut=False), Row(
        stops, lower=math.ceil(value), is_cut=False
    )


def _candidates(edges: Floats, count: int) -> dict[tuple[int, ...], float]:
    """Give sets of stops with the value of the edges within each, which is fractional."""
    size, candidates = len(edges), dict[tuple[int, ...], float]()
    if 0.05 < (total := edges[1:, 1:].sum() / 2) % 1 < 0.95:
        candidates[tuple(range(1, size))] = total
    order, within = grown_sets(edges)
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
