import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import solve
from rctvrp.model.presolve.arrival_bounds import arrival_bounds
from tests.problems import brute_force, in_plane, random_problem

POINTS = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 2)), min_size=2, max_size=5)


def cumulative(points, fleet):
    cash = [0] * (len(points) + 1)
    return in_plane([(0, 0), *points], cash, objective="arrival-times", max_routes=fleet)


def test_both_bounds_on_a_line():
    problem = cumulative([(1, 0), (2, 0), (4, 0), (7, 0), (11, 0)], 2)
    assert arrival_bounds(problem) == (25, (3 * 1 + 2 * 2) + (2 * 1 + 1 * 2 + 1 * 3))


@given(POINTS, st.integers(1, 4))
def test_no_plan_in_the_plane_is_below_a_bound(points, fleet):
    problem = cumulative(points, fleet)
    assert max(arrival_bounds(problem)) <= brute_force(problem) + 1e-9


@given(st.integers(0, 10**6), st.sampled_from(["roads", "forbidden", "duration"]))
def test_no_plan_on_roads_is_below_a_bound(seed, twist):
    problem = random_problem(seed, 4, ["arrivals", twist]).replace(risk_threshold=None)
    assert max(arrival_bounds(problem)) <= brute_force(problem) + 1e-9


@pytest.mark.parametrize(("fleet", "status", "cost"), [(4, "optimal", 4), (2, "feasible", 6.83)])
def test_a_plan_that_meets_the_bound_is_optimal(fleet, status, cost):
    problem = cumulative([(1, 0), (0, 1), (-1, 0), (0, -2 if fleet == 2 else -1)], fleet)
    result = solve(problem, iterations=2000, workers=1)
    assert (result.status, result.bound) == (status, pytest.approx(max(arrival_bounds(problem))))
    assert result.bound == pytest.approx(cost, abs=0.01)


def test_a_bound_of_zero_can_be_met():
    assert solve(cumulative([(0, 0)] * 2, 1), iterations=1, workers=1).status == "optimal"
