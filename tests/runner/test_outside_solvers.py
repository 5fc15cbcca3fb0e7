"""Other solvers as methods, and the examples that use other libraries."""

import runpy
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from rctvrp import SearchError, check, read, solve
from tests.problems import METHODS, loose_file, random_problem

CONFIGS = Path(__file__).parents[2] / "configs"


def test_a_program_gets_the_whole_time_and_its_plans_keep_their_own_times(tmp_path):
    problem = read(loose_file(tmp_path))
    result = solve(problem, algorithm=f"{METHODS}:Program", time=0.3, workers=1)
    first, second = result.trace
    assert second.seconds - first.seconds == pytest.approx(0.09, abs=1e-3)
    assert first.cost > second.cost == result.cost
    assert result.seconds > 0.3


def test_an_error_while_a_program_runs_is_reported_and_ends_the_program(tmp_path):
    with pytest.raises(SearchError, match="ValueError: process") as caught:
        solve(loose_file(tmp_path), algorithm=f"{METHODS}:Misparses", time=60, workers=1)
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(int(str(caught.value).split()[-1]))
        assert not psutil.wait_procs([process], 1)[1] or process.status() == psutil.STATUS_ZOMBIE


def test_an_outside_solver_needs_a_time_limit(tmp_path):
    with pytest.raises(SearchError, match="Program needs a time limit"):
        solve(loose_file(tmp_path), algorithm=f"{METHODS}:Program", iterations=5, workers=1)


def test_pyvrp_gives_plans_that_keep_the_threshold():
    problem = random_problem(1, 30)
    result = solve(problem, algorithm=f"{CONFIGS}/pyvrp_search.py:PyVrp", time=0.5, workers=1)
    assert result.workers[0].cost == pytest.approx(check(problem, result.plan).cost)
    assert result.error is None


def test_the_tuning_example_tests_on_other_instances_than_it_trains_on():
    example = runpy.run_path(str(CONFIGS / "tune.py"))
    settings, training, test = example["tune"](trials=2, iterations=2)
    assert set(settings) == {"destroyed", "alpha"}
    for problems, seed, reported in (
        (example["TRAINING"], 1, training),
        (example["TEST"], 2, test),
    ):
        tuned, usual = (example["costs"](each, problems, seed, 2) for each in (settings, {}))
        ratios = [a / b - 1 for a, b in zip(tuned, usual, strict=True)]
        assert reported == pytest.approx(100 * sum(ratios) / len(ratios))
    seen = {each.cash.tobytes() for each in example["TRAINING"]}
    assert seen.isdisjoint(each.cash.tobytes() for each in example["TEST"])
