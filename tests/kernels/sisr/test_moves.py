import math

import pytest

from rctvrp.kernels.sisr.anneal import new_workspace, random_moves
from tests.kernels.working import paths_of, random_routes, verdict_of, working_solution
from tests.problems import random_problem


@pytest.mark.parametrize("twists", [("windows",), ("arrivals",), ("waiting", "roads", "fleet")])
def test_cold_moves_only_lower_the_penalised_cost_and_lose_no_stop(twists):
    problem = random_problem(1, 40, twists)
    data, solution = working_solution(problem, random_routes(problem, 1, 4), strictness=1)
    work, values = new_workspace(data, solution, problem, False, 1), []
    for _ in range(3000):
        random_moves(data, solution, work, data.stops, 1, 0.0)
        values.append(solution.totals[0].penalised_cost)
    assert values == pytest.approx(sorted(values, reverse=True))
    assert len(set(values)) > 20
    random_moves(data, solution, work, data.stops, 3000, 100.0)
    assert len(paths_of(data, solution)) <= (problem.max_routes or math.inf)
    verdict = verdict_of(problem, data, solution)
    assert {violation.kind for violation in verdict.violations} <= {"risk", "window"}
    assert solution.totals[0].cost == pytest.approx(verdict.cost)
