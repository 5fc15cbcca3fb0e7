import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import InputError, Notice, at_risk_level
from rctvrp.model.presolve.fleet import why_too_small
from rctvrp.model.presolve.infeasibility import find_obstacles
from tests.problems import (
    TWISTS,
    brute_force,
    departure_example,
    detour,
    in_plane,
    random_problem,
    vault,
)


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
    for obstacle in find_obstacles(problem)[-1:]:  # the fleet's own reason comes first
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


@pytest.mark.parametrize(
    ("window", "cause"),
    [
        ((0, 8.5), "no vehicle is there before 9"),
        ((91, 95), "no vehicle is back before 100 and the depot closes at 99"),
    ],
)
def test_an_unreachable_window_is_named_with_its_stop(window, cause):
    problem = departure_example().replace(windows=[(0, 99), (0, 7), window])
    [obstacle] = find_obstacles(problem)
    assert obstacle.stop == "B"
    assert cause in obstacle.message


def test_a_window_is_reachable_by_a_short_cut():
    problem = detour(None).replace(windows=[(0, 5), (1, 1), (0, 5)])
    assert not find_obstacles(problem)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"capacity": 100, "max_routes": 5}, "total of 480, as each stop is served whole: .* 6 v"),
        ({"capacity": 120, "max_routes": 3}, "total of 480: it takes at least 4 vehicles"),
        ({"risk_threshold": 600, "max_routes": 3}, "the risk of 2400 .* at least 4 vehicles"),
    ],
)
def test_a_fleet_that_is_too_small_is_told_what_it_takes(limits, message):
    problem = in_plane([(0, 0), *[(3, 4)] * 12], [0, *[40] * 12], **limits)
    assert re.search(message, find_obstacles(problem)[0].message)
    assert not find_obstacles(problem.replace(max_routes=problem.max_routes + 1))


@given(st.lists(st.integers(0, 12), min_size=2, max_size=5), st.integers(1, 4))
def test_no_fleet_that_suffices_is_called_too_small(cash, fleet):
    problem = in_plane([(0, 0)] * (len(cash) + 1), [0, *cash], capacity=12, max_routes=fleet)
    assert not any(why_too_small(problem)) or brute_force(problem) == math.inf
