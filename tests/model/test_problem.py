import math
import pickle

import numpy as np
import pytest

from rctvrp import Feature, InputError, Problem
from tests.problems import vault

SQUARE = [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cash": [0, -1]}, "stop b: cash is negative"),
        ({"cash": [0, math.nan]}, "stop b: cash is not a number"),
        ({"cash": [0, math.inf]}, "stop b: cash is too large"),
        ({"cash": [0, "much"]}, "cash: expected numbers"),
        ({"cash": [1, 1]}, "depot a has cash"),
        ({"distances": [[0, -2], [1, 0]]}, "distances from a to b is negative"),
        ({"distances": [[0, 1], [math.nan, 0]]}, "distances from b to a is not a number"),
        ({"distances": [[0]]}, r"expected the shape \(2, 2\)"),
        ({"ids": "aa"}, "the id a is used 2 times"),
        ({"depots": ["c"]}, "depot c is not among the ids"),
        ({"risk_threshold": -1}, "risk threshold must be"),
        ({"risk_threshold": math.nan}, "risk threshold must be"),
        ({"max_routes": 0}, "most routes must be"),
        ({"windows": [[0, 9], [5, 4]]}, "stop b: the window opens at 5 and closes at 4"),
        ({"objective": "speed"}, "'speed' is not"),
    ],
)
def test_bad_data_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        Problem(**{"ids": "ab", "cash": [0, 1], "distances": SQUARE} | changes)


def test_a_problem_cannot_be_changed_from_outside():
    distances = np.array(SQUARE, float)
    problem = Problem(cash=[0, 1], distances=distances)
    distances[0, 1] = 7
    assert problem.distances[0, 1] == 1
    with pytest.raises(ValueError, match="read-only"):
        problem.cash[1] = 2
    with pytest.raises(AttributeError):
        problem.capacity = 2


def test_infinity_forbids_an_arc_and_stays_in_the_matrix():
    problem = Problem(cash=[0, 1], distances=[[0, math.inf], [1, 0]]).replace(capacity=3)
    assert problem.forbidden.tolist() == [[False, True], [False, False]]
    assert problem.distances[0, 1] == math.inf
    assert {Feature.FORBIDDEN_ARCS, Feature.CAPACITY} <= problem.features


def test_a_problem_survives_pickling():
    problem = pickle.loads(pickle.dumps(vault(110)))
    assert (problem.ids, problem.risk_threshold) == (("V", "A", "B"), 110)
    assert problem.features == {Feature.ASYMMETRY}
