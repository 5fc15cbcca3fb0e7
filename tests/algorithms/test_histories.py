"""Plans that must differ from earlier ones, against brute force."""

from itertools import pairwise

import numpy as np
import pytest

from rctvrp import History, Plan, Problem, check, replan, solve, solve_alternatives
from rctvrp.model.history import EarlierPlan, edges_of
from tests.algorithms.test_fleets import FLEET, town
from tests.fleets import best_rank, mixed_fleet


def earlier_plan(problem, random):
    stops = [problem.ids[row] for row in random.permutation(problem.stop_rows)]
    arrivals = random.integers(0, 60, len(stops))
    times = {
        stop: (at, at + random.integers(0, 2) * 3) for stop, at in zip(stops, arrivals, strict=True)
    }
    return EarlierPlan(times, frozenset(edges_of([stops])), "an earlier plan")


@pytest.mark.parametrize("seed", range(60))
def test_tiny_days_get_the_best_plan(seed):
    random, day = np.random.default_rng(seed), mixed_fleet(seed, 2 + seed % 3).replace(partial=True)
    problem = None
    while problem is None or any(each.is_narrow for each in problem.spreads):
        plans = [earlier_plan(day, random) for _ in range(1 + seed % 2)]
        spread, overlap = random.choice([0, 3, 5, 8]), random.choice([0, 0.5, 1])
        problem = day.replace(history=History(plans, spread, overlap))
    result = solve(problem, iterations=5000, workers=1, seed=1)
    assert (result.verdict.rank, result.incidents) == (pytest.approx(best_rank(problem)), ())


@pytest.mark.parametrize(
    ("window", "earlier", "start", "gap"),
    [
        ((100, 140), [110], 140, 30),
        ((100, 130), [110], 130, 20),
        ((100, 150), [105, 145], 125, 20),
        ((0, 30), [25], 10, 15),
    ],
)
def test_a_narrow_stop_gets_as_much_as_its_hours_and_the_way_there_allow(
    window, earlier, start, gap
):
    plans = [EarlierPlan({"1": (time, time)}, frozenset()) for time in earlier]
    problem = Problem(
        coordinates=[(0, 0), (10, 0)],
        cash=[0, 1],
        windows=[(0, 999), window],
        history=History(plans, 30),
    )
    plan = solve(problem, workers=1).to_dict()
    assert plan["routes"][0]["arrivals"] == pytest.approx([start])
    assert (plan["min_spread"], plan["narrow"]) == (gap, ["1"] * (gap < 30))


@pytest.mark.parametrize("rules", [{"fleet": FLEET}, {"days": None}, {"max_wait": 10}])
def test_each_alternative_differs_from_all_before_it(rules):
    problem = town(
        25, windows=[(0, 700)] * 26, history=History(spread=25, max_overlap=0.4), **rules
    )
    plans = [
        r.to_dict()["routes"] for r in solve_alternatives(problem, 3, iterations=3000, workers=1)
    ]
    times = [
        {s: t for r in plan for s, t in zip(r["stops"], r["arrivals"], strict=True)}
        for plan in plans
    ]
    edges = [
        {frozenset(pair) for route in plan for pair in pairwise(route["stops"])} for plan in plans
    ]
    for earlier, later in ((0, 1), (0, 2), (1, 2)):
        assert min(abs(times[earlier][stop] - at) for stop, at in times[later].items()) > 25 - 1e-6
        assert len(edges[earlier] & edges[later]) <= 0.4 * len(edges[later])


def test_the_check_names_an_overlap():
    problem = town(4, days=None)
    plan = Plan.from_stops(problem, [[1, 2, 3], [4]])
    history = History([check(problem, Plan.from_stops(problem, [[3, 2, 4, 1]]))], max_overlap=0.4)
    [violation] = check(problem.replace(history=history), plan).violations
    assert violation.message.startswith("1 of the 2 edges between stops are also in earlier plan 1")


def test_the_seed_is_drawn_unless_it_is_given():
    problem = town(3, history=History(spread=5))
    seeds = [
        solve(problem, iterations=1, workers=1, seed=s).settings["seed"] for s in (None, None, 1)
    ]
    assert len(set(seeds)) == 3
    assert seeds[2] == 1


def test_a_replan_keeps_the_spread_and_the_overlap():
    day, quick = (
        town(25, windows=[(0, 700)] * 26, fleet=FLEET),
        {"iterations": 3000, "workers": 1, "seed": 1},
    )
    day = day.replace(history=History([solve(day, **quick)], 25, 0.4))
    morning = solve(day.only(range(23)), **quick)
    now = float(
        np.median([time for route in morning.to_dict()["routes"] for time in route["arrivals"]])
    )
    plan = replan(day, morning, now=now, **quick).to_dict()
    assert (plan["unserved"], plan["past_violations"], plan["incidents"]) == ([], [], [])
    assert (plan["min_spread"] >= 25, plan["max_overlap"] <= 0.4) == (True, True)
