import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Budget, Days, Elite, Problem, solve
from rctvrp.algorithms.hybrid.search import Hybrid
from rctvrp.algorithms.hybrid.settings import HybridSettings
from tests.problems import TWISTS, brute_force, departure_example, random_problem, vault

pytestmark = pytest.mark.usefixtures("search_alone")


def run(search, iterations, start=0.0, end=1.0):
    done = 0
    while done < iterations:
        progress = start + (end - start) * done / iterations
        done += search.advance(Budget(iterations - done, progress, math.inf))
    return search.report().best


@given(st.integers(0, 10**6), st.integers(2, 6), st.sets(st.sampled_from(TWISTS), max_size=4))
def test_small_problems_get_the_optimum(seed, stops, twists):
    problem = random_problem(seed, stops, twists)
    best = run(Hybrid(problem, HybridSettings(), seed), 20_000)
    assert (best.cost if best else math.inf) == pytest.approx(brute_force(problem))


def test_a_restored_search_goes_on_as_the_original_does():
    problem = random_problem(1, 60)
    original, copy = (Hybrid(problem, HybridSettings(cap_rate=1), seed) for seed in (1, 2))
    run(original, 70_000, end=0.7)
    copy.restore(pickle.loads(pickle.dumps(original.snapshot())))
    assert copy.annealer.data.max_routes == original.annealer.data.max_routes < 60
    assert run(copy, 30_000, start=0.7) == run(original, 30_000, start=0.7)
    assert copy.report() == original.report()


@pytest.mark.parametrize(("fleet", "cost"), [(None, 8), (3, 12)])
def test_two_workers_gains_are_joined_if_the_fleet_allows(fleet, cost):
    distances = np.full((5, 5), 6) - 6 * np.eye(5)
    distances[0, 1:] = distances[1:, 0] = 1
    problem = Problem(distances=distances, cash=[0, 1, 1, 1, 1], max_routes=fleet)
    search = Hybrid(problem, HybridSettings(isolation=0), 1)
    for a, b, c, d in ((1, 2, 3, 4), (3, 4, 1, 2)):
        search.receive({"elites": (Elite(12, [(0, a, b, 0), (0, c, 0), (0, d, 0)]),)})
    assert search.offer()["elites"][0].cost == cost


def test_a_foreign_plan_waits_for_the_next_annealing_run():
    problem = random_problem(1, 30)
    foreign = run(Hybrid(problem, HybridSettings(), 1), 50_000)
    search = Hybrid(problem, HybridSettings(), 2)
    search.receive({"elites": (foreign,)})
    assert run(search, 1, end=0.0).cost > foreign.cost
    assert search.offer()["elites"] == (foreign,)


@pytest.mark.parametrize(("progress", "is_taken"), [(0.4, False), (0.6, True)])
def test_a_worker_with_plans_of_its_own_takes_none_while_it_is_isolated(progress, is_taken):
    problem = random_problem(1, 100)
    foreign = run(Hybrid(problem, HybridSettings(), 1), 50_000)
    search = Hybrid(problem, HybridSettings(isolation=0.5, founder_sweeps=0.1, child_sweeps=0.1), 2)
    for step in range(1, 4):
        search.advance(Budget(10, progress * step / 3, math.inf))
    assert search.offer()["elites"][0].cost > foreign.cost
    search.receive({"elites": (foreign,)})
    assert (search.offer()["elites"][0].cost <= foreign.cost) == is_taken


@pytest.mark.parametrize("twists", [("windows",), ("waiting",), ("arrivals", "capacity")])
def test_small_problems_in_which_time_matters_get_the_optimum(twists):
    for seed in range(8):
        problem = random_problem(seed, 6, twists)
        problem = problem.replace(risk_threshold=problem.risk_threshold * (1 + seed))
        best = run(Hybrid(problem, HybridSettings(), seed), 5000)
        assert (best.cost if best else math.inf) == pytest.approx(brute_force(problem))


def test_defaults_follow_the_problem_and_are_recorded():
    options = {"iterations": 10, "workers": 1, "config": {"hybrid": {"reach": 20}}}
    settings = solve(departure_example(), **options).settings["hybrid"]
    assert (settings["links"], settings["reach"]) == (60, 20)
    assert solve(vault(110), **options).settings["hybrid"]["links"] == 0


def test_days_without_limits_leave_a_problem_plain():
    problem = random_problem(1, 5)
    assert Hybrid(problem.replace(days=Days()), HybridSettings(), 1).annealer.packed
    assert not Hybrid(
        problem.replace(days=Days(max_duration=999)), HybridSettings(), 1
    ).annealer.packed
