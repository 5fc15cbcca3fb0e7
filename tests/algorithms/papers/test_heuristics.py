"""The papers' heuristics."""

import math
import pickle
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

from rctvrp import Budget, Elite, InputError, solve
from rctvrp.algorithms.papers.ant_lns import AntLns, AntLnsSettings
from rctvrp.algorithms.papers.pheromone import OfferedPheromone, blend_pheromones
from rctvrp.algorithms.registry import METHODS, find_method
from tests.problems import brute_force, detour, in_plane, random_problem, vault

HEURISTICS = [name for name in METHODS if name not in ("hybrid", "exact", "mip", "pmoo-ils")]
each_heuristic = pytest.mark.parametrize("name", HEURISTICS)


def new(name, problem, seed=1, **settings):
    method = find_method(name).search
    return method(problem, method.settings_type(**settings), seed)


def run(search, iterations):
    while iterations:
        iterations -= search.advance(Budget(iterations, 0.0, math.inf))
    return search.report()


@each_heuristic
@pytest.mark.parametrize("twists", [(), ("roads", "deliveries"), ("capacity", "duration")])
def test_small_problems_come_near_the_optimum(name, twists):
    ratios = []
    for seed in range(10):
        problem = random_problem(seed, 6, twists)
        problem = problem.replace(risk_threshold=1.2 * problem.risk_threshold)
        result = solve(problem, algorithm=name, iterations=50, workers=1)
        if result.status != "infeasible":
            ratios.append(result.trace[-1].cost / brute_force(problem))
    assert min(ratios) == pytest.approx(1)
    assert np.mean(ratios) < 1.06


@each_heuristic
def test_the_examples_and_edge_cases(name):
    problems = {
        vault(110): 9,
        vault(109): 24,
        detour(): 3,
        in_plane([(1, 1)] * 12, [0, *[9] * 11], risk_threshold=0): 0,
        in_plane([(0, i) for i in range(12)], [0] * 12, risk_threshold=0): 22,
        in_plane([(0, 0), *[(0, 1e5)] * 12], [0, *[5e8] * 12], risk_threshold=1e14): 12e5,
    }
    for problem, cost in problems.items():
        assert run(new(name, problem), 15).best.cost == pytest.approx(cost)


@each_heuristic
def test_a_restored_search_goes_on_as_the_original_does(name):
    problem = random_problem(1, 60)
    original, copy = new(name, problem, 1), new(name, problem, 2)
    run(original, 3)
    copy.restore(pickle.loads(pickle.dumps(original.snapshot())))
    assert run(copy, 15) == run(original, 15)


@each_heuristic
def test_a_foreign_plan_is_adopted_once_and_only_on_stagnation(name):
    problem = random_problem(1, 25)
    patience = {"no_improvement" if name == "ant-lns" else "patience": 5}
    search, alone = (
        new(name, problem, **patience),
        [(*problem.depot_rows, s, *problem.depot_rows) for s in problem.stop_rows],
    )
    search.receive({"elites": (Elite(1e6, tuple(alone)),)})
    assert run(search, 5).statistics["adopted"] == 0
    assert run(search, 100).statistics["adopted"] == 1


def test_ant_lns_starts_anew_after_no_improvement():
    report = run(new("alns", vault(110)), 34)  # the first iteration finds the optimum
    assert report.statistics["colonies"] == 1 + 3


def test_a_fleet_is_refused_and_the_able_methods_are_named():
    with pytest.raises(
        InputError, match=r"p-tlk cannot handle a limit .* can: hybrid, .*exact, mip"
    ):
        solve(vault(110).replace(max_routes=1), algorithm="p-tlk", workers=1)


def test_the_coordinator_blends_trails_and_reinforces_the_elites():
    ends = np.array([[1, 2, 3], [2, 3, 3], [1, 3, 3], [1, 2, 2]], np.uint16)[:, :2]
    one, other = (
        OfferedPheromone(np.full((4, 2), level, np.float32), ends, 1000) for level in (1, 3)
    )
    elites = Elite(1, ((0, 1, 2, 0), (0, 3, 0))), Elite(2, ((0, 1, 0), (0, 2, 3, 0)))
    blended = blend_pheromones(one, other, elites)
    assert blended.levels.tolist() == [[1000, 1000], [500, 2], [500, 500], [2, 500]]
    assert (one.levels == 1).all()


def test_no_pheromone_is_sent_with_a_blend_of_0():
    assert AntLns(vault(110), AntLnsSettings(blend=0), 1).offer().keys() == {"elites"}


def test_the_example_config_shows_every_default():
    text = (Path(__file__).parents[3] / "configs/defaults.toml").read_text()
    config = tomllib.loads(re.sub(r"(?m)^# (\w+ = )", r"\1", text))
    assert config == {
        name: find_method(name).search.settings_type().model_dump(mode="json") for name in METHODS
    }
