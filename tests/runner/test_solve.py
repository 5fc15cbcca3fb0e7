"""Solves in this process."""

import math
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from rctvrp import Elite, InputError, Interrupted, Report, check, read, read_plan, solve
from rctvrp.algorithms.hybrid.search import Hybrid
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.runner import output
from rctvrp.runner.options import combine
from rctvrp.runner.worker import EpochRequest, Worker
from tests.days import SHEET
from tests.problems import DEMO, detour, in_plane, random_problem, vault


def quickly(problem, **options):
    return solve(problem, **{"iterations": 3000, "workers": 1} | options)


@pytest.mark.parametrize(("threshold", "cost"), [(110, 9), (109, 24), (90, 24), (89, None)])
def test_the_vault_example(threshold, cost):
    result = quickly(vault(threshold))
    assert result.cost == cost
    assert (result.status == "infeasible") == (cost is None)


def test_a_stop_that_is_impossible_alone_is_served_by_a_detour():
    result = quickly(detour())
    assert [route.stops for route in result.plan.routes] == [("A", "B")]
    assert result.max_risk == 21


@pytest.mark.parametrize(
    ("points", "cash", "threshold", "cost"),
    [
        pytest.param([(0, 0)], [0], 5, 0, id="no stops"),
        pytest.param([(0, 0), (3, 4)], [0, 1], 5, 10, id="one stop"),
        pytest.param([(0, 0), *[(3, 4)] * 12], [0, *[1] * 12], 20, 30, id="one address"),
        pytest.param([(1, 1)] * 12, [0, *[9] * 11], 0, 0, id="all at the depot"),
        pytest.param([(0, i) for i in range(12)], [0] * 12, 0, 22, id="no cash"),
        pytest.param([(0, 0), *[(0, 1e5)] * 12], [0, *[5e8] * 12], 1e14, 12e5, id="huge"),
        pytest.param([(0, 0), *[(0, 0.1)] * 12], [0, *[0.1] * 12], 0.03, 0.8, id="rounding"),
    ],
)
def test_edge_cases(points, cash, threshold, cost):
    assert quickly(in_plane(points, cash, risk_threshold=threshold)).cost == pytest.approx(cost)


def test_no_plan_without_a_proof_is_not_found():
    points = [(0, 0), *((math.cos(turn / 2), math.sin(turn / 2)) for turn in range(12))]
    problem = in_plane(points, [0, *[1] * 12], risk_threshold=2, max_routes=11)
    result = quickly(problem)
    assert (result.status, result.plan) == ("not-found", None)


def test_a_search_that_ends_too_soon_still_gives_a_feasible_plan():
    result = solve(random_problem(1, 30), algorithm="ant-lns", time=1e-9, workers=1)
    assert (result.status, len(result.plan.routes)) == ("feasible", 30)


def test_the_seed_decides_the_plan():
    problem = random_problem(1, 80)
    first, again, other = (quickly(problem, seed=seed) for seed in (1, 1, 2))
    assert first.plan == again.plan != other.plan
    assert first.workers[0].iterations == 3000
    assert quickly(problem, config=other.settings).plan == other.plan


def test_a_constraint_that_the_method_lacks_is_refused():
    with pytest.raises(InputError, match=r"p-tlk cannot handle time windows; .* p-grc-vns"):
        quickly(vault(110).replace(windows=[[0, 9]] * 3), algorithm="p-tlk")


def test_a_wrong_plan_never_gets_out(monkeypatch, tmp_path):
    monkeypatch.setattr(Hybrid, "report", lambda _: Report(Elite(9, ((0, 1, 2, 0),))))
    with pytest.raises(RuntimeError, match="fails the check: route 1: risk 110"):
        quickly(vault(109), out=tmp_path)
    assert not list(tmp_path.iterdir())


def test_an_interrupted_solve_saves_its_plan(tmp_path):
    problem = random_problem(1, 50)
    with pytest.raises(Interrupted) as caught:
        solve(
            problem,
            time=600,
            workers=1,
            out=tmp_path,
            progress=lambda _: os.kill(os.getpid(), signal.SIGINT),
        )
    assert caught.value.result.interrupted
    assert (
        check(problem, read_plan(tmp_path / "plan.sol", problem)).cost == caught.value.result.cost
    )


def test_a_result_is_replaced_only_on_request(tmp_path):
    quickly(vault(110), out=tmp_path)
    with pytest.raises(InputError, match="already holds a result"):
        quickly(vault(89), out=tmp_path)
    assert (tmp_path / "plan.sol").exists()
    quickly(vault(89), out=tmp_path, overwrite=True)
    assert not (tmp_path / "plan.sol").exists()
    assert len(list((tmp_path / "runs").iterdir())) == 2


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_a_folder_never_mixes_two_plans(tmp_path, write):
    day, out = read(write(SHEET, "stops.csv")), tmp_path / "out"
    quickly(day, out=out)
    quickly(vault(110), out=out, overwrite=True)
    assert {path.name for path in out.glob("*.*")} == {"plan.json", "plan.sol"}
    late = quickly(day)
    output.save(late, out, overwrite=False, pages=PageSettings())  # as if both had begun together
    assert not (out / "crews.csv").exists()
    assert (out / f"plan-{late.run_id}/crews.csv").exists()


def test_a_shared_plan_is_checked_and_gets_its_true_cost(monkeypatch):
    def offered(plan):
        monkeypatch.setattr(Hybrid, "offer", lambda _: {"elites": (plan,)})
        worker = Worker()
        worker.assign(combine(None, iterations=1).specs()[0], vault(110))
        return worker.epoch(EpochRequest(0, math.inf, 1, wants_offer=True))

    assert offered(Elite(0, [(0, 1, 2, 0)])).offer["elites"][0].cost == 9
    epoch = offered(Elite(0, [(0, 1, 0)]))
    assert (epoch.offer, "fails the check" in epoch.error) == (None, True)


@pytest.mark.parametrize(("twists", "settings"), [((), {"links": 5}), (("duration",), {})])
def test_nothing_is_compiled_or_loaded_on_the_clock(twists, settings):
    script = f"""
from numba.core.dispatcher import Dispatcher
from rctvrp import solve
from rctvrp.runner.worker import Worker
from tests.problems import random_problem
solve(random_problem(1, 20), iterations=1, workers=1)
epoch = Worker.epoch
def timed(*arguments):
    Dispatcher.compile = None
    return epoch(*arguments)
Worker.epoch = timed
solve(random_problem(1, 20, {twists}), iterations=9000, workers=1, config={{"hybrid": {settings}}})
"""
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], check=True)


def test_a_file_can_be_solved_with_its_reading_options():
    direct = quickly(DEMO, capacity=900, risk_threshold=50_000)
    assert direct.plan == quickly(read(DEMO, capacity=900, risk_threshold=50_000)).plan
