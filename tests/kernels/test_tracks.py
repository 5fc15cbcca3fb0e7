"""Tracks against the check, and their choice of a slot against trying every one."""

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
from rctvrp.kernels.core.encoding import unflatten
from rctvrp.kernels.packed.recreate import insert_on_tracks
from rctvrp.kernels.packed.ruin import ruin_tracks
from rctvrp.kernels.support.jit import OPTIONS
from rctvrp.model.check.routes import drive
from tests.problems import random_problem

PROBLEMS = st.integers(0, 10**6), st.integers(2, 60), st.sampled_from([1, 3, 100])


def search_of(seed, stops, looseness, twists=(), **settings):
    problem = random_problem(seed, stops, twists)
    problem = problem.replace(risk_threshold=looseness * problem.risk_threshold)
    search = Hybrid(problem, HybridSettings(**settings), seed)
    search.advance(Budget(500, 0.0, 1.0))
    return problem, search


def paths_on(search):
    tracks, depot = search.tracks, int(search.data.depot)
    table = tracks.table[: tracks.tally[0].count]
    stops = (tracks.places[track.start : track.start + track.stops].tolist() for track in table)
    return {route: (depot, *own, depot) for route, own in enumerate(stops) if own}


@given(*PROBLEMS, st.sets(st.sampled_from(["capacity", "fleet"])), st.sampled_from([3.0, 500.0]))
def test_the_tracks_stay_true(seed, stops, looseness, twists, removed):
    problem, search = search_of(seed, stops, looseness, twists, mean_removed=removed, hot=5.0)
    paths, tally = paths_on(search), search.tracks.tally[0]
    safer = [min(p, p[::-1], key=lambda way: drive(problem, way).risk) for p in paths.values()]
    verdict = check(problem, Plan.from_paths(problem, safer))
    kinds = [violation.kind for violation in verdict.violations]
    assert (tally.cost, tally.used) == (pytest.approx(verdict.cost), len(paths))
    assert sorted(kinds) == ["capacity"] * tally.heavy + ["risk"] * tally.risky
    for route, path in paths.items():
        assert set(search.tracks.homes[list(path[1:-1])]) == {route}
    if (best := search.annealer.state[0].best_cost) < math.inf:
        verdict = check(problem, Plan.from_paths(problem, unflatten(search.annealer.best)))
        assert (verdict.feasible, verdict.cost) == (True, pytest.approx(best))


@numba.njit(**OPTIONS)
def remove(data, tracks, annealer, seed):
    return ruin_tracks(data, tracks, annealer.random, annealer.bank.stops, seed, 9.0, 6.0)


@numba.njit(**OPTIONS)
def insert_first(data, tracks, annealer):
    insert_on_tracks(data, tracks, annealer.bank, annealer.random, 1, math.inf, 64)


@given(*PROBLEMS)
def test_each_stop_goes_to_its_cheapest_slot(seed, stops, looseness):
    problem, search = search_of(seed, stops, looseness, ["capacity"], toll=0.0)
    work, bank, prices = (
        (search.data, search.tracks, search.annealer),
        search.annealer.bank,
        search.routes.prices,
    )
    bank.blinks[:], depot = 0, problem.depot_rows[0]

    def price(path):
        trip, back = drive(problem, path), drive(problem, path[::-1])
        over = min(trip.risk, back.risk) - problem.risk_threshold, trip.peak_cash - problem.capacity
        return trip.length + prices[[RISK, LOAD]] @ np.maximum(over, 0)

    for stop in bank.stops[: remove(*work, search.data.stops[0])].tolist():
        paths, before = [*paths_on(search).values(), (depot, depot)], search.tracks.tally[0].rise
        least = min(
            price((*p[:i], stop, *p[i:])) - price(p) for p in paths for i in range(1, len(p))
        )
        bank.stops[0] = stop
        insert_first(*work)
        extra = sum(map(price, paths_on(search).values())) - sum(map(price, paths))
        assert extra == pytest.approx(least, abs=1e-4)
        assert search.tracks.tally[0].rise - before == pytest.approx(extra, abs=1e-4)
