"""`bcp` against brute force and against `exact`, with each of its steps forced into use."""

import math
from contextlib import closing
from itertools import pairwise, permutations

import numpy as np
import pytest

from rctvrp import Budget, InputError, solve
from rctvrp.algorithms import registry
from rctvrp.algorithms.exact.bcp import branching, node, pool_tree, pricing
from rctvrp.algorithms.exact.bcp.search import BcpSettings, BranchCutAndPrice
from rctvrp.algorithms.registry import WHERE_ABLE
from rctvrp.cli.outcome import what_is_proved
from rctvrp.generate import scattered
from rctvrp.kernels.pricing.single_route import may_fit, new_ends
from rctvrp.runner.options import SolveOptions
from tests.problems import (
    brute_force,
    detour,
    in_plane,
    log_uniform_problem,
    random_problem,
    vault,
)

pytestmark = pytest.mark.usefixtures("proof_alone")

TWISTS = [(), ("roads",), ("exposure", "capacity"), ("forbidden", "roads"), ("fleet", "roads")]
NO_EARLY_POOL = [(node, "FEW_PATHS", 0), (node, "PATHS_PER_LABEL", 0)]
NO_POOL = [*NO_EARLY_POOL, (node, "MAX_PATHS", 0)]
STEPS = {
    "as it is": [],
    "cuts in labels": [*NO_POOL, (pricing, "FIRST_NEIGHBOURS", 1), (node, "NEIGHBOURS", 2)],
    "branching": [*NO_POOL, (pricing, "FIRST_NEIGHBOURS", 2), (node, "MAX_STALLS", 0)],
    "branching in a pool": [(pool_tree, "STALL", math.inf), (pool_tree, "MAX_STALLS", 1)],
    "pools after branching": [*NO_EARLY_POOL, (node, "WIDE_GAP", 0), (node, "GOOD_GAIN", 0)],
    "rounds undone": [*NO_POOL, (pricing, "EFFORT", 1), (node, "ROLLBACK", 0), (node, "GROWTH", 0)],
}


@pytest.fixture(params=STEPS.values(), ids=STEPS)
def _each_step(request, monkeypatch):
    for change in request.param:
        monkeypatch.setattr(*change)


def step(search):
    search.advance(Budget(1, 0.0, math.inf))
    return search.report()


def assert_proves(problem, optimum):
    """No bound on the way may pass the optimum."""
    with closing(BranchCutAndPrice(problem, BcpSettings(memory_mb=20), 1)) as search:
        while not (report := step(search)).finished:
            assert (report.bound or 0) <= optimum * (1 + 1e-6)
        assert report.proved
        assert search.cost == pytest.approx(optimum, 1e-6, 0)


def loose(seed, stops, twists=()):
    problem = random_problem(seed, stops, twists)
    return problem.replace(risk_threshold=(1 + seed % 3) * problem.risk_threshold)


def optimum_of(problem):
    result = solve(problem, algorithm="exact", iterations=1, workers=1)
    assert result.status in ("optimal", "infeasible")
    return math.inf if result.cost is None else result.cost


@pytest.mark.usefixtures("_each_step")
def test_optima_agree_with_brute_force():
    for seed in range(10):
        problem = loose(seed, 6, TWISTS[seed % 5])
        assert_proves(problem, brute_force(problem))


@pytest.mark.usefixtures("_each_step")
def test_a_proof_holds_for_figures_of_any_size():
    for seed in range(100, 125):
        problem = log_uniform_problem(seed, 3 + seed % 4)
        assert_proves(problem, brute_force(problem))


@pytest.mark.usefixtures("_each_step")
def test_optima_agree_with_exact():
    for seed in range(5):
        problem = loose(seed, 11, TWISTS[seed])
        assert_proves(problem, optimum_of(problem))


def test_a_whole_solution_of_heuristic_pricing_does_not_end_the_proof(monkeypatch):
    for change in STEPS["rounds undone"]:
        monkeypatch.setattr(*change)
    problem = loose(800084, 12, TWISTS[4])
    assert_proves(problem, optimum_of(problem))


def test_the_examples_and_edge_cases():
    problems = {
        vault(110): 9,
        vault(110 * (1 - 1e-8)): 24,
        detour(): 3,
        in_plane([(0, 0), (0, 9), (0, 10), (0, 11)], [0] * 4, risk_threshold=0): 22,
        in_plane([(0, 0), *[(0, 1e5)] * 4], [0, *[5e8] * 4], risk_threshold=1e14): 4e5,
        in_plane([(0, 0), *[(3, 4)] * 9], [0, *[1] * 9], risk_threshold=20, max_routes=2): math.inf,
    }
    for problem, cost in problems.items():
        assert_proves(problem, cost)


@pytest.mark.parametrize("seed", range(10))
def test_a_set_fits_one_route_if_any_order_does(seed):
    random = np.random.default_rng(seed)
    cash, detours = random.uniform(0, 9, 6), random.uniform(0, 9, (6, 6))
    least = min(
        cash[list(order[:-1])].cumsum() @ [detours[arc] for arc in pairwise(order)]
        for order in permutations(range(6))
    )
    answers = [
        may_fit(cash, detours, 0 * detours, least * f, new_ends(), 9999) for f in (0.99, 1.01)
    ]
    assert answers == [False, True]


def test_workers_share_the_nodes_and_take_over_those_of_one_that_is_lost(monkeypatch):
    for change in STEPS["branching"]:
        monkeypatch.setattr(*change)
    monkeypatch.setattr(branching, "MAX_ITERATIONS", 0)
    problem, pool = loose(2, 13), {}
    workers = [BranchCutAndPrice(problem, BcpSettings(memory_mb=20), seed) for seed in (1, 2, 3)]
    lost, optimum = None, optimum_of(problem)
    while not any(each.proved for each in workers):
        for each in workers:
            assert (step(each).bound or 0) <= optimum * (1 + 1e-6)
            each.receive(pool := each.merge(pool, each.offer()))
        if not lost and len({key for each in workers for key in each.begun}) == 3:
            lost = workers.pop(0)
    assert lost and all(each.nodes for each in workers)
    assert min(each.cost for each in workers) == pytest.approx(optimum)


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
@pytest.mark.parametrize(
    "options", [{"time": 1}, {"iterations": 1, "config": {"bcp": {"memory_mb": 0.1}}}]
)
def test_without_time_or_memory_it_gives_the_bound_that_it_has(options):
    result = solve(scattered(200, risk_level=4), algorithm="bcp", workers=1, **options)
    assert (result.status, 0 < result.bound < result.cost) == ("feasible", True)
    assert result.to_dict()["gap"] == pytest.approx(100 * (1 - result.bound / result.cost))


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_a_run_ends_at_its_gap():
    result = solve(scattered(60, risk_level=2), gap=10, time=60, workers=1)
    assert (result.status, 0 < result.gap <= 10) == ("feasible", True)


@pytest.mark.parametrize("twist", ["windows", "deliveries", "duration"])
def test_other_features_are_refused_by_name(twist):
    with pytest.raises(
        InputError, match=r"bcp cannot handle .*" + twist[:6] + ".*give a bound: exact"
    ):
        solve(random_problem(1, 5, [twist]), prove=True, workers=1)


@pytest.mark.parametrize(("twists", "is_shared"), [(["roads"], True), (["windows"], False)])
def test_exact_is_bcp_wherever_that_applies(monkeypatch, twists, is_shared):
    monkeypatch.setattr(registry, "WHERE_ABLE", WHERE_ABLE)
    result = solve(random_problem(0, 5, twists), algorithm="exact", iterations=1, workers=1)
    assert (result.status, "nodes" in result.workers[0].statistics) == ("optimal", is_shared)


def test_a_plan_that_closes_its_node_during_a_round_ends_the_node():
    problem = random_problem(9, 15)
    distances = np.round(np.array(problem.distances) / 5)
    problem = problem.replace(risk_threshold=1.1 * problem.risk_threshold, distances=distances)
    assert_proves(problem, optimum_of(problem))


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_a_problem_without_any_limit_is_proved():
    problem = scattered(10).replace(risk_threshold=None)
    assert_proves(problem, optimum_of(problem))


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_a_gap_of_0_is_a_proof():
    for seed in range(20, 26):
        problem = loose(seed, 9)
        problem = problem.replace(distances=np.floor(np.array(problem.distances) / 5))
        assert solve(problem, gap=0, time=60, workers=1).status == "optimal"


def test_on_one_worker_the_search_for_plans_outlasts_the_proof():
    settings = BcpSettings(memory_mb=0.01, keeps_searching=True)
    with closing(BranchCutAndPrice(loose(1, 30), settings, 1)) as search:
        for _ in range(200):
            search.advance(Budget(1, 0.5, 10.0))
        assert (search.begun, search.finished, search.bound > 0) == ({}, False, True)
    assert SolveOptions(prove=True, workers=1).setup().settings["bcp"].keeps_searching
    assert not SolveOptions(algorithm="bcp", workers=1).setup().settings["bcp"].keeps_searching


def test_a_printed_bound_is_rounded_down_and_its_gap_up():
    assert what_is_proved(9999.999, 1.231).endswith("than 9,999.99, so the gap is at most 1.24%.")
    assert what_is_proved(0.12349, None) == "No plan costs less than 0.1234."
