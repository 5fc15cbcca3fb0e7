"""The removals and insertions of `adaptive-lns`, against slow twins."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fcluster, linkage

from rctvrp.kernels.baselines.alns_destroy import (
    REMOVALS,
    new_memory,
    remember_arcs,
    remove,
    select,
)
from rctvrp.kernels.baselines.alns_repair import conclude, insert_by_regret, new_insertions
from rctvrp.kernels.support.rng import new_rng
from rctvrp.kernels.support.top_k import new_top_k
from tests.kernels.working import paths_of, random_routes, working_solution
from tests.problems import random_problem, route_cost

SEEDS = st.integers(0, 10**6)
ALWAYS_FIRST = 1e9  # as a power


def cumulative(seed, stops, **limits):
    return random_problem(seed, stops, ["arrivals"]).replace(risk_threshold=None, **limits)


def cost(problem, route):
    return min(route_cost(problem, route), route_cost(problem, route[::-1]))


def removed(problem, plan, removal, goal, seed, memory=None):
    data, solution = working_solution(problem, plan)
    bank, rule = (
        np.zeros(len(problem.ids), np.uint32),
        (REMOVALS.index(removal), goal, ALWAYS_FIRST),
    )
    count = remove(data, solution, memory or new_memory(data), new_rng(seed), bank, *rule)
    return bank[:count].tolist()


@given(st.lists(st.integers(0, 5), min_size=1), st.floats(0, 1, exclude_max=True))
def test_select_agrees_with_sorting(keys, share):
    rank = int(share * len(keys))
    assert select(list(keys), list(keys), len(keys), rank) == sorted(keys)[rank]


@given(SEEDS, st.sampled_from(["shaw-arrival", "shaw-distance", "request-graph"]))
def test_shaws_removals_take_the_most_related_stop(seed, removal):
    problem = cumulative(seed, 9)
    plan, depot = random_routes(problem, seed, 3), problem.depot_rows[0]
    memory = new_memory(working_solution(problem)[0])
    memory.request_graph[:] = np.random.default_rng(seed).permutation(100).reshape(10, 10)
    first, second = removed(problem, plan, removal, 2, seed, memory)
    arrivals = np.zeros(10)
    for route in plan:
        arrivals[route] = np.cumsum([problem.distances[arc] for arc in pairwise([depot, *route])])
    gaps = {
        "shaw-arrival": abs(arrivals - arrivals[first]),
        "shaw-distance": problem.distances[first],
        "request-graph": -memory.request_graph[first],
    }[removal]
    assert second == min(set(problem.stop_rows) - {first}, key=gaps.item)


@given(SEEDS)
def test_worst_removal_takes_the_dearest_stop_each_time(seed):
    problem = cumulative(seed, 9)
    plan = random_routes(problem, seed, 2)
    for stop in removed(problem, plan, "worst", 3, seed):
        savings = {
            each: cost(problem, route) - cost(problem, [s for s in route if s != each])
            for route in plan
            for each in route
        }
        assert stop == max(savings, key=savings.get)
        plan = [[s for s in route if s != stop] for route in plan]


def test_the_neighbour_graph_points_at_the_stop_whose_arcs_no_good_plan_had():
    problem = cumulative(1, 5)
    a, b, c, d, e = problem.stop_rows
    memory = new_memory(working_solution(problem)[0])
    for plan, value in (([[a, b, c, d, e]], 9.0), ([[a, b], [c], [d, e]], 1.0)):
        remember_arcs(working_solution(problem, plan)[1], memory, value)
    assert removed(problem, [[a, b, c, d, e]], "neighbour-graph", 1, 1, memory) == [c]


@given(SEEDS)
def test_cluster_removal_takes_one_of_kruskals_two_components(seed):
    problem = cumulative(seed, 9)
    stops = np.array(problem.stop_rows)
    sides = fcluster(linkage(problem.coordinates[stops], "single"), 2, "maxclust")
    taken = removed(problem, random_routes(problem, seed, 1), "cluster", 1, seed)
    assert sorted(taken) in (stops[sides == 1].tolist(), stops[sides == 2].tolist())


@pytest.mark.parametrize("removal", REMOVALS)
def test_a_removal_counts_the_request_bank_and_can_empty_the_plan(removal):
    problem = cumulative(1, 9)
    banked, *plan = random_routes(problem, 1, 4)
    bank = removed(problem, plan, removal, 9, 1)
    assert (bank[: len(banked)], sorted(bank)) == (sorted(banked), list(problem.stop_rows))


def slow_insertion(problem, plan, bank, regret, in_order):
    plan = plan + [[]] * (problem.max_routes - len(plan))
    while True:
        choices = []
        for stop in bank:
            options = []
            for number, route in enumerate(plan):
                longer = [[*route[:i], stop, *route[i:]] for i in range(len(route) + 1)]
                best = min(longer, key=lambda each: cost(problem, each))
                options.append((cost(problem, best) - cost(problem, route), number, best))
            if options := [each for each in sorted(options)[:regret] if each[0] < math.inf]:
                lost = sum(each[0] - options[0][0] for each in options)
                choices.append((-len(options), round(lost, 9), -options[0][0], stop, options[0]))
        if not choices:
            return sum(cost(problem, route) for route in plan), bank
        *_, stop, (_, number, plan[number]) = choices[0] if in_order else max(choices)
        bank = [each for each in bank if each != stop]


@given(SEEDS, st.sampled_from([(1, True), (1, False), (2, False), (3, False)]))
def test_insertions_agree_with_a_slow_twin(seed, rule):
    problem, (regret, in_order) = cumulative(seed, 10, max_routes=3, capacity=38), rule
    stops = random_routes(problem, seed, 1)[0]
    plan, bank = [stops[:2], stops[2:4]], np.array(stops[4:], np.uint32)
    data, solution = working_solution(problem, plan)
    work = new_insertions(data), new_top_k(regret), bank
    left = insert_by_regret(data, solution, *work, 1 if in_order else len(bank), len(bank))
    total, unserved = slow_insertion(problem, plan, stops[4:], regret, in_order)
    assert (solution.totals[0].cost, bank[:left].tolist()) == (pytest.approx(total), unserved)
    conclude(solution, bank, False)
    assert {frozenset(path[1:-1]) for path in paths_of(data, solution)} == set(map(frozenset, plan))
    assert (solution.placements["route"][bank] > len(plan)).all()
