from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import InputError, Plan, Preferences, Route, check
from rctvrp.model.front import non_dominated
from rctvrp.model.plan import chain_order
from tests.fronts import pareto
from tests.problems import in_plane

PLANS = [(100, 500), (134, 300), (167, 299.5)]


def test_net_flows_of_a_worked_example():
    """A saving s is preferred by (s - 1) / 99, from 0 to 1.

    Cost: A over B 1/3, A over C 2/3, B over C 32/99. Risk: B and C over A 1, C over B 0.
    """
    by_cost = np.array([1, 32 / 99 - 1 / 3, -2 / 3 - 32 / 99])
    by_risk = np.array([-2, 1, 1])
    flows = Preferences((0.75, 0.25), scaled=False).net_flows(PLANS)
    assert flows == pytest.approx((0.75 * by_cost + 0.25 * by_risk) / 2)


def test_scaled_flows_do_not_depend_on_units():
    flows = Preferences((3, 1)).net_flows
    assert flows(np.array(PLANS) * (1609, 0.001)) == pytest.approx(flows(PLANS))
    assert flows([(0, 100), (100, 0)]) == pytest.approx([0.5, -0.5])


def test_thresholds_change_the_choice():
    """By default B wins by its saving in risk. If that is too small to count, A wins by cost."""
    assert Preferences(scaled=False).net_flows(PLANS).argmax() == 1
    tolerant = Preferences(scaled=False, indifference=(0, 250), preference=(50, 300))
    by_cost = np.array([34 / 50 + 1, 33 / 50 - 34 / 50, -1 - 33 / 50])
    assert tolerant.net_flows(PLANS) == pytest.approx(0.5 * by_cost / 2)


@pytest.mark.parametrize("weights", [(0, 0), (-1, 2), (1,), ("a", 1), (float("nan"), 1), None])
def test_bad_weights_are_named(weights):
    with pytest.raises(InputError, match="weights: expected two numbers"):
        Preferences(weights)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9))))
def test_non_dominated_rows(rows):
    assert [rows[index] for index in non_dominated(rows)] == pareto(rows)


def test_thinning_keeps_the_ends_and_the_knee():
    assert non_dominated([(1, 100), (2, 99), (3, 3), (99, 2), (100, 1)], 3).tolist() == [0, 2, 4]


@given(st.lists(st.integers(0, 3), min_size=1), st.randoms())
def test_shuffled_routes_are_chained_again(depots, random):
    ends = list(pairwise(depots))
    random.shuffle(ends)
    order = chain_order(ends, depots[0])
    assert sorted(order) == list(range(len(ends)))
    assert [ends[i][0] for i in order] == [depots[0], *(ends[i][1] for i in order)][: len(ends)]


@pytest.mark.parametrize(
    ("start", "routes", "kinds"),
    [
        ("0", ["023", "313"], []),
        ("3", ["023", "313"], ["chain"]),
        ("0", ["023", "010"], ["chain"]),
        ("0", ["03", "3213"], ["chain"]),
        (None, ["010", "323"], []),
        (None, ["023", "313"], ["depot"]),
    ],
)
def test_the_check_enforces_the_rule_for_depots(start, routes, kinds):
    points = [(0, 0), (1, 0), (2, 0), (3, 0)]
    problem = in_plane(points, [0, 1, 1, 0], depots=[0, 3], chain_start=start)
    plan = Plan(tuple(Route(route[1:-1], route[0], route[-1]) for route in routes))
    assert [violation.kind for violation in check(problem, plan).violations] == kinds
