"""The route pool and set partitioning against brute force, and the duals against an LP."""

import math
import pickle
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from rctvrp import Budget, Days, Elite, Plan, Problem, check
from rctvrp.algorithms.hybrid import set_partitioning
from rctvrp.algorithms.hybrid.search import Hybrid
from rctvrp.algorithms.hybrid.set_partitioning import SetPartitioning
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.kernels.core.data import problem_data
from rctvrp.kernels.partition.duals import estimate_duals
from rctvrp.kernels.partition.route_pool import (
    add_batch,
    batch_of,
    entries_for,
    new_route_pool,
    stops_of,
)
from tests.problems import TWISTS, brute_force, random_problem, route_cost

SEEDS = st.integers(0, 10**6)
OF_ROUTES = st.sets(st.sampled_from([twist for twist in TWISTS if twist != "arrivals"]), max_size=3)


def every_route(problem):
    """The best order of each set of stops that has a feasible one."""
    stops, depot = problem.stop_rows, problem.depot_rows[0]
    sets = (part for size in range(len(stops)) for part in combinations(stops, size + 1))
    orders = (min(permutations(part), key=lambda way: route_cost(problem, way)) for part in sets)
    return [(depot, *way, depot) for way in orders if route_cost(problem, way) < math.inf]


def partitioned(problem, paths, known, *batches):
    data, route_pool = problem_data(problem), new_route_pool(len(problem.ids))
    route_pool.entries[: len(known)] = entries_for(known, route_pool.codes, data.distance)
    elite = Elite(check(problem, Plan.from_paths(problem, paths)).cost, paths)
    (partitioning := SetPartitioning(data, 1)).batches = batches
    steps = partitioning.improve(data, route_pool, elite, np.random.default_rng(1))
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value or elite


def ring():
    """Six stops round a vault. Each is 1 from one neighbour and 2 from the other."""
    distances = np.full((7, 7), 9.0) - 9 * np.eye(7)
    for stop in range(1, 7):
        distances[stop, stop % 6 + 1] = distances[stop % 6 + 1, stop] = 1 + stop % 2
    return Problem(distances=distances, cash=[0] + [1] * 6)


@given(SEEDS, st.integers(2, 30), OF_ROUTES)
def test_pooled_routes_are_feasible_as_stored_and_cost_what_the_pool_says(seed, stops, twists):
    problem = random_problem(seed, stops, twists)
    search = Hybrid(problem, HybridSettings(), seed)
    search.advance(Budget(100, 0.0, math.inf))
    entries = search.annealer.work.route_pool.entries
    assert twists or entries["size"].any()
    for entry in entries[entries["size"] > 0][:60]:
        assert route_cost(problem, entry["stops"][: entry["size"]]) == pytest.approx(entry["cost"])


@pytest.mark.parametrize("seed", range(12))
def test_with_every_route_known_lone_routes_become_the_optimum(seed):
    problem = random_problem(seed, 6, ["capacity"] * (seed % 2))
    problem = problem.replace(risk_threshold=problem.risk_threshold * 1.5)
    known = every_route(problem)
    plan = partitioned(problem, [path for path in known if len(path) == 3], known)
    verdict = check(problem, Plan.from_paths(problem, plan.paths))
    assert verdict.feasible
    assert plan.cost == pytest.approx(verdict.cost) == pytest.approx(brute_force(problem))


def test_a_chain_may_have_to_replace_every_route():
    paths, known = ([(0, a, a % 6 + 1, 0) for a in range(first, 7, 2)] for first in (1, 2))
    assert sorted(partitioned(ring(), paths, known).paths) == known
    assert list(partitioned(ring(), paths, known[:2]).paths) == paths


@pytest.mark.parametrize(("fleet", "cost"), [(None, 8), (3, 12), (2, 16)])
def test_it_adds_no_more_routes_than_the_fleet_allows(fleet, cost):
    distances = np.full((5, 5), 6) - 6 * np.eye(5)
    distances[0, 1:] = distances[1:, 0] = 1
    problem = Problem(distances=distances, cash=[0, 1, 1, 1, 1], max_routes=fleet)
    assert partitioned(problem, [(0, 1, 2, 0), (0, 3, 4, 0)], every_route(problem)).cost == cost


def test_routes_beyond_the_region_stay(monkeypatch):
    monkeypatch.setattr(set_partitioning, "REGION", 2)
    plan = partitioned(ring(), [(0, stop, 0) for stop in range(1, 7)], every_route(ring()))
    assert (plan.cost, sorted(map(len, plan.paths))) == (4 * 18 + 19, [3, 3, 3, 3, 4])


def test_cooled_duals_approach_the_duals_of_the_linear_programme():
    problem = random_problem(3, 7, ["capacity"])
    known = [*every_route(problem), (0, problem.depot_rows[0], 0)]  # the depot as a stop by itself
    routes, duals = entries_for(known, np.arange(8), problem.distances), np.zeros(8)
    for temperature in np.geomspace(100, 0.05, 20):
        duals = estimate_duals(routes, duals, temperature, 300)
    members = np.array([[stop in path[1:-1] for path in known] for stop in range(8)], float)
    assert duals.sum() == pytest.approx(
        linprog(routes["cost"], None, None, members, np.ones(8)).fun, rel=1e-3
    )
    assert (routes["cost"] - duals @ members).min() > -1e-6


def test_a_search_reports_partitioned_plans_that_pass_the_check():
    problem = random_problem(1, 150, ["capacity", "roads"])
    search, done = Hybrid(problem, HybridSettings(founder_sweeps=20, child_sweeps=20), 1), 0
    while done < 60_000:
        done += search.advance(Budget(500, done / 60_000, math.inf))
    assert search.report().statistics["assembled"] > 0
    for elite in search.population.elites:
        verdict = check(problem, Plan.from_paths(problem, elite.paths))
        assert (verdict.feasible, verdict.cost) == (True, pytest.approx(elite.cost))


def test_a_batch_brings_its_routes_to_the_same_buckets_of_another_pool():
    search = Hybrid(random_problem(1, 30), HybridSettings(), 1)
    search.advance(Budget(300, 0.0, math.inf))
    entries, other = search.annealer.work.route_pool.entries, new_route_pool(31)
    add_batch(other, batch_of(entries[entries["size"] > 0]))
    assert np.count_nonzero(other.entries["size"]) == np.count_nonzero(entries["size"]) > 30
    assert (other.entries[["key", "cost", "size"]] == entries[["key", "cost", "size"]]).all()
    assert (stops_of(other.entries) == stops_of(entries)).all()


@pytest.mark.parametrize("orders", list(permutations([(0, 1, 2, 3, 0), (0, 2, 1, 3, 0)])))
def test_of_two_orders_that_arrive_the_cheaper_stays(orders):
    route_pool = new_route_pool(7)
    for path in orders:
        add_batch(route_pool, batch_of(entries_for([path], route_pool.codes, ring().distances)))
    assert stops_of(route_pool.entries).tolist() == [1, 2, 3]


def test_an_empty_batch_changes_nothing():
    route_pool = new_route_pool(7)
    add_batch(route_pool, batch_of(route_pool.entries[:0]))
    assert not route_pool.entries["size"].any()


def test_another_workers_routes_are_used():
    paths, known = ([(0, a, a % 6 + 1, 0) for a in range(first, 7, 2)] for first in (1, 2))
    batch = batch_of(entries_for(known[1:], new_route_pool(7).codes, ring().distances))
    assert sorted(partitioned(ring(), paths, known[:1], batch).paths) == known


def test_routes_are_offered_late_in_the_run_and_only_once():
    problem, settings = random_problem(1, 30), HybridSettings(child_sweeps=1)
    sender, receiver = (Hybrid(problem, settings, seed) for seed in (1, 2))
    for step in range(200):
        sender.advance(Budget(500, step / 400, math.inf))
    assert "route_batches" not in sender.offer()
    sender.advance(Budget(1, 0.8, math.inf))
    pool = Hybrid.merge(Hybrid.merge({}, sender.offer()), receiver.offer())
    for search in (sender, receiver):
        search.receive(pool)
    (batch,) = receiver.partitioning.batches
    assert len(batch.sizes) > 30
    assert sender.offer()["route_batches"] == ()


def test_routes_that_share_vehicles_get_no_set_partitioning():
    problem = random_problem(1, 5).replace(days=Days(max_duration=999, max_vehicles=2))
    assert Hybrid(problem, HybridSettings(), 1).partitioning.share == 0


def test_a_timed_search_s_snapshot_has_its_solution_but_no_route_pool():
    problem = random_problem(1, 100)
    original, copy = (Hybrid(problem, HybridSettings(), seed) for seed in (1, 2))
    original.advance(Budget(100, 0.0, 1.0))
    copy.restore(pickle.loads(state := pickle.dumps(original.snapshot())))
    assert len(state) < 50_000
    assert sorted(map(sorted, copy.annealer.current().paths)) == sorted(
        map(sorted, original.annealer.current().paths)
    )
    copy.advance(Budget(100, 0.0, 1.0))
    assert copy.annealer.work.route_pool.entries["size"].any()
