"""The giant tours of Lin and Kernighan, and of the ants."""

import math
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import read
from rctvrp.kernels.baselines import lin_kernighan
from rctvrp.kernels.baselines.ants import new_colony, reward_best, send_ants
from rctvrp.kernels.core.data import problem_data
from rctvrp.kernels.support.rng import new_rng
from tests.problems import in_plane, random_problem


def length(problem, tour):
    assert sorted(tour) == list(range(len(problem.ids)))
    return problem.distances[tour, np.roll(tour, -1)].sum()


def optimised(problem, kicks, order=None):
    data, random = problem_data(problem), new_rng(1)
    tour = lin_kernighan.new_tour(np.array(order or range(len(problem.ids)), np.uint32))
    lengths = []
    for _ in range(1 + kicks):
        assert lin_kernighan.optimise(data, tour, 10**6)
        lengths.append(length(problem, tour.best))
        lin_kernighan.kick(data, tour, random)
    assert all(np.diff(lengths) < 1e-9)
    return lengths[-1]


@given(st.integers(0, 10**6), st.integers(2, 6))
def test_small_tours_are_optimal(seed, stops):
    problem = random_problem(seed, stops)
    shortest = min(length(problem, [0, *rest]) for rest in permutations(range(1, stops + 1)))
    assert optimised(problem, 10) == pytest.approx(shortest)


def test_chains_improve_tours_that_no_2_opt_move_can():
    improved = 0
    for seed in range(10):
        problem = random_problem(seed, 50)
        d, tour, changed = problem.distances, list(range(51)), True
        while changed:
            changed = False
            for i, j in combinations(range(51), 2):
                a, b, c, e = tour[i - 1], tour[i], tour[j - 1], tour[j]
                if d[a, c] + d[b, e] < d[a, b] + d[c, e] - 1e-9:
                    tour[i:j], changed = tour[i:j][::-1], True
        improved += optimised(problem, 0, tour) < length(problem, tour) - 1e-6
    assert improved >= 9


def test_a_grid_gets_its_optimal_tour():
    points = np.random.default_rng(1).permutation([(x, y) for x in range(12) for y in range(12)])
    assert optimised(in_plane(points, [0] * 144), 300) == pytest.approx(144)


def test_a_published_optimum_is_reached(public_data):
    assert optimised(read(public_data / "formats/att48.tsp", cash=1), 100) == 10628


def test_ants_wear_the_trail_and_the_best_tour_renews_it():
    problem = random_problem(1, 40)
    data = problem_data(problem)
    colony = new_colony(data, 15, 2.0)
    shortest = send_ants(data, colony, new_rng(1), 16, 0.9, 0.1, math.inf)
    assert shortest == pytest.approx(length(problem, colony.best))
    assert (colony.pheromone == 1).all()
    reward_best(data, colony, 0.1, 41.0)
    tour = colony.best.tolist()
    for place, nearest in enumerate(data.neighbours[:, :15]):
        beside = tour[tour.index(place) - 1], tour[tour.index(place) - 40]
        assert colony.pheromone[place] == pytest.approx(0.9 + 4.1 * np.isin(nearest, beside))
    laid = colony.pheromone.sum()
    send_ants(data, colony, new_rng(2), 1, 0.9, 0.1, shortest)
    assert colony.pheromone.size < colony.pheromone.sum() < laid
