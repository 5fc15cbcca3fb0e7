"""Each move against the check, and the descent against a slow list of all neighbours."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp.kernels.baselines.local_search import OPERATORS, descend, improve
from tests.kernels.working import paths_of, random_routes, verdict_of, working_solution
from tests.problems import TWISTS, in_plane, random_problem, route_cost, vault

ROUTE_TWISTS = st.sets(st.sampled_from(sorted(set(TWISTS) - {"fleet", "arrivals"})), max_size=3)
SIZES = {"or-opt": 2, "intra-relocate": 1}
SWAPS = {"exchange": (1, 1), "relocate": (1, 0), "cross-exchange": (2, 2)}


def within(operator, route):
    if size := SIZES.get(operator):
        for i, j in product(range(len(route) - size + 1), repeat=2):
            rest = route[:i] + route[i + size :]
            yield rest[:j] + route[i : i + size] + rest[j:]
    elif operator == "intra-2-opt":
        for i, j in combinations(range(len(route) + 1), 2):
            yield route[:i] + route[i:j][::-1] + route[j:]


def between(operator, a, b):
    for i, j in product(range(len(a) + 1), range(len(b) + 1)):
        m, n = SWAPS.get(operator, (len(a) - i, len(b) - j))
        if (operator in SWAPS or operator == "2-opt") and i + m <= len(a) and j + n <= len(b):
            yield a[:i] + b[j : j + n] + a[i + m :], b[:j] + a[i : i + m] + b[j + n :]


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("twists", [(), ("roads",), ("roads", "exposure", "deliveries")])
def test_a_move_changes_cost_and_risk_by_what_it_predicted(operator, twists):
    moves = 0
    for seed in range(25):
        problem = random_problem(seed, 14, twists)
        data, solution = working_solution(problem, random_routes(problem, seed, 3), strictness=1)
        solution.routes["unsearched"] = 0
        route = seed % 3
        before = paths_of(data, solution)
        result = improve(data, solution, OPERATORS.index(operator), route)
        after, verdict = paths_of(data, solution), verdict_of(problem, data, solution)
        assert {violation.kind for violation in verdict.violations} <= {"risk"}
        changed = [
            trip
            for number, (path, trip) in enumerate(zip(after, verdict.trips, strict=True))
            if path not in before or (operator == "reverse" and result.made and number == route)
        ]
        assert result.cost == pytest.approx(sum(trip.length for trip in changed))
        assert result.risk == pytest.approx(sum(trip.risk for trip in changed))
        moves += result.made
    assert moves >= 5


@given(st.integers(0, 10**6), ROUTE_TWISTS, st.sets(st.sampled_from(OPERATORS[1:]), min_size=1))
def test_no_neighbour_of_a_local_optimum_is_better(seed, twists, operators):
    problem = random_problem(seed, 12, twists)
    problem = problem.replace(risk_threshold=3 * problem.risk_threshold)
    data, solution = working_solution(problem, random_routes(problem, seed, 5))
    order = np.array([0, *sorted(map(OPERATORS.index, operators))], np.uint32)
    assert descend(data, solution, order, 10**8)
    plan = [list(path[1:-1]) for path in paths_of(data, solution)]
    assert sorted(stop for route in plan for stop in route) == list(problem.stop_rows)

    def length(*solution):
        if problem.windows is not None:
            return sum(route_cost(problem, r) for r in solution if r)
        return sum(min(route_cost(problem, r), route_cost(problem, r[::-1])) for r in solution if r)

    for operator in operators:
        for route in plan:
            assert all(length(new) >= length(route) - 1e-6 for new in within(operator, route))
        for a, b in permutations(plan, 2):
            assert all(length(*new) >= length(a, b) - 1e-6 for new in between(operator, a, b))


def test_reverse_turns_a_route_the_safer_way():
    problem = in_plane([(0, 0), (1, 0), (2, 0)], [0, 10, 20], risk_threshold=999)
    data, solution = working_solution(problem, [[1, 2]])
    assert improve(data, solution, OPERATORS.index("reverse"), 0) == (True, 4, 50)
    row = solution.routes[0]
    assert solution.visits[row.first : row.last + 1].tolist() == [0, 2, 1, 0]


@pytest.mark.parametrize(("threshold", "cost"), [(110, 9), (109, 24)])
def test_a_move_may_reach_the_threshold_but_not_pass_it(threshold, cost):
    data, solution = working_solution(vault(threshold), [[1], [2]])
    descend(data, solution, np.arange(len(OPERATORS), dtype=np.uint32), 10**6)
    assert verdict_of(vault(threshold), data, solution).cost == cost
