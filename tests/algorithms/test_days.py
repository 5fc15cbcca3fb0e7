"""Vehicle days against brute force."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Days, InputError, Plan, Problem, Route, check, solve
from rctvrp.model.check.routes import known_path
from rctvrp.model.presolve.optimum import best_plans
from rctvrp.model.presolve.skipping import without_impossible
from tests.days import days_of, fewest_vehicles, least_cost, mixed_day
from tests.problems import detour, in_plane, random_problem

pytestmark = pytest.mark.usefixtures("search_alone")

SEEDS = st.integers(0, 10**6)
QUICK = {"iterations": 16_000, "workers": 1}


@pytest.mark.parametrize("seed", range(40))
def test_small_days_get_the_optimum_with_the_fewest_vehicles(seed):
    problem = mixed_day(seed, 1 + seed % 5, (None, 1, 2, 3)[seed % 4])
    result, truth = solve(problem, **QUICK), least_cost(problem)
    assert (result.status == "infeasible") == (truth == math.inf)
    if result.plan:
        paths = [tuple(known_path(problem, route)) for route in result.plan.routes]
        assert result.cost == truth
        assert result.verdict.vehicles == fewest_vehicles(problem, paths)


@given(SEEDS, st.integers(2, 5), st.integers(1, 3))
def test_enumeration_settles_whether_the_vehicles_are_enough(seed, stops, vehicles):
    problem = mixed_day(seed, stops, vehicles)
    plans, truth = best_plans(problem), least_cost(problem)
    assert bool(best_plans(problem, any_cost=True)) == (truth < math.inf)
    assert min((plan.cost for plan in plans), default=math.inf) == truth
    assert all(check(problem, Plan.from_paths(problem, plan.paths)).feasible for plan in plans)


@given(SEEDS, st.randoms())
def test_the_check_accepts_just_the_days_that_can_be_driven(seed, random):
    problem = mixed_day(seed, 3).replace(forbidden=None, capacity=None, risk_threshold=None)
    depot = problem.depot_rows[0]
    paths = tuple((depot, stop, depot) for stop in random.sample(problem.stop_rows, 3))
    routes = (Route(path[1:-1], depot, depot, "van") for path in paths)
    verdict, span = check(problem, Plan(tuple(routes))), days_of(problem)(paths)
    assert verdict.feasible == (span <= (problem.max_day or 10**6))
    if verdict.feasible:
        first, *_, last = (trip.timetable for trip in verdict.trips)
        assert last.arrivals[-1] - first.departure == span


def test_exact_counts_waiting_towards_the_day():
    for seed in range(12):
        problem = random_problem(seed, 5, ["waiting"])
        problem = problem.replace(risk_threshold=None, days=Days(230))
        exact, found = solve(problem, algorithm="exact", **QUICK), solve(problem, **QUICK)
        assert exact.cost == pytest.approx(found.cost)


def test_routes_give_way_to_a_limit_on_vehicles():
    """Three pairs of stops, 10 away. A day has room for two trips only if one is short."""
    points = [(0, 0), (10, 0), (10, 0), (-10, 0), (-10, 0), (0, 10), (0, 10)]
    problem = in_plane(points, [0, *[1] * 6], capacity=2, service=[0, *[10] * 6], days=Days(70))
    free = solve(problem, **QUICK)
    assert (free.cost, free.verdict.vehicles) == (60, 3)
    fitted = solve(problem.replace(days=Days(70, max_vehicles=2)), **QUICK)
    assert (fitted.cost, fitted.verdict.vehicles) == (80, 2)
    assert solve(problem.replace(days=Days(70, max_vehicles=1)), **QUICK).status == "infeasible"
    with pytest.raises(InputError, match=r"these methods can: hybrid$"):
        solve(problem.replace(days=Days(70, max_vehicles=2)), algorithm="m-nng")


@pytest.mark.parametrize("algorithm", ["hybrid", "m-nng"])
def test_a_search_gives_no_plan_worse_than_its_start(algorithm):
    problem = random_problem(1, 60)
    good = solve(problem, iterations=30_000, workers=1)
    result = solve(problem, algorithm=algorithm, iterations=1, workers=1, initial=good.plan)
    assert result.cost <= good.cost == result.initial.cost


def test_a_broken_plan_is_still_a_start():
    problem = random_problem(1, 60)
    good, options = solve(problem, iterations=30_000, workers=1), {"iterations": 1, "workers": 1}
    routes = [route.stops for route in good.plan.routes]
    routes[0] = "unknown", *routes[0][1:], routes[1][0]
    with pytest.warns(UserWarning, match="only a start"):
        result = solve(problem, initial=Plan.from_stops(problem, routes), **options)
    assert result.cost < (good.cost + solve(problem, **options).cost) / 2


def test_skipping_keeps_a_stop_that_has_a_way_round_and_drops_what_depended_on_a_lost_one():
    assert without_impossible(detour()).unserved == ()
    distances = [[0, 1, 1, 1], [100, 0, 1, 100], [1, 1, 0, 1], [1, 1, 1, 0]]
    problem = Problem(ids="VABC", cash=[0, 10, 60, 1], distances=distances, risk_threshold=50)
    rest = without_impossible(problem)
    assert [(each.stop, each.proved) for each in rest.unserved] == [("B", True), ("A", True)]


def test_what_is_only_not_found_is_kept_apart():
    """Stops 1 and 2 both need the way home through 3."""
    distances = [[100 if i in (1, 2) and j != 3 else 1 for j in range(12)] for i in range(12)]
    problem = Problem(distances=distances, cash=[0, 10, 10, *[1] * 8, 99], risk_threshold=50)
    rest = without_impossible(problem)
    assert [(each.stop, each.proved) for each in rest.unserved] == [("11", True), ("2", False)]
    assert solve(rest, **QUICK).plan.unserved == ("11", "2")


def test_one_vehicle_serves_the_stops_of_two_depots():
    points = [(0, 0), (100, 0), *((x, 1 + y) for x in (0, 100) for y in range(10))]
    problem = in_plane(points, [0, 0, *[1] * 20], depots=[0, 1], capacity=5, days=Days(None, 0, 1))
    assert solve(problem, **QUICK).verdict.vehicles == 1
