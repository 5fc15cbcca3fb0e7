"""Fleets against brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Budget, Days, InputError, Plan, Problem, VehicleType, check, front, solve
from rctvrp.algorithms import registry
from rctvrp.algorithms.hybrid.search import Hybrid
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.model.plan import RowDay
from tests.fleets import best_rank, day_costs, days_for, mixed_fleet

SEEDS = st.integers(0, 10**6)
QUICK = {"iterations": 5000, "workers": 1}
OF_A_PLAN = {"missing-stop"}


@pytest.mark.parametrize("seed", range(80))
def test_tiny_days_get_the_best_plan(seed):
    problem = mixed_fleet(seed, 1 + seed % 4 + (seed % 10 == 3))
    result, truth = solve(problem, **QUICK), best_rank(problem)
    assert (result.verdict and result.verdict.rank) == (truth and pytest.approx(truth))
    served = {stop for route in result.plan.routes for stop in route.stops} if truth else set()
    if truth:
        stops = {problem.ids[row] for row in problem.stop_rows}
        assert {each.stop for each in result.unserved} == stops - served


@pytest.mark.parametrize("seed", range(60))
def test_the_check_accepts_just_the_days_that_can_be_driven(seed):
    problem = mixed_fleet(seed, 3).replace(penalties=None)
    for index, vehicle in enumerate(problem.vehicles.types):
        cost = day_costs(problem, vehicle)
        for paths in days_for(problem, vehicle, problem.stop_rows[: 2 + seed % 2]):
            verdict = check(problem, Plan.from_days(problem, [RowDay(index, paths)]))
            is_feasible = {each.kind for each in verdict.violations} <= OF_A_PLAN
            assert (verdict.cost if is_feasible else math.inf) == pytest.approx(cost(paths))


@given(SEEDS, st.integers(2, 25))
def test_the_working_solution_stays_true(seed, stops):
    problem = mixed_fleet(seed, stops).replace(partial=True)
    search = Hybrid(problem, HybridSettings(), seed)
    search.advance(Budget(200, 0.0, 1.0))
    solution, plan = search.annealer.solution, search.annealer.current()
    verdict = check(problem, plan.as_plan(problem))
    assert verdict.feasible
    assert verdict.counts == plan.counts
    assert solution.days["distance"].sum() == pytest.approx(verdict.distance)
    own = solution.days["cost"].sum() + verdict.costs.penalties
    # The check may find a shorter day by serving a stop in another of its windows.
    assert own == pytest.approx(verdict.cost) or (problem.closures and own > verdict.cost)


def town(stops, **rules):
    """Stops at random, each with ten minutes of service, for days of four hours."""
    random = np.random.default_rng(stops)
    is_stop = np.arange(stops + 1) > 0
    return Problem(
        coordinates=random.uniform(-20, 20, (stops + 1, 2)) * is_stop[:, None],
        cash=random.integers(1, 20, stops + 1) * is_stop,
        service=10 * is_stop,
        **{"capacity": 100, "days": Days(240, 10)} | rules,
    )


FLEET = [
    VehicleType("van", 30, capacity=60, fixed_cost=50),
    VehicleType("truck", 2, capacity=200, fixed_cost=80, break_duration=20, break_after=150),
]


def test_the_fewest_vehicles_may_drive_further():
    shortest = solve(town(60), iterations=20_000, workers=1).verdict
    fewest = solve(town(60, objective="vehicles"), iterations=20_000, workers=1).verdict
    work = fewest.distance + 600 + 10 * (len(fewest.trips) - fewest.vehicles)
    assert fewest.vehicles == math.ceil(work / 240) <= shortest.vehicles
    assert fewest.cost == fewest.distance


def test_an_initial_plan_keeps_its_vehicles_and_is_not_made_worse():
    problem = town(30, fleet=FLEET)
    first = solve(problem, iterations=20_000, workers=1)
    names = {"van-1": "van-17", "truck-1": "truck-2", "truck-2": "truck-1"}
    own = Plan(
        tuple(replace(r, vehicle=names.get(r.vehicle, r.vehicle)) for r in first.plan.routes)
    )
    again = solve(problem, initial=own, iterations=1, workers=1)
    assert again.cost <= first.cost
    assert {route.vehicle for route in again.plan.routes} == {route.vehicle for route in own.routes}


def test_a_front_keeps_each_types_threshold():
    fleet = [replace(FLEET[0], risk_threshold=2000), FLEET[1]]
    points = front(town(12, fleet=fleet), iterations=20_000, workers=1).front.points
    routes = [route for point in points for route in point.to_dict()["routes"]]
    assert len(points) > 3
    assert max(route["risk"] for route in routes if route["vehicle_type"] == "van") <= 2000


@pytest.mark.parametrize(
    "rules",
    [
        {"fleet": FLEET},
        {"objective": "vehicles"},
        {"days": Days(240, 10, 5), "partial": True},
        {"days": None, "penalties": np.arange(201) % 7},
    ],
)
def test_parts_of_whole_days_give_about_the_plan_of_the_whole(monkeypatch, rules):
    problem, options = town(200, **rules), {"iterations": 30_000, "workers": 1}
    whole = solve(problem, **options).verdict
    monkeypatch.setattr(registry, "MAX_WHOLE_DAYS", 100)
    result = solve(problem, config={"hybrid": {"part_size": 100, "part_routes": 2}}, **options)
    assert result.workers[0].statistics["parts"] > 10
    assert not result.incidents
    assert result.verdict.rank == pytest.approx(whole.rank, rel=0.15)


def test_other_methods_refuse_a_fleet_by_name():
    with pytest.raises(
        InputError, match=r"m-cwg cannot handle .*a fleet of vehicle types.*: hybrid"
    ):
        solve(town(5, fleet=FLEET), algorithm="m-cwg", workers=1)


def test_a_stop_that_does_not_quite_pay_is_left_out():
    points = [(0, 0), (10, 0), (20, 0), (0, 30)]
    problem = Problem(coordinates=points, cash=[0, 1, 1, 1], penalties=[0, 5, 10, 59])
    assert solve(problem, iterations=1000, workers=1).cost == 5 + 10 + 59


def test_a_stop_that_is_too_far_for_the_work_between_breaks_is_named():
    fleet = [VehicleType("van", break_duration=30, break_after=11)]
    [obstacle, *_] = solve(town(9, fleet=fleet), workers=1).obstacles
    assert "with van, it needs a break_after of at least" in obstacle.message
