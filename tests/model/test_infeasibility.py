import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import InputError, Notice, at_risk_level
from rctvrp.model.infeasibility import find_obstacles
from tests.problems import TWISTS, brute_force, detour, in_plane, random_problem, vault


def test_a_stop_with_too_much_cash_is_named_with_its_bound():
    problem = in_plane([(0, i) for i in range(12)], [0, *[1] * 10, 5], risk_threshold=54)
    [obstacle] = find_obstacles(problem)
    assert (obstacle.stop, obstacle.least_threshold) == ("11", 55)


def test_enumeration_finds_the_least_threshold():
    [obstacle] = find_obstacles(vault(89))
    assert (obstacle.stop, obstacle.least_threshold) == ("A", 90)


def test_only_the_shortest_way_home_proves_a_stop_impossible():
    assert not find_obstacles(detour(21))
    assert find_obstacles(detour(19))[0].least_threshold == 20


def test_other_limits_are_named():
    assert "capacity of at least 20" in find_obstacles(vault(999).replace(capacity=19))[0].message
    small = vault(999).replace(capacity=20, max_routes=1)
    assert "cannot carry the total of 30" in find_obstacles(small)[0].message


@given(st.integers(0, 10**6), st.sets(st.sampled_from(TWISTS), min_size=1))
def test_small_problems_are_settled_as_by_brute_force(seed, twists):
    problem = random_problem(seed, 4, twists)
    assert bool(find_obstacles(problem)) == (brute_force(problem) == math.inf)


@given(st.integers(0, 10**6))
def test_the_least_threshold_from_enumeration_is_exact(seed):
    problem = random_problem(seed, 4, ["roads", "fleet"])
    for obstacle in find_obstacles(problem):
        least = obstacle.least_threshold
        assert brute_force(problem.replace(risk_threshold=least * 0.9999)) == math.inf
        if "every possible plan" in obstacle.message:
            assert brute_force(problem.replace(risk_threshold=least)) < math.inf


def test_a_risk_level_multiplies_the_hardest_stop_and_names_it():
    with pytest.warns(Notice, match="stop A"):
        assert at_risk_level(vault(None), 1.5).risk_threshold == 135
    with pytest.warns(Notice, match="stop B"):
        problem = vault(None).replace(deliveries=[0, 0, 10])
        assert at_risk_level(problem, 1).risk_threshold == 10 * 8 + 20 * 3
    with pytest.raises(InputError, match="above 0"):
        at_risk_level(vault(None), math.nan)
