"""Problems with several depots, and their whole fronts by brute force."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np

from tests.problems import in_plane

CORDEAU = """2 3 3 2
0 30
0 30
1 1 0 0 10 1 2 1 2
2 5 0 0 10 1 2 1 2
3 9 0 0 20 1 2 1 2
4 0 0 0 0 0 0
5 10 0 0 0 0 0
"""


def with_depots(seed, stops, depots, chained, roads=False):
    """The depots are any rows, and a chain starts at any of them."""
    random, size = np.random.default_rng(seed), stops + depots
    homes = random.permutation(size)[:depots].tolist()
    cash = np.where(np.isin(np.arange(size), homes), 0, random.integers(1, 20, size))
    problem = in_plane(random.uniform(0, 100, (size, 2)), cash, depots=homes)
    if roads:
        problem = problem.replace(
            distances=problem.distances * random.uniform(0.5, 2, (size, size)),
            forbidden=random.random((size, size)) < 0.1,
            deliveries=random.integers(0, 10, size) * (cash > 0),
        )
    return problem.replace(
        capacity=random.uniform(20, 70), chain_start=homes[-1] if chained else None
    )


def figures_of_route(problem, path):
    """Length and risk, or None if it breaks a limit."""
    board = peak = sum(problem.deliveries[stop] for stop in path)
    length = risk = 0
    for here, there in pairwise(path):
        if problem.forbidden is not None and problem.forbidden[here, there]:
            return None
        length += problem.distances[here, there]
        risk += board * problem.arc_exposures[here, there]
        board += problem.cash[there] - problem.deliveries[there]
        peak = max(peak, board)
    limits = problem.capacity or math.inf, problem.risk_threshold or math.inf
    return (length, risk) if peak <= limits[0] and risk <= limits[1] * (1 + 1e-9) else None


def pareto(pairs):
    kept = []
    for cost, risk in sorted(pairs, key=lambda pair: (round(pair[0], 8), pair[1])):
        if not kept or risk < kept[-1][1] - 1e-8:
            kept.append((cost, risk))
    return kept


def true_front(problem):
    """Cost and largest risk of each plan that no other beats, the cheapest first."""
    depots = problem.depot_rows

    @cache
    def routes(stops, start, end):
        paths = ((start, *order, end) for order in permutations(stops))
        return pareto(filter(None, (figures_of_route(problem, path) for path in paths)))

    @cache
    def front(left, here):
        if not left:
            return [(0, 0)]
        ends = [(d, d) for d in depots] if here is None else [(here, d) for d in depots]
        subsets = [
            tuple(stop for stop, taken in zip(left, choice, strict=True) if taken)
            for choice in product((0, 1), repeat=len(left))
        ]
        return pareto(
            (length + cost, max(own, risk))
            for stops, (start, end) in product(subsets[1:], ends)
            for length, own in routes(stops, start, end)
            for cost, risk in front(
                tuple(stop for stop in left if stop not in stops), None if here is None else end
            )
        )

    return front(problem.stop_rows, problem.rows.get(problem.chain_start))


def figures(result):
    return [(point.cost, point.max_risk) for point in result.front.points] if result.front else []
