"""`rctvrp replan` and `--lock`, on a line where the figures can be worked out by hand."""

import json
from pathlib import Path

import pytest

from rctvrp import InputError, Jobs
from rctvrp.runner.jobs.head import Head

# At 60 km an hour, each step along the line takes ten minutes, and so does each service.
STOPS = """id,type,x,y,cash,deliver,hours,service
V,depot,0,0,0,0,08:00-18:00,0
A,stop,10,0,100,0,08:00-17:00,10
B,stop,20,0,0,40,08:00-17:00,10
C,stop,30,0,0,30,08:00-17:00,10
D,stop,-10,0,50,0,08:00-17:00,10
E,stop,-20,0,0,20,08:00-17:00,10
"""
OWN = "vehicle,id\nAnn,A\nAnn,B\nAnn,C\nBob,D\nBob,E\n"  # at 08:10, 08:30 and 08:50
RULES = "--speed", 60, "--capacity", 250, "--vehicles", 3, "--objective", "distance"
QUICK = "--iterations", 1000, "--workers", 1, "--out", "out", "--overwrite"


@pytest.fixture(autouse=True)
def _morning(run, write):
    run("check", write(STOPS, "stops.csv"), write(OWN, "own.csv"), *RULES, "--export", "plan.json")


@pytest.fixture
def replan(run, write):
    def replan(now, *flags, stops=STOPS, plan="plan.json"):
        result = run(
            "replan", write(stops, "now.csv"), plan, "--now", now, *flags, *QUICK, "--json"
        )
        assert result.exit_code == 0, result.stderr
        document = json.loads(result.stdout)
        checked = json.loads(run("check", "now.csv", "out/plan.json", "--json").stdout)
        assert (checked["status"], checked["routes"]) == ("feasible", document["routes"])
        days = {}
        for route in document["routes"]:
            days.setdefault(route["vehicle"], []).append(route)
        return document, days, result.stderr.splitlines()

    return replan


@pytest.mark.parametrize(
    ("now", "locked"), [("08:00", 0), ("08:05", 1), ("8:15", 1), ("08:25", 2), ("10:00", 3)]
)
def test_what_has_begun_is_locked_and_so_is_the_stop_ahead(replan, now, locked):
    plan, days, lines = replan(now, "--change-cost", 1000)
    assert (days["Ann"][0]["locked"], plan["changes"], plan["cost"]) == (locked, [], 100)
    assert lines[-1] == "No crew needs a new page."


def test_a_new_collection_joins_a_trip_under_way_and_a_new_delivery_cannot(replan):
    stops = STOPS + "N,stop,25,0,5,0,08:00-17:00,10\nM,stop,-15,0,0,5,08:00-17:00,10\n"
    plan, days, lines = replan("08:15", stops=stops)
    assert "N" in days["Ann"][0]["stops"]
    [own] = (route for route in plan["routes"] if "M" in route["stops"])
    assert (own["stops"], own["departure"] >= 495) == (["M"], True)
    assert {(each["stop"], each["kind"]) for each in plan["changes"]} == {
        ("N", "new"),
        ("M", "new"),
    }
    assert lines[-1].startswith("These crews need a new page:")
    assert "This page is from 08:15" in Path("out/crews/Ann.html").read_text()


def test_a_cancelled_delivery_stays_on_board_and_goes_home(replan):
    plan, days, _ = replan("08:15", stops=STOPS.replace("C,stop,30,0,0,30,08:00-17:00,10\n", ""))
    [route] = days["Ann"]
    assert (route["undelivered"], route["risk"]) == (30, 70 * 10 + 170 * 10 + 130 * 20)
    assert plan["changes"] == [{"stop": "C", "kind": "cancelled", "from": "Ann", "to": None}]
    assert "Return with undelivered cash" in Path("out/crews/Ann.html").read_text()


def test_the_risk_that_has_been_run_counts(replan):
    """Ann's trip would have 700 + 1,700 + 1,300 + 3,000, and N would add 250 at the least."""
    stops = STOPS + "N,stop,25,0,10,0,08:00-17:00,10\n"
    for threshold, joins in ((6950, True), (6949, False)):
        _, days, _ = replan("08:35", "--risk-threshold", threshold, stops=stops)
        assert ("N" in days["Ann"][0]["stops"]) == joins


def test_the_cash_of_a_lost_vehicle_is_collected_and_its_deliveries_are_loaded_again(replan, run):
    plan, days, lines = replan("08:25", "--without", "ann")
    [lost] = days["Ann"]
    assert (lost["stops"], lost["broke_down"], lost["length"], lost["undelivered"]) == (
        ["A"],
        True,
        10,
        70,
    )
    amounts = {
        s: cash for r in plan["routes"] for s, cash in zip(r["stops"], r["cash"], strict=True)
    }
    assert amounts["cash of Ann"] == 170
    assert all(not route["locked"] for route in plan["routes"] if {"B", "C"} & {*route["stops"]})
    assert any("collects the cash of vehicle Ann" in line for line in lines)
    Path("out/plan.json").rename("second.json")
    later, days, _ = replan("09:00", plan="second.json")
    assert (days["Ann"], later["cost"] <= plan["cost"], later["unserved"]) == ([lost], True, [])
    compared = json.loads(run("compare", "stops.csv", "plan.json", "second.json", "--json").stdout)
    assert [each["status"] for each in compared["plans"]] == ["feasible", "feasible"]


def test_cash_that_no_vehicle_may_carry_is_listed(replan, write):
    progress = write("id,time,amount\nA,08:10,900", "progress.csv")
    plan, _, lines = replan("08:25", "--without", "Ann", "--progress", progress)
    assert [each["stop"] for each in plan["unserved"]] == ["cash of Ann"]
    assert any("No vehicle can collect the cash of vehicle Ann" in line for line in lines)


def test_what_has_happened_is_reported_and_the_rest_is_planned(replan, write):
    progress = write("Stop ID;Time;Amount\nA;8:40;300\nD;08:10;\nE;;\n", "progress.csv")
    plan, days, _ = replan(
        "08:45", "--progress", progress, stops=STOPS + "N,stop,25,0,45,0,08:00-17:00,10\n"
    )
    ann, bob = days["Ann"][0], days["Bob"][0]
    assert (ann["stops"][0], ann["service_starts"][0], ann["cash"][0]) == ("A", 520, 300)
    assert (ann["peak_cash"], {"B", "C"} <= {*ann["stops"]}) == (370, True)
    assert bob["service_starts"][:2] == [490, 525]  # it has not yet served E
    assert ([each["kind"] for each in plan["past_violations"]], plan["unserved"]) == (
        ["capacity"],
        [],
    )


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,08:10\nZ,08:11", "row 3, column id: the plan has no stop Z"),
        ("A,09:01", "row 2, column time: A is served at 09:01, which is after --now 09:00"),
        ("A,08:10\nA,08:12", "row 3, column id: A is also in row 2"),
        ("A,early", "row 2, column time: the time of A is not a time"),
    ],
)
def test_progress_that_contradicts_the_plan_is_refused(run, write, rows, cause):
    progress = write(f"id,time\n{rows}", "progress.csv")
    result = run("replan", "stops.csv", "plan.json", "--now", "09:00", "--progress", progress)
    assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr


def test_a_sheet_of_progress_may_be_empty(replan, write):
    _, days, _ = replan("08:20", "--progress", write("id,time\n", "progress.csv"))
    assert days["Ann"][0]["service_starts"][0] == 500


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("plan.json", "--now", "08:25"), "B has no row, but is locked"),
        (("plan.json", "--now", "8"), "--now 8: write the time as 11:00 is"),
        (("plan.json",), "--now is missing"),
        (("plan.json", "--now", "08:05", "--without", "Cy"), "there is no vehicle Cy"),
        (("own.csv", "--now", "08:05"), "replan needs a plan.json"),
    ],
)
def test_bad_input_is_refused(run, write, words, cause):
    stops = write(STOPS.replace("B,stop,20,0,0,40,08:00-17:00,10\n", ""), "now.csv")
    result = run("replan", stops, *words)
    assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr


def test_a_plan_of_the_first_release_takes_its_amounts_from_the_stops(replan, write):
    plan = json.loads(Path("plan.json").read_text())
    for route in plan["routes"]:
        del route["cash"], route["deliveries"]
    old = write(json.dumps(plan), "old.json")
    assert replan("08:25", plan=old)[1] == replan("08:25")[1]


def test_a_risk_level_keeps_the_mornings_threshold(run, replan):
    morning = json.loads(
        run("solve", "stops.csv", *RULES, "--risk-level", 9, *QUICK, "--json").stdout
    )
    plan, _, _ = replan(
        "08:15", plan="out/plan.json", stops=STOPS + "N,stop,90,0,200,0,08:00-17:00,10\n"
    )
    assert plan["risk_threshold"] == morning["risk_threshold"]


def test_a_locked_day_stays_as_it_is(run, write):
    own = write("vehicle,id\nAnn,C\nAnn,E\nAnn,A\nBob,B\nCy,D\nCy,gone", "own.csv")
    words = "solve", "stops.csv", *RULES, *QUICK, "--initial", own, "--json"
    routes = json.loads(run(*words, "--lock", "ann").stdout)["routes"]
    assert [(r["stops"], r["locked"]) for r in routes if r["vehicle"] == "Ann"] == [
        (["C", "E", "A"], 3)
    ]
    assert sorted(stop for route in routes for stop in route["stops"]) == [*"ABCDE"]
    for vehicles, cause in (
        ("Ann,Cy", "the day of vehicle Cy breaks a rule"),
        ("Di", "has no vehicle Di"),
    ):
        assert cause in run(*words, "--lock", vehicles).stderr


@pytest.mark.parametrize(
    "header", ["id,actual_time,amount", "id,time,Sum", "id,time,actual_amount"]
)
def test_a_vehicle_that_is_over_its_cap_collects_nothing_more(replan, write, header):
    progress = write(f"{header}\nA,08:10,300\n", "progress.csv")
    stops = (
        STOPS + "N,stop,30,0,20,0,08:00-17:00,10\n"
    )  # after the deliveries, 320 would be on board
    _, days, _ = replan("08:25", "--progress", progress, stops=stops)
    assert (days["Ann"][0]["cash"][0], days["Ann"][0]["stops"]) == (300, ["A", "B", "C"])


def test_the_check_refuses_a_collection_by_a_vehicle_that_is_over_its_cap(replan, run, write):
    progress = write("id,time,amount\nA,08:10,300\n", "progress.csv")
    replan("08:25", "--progress", progress, stops=STOPS + "N,stop,30,0,20,0,08:00-17:00,10\n")
    own = write(OWN.replace("Bob,D", "Ann,N\nBob,D"), "own.csv")
    checked = run("check", "now.csv", own, *RULES, "--past", "out/plan.json", "--json")
    assert "capacity" in [each["kind"] for each in json.loads(checked.stdout)["violations"]]


@pytest.mark.parametrize(("row", "cash"), [("", 120), ("A,08:10,130", 130)])
def test_what_was_reported_before_still_holds(replan, write, row, cash):
    replan("08:25", "--progress", write("id,time,amount\nA,08:10,120\n", "first.csv"))
    Path("out/plan.json").rename("second.json")
    progress = write(f"id,time,amount\nB,08:32,\n{row}\n", "second.csv")
    _, days, _ = replan("08:35", "--progress", progress, plan="second.json")
    assert (days["Ann"][0]["stops"][:2], days["Ann"][0]["cash"][0]) == (["A", "B"], cash)


def test_a_trip_that_has_left_does_not_vanish_with_its_stops(run, write):
    stops = write("".join(x for x in STOPS.splitlines(True) if x[0] not in "DE"), "now.csv")
    progress = write("id,time\n", "progress.csv")
    result = run("replan", stops, "plan.json", "--now", "08:05", "--progress", progress)
    assert (result.exit_code, "D has no row" in result.stderr) == (2, True)


def test_a_plan_may_not_replace_its_own_history(run):
    assert run("solve", "stops.csv", *RULES, *QUICK).exit_code == 0
    result = run("solve", "stops.csv", *RULES, *QUICK, "--history", "out/plan.json", "--spread", 5)
    assert (result.exit_code, "is in the history" in result.stderr) == (2, True)


def test_nor_may_the_plan_of_a_job(run, monkeypatch):
    assert run("solve", "stops.csv", *RULES, *QUICK).exit_code == 0
    monkeypatch.setattr(Head, "__init__", lambda self, _: setattr(self, "url", "http://head"))
    with pytest.raises(InputError, match="is in the history"):
        Jobs().solve(
            "stops.csv",
            speed=60,
            capacity=250,
            history=["out/plan.json"],
            spread=5,
            out="out",
            overwrite=True,
        )
