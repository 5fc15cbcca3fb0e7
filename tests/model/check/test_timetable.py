import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rctvrp import Plan, check
from tests.problems import departure_example, random_problem, vault


def route_of(problem, stops="AB"):
    return check(problem, Plan.from_stops(problem, [stops])).to_dict()["routes"][0]


def test_the_papers_example_leaves_between_1_and_2():
    route = route_of(departure_example())
    assert (route["departure_interval"], route["departure"]) == ([1, 2], 1)
    assert (route["arrivals"], route["service_starts"], route["return"]) == ([6, 11], [6, 11], 20)


def test_a_vehicle_that_may_wait_leaves_so_that_it_waits_least():
    route = route_of(departure_example(15, waiting=True))
    assert (route["departure_interval"], route["departure"]) == ([0, 2], 2)
    assert (route["arrivals"], route["service_starts"], route["return"]) == ([7, 12], [7, 15], 24)


def test_a_route_that_misses_a_window_has_no_interval():
    assert route_of(departure_example(13))["departure_interval"] is None


def test_without_windows_times_run_from_0_and_only_where_they_matter():
    route = route_of(vault(110).replace(objective="arrival-times"))
    assert (route["departure_interval"], route["arrivals"]) == ([0, None], [4, 6])
    assert "arrivals" not in route_of(vault(110))


@given(st.integers(0, 10**6), st.sampled_from(["windows", "waiting"]))
def test_the_interval_holds_exactly_the_departures_that_keep_the_windows(seed, twist):
    problem = random_problem(seed, 3, [twist])
    depot, stops = problem.depot_rows[0], problem.stop_rows[:2]

    def keeps(departure):
        clock, here = departure, depot
        for there in (*stops, depot):
            clock += problem.service[here] + problem.distances[here, there]
            opens, closes = problem.windows[there]
            clock, here = max(clock, opens) if problem.waiting else clock, there
            if not opens <= clock <= closes:
                return False
        return departure >= problem.windows[depot, 0]

    earliest, latest = route_of(problem, stops)["departure_interval"] or (math.inf, math.inf)
    for departure in (*range(0, 400, 7), earliest - 1e-6, earliest + 1e-6, latest + 1e-6):
        assert keeps(departure) == (earliest <= departure <= latest < math.inf)


def test_a_departure_that_fits_only_within_the_slack_is_still_an_interval():
    earliest, latest = route_of(departure_example(12 + 1e-9))["departure_interval"]
    assert earliest == latest == pytest.approx(2)
