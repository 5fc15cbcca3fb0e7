"""Helpers that run the papers' methods without a runner."""

import math

import pytest

from rctvrp import Budget
from rctvrp.algorithms.registry import METHODS, find_method

HEURISTICS = [name for name in METHODS if name not in ("hybrid", "bcp", "exact", "mip", "pmoo-ils")]
each_heuristic = pytest.mark.parametrize("name", HEURISTICS)


def new(name, problem, seed=1, **settings):
    method = find_method(name).search
    return method(problem, method.settings_type(**settings), seed)


def run(search, iterations, progress=0.0):
    while iterations:
        iterations -= search.advance(Budget(iterations, progress, math.inf))
    return search.report()


def starts_from_best(search, iterations):
    """Run the search, and say for each iteration whether it went back to the best plan."""
    starts, load = [], search.load_local_optimum

    def note_and_load(plan):
        starts[-1] = plan.cost == pytest.approx(search.best.cost)
        load(plan)

    search.load_local_optimum = note_and_load
    for _ in range(iterations):
        starts.append(False)
        run(search, 1)
    return starts
