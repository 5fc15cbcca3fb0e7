"""The working solution, after any number of edits, against a fresh check of its plan."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Budget, Plan, check
from rctvrp.algorithms.hybrid.search import Hybrid
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.kernels.core.data import problem_data
from tests.problems import TWISTS, random_problem


@given(st.integers(0, 10**6), st.integers(2, 40), st.sets(st.sampled_from(TWISTS), max_size=3))
def test_the_working_solution_stays_true(seed, stops, twists):
    problem = random_problem(seed, stops, twists)
    search = Hybrid(problem, HybridSettings(links=1), seed)
    search.advance(Budget(250, 0.0, 1.0))
    solution, totals = search.annealer.solution, search.annealer.solution.totals[0]
    table = solution.routes[: totals.count]
    paths = [solution.visits[r.first : r.last + 1][:: -1 if r.reversed else 1] for r in table]
    verdict = check(problem, Plan.from_paths(problem, paths))
    assert totals.cost == pytest.approx(verdict.cost)
    assert table["risk"] == pytest.approx([trip.risk for trip in verdict.trips])
    violations = {violation.route for violation in verdict.violations}  # None would be a lost stop
    assert violations == {number for number, row in enumerate(table, 1) if row.violations}
    for stop in problem.stop_rows:
        position = solution.placements[stop]
        assert solution.visits[position.pos] == stop
        assert table[position.route].first < position.pos < table[position.route].last


def test_neighbours_are_the_nearest_stops():
    problem = random_problem(1, 100)
    neighbours = problem_data(problem).neighbours
    for place, row in enumerate(problem.distances):
        nearest = [i for i in np.argsort(row) if i != place and i in problem.stop_rows]
        assert neighbours[place].tolist() == nearest[: neighbours.shape[1]]
