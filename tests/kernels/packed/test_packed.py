"""The packed solution against the check, and its choice of a position against trying every one."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Budget, Plan, check
from rctvrp.algorithms.hybrid.search import Hybrid
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.kernels.core.costs import LOAD, RISK
from rctvrp.kernels.core.encoding import decode
from rctvrp.kernels.packed.recreate import insert_all_packed
from rctvrp.kernels.packed.ruin import remove_packed_strings
from rctvrp.kernels.support.jit import OPTIONS
from rctvrp.model.check.routes import evaluate_route
from tests.problems import random_problem

PROBLEMS = st.integers(0, 10**6), st.integers(2, 60), st.sampled_from([1, 3, 100])


def search_of(seed, stops, looseness, twists=(), **settings):
    problem = random_problem(seed, stops, twists)
    problem = problem.replace(risk_threshold=looseness * problem.risk_threshold)
    search = Hybrid(problem, HybridSettings(**settings), seed)
    search.advance(Budget(500, 0.0, 1.0))
    return problem, search


def paths_on(search):
    packed, depot = search.annealer.packed, int(search.annealer.data.depot)
    table = packed.routes[: packed.totals[0].count]
    stops = (packed.visits[row.start : row.start + row.stops].tolist() for row in table)
    return {route: (depot, *own, depot) for route, own in enumerate(stops) if own}


@given(*PROBLEMS, st.sets(st.sampled_from(["capacity", "fleet"])), st.sampled_from([3.0, 500.0]))
def test_the_packed_solution_stays_true(seed, stops, looseness, twists, removed):
    problem, search = search_of(seed, stops, looseness, twists, mean_removed=removed, hot=5.0)
    paths, totals = paths_on(search), search.annealer.packed.totals[0]
    safer = [
        min(p, p[::-1], key=lambda way: evaluate_route(problem, way).risk) for p in paths.values()
    ]
    verdict = check(problem, Plan.from_paths(problem, safer))
    kinds = [violation.kind for violation in verdict.violations]
    assert (totals.cost, totals.used) == (pytest.approx(verdict.cost), len(paths))
    assert sorted(kinds) == ["capacity"] * totals.heavy + ["risk"] * totals.risky
    for route, path in paths.items():
        assert set(search.annealer.packed.route_of[list(path[1:-1])]) == {route}
    if (best := search.annealer.work.state[0].best_cost) < math.inf:
        verdict = check(problem, Plan.from_paths(problem, decode(search.annealer.work.best)))
        assert (verdict.feasible, verdict.cost) == (True, pytest.approx(best))


@numba.njit(**OPTIONS)
def remove(data, packed, annealer, seed):
    return remove_packed_strings(data, packed, annealer.rng, annealer.absent.stops, seed, 9.0, 6.0)


@numba.njit(**OPTIONS)
def insert_first(data, packed, annealer):
    insert_all_packed(data, packed, annealer.absent, annealer.rng, 1, math.inf, 64)


@given(*PROBLEMS)
def test_each_stop_goes_to_its_cheapest_position(seed, stops, looseness):
    problem, search = search_of(seed, stops, looseness, ["capacity"], toll=0.0)
    work, absent, penalties = (
        (search.annealer.data, search.annealer.packed, search.annealer.work),
        search.annealer.work.absent,
        search.annealer.solution.penalties,
    )
    absent.blinks[:], depot = 0, problem.depot_rows[0]

    def penalised_cost(path):
        trip, backward = evaluate_route(problem, path), evaluate_route(problem, path[::-1])
        over = (
            min(trip.risk, backward.risk) - problem.risk_threshold,
            trip.peak_cash - problem.capacity,
        )
        return trip.length + penalties[[RISK, LOAD]] @ np.maximum(over, 0)

    for stop in absent.stops[: remove(*work, search.annealer.data.stops[0])].tolist():
        paths, before = (
            [*paths_on(search).values(), (depot, depot)],
            search.annealer.packed.totals[0].delta_cost,
        )
        least = min(
            penalised_cost((*p[:i], stop, *p[i:])) - penalised_cost(p)
            for p in paths
            for i in range(1, len(p))
        )
        absent.stops[0] = stop
        insert_first(*work)
        extra = sum(map(penalised_cost, paths_on(search).values())) - sum(
            map(penalised_cost, paths)
        )
        assert extra == pytest.approx(least, abs=1e-4)
        assert search.annealer.packed.totals[0].delta_cost - before == pytest.approx(
            extra, abs=1e-4
        )
