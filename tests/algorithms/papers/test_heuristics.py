"""The papers' heuristics."""

import pickle
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

from rctvrp import InputError, read, solve
from rctvrp.algorithms.registry import METHODS, find_method
from tests.algorithms.papers.searches import each_heuristic, new, run, starts_from_best
from tests.problems import brute_force, detour, in_plane, random_problem, vault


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


def test_ant_lns_starts_anew_after_no_improvement():
    report = run(new("alns", vault(110)), 34)  # the first iteration finds the optimum
    assert report.statistics["colonies"] == 1 + 3


def test_a_fleet_is_refused_and_the_able_methods_are_named():
    with pytest.raises(
        InputError, match=r"p-tlk cannot handle a limit .* can: hybrid, .*exact, bcp, mip"
    ):
        solve(vault(110).replace(max_routes=1), algorithm="p-tlk", workers=1)


def test_ant_lns_goes_on_while_its_costs_fall_though_they_stay_above_the_record(monkeypatch):
    search = new("ant-lns", vault(110))
    run(search, 1)
    monkeypatch.setattr(search, "cost", lambda: 100 - min(search.iterations, 16))
    assert run(search, 25).statistics["colonies"] == 1
    assert run(search, 1).statistics["colonies"] == 2


@pytest.mark.parametrize(("routes", "counts"), [(4, {3}), (7, {1, 2, 3, 4, 5})])
def test_the_share_of_routes_to_destroy_is_a_maximum_and_is_rounded_up(routes, counts):
    search, seen = new("ant-lns", in_plane([(0, 0)] * (1 + routes), [0, *[1] * routes])), set()
    for _ in range(100):
        search.load([(0, stop, 0) for stop in range(1, 1 + routes)])
        search.destroy_up_to(0.6)
        seen.add(routes - len(search.paths()))
    assert seen == counts


def test_ant_lns_finds_an_optimum_that_needs_three_of_four_routes_destroyed(public_data):
    problem = read(public_data / "rctvrp/R/6_7_1.0.txt")
    costs = [run(new("ant-lns", problem, seed), 100).best.cost for seed in range(1, 21)]
    assert costs == pytest.approx([534.96] * 20, abs=0.005)


def test_the_order_of_its_routes_does_not_trap_a_p_method(public_data):
    problem = read(public_data / "rctvrp/R/6_5_2.0.txt")
    costs = [run(new("p-cwg", problem, seed), 300).best.cost for seed in range(12)]
    assert costs == pytest.approx([387.99] * 12, abs=0.005)


@pytest.mark.parametrize(("accept", "returns"), [("best", 19), ("last", 0)])
def test_a_p_method_perturbs_the_plan_that_accept_names(accept, returns):
    search = new("p-cwg", random_problem(1, 30), accept=accept)
    assert sum(starts_from_best(search, 20)) == returns


def test_random_perturbations_leave_a_plan_that_traps_the_papers_rule(public_data):
    problem = read(public_data / "rctvrp/R/14_7_3.0.txt")
    for share, is_optimal in ((0, False), (0.5, True)):
        runs = (run(new("p-tlk", problem, seed, random_share=share), 300) for seed in range(1, 21))
        assert (min(report.best.cost for report in runs) < 427.96) == is_optimal


@pytest.mark.parametrize("name", ["m-cwg", "m-nng", "m-tnng", "p-cwg", "p-nng", "p-tnng", "p-tlk"])
def test_the_methods_of_2015_have_that_papers_six_operators(name):
    six = {"intra-2-opt", "or-opt", "2-opt", "relocate", "exchange", "cross-exchange"}
    assert set(find_method(name).search.settings_type().operators) == six


def test_the_example_config_shows_every_default():
    text = (Path(__file__).parents[3] / "configs/defaults.toml").read_text()
    config = tomllib.loads(re.sub(r"(?m)^# (\w+ = )", r"\1", text))
    assert config == {
        name: find_method(name).search.settings_type().model_dump(mode="json") for name in METHODS
    }
