"""Re-planning against brute force, and what must hold for any re-plan."""

import numpy as np
import pytest

from rctvrp import check, replan, solve
from tests.fleets import mixed_fleet
from tests.replans import best_rest, locked_count

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

QUICK = {"iterations": 3000, "workers": 1}


def morning_of(seed, stops, new=0):
    """A day, the plan for it without its last few stops, and a moment while that is driven."""
    for attempt in range(seed * 50, seed * 50 + 50):
        day = mixed_fleet(attempt, stops).replace(partial=True)
        known = [row for row in range(len(day.ids)) if row not in day.stop_rows[stops - new :]]
        morning = solve(day.only(known), iterations=300, workers=1)
        if sum(len(route.stops) for route in morning.plan.routes) >= max(
            (stops - new) * 0.6, 2
        ) - 1e-9 or (stops > 8 and morning.plan.routes):
            routes = morning.to_dict()["routes"]
            first, last = min(r["departure"] for r in routes), max(r["return"] for r in routes)
            return (
                day,
                morning,
                int(np.random.default_rng(seed).integers(first, 0.3 * first + 0.7 * last + 1)),
            )
    raise AssertionError


def assert_past_is_kept(problem, before, after, now):
    for old in before["routes"]:
        if count := locked_count(problem, old, now):
            [new] = (route for route in after["routes"] if route["stops"][0] == old["stops"][0])
            assert (new["vehicle"], new["departure"]) == (old["vehicle"], old["departure"])
            assert new["locked"] == min(count, len(old["stops"]))
            for key in ("stops", "arrivals", "service_starts", "cash", "deliveries"):
                assert new[key][:count] == old[key][:count]
            assert sum(new["deliveries"]) + new["undelivered"] == sum(old["deliveries"])
    assert all(route["departure"] >= now for route in after["routes"] if not route["locked"])
    assert [b for b in after["breaks"] if b["start"] < now] == [
        b for b in before["breaks"] if b["start"] < now
    ]


@pytest.mark.parametrize("seed", range(60))
def test_the_rest_of_a_tiny_day_gets_the_best_plan(seed):
    day, morning, now = morning_of(seed, 5, new=1 + seed % 2)
    before, change_cost = morning.to_dict(), seed % 3 * 20
    open_stops = [s for r in before["routes"] for s in r["stops"][locked_count(day, r, now) :]]
    if seed % 4 == 0 and open_stops and day.delivery_weights is None:
        day = day.only([row for row, stop in enumerate(day.ids) if stop != open_stops[0]])
    result = replan(day, morning, now=now, change_cost=change_cost, **QUICK)
    assert_past_is_kept(day, before, result.to_dict(), now)
    truth = best_rest(day, before, now, change_cost)
    assert result.verdict.rank == pytest.approx(truth) if truth else result.verdict.past_violations


@pytest.mark.parametrize("seed", range(25))
def test_with_nothing_changed_the_day_gets_no_worse(seed):
    day, result, now = morning_of(seed, 12)
    for moment in (0, now, now + 3, now + 11, 100):
        before, result = result, replan(day, result, now=moment, iterations=200, workers=1)
        old = *before.verdict.counts, before.cost * (1 + 1e-9)
        assert (*result.verdict.counts, result.cost) <= old
        assert not (result.verdict.past_violations or result.incidents)
        assert_past_is_kept(day, before.to_dict(), result.to_dict(), moment)
        assert check(day, result.plan).feasible


@pytest.mark.parametrize("seed", range(40))
def test_whatever_has_happened_there_is_a_plan(seed, write):
    """Crews are early or late, skip stops and find other amounts, and a vehicle breaks down."""
    day, morning, now = morning_of(seed, 12, new=2)
    random, routes = np.random.default_rng(seed), morning.to_dict()["routes"]
    delay, rows = random.integers(-3, 15), ["id,time,actual_collect"]
    for route in routes:
        for stop, start, cash in zip(
            route["stops"], route["service_starts"], route["cash"], strict=True
        ):
            if 0 <= start + delay <= now + 10 and random.random() < 0.85:
                rows.append(f"{stop},{start + delay},{cash * random.choice([1, 1, 9])}")
    progress = write("\n".join(rows).replace("time", "actual_time"), "progress.csv")
    lost = [routes[0]["vehicle"]] * (seed % 2)
    result = replan(
        day, morning, now=now + 10, progress=progress, without=lost, iterations=500, workers=1
    )
    assert (result.status, result.incidents) == ("feasible", ())
    after = result.to_dict()["routes"]
    served = {
        stop: time
        for route in after
        for stop, time in zip(route["stops"], route["service_starts"], strict=True)
    }
    reported = {row.split(",")[0]: float(row.split(",")[1]) for row in rows[1:]}
    assert {
        stop: time for stop, time in served.items() if time < now + 10 or stop in reported
    } == reported
    assert all(
        route["locked"] == len(route["stops"]) for route in after if route["vehicle"] in lost
    )
    again = replan(day, result, now=now + 20, iterations=200, workers=1)
    assert (again.status, again.incidents) == ("feasible", ())
