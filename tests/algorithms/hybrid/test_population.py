from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Elite
from rctvrp.algorithms.elites import merge_elites
from rctvrp.algorithms.hybrid.crossover import srex
from rctvrp.algorithms.hybrid.population import Population, select_survivors
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.partition_crossover import partition_crossover
from tests.problems import vault


def elite(cost, *routes):
    return Elite(cost, tuple((0, *route, 0) for route in routes))


def test_direction_and_order_make_no_difference():
    assert elite(1, (1, 2), (3, 4)).broken_pairs_distance(elite(1, (4, 3), (1, 2))) == 0
    assert elite(1, (1, 2, 3)).broken_pairs_distance(elite(1, (2, 1, 3))) == 0.5


def test_the_way_to_a_lone_stop_and_back_is_one_edge():
    assert elite(1, (1,), (2, 3)).broken_pairs_distance(elite(1, (1, 2, 3))) == 0.25


def test_of_two_similar_plans_the_cheaper_stays():
    dear, cheap, other = elite(5, (1, 2, 3)), elite(4, (3, 2, 1)), elite(9, (2, 1, 3))
    assert merge_elites([dear], [other, cheap]) == (cheap, other)
    assert merge_elites([cheap], [dear, other], size=1) == (cheap,)


def test_srex_serves_no_stop_twice():
    first, second = elite(0, (1, 2, 3), (4, 5), (6,)), elite(0, (3, 4), (1, 2, 5, 6))
    assert srex(first.paths, second.paths, [4]) == [(0, 1, 2, 0), (0, 3, 4, 0), (0, 6, 0)]


@given(st.integers(0, 10**6))
def test_a_partition_crossover_gives_the_cheapest_plan_that_the_routes_of_two_make(seed):
    random = np.random.default_rng(seed)
    distance = random.uniform(1, 9, (10, 10))

    def cost(paths):
        return sum(distance[arc] for path in paths for arc in pairwise(path))

    def draw():
        order = np.argsort(np.arange(9) + random.uniform(0, 2, 9)) + 1
        cuts = np.sort(random.choice(range(1, 9), random.integers(2, 6), replace=False))
        paths = elite(0, *np.split(order, cuts)).paths
        return Elite(cost(paths), paths)

    def serves_all(paths):
        return sorted(stop for path in paths for stop in path[1:-1]) == list(range(1, 10))

    plan, other = draw(), draw()
    choices = (c for size in range(10) for c in combinations({*plan.paths, *other.paths}, size))
    child = partition_crossover(plan, other, distance)
    assert serves_all(child.paths)
    assert child.cost == pytest.approx(cost(child.paths))
    assert child.cost == pytest.approx(min(map(cost, filter(serves_all, choices))))


BEST, SECOND = elite(100, (1, 2), (3, 4)), elite(100.1, (1, 3), (2, 4))
LEAN, LOOSE = elite(101, (1, 2, 3, 4)), elite(101.5, (1, 2), (3,), (4,))


def test_each_subpopulation_keeps_its_best_unless_that_is_hopeless():
    assert select_survivors([LOOSE, SECOND], [LEAN, BEST], 1, 0.05) == (BEST, LEAN, LOOSE)
    assert select_survivors([BEST], [elite(110, (1, 2, 3, 4))], 1, 0.05) == (BEST,)
    assert select_survivors([], [], 1, 0.05) == ()


@pytest.mark.parametrize(("margin", "firsts"), [(0, {BEST, SECOND}), (0.02, {BEST, SECOND, LEAN})])
def test_plans_with_fewer_routes_are_parents_within_the_margin(margin, firsts):
    pool, rng = (BEST, SECOND, LEAN, LOOSE), np.random.default_rng(1)
    population = Population(vault(110), HybridSettings(margin=margin), 9)
    population.elites = pool
    drawn = [population.draw_parents(rng, 0) for _ in range(100)]
    assert list(map(set, zip(*drawn, strict=True))) == [firsts, set(pool)]
