"""A planner's own plan, and what the check says of it."""

import pytest

from rctvrp import InputError, check, read, read_plan

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

EARLY_AND_LATE = "cash,opens,closes", "0,,", "1,08:00,09:00", "1,14:00,15:00"
AT_ONCE = "cash,opens,closes", "0,,", "1,08:00,08:01", "1,08:00,08:01"


@pytest.fixture
def plan(write):
    return lambda content, problem: read_plan(write(content, "plan.csv"), problem)


@pytest.mark.parametrize("content", ["route,trip,id\nN,1,A\nS,1,B", "van,trip,id\n1,1,A\n,,D\n,,B"])
def test_a_plan_keeps_its_trips_apart(two_stops, plan, content):
    routes = plan(content, two_stops("cash", 0, 1, 1)).routes
    assert [route.stops for route in routes] == [("A",), ("B",)]


@pytest.mark.parametrize(
    "rows", ["1,morning,A\n1,afternoon,B", "1,Trip 10,B\n1,Trip 9,A", "1,1b,B\n1,1a,A"]
)
def test_trips_are_driven_in_the_users_order(two_stops, plan, rows):
    problem = two_stops(*EARLY_AND_LATE)
    assert check(problem, plan(f"van,trip,id\n{rows}", problem)).feasible


def test_one_van_is_not_in_two_places_however_it_is_spelt(two_stops, plan):
    problem = two_stops(*AT_ONCE)
    for own in (problem, problem.replace(days=None)):
        fault, _ = check(own, plan("van,trip,id\nVan 1,1,A\nvan1,2,B", own)).violations
        assert "Van 1, trip 2" in fault.message


def test_every_late_stop_is_listed_with_its_minutes(two_stops, plan):
    problem = two_stops("cash,opens,closes", "0,08:00,", "1,,08:01", "1,,08:02")
    first, second = check(problem, plan("van,id\nAnn,A\nAnn,B", problem)).violations
    assert all("Ann" in fault.message and " min" in fault.message for fault in (first, second))
    assert ("A is reached at 08:04, 2.6 min" in first.message, "B is" in second.message) == (
        True,
        True,
    )


def test_routes_without_vehicles_get_a_real_assignment(write, plan):
    """Trips of 6, 6, 4 and 4 minutes fit two days of 10 only if they are paired unlike."""
    rows = "".join(f"{name},,{x},0,1\n" for name, x in zip("ABCE", (2, 2, 3, 3), strict=True))
    stops = write(f"id,type,x,y,cash\nD,depot,0,0,0\n{rows}", "stops.csv")
    problem = read(stops, max_duration="10min", vehicles=2)
    assert check(problem, plan("route,id\n1,A\n2,B\n3,C\n4,E", problem)).vehicles == 2


def test_a_blank_depot_is_not_the_depot_0(write, plan):
    problem = read(write("id,type,x,y,cash\n0,depot,0,0,0\n9,depot,5,5,0\nA,,1,1,1", "stops.csv"))
    with pytest.raises(InputError, match="must name its own"):
        plan("route,id,depot\n1,A,", problem)


@pytest.mark.parametrize(
    ("content", "stops"),
    [
        ("Vehicle no,trip,id\nV1,1,A\nV2,1,B", [("A",), ("B",)]),
        ("Truck name,Trip ID,id\nV1,1,A\nV1,2,B", [("A",), ("B",)]),
        ("van,Stop no,id\nV1,2,A\nV1,1,B", [("B", "A")]),
        ("van,Stop no,id\nV1,907,A\nV1,412,B", [("A", "B")]),
    ],
)
def test_other_headings_of_a_plan(two_stops, plan, content, stops):
    assert [route.stops for route in plan(content, two_stops("cash", 0, 1, 1)).routes] == stops
