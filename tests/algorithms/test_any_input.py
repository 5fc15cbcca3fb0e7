"""The methods, as users run them, on figures of any size and with any accepted settings."""

import math
from contextlib import closing, suppress
from typing import get_args

import numba
import numpy as np
import pytest

from rctvrp import Budget, InputError, Plan, Problem, check, front, solve
from rctvrp.algorithms.registry import METHODS, find_method
from rctvrp.model.front import as_front
from tests.days import least_cost, mixed_day
from tests.fronts import figures, true_front, with_depots
from tests.problems import TWISTS, brute_force, in_plane, log_uniform_problem, random_problem

HEURISTICS = [name for name in METHODS if name not in ("bcp", "exact", "mip")]

needs_bounds_checks = pytest.mark.skipif(
    not numba.config.BOUNDSCHECK, reason="needs NUMBA_BOUNDSCHECK=1"
)


@pytest.mark.parametrize(
    ("name", "count"), [("hybrid", 150), ("bcp", 40), ("exact", 20), ("mip", 20)]
)
def test_cash_and_distances_of_any_size_get_the_optimum(name, count):
    for seed in range(count):
        problem = log_uniform_problem(seed, 2 + seed % 4)
        result = solve(problem, algorithm=name, iterations=1, workers=1)
        cost = math.inf if result.cost is None else result.cost
        assert cost == pytest.approx(brute_force(problem), rel=1e-6, abs=0), seed
        assert name == "hybrid" or result.status in ("optimal", "infeasible")


@pytest.mark.parametrize("name", ["bcp", "exact", "mip"])
def test_an_optimum_of_zero_is_proved(name):
    result = solve(in_plane([(1, 1)] * 4, [0, 1, 2, 3]), algorithm=name, iterations=1, workers=1)
    assert (result.status, result.cost) == ("optimal", 0)


def test_tiny_days_are_solved_exactly():
    for seed in range(30):
        problem = mixed_day(100 + seed, 4, (None, 1, 2)[seed % 3])
        cost = solve(problem, iterations=1, workers=1).cost
        assert (math.inf if cost is None else cost) == least_cost(problem)


def test_tiny_fronts_are_whole():
    for seed in range(8):
        problem = with_depots(seed, 4, 1 + seed % 3, seed % 2, roads=True)
        found = figures(front(problem, iterations=1, workers=1))
        assert np.ravel(found) == pytest.approx(np.ravel(true_front(problem)))


@pytest.mark.parametrize("twists", [(), ("roads", "deliveries", "capacity"), ("forbidden",)])
@pytest.mark.parametrize(("length", "money"), [(2.0**-24, 2.0**34), (2.0**20, 2.0**-20)])
def test_the_plan_is_the_same_in_any_units(twists, length, money):
    """Powers of two change no rounding."""
    problem = random_problem(5, 40, twists)
    problem = problem.replace(risk_threshold=2 * problem.risk_threshold)
    scaled = problem.replace(
        distances=problem.distances * length,
        cash=problem.cash * money,
        deliveries=problem.deliveries * money,
        capacity=problem.capacity and problem.capacity * money,
        risk_threshold=problem.risk_threshold * length * money,
    )
    first, second = (solve(each, iterations=20_000, workers=1).plan for each in (problem, scaled))
    assert first == second is not None


@pytest.mark.parametrize("name", METHODS)
def test_no_method_takes_on_a_feature_that_it_does_not_name(name, monkeypatch):
    problem = random_problem(1, 5)
    problem = as_front(problem.replace(risk_threshold=None)) if name == "pmoo-ils" else problem
    monkeypatch.setattr(Problem, "features", frozenset({"tolls"}))
    with pytest.raises(InputError, match=f"{name} cannot handle tolls; no method can yet"):
        solve(problem, algorithm=name, iterations=1, workers=1)


def random_settings(settings_type, random):
    """Each setting is at its default, at one of its bounds, or between them."""
    values = {}
    for name, field in settings_type.model_fields.items():
        kinds = get_args(field.annotation) or (field.annotation,)
        bounds = {
            key: getattr(limit, key)
            for limit in field.metadata
            for key in ("ge", "gt", "le", "lt")
            if hasattr(limit, key)
        }
        if random.random() < 0.4:
            continue
        if bool in kinds:
            values[name] = bool(random.integers(2))
        elif int in kinds or float in kinds:
            step = 1 if int in kinds else 1e-9
            low = bounds["gt"] + step if "gt" in bounds else bounds.get("ge", 0)
            high = bounds["lt"] - step if "lt" in bounds else bounds.get("le", low + 1000)
            value = random.choice([low, high, low + (high - low) * random.random() ** 3])
            values[name] = int(value) if int in kinds else float(value)
    return values


def random_input(name, seed):
    """Give a problem that the method handles, and settings that it accepts."""
    random, method = np.random.default_rng(seed), find_method(name)
    stops = int(random.choice([1, 2, 9, 40, 120]))
    twists = random.choice(TWISTS, seed % 3, replace=False).tolist()
    problem = random_problem(seed, stops, twists)
    problem = problem.replace(risk_threshold=problem.risk_threshold * random.choice([1, 1e4]))
    if seed % 7 == 5:
        problem = mixed_day(seed, stops, (None, 1, 9)[seed % 3])
    elif seed % 7 == 6:
        problem = with_depots(seed, stops, 1 + seed % 3, seed % 2, roads=True)
    if not problem.features <= method.search.handles:
        problem = random_problem(seed, stops)
    if name == "pmoo-ils" or (name == "hybrid" and seed % 10 == 9):
        problem = as_front(problem.replace(risk_threshold=None))
    while True:
        with suppress(ValueError):  # some settings must add up
            settings = method.search.settings_type
            return problem, settings(**random_settings(settings, random)).for_problem(problem)


@needs_bounds_checks
@pytest.mark.parametrize("name", HEURISTICS)
def test_no_accepted_setting_leads_outside_an_array(name):
    for seed in range(70 if name == "hybrid" else 10):
        problem, settings = random_input(name, seed)
        with closing(find_method(name).for_problem(problem).search(problem, settings, seed)) as own:
            for step in range(12):
                own.advance(Budget(30, step / 12, math.inf))
            report = own.report()
        for plan in filter(None, (report.best, *report.front)):
            assert check(problem, Plan.from_paths(problem, plan.paths)).feasible, seed


@needs_bounds_checks
def test_one_long_route_may_be_cut_at_every_stop():
    problem = random_problem(1, 400).replace(risk_threshold=None)
    config = {"hybrid": {"mean_removed": 100, "longest_string": 1}}
    assert solve(problem, config=config, iterations=500, workers=1).status == "feasible"
