"""`rctvrp compare`, and the audit of what was driven."""

import json

import pandas as pd
import pytest
from openpyxl import load_workbook

import rctvrp
from tests.pages.day import FLEET, OLD_PLAN, PLAN, STOPS

RULES = "--fleet", "fleet.csv", "--max-wait", 60, "--turnaround", 10, "--skip-impossible"
DRIVEN = """vehicle,trip,id,actual_time,actual_amount
Ann,1,V,08:00,
Ann,1,A1,08:10,31337
Ann,1,A2,09:00,
Ann,1,V,09:30,
Ann,2,A3,13:10,
<b>/Bob,1,B1,,
<b>/Bob,1,B2,,
"""


@pytest.fixture(autouse=True)
def _files(write):
    write(STOPS, "stops.csv"), write(FLEET, "fleet.csv")
    write(PLAN, "plan.csv"), write(OLD_PLAN, "old.csv")


@pytest.fixture
def compare(run):
    def compare(*plans):
        result = run("compare", "stops.csv", *plans, *RULES, "--json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return compare


def test_each_plan_is_as_check_gives_it(run, compare):
    document = compare("old.csv", "plan.csv")
    for name, plan in zip(("old.csv", "plan.csv"), document["plans"], strict=True):
        checked = json.loads(run("check", "stops.csv", name, *RULES, "--json").stdout)
        assert plan == checked | {"hours": plan["hours"]}
        days = [[r for r in plan["routes"] if r["vehicle"] == v] for v in ("Ann", "<b>/Bob")]
        minutes = sum(day[-1]["return"] - day[0]["departure"] for day in days)
        assert plan["hours"] == pytest.approx(minutes / 60)
        assert plan["costs"]["distance"] == pytest.approx(plan["distance"])
    assert document["plans"][0]["routes"][0]["arrivals"][2] is None  # of the stop that is gone
    assert [tuple(change.values()) for change in document["changes"]] == [
        ("B1", "moved", "Ann", "<b>/Bob"),
        ("gone", "cancelled", "Ann", None),
        ("A2", "moved", "<b>/Bob", "Ann"),
        ("A3", "new", None, "Ann"),
    ]


def test_the_workbook_has_the_peaks_beside_the_limits_and_both_maps(run, write):
    write(OLD_PLAN.replace("gone", "=1+1"), "old.csv")
    run(
        "compare",
        "stops.csv",
        "old.csv",
        "plan.csv",
        *RULES,
        "--date",
        "2027-03-01",
        "--export",
        "c.xlsx",
    )
    book = load_workbook("c.xlsx")
    assert "2027-03-01" in book["Totals"]["A2"].value
    trip = next(row for row in book["Plan A, trips"].values if row[0] == "Ann")
    assert (trip[6], trip[7], trip[9], trip[-1]) == (89_058, 88_888, 444_444, "broken")
    assert len(book["Maps"]._charts) == 2
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_the_rules_are_those_that_a_plan_records(run):
    run("solve", "stops.csv", *RULES, "--iterations", 100, "--workers", 1, "--out", "out")
    for plans in (("old.csv", "out/plan.json"), ("out/plan.json", "old.csv")):
        assert "over the limit of 88,888" in run("compare", "stops.csv", *plans).stdout


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("", "", None),
        ("A1,08:10", "A1,08:31", "A1 is served at 08:31, 1 min after it closes at 08:30"),
        ("A2,09:00", "A2,8:45 am", "A2 is served at 08:45, 15 min before it opens at 09:00"),
        ("V,08:00", "V,06:40", "it leaves at 06:40, 20 min before the depot opens at 07:00"),
        ("A3,13:10,", "A3,13:10,\nAnn,2,V,00:30,", "it is back at 24:30, 330 min after the depot"),
        ("A3,13:10,", "A3,13:10,\nAnn,2,B1,14:00,80000", "cash on board 96,180 is over the limit"),
        ("V,09:30", "V,12:45", "has no room for a break"),
        ("V,09:30", "V,13:05", "its vehicle is ready at 13:15"),
        ("B2,,", 'B2,,"21,000"', "cash on board 78,721 is over the limit of 77,777 by 944"),
        ("A2,09:00,", "A2,09:00,90000", "cash on board 121,337 is over the limit"),
    ],
)
def test_a_plan_is_scored_as_it_was_driven(run, write, compare, old, new, fault):
    [plan] = compare(driven := write(DRIVEN.replace(old, new), "driven.csv"))["plans"]
    messages = [violation["message"] for violation in plan["violations"]]
    assert any(fault in message for message in messages) if fault else not messages
    assert run("check", "stops.csv", driven, *RULES).exit_code == bool(fault)
    if not fault:
        first = plan["routes"][0]
        assert (first["departure"], first["service_starts"], first["return"]) == (
            480,
            [490, 540],
            570,
        )


def test_stops_are_taken_in_the_order_of_their_actual_times(write, compare):
    driven = DRIVEN.replace("B1,,", "B1,11:00,").replace("B2,,", "B2,10:00,")
    assert compare(write(driven, "driven.csv"))["plans"][0]["routes"][2]["stops"] == ["B2", "B1"]


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
@pytest.mark.parametrize("seed", range(3))
def test_a_plan_that_is_driven_to_the_minute_keeps_every_rule(run, seed):
    """Its crew sheets have rounded times, and many of its limits are tight."""
    run("generate", "D", "day.csv", "--stops", 25, "--seed", seed)
    problem = rctvrp.read("day.csv", capacity=90_000, max_duration="3h", turnaround=15)
    result = rctvrp.solve(problem, iterations=2000, workers=1, out="out")
    rows = pd.read_csv("out/crews.csv", dtype=str)
    times = rows["start of service"].fillna(rows.arrival).fillna(rows.departure)
    rows.assign(actual_time=times).to_csv("driven.csv", index=False)
    [verdict] = rctvrp.compare(problem, "driven.csv").plans
    assert all(route.record.departure and route.record.back for route in verdict.plan.routes)
    assert verdict.violations == ()
    assert verdict.working_time == pytest.approx(result.verdict.working_time, abs=verdict.vehicles)


def test_a_visit_that_is_typed_after_closing_fails_the_check(run, write):
    typed = write(DRIVEN.replace("actual_time", "Arrival").replace("08:10", "09:15"), "typed.csv")
    result = run("check", "stops.csv", typed, *RULES)
    assert result.exit_code == 1
    assert "the sheet has A1 at 09:15, 45 min after it closes at 08:30" in result.stdout


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("08:10", "soon", "row 3, column actual_time: the time of A1 is not a time"),
        ("V,09:30", "V,07:30", "trip 1: the actual times of its stops are not between"),
        ("31337", "-5", "row 3, column actual_amount: the amount of A1"),
    ],
)
def test_a_wrong_cell_is_named(run, write, old, new, cause):
    result = run("compare", "stops.csv", write(DRIVEN.replace(old, new), "driven.csv"), *RULES)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_a_file_that_is_compared_is_not_overwritten(run):
    run("check", "stops.csv", "plan.csv", *RULES, "--export", "own.xlsx")
    result = run("compare", "stops.csv", "own.xlsx", *RULES, "--export", "own.xlsx", "--overwrite")
    assert (result.exit_code, load_workbook("own.xlsx").active.title) == (2, "Crews")


def test_a_vehicle_that_the_fleet_lacks_has_no_cost_to_save(run, write):
    write("id,fixed_cost\nAnn,100\nCy,100", "fleet.csv")
    result = run("compare", "stops.csv", "plan.csv", *RULES)
    assert "costs are blank if the fleet lacks one of its vehicles" in result.stdout
