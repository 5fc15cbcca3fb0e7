"""The constructions against slow twins, and the perturbations against their definitions."""

import math
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp.kernels.baselines.giant_tour import split
from rctvrp.kernels.baselines.nearest import nearest_route, nearest_tour
from rctvrp.kernels.baselines.perturb import (
    destroy_neighbouring_routes,
    destroy_routes,
    isolate_stops,
)
from rctvrp.kernels.baselines.savings import merge_by_savings, sorted_pairs
from rctvrp.kernels.support.rng import new_rng
from rctvrp.kernels.support.top_k import new_top_k
from tests.kernels.working import paths_of, random_routes, verdict_of, working_solution
from tests.problems import in_plane, random_problem, route_cost

SEEDS = st.integers(0, 10**6)


def either_way(problem, stops):
    return min(route_cost(problem, stops), route_cost(problem, stops[::-1]))


def groups(data, solution):
    return {frozenset(path[1:-1]) for path in paths_of(data, solution)}


@given(SEEDS)
def test_savings_with_alpha_1_are_the_classic_method(seed):
    problem = random_problem(seed, 15)
    d, depot = problem.distances, problem.depot_rows[0]
    plan = [[stop] for stop in problem.stop_rows]
    pairs = combinations(problem.stop_rows, 2)
    for i, j in sorted(pairs, key=lambda p: d[p] - d[p[0], depot] - d[depot, p[1]]):
        a, b = (next(route for route in plan if stop in route) for stop in (i, j))
        if a is not b and i in (a[0], a[-1]) and j in (b[0], b[-1]):
            merged = (a if a[-1] == i else a[::-1]) + (b if b[0] == j else b[::-1])
            if either_way(problem, merged) < math.inf:
                plan = [route for route in plan if route not in (a, b)] + [merged]
    data, solution = working_solution(problem)
    listed = np.zeros(1, np.uint32)
    merge_by_savings(data, solution, new_rng(1), sorted_pairs(data), listed, data.stops)
    assert groups(data, solution) == set(map(frozenset, plan))
    assert verdict_of(problem, data, solution).feasible


@given(SEEDS, st.integers(1, 4))
def test_each_next_stop_is_among_the_alpha_nearest_that_fit(seed, alpha):
    problem = random_problem(seed, 15)
    data, solution = working_solution(problem)
    stops, random = data.stops.copy(), new_rng(seed)
    while len(stops):
        stops = stops[
            nearest_route(data, solution, random, new_top_k(alpha), stops, 0, int(data.depot)) :
        ]
    left = set(problem.stop_rows)
    for row in solution.routes[: solution.totals[0].count]:
        path = solution.visits[row.first : row.last + 1].tolist()
        for done, (here, there) in enumerate(pairwise(path), 1):
            fitting = [s for s in left if either_way(problem, [*path[1:done], s]) < math.inf]
            top_k = sorted(fitting, key=problem.distances[here].item)[:alpha]
            assert there in (top_k or problem.depot_rows)
            left.discard(there)
    assert not left


def test_a_nearest_neighbour_tour_knows_its_length():
    problem = random_problem(1, 30)
    data, _ = working_solution(problem)
    tour = np.insert(data.stops, 0, data.depot)
    length = nearest_tour(data, new_rng(1), new_top_k(1), tour)
    assert length == pytest.approx(problem.distances[tour, np.roll(tour, -1)].sum())
    assert all(problem.distances[tour[i], tour[i + 1 :]].argmin() == 0 for i in range(30))


@given(SEEDS, st.sets(st.sampled_from(["roads", "forbidden", "deliveries", "capacity"])))
def test_the_split_is_the_best_of_all_cuts(seed, twists):
    problem = random_problem(seed, 7, twists)
    [stops] = random_routes(problem, seed, 1)
    best = min(
        sum(either_way(problem, stops[a:b]) for a, b in pairwise([0, *np.flatnonzero(cuts) + 1, 7]))
        for cuts in product([0, 1], repeat=6)
    )
    data, solution = working_solution(problem)
    split(data, solution, np.roll(np.array([data.depot, *stops], np.uint32), seed % 8))
    verdict = verdict_of(problem, data, solution)
    assert (verdict.cost if verdict.feasible else math.inf) == pytest.approx(best)


def test_the_perturbation_isolates_the_richest_stops_until_the_cost_has_risen():
    problem = random_problem(1, 12)
    problem = problem.replace(
        cash=np.where(problem.cash > 0, np.arange(13), 0), risk_threshold=None
    )
    data, solution = working_solution(problem, [problem.stop_rows])
    cost = solution.totals[0].cost
    isolate_stops(data, solution, new_rng(1), 0.2, False)
    alone = {path[1] for path in paths_of(data, solution) if len(path) == 3}
    assert alone == set(np.argsort(problem.cash)[-len(alone) :])
    assert verdict_of(problem, data, solution).cost > 1.2 * cost
    isolate_stops(data, solution, new_rng(1), 1e9, False)
    assert len(paths_of(data, solution)) == 12


def test_a_random_perturbation_may_isolate_any_stop():
    problem, alone = random_problem(1, 8).replace(risk_threshold=None), set()
    for seed in range(60):
        data, solution = working_solution(problem, [problem.stop_rows])
        isolate_stops(data, solution, new_rng(seed), 0.0, True)
        alone |= {path[1] for path in paths_of(data, solution) if len(path) == 3}
    assert alone == set(problem.stop_rows)


def test_neighbouring_routes_are_destroyed_together():
    points = [(0, 0), *((100 * (stop // 3), 100 + stop % 3) for stop in range(12))]
    problem = in_plane(points, [0, *[1] * 12])
    for seed in range(10):
        data, solution = working_solution(problem, [[stop] for stop in range(1, 13)])
        destroy_neighbouring_routes(data, solution, new_rng(seed), 3)
        removed = set(range(1, 13)).difference(*groups(data, solution))
        assert removed in ({1, 2, 3}, {4, 5, 6}, {7, 8, 9}, {10, 11, 12})


def test_destruction_takes_whole_routes():
    problem = random_problem(1, 30)
    data, solution = working_solution(problem, random_routes(problem, 1, 10))
    before = groups(data, solution)
    destroy_routes(data, solution, new_rng(1), 6)
    assert len(groups(data, solution)) == 4
    assert groups(data, solution) < before
