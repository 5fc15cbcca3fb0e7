import numpy as np
import pytest

from rctvrp import check, read, read_plan
from rctvrp.generate import obelisks, scattered, spirals
from tests.problems import DEMO

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")


def test_scattered_stops_follow_set_r():
    problem = scattered(50, spread=16, risk_level=1.5, seed=3)
    assert np.abs(problem.coordinates).max() <= 50
    assert problem.cash[1:].std() == pytest.approx(16, abs=0.2)
    assert problem.risk_threshold == 1.5 * (problem.cash * problem.distances[0]).max()
    assert (scattered(50, seed=3).coordinates == problem.coordinates).all()


@pytest.mark.parametrize("planted", [obelisks, spirals])
@pytest.mark.parametrize(("stops", "arms"), [(1, 1), (8, 4), (15, 3), (336, 16)])
def test_the_planted_plan_just_keeps_the_threshold(planted, stops, arms):
    problem, plan = planted(stops, arms=arms)
    verdict = check(problem, plan)
    assert verdict.feasible
    assert problem.risk_threshold - verdict.max_risk < 1
    amounts = [[problem.cash[problem.rows[stop]] for stop in route.stops] for route in plan.routes]
    assert amounts == [list(range(1, stops // arms + 1))] * arms


def test_the_shipped_plans_fit_their_instances():
    plans = list(DEMO.parent.glob("*.sol"))
    assert plans
    for path in plans:
        problem = read(path.with_suffix(".txt"))
        assert check(problem, read_plan(path, problem)).feasible
