import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Plan, Problem, Route, check
from tests.problems import TWISTS, departure_example, random_problem, route_cost, vault


def kinds(problem, *routes):
    return [v.kind for v in check(problem, Plan.from_stops(problem, routes)).violations]


def test_the_worked_example_has_risk_89():
    distances = np.roll(np.diag([7, 8, 9, 5]), 1, axis=1)
    problem = Problem(cash=[0, 1, 3, 5], distances=distances)
    verdict = check(problem, Plan.from_stops(problem, [[1, 2, 3]]))
    assert verdict.trips[0].risks == (0, 0, 8, 44, 89)
    assert (verdict.cost, verdict.max_risk) == (29, 89)


@pytest.mark.parametrize(
    ("threshold", "expected"), [(110, []), (110 - 1e-8, []), (110 - 1e-6, ["risk"])]
)
def test_limits_are_inclusive(threshold, expected):
    assert kinds(vault(threshold), "AB") == expected


def test_every_violation_is_listed():
    problem = vault(50).replace(capacity=15, max_route_duration=5, max_routes=1)
    found = kinds(problem, "AZ", "AV")
    assert set(found) == {
        *("risk", "duration", "fleet", "missing-stop", "repeated-stop", "unknown-stop")
    }
    assert found.count("unknown-stop") == 2
    assert "capacity" in kinds(problem, "AB")


def test_a_route_must_run_between_depots():
    verdict = check(vault(999), Plan([Route(["A"], "V", "B"), Route(["B"], "V", "V")]))
    assert {violation.kind for violation in verdict.violations} == {"depot"}


def test_an_empty_route_costs_nothing():
    problem = vault(110).replace(max_routes=1)
    verdict = check(problem, Plan.from_stops(problem, ["AB", ""]))
    assert (verdict.feasible, verdict.cost) == (True, 9)


def test_deliveries_are_on_board_from_the_start():
    problem = vault(None).replace(deliveries=[0, 0, 100])
    trip = check(problem, Plan.from_stops(problem, ["AB"])).trips[0]
    assert (trip.risk, trip.peak_cash) == (100 * 4 + 110 * 2 + 30 * 3, 110)


@pytest.mark.parametrize(
    ("opens", "waiting", "expected"), [(12, False, []), (13, False, ["window"]), (13, True, [])]
)
def test_windows_with_and_without_waiting(opens, waiting, expected):
    assert kinds(departure_example(opens, waiting), "AB") == expected


@given(st.integers(0, 10**6), st.sets(st.sampled_from(TWISTS)), st.permutations(range(3)))
def test_the_check_agrees_with_a_plain_drive(seed, twists, order):
    problem = random_problem(seed, 3, twists)
    stops = [problem.stop_rows[i] for i in order]
    verdict = check(problem, Plan.from_stops(problem, [stops]))
    assert (verdict.cost if verdict.feasible else math.inf) == pytest.approx(
        route_cost(problem, stops)
    )
