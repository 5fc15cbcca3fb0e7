import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Budget
from rctvrp.algorithms.hybrid import Hybrid, HybridSettings
from tests.problems import TWISTS, brute_force, random_problem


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
    original, copy = (Hybrid(problem, HybridSettings(), seed) for seed in (1, 2))
    run(original, 3000, end=0.3)
    copy.restore(pickle.loads(pickle.dumps(original.snapshot())))
    assert run(copy, 7000, start=0.3) == run(original, 7000, start=0.3)


def test_a_foreign_plan_waits_for_the_next_cycle():
    problem = random_problem(1, 30)
    foreign = run(Hybrid(problem, HybridSettings(), 1), 50_000)
    search = Hybrid(problem, HybridSettings(), 2)
    search.receive({"elites": (foreign,)})
    assert run(search, 1, end=0.0).cost > foreign.cost
    assert search.offer()["elites"] == (foreign,)
