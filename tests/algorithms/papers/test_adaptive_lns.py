import math

import pytest

from rctvrp import Budget, solve
from rctvrp.algorithms.papers.adaptive_lns import (
    INSERTIONS,
    AdaptiveLns,
    AdaptiveLnsSettings,
    Roulette,
)
from rctvrp.kernels.baselines.alns_destroy import REMOVALS
from tests.problems import brute_force, in_plane, random_problem


def run(problem, iterations, **settings):
    search = AdaptiveLns(problem, AdaptiveLnsSettings(**settings), 1)
    while search.iterations < iterations:
        search.advance(Budget(1, search.iterations / iterations, math.inf))
    return search


@pytest.mark.parametrize("twists", [("capacity",), ("roads", "deliveries"), ("windows",)])
def test_small_problems_get_the_optimum(twists):
    for seed in range(4):
        problem = random_problem(seed, 6, ["arrivals", *twists])
        best = run(problem, 600).best
        assert (best.cost if best else math.inf) == pytest.approx(brute_force(problem))


def test_the_request_bank_holds_what_a_full_fleet_leaves_out_at_first():
    points, cash = [(0, 0), (1, 0), (2, 0), (3, 0), (9, 0), (10, 0)], [0, 3, 3, 4, 5, 5]
    problem = in_plane(points, cash, capacity=10, max_routes=2, objective="arrival-times")
    search = AdaptiveLns(problem.replace(cash=[0, 5, 5, 4, 3, 3]), AdaptiveLnsSettings(), 1)
    list(search.start())
    assert (search.unserved, search.best) == (1, None)
    assert search.value == search.hottest + 1e4
    assert run(problem.replace(cash=[0, 5, 5, 4, 3, 3]), 200).best.cost == 1 + 2 + 3 + 9 + 10


def test_weights_follow_equation_12():
    wheel = Roulette("ab")
    wheel.reward("a", "best", 50)
    wheel.reward("a", "rejected", 0)
    wheel.end_segment(0.01)
    wheel.end_segment(0.01)
    assert wheel.weights == {"a": pytest.approx(0.99 + 0.01 * 25), "b": 1}


def test_the_temperature_follows_the_papers_schedule():
    search = run(random_problem(1, 9, ["arrivals"]), 1)
    search.hottest, search.budget = 5000, Budget(1, 20_000 / 50_000, math.inf)
    assert search.temperature() == pytest.approx(5000 * 0.99975**20_000)
    search.hottest, search.budget = 2000, Budget(1, 1.0, math.inf)
    assert search.temperature() == pytest.approx(0.01)


def test_the_request_graph_counts_the_best_plans_only():
    problem = random_problem(1, 20, ["arrivals"]).replace(risk_threshold=None)
    search, (a, *others) = run(problem, 300, top_plans=5), problem.stop_rows
    assert len({value for value, _ in search.top}) == 5
    for b in others:
        together = sum(routes[a] == routes[b] for _, routes in search.top)
        assert search.memory.request_graph[a, b] == together


def test_results_have_each_operators_statistics_and_both_bounds():
    problem = random_problem(1, 20, ["arrivals"]).replace(risk_threshold=None)
    result = solve(problem, algorithm="adaptive-lns", iterations=300, workers=1)
    figures = result.to_dict()["workers"][0]["statistics"]
    for names in (REMOVALS, INSERTIONS):
        uses = [figures[f"{name}.uses"] for name in names]
        assert (sum(uses), min(uses) > 0) == (300, True)
    assert result.bound == max(figures["lb1"], figures["lb2"]) < result.cost


@pytest.mark.parametrize(("stops", "most"), [(200, 40), (201, 60)])
def test_larger_problems_have_more_removed(stops, most):
    problem = random_problem(1, stops)
    assert AdaptiveLnsSettings().for_problem(problem).most_removed == most
    assert AdaptiveLnsSettings(most_removed=40).for_problem(problem).most_removed == 40
