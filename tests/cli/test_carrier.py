"""A planner's day, from the sheet to the crew sheets and back."""

import csv
import json
import re
from datetime import timedelta
from pathlib import Path

import pytest
from openpyxl import load_workbook

from rctvrp import stored_plan
from rctvrp.runner.distributed import cluster
from tests.days import SHEET

LIMITS = "--capacity", 1_200_000, "--max-duration", "8h", "--turnaround", 15
QUICK = "--iterations", 3000, "--workers", 1, "--out", "out"


@pytest.fixture
def sheet(write):
    return write(SHEET, "stops.csv")


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_crew_sheets_hold_the_plan_and_keep_text_as_text(run, sheet):
    result = run("solve", sheet, *LIMITS, *QUICK, "--json")
    for part in ("in km", "30 km an hour", "No vehicle waits", "longest day 480 min"):
        assert part in result.stderr
    plan, rows = json.loads(result.stdout), rows_of("out/crews.csv")
    stops = [stop for route in plan["routes"] for stop in route["stops"]]
    assert [row["id"] for row in rows if row["id"] != "V"] == stops
    by_id = {row["id"]: row for row in rows}
    assert (by_id["012"]["name"], by_id["3"]["cash on board"]) == ("'=1+1", "1200000")
    assert "13:00" <= by_id["3"]["arrival"] <= "14:30"
    cells = {row[3].value: row for row in load_workbook("out/crews.xlsx").active}
    assert (cells["012"][4].value, cells["012"][4].data_type) == ("=1+1", "s")
    assert cells["007"][11].value == timedelta(hours=8.5)
    features = json.loads(Path("out/routes.geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"][0] == [4.35, 50.85]
    assert {route.vehicle for route in stored_plan("out", plan["run_id"]).routes} == {"1"}
    for name in ("crews.csv", "crews.xlsx", "plan.json"):
        verdict = json.loads(run("check", sheet, f"out/{name}", *LIMITS, "--json").stdout)
        assert verdict["routes"] == plan["routes"]


def test_amounts_can_be_hidden(run, sheet):
    run("solve", sheet, *LIMITS, *QUICK, "--hide-amounts")
    rows = {row["id"]: row for row in rows_of("out/crews.csv")}
    assert (rows["007"]["action"], rows["012"]["action"]) == ("collect", "deliver")
    assert list(rows["V"])[-1] == "slack"
    assert load_workbook("out/crews.xlsx").active.max_column == len(rows["V"])


def test_a_planners_own_plan_is_scored_exported_and_improved(run, sheet, write):
    own = write("Truck;Trip;Stop\nAnn;1;7\n;2;12\nBob;1;3\n", "own.csv")
    verdict = json.loads(run("check", sheet, own, "--json", "--export", "own.xlsx").stdout)
    assert [(r["vehicle"], r["stops"]) for r in verdict["routes"]] == [
        *(("Ann", ["007"]), ("Ann", ["012"]), ("Bob", ["3"]))
    ]
    result = json.loads(run("solve", sheet, "--initial", "own.xlsx", *QUICK, "--json").stdout)
    assert result["cost"] < result["initial_cost"] == verdict["cost"]
    late = run("check", sheet, write("vehicle,trip,id\n1,1,3\n1,2,007\n2,1,012", "late.csv"))
    assert late.exit_code == 1
    assert (
        "(vehicle 1, trip 2): it must leave by 11:57, but its vehicle is ready at 13:1"
        in late.stdout
    )


def test_impossible_stops_can_be_skipped(run, sheet):
    refused = run("solve", sheet, "--capacity", 50_000, *QUICK)
    assert (refused.exit_code, "--skip-impossible" in refused.stderr) == (1, True)
    assert not Path("out/crews.csv").exists()
    flags = "--capacity", 50_000, "--skip-impossible"
    result = json.loads(run("solve", sheet, *flags, *QUICK, "--overwrite", "--json").stdout)
    assert [(each["stop"], each["proved"]) for each in result["unserved"]] == [("3", True)]
    assert "needs a capacity" in load_workbook("out/crews.xlsx")["Left out"]["A1"].value
    assert run("check", sheet, "out/plan.sol", *flags).exit_code == 0


def test_waiting_is_suggested_where_it_rescues_a_plan(run, write):
    rows = "id,type,x,y,cash,opens,closes\nV,depot,0,0,0,,\nA,,50,0,1,60,60\nB,,51,0,1,90,90\n"
    words = "solve", write(rows, "stops.csv"), "--vehicles", 1, *QUICK, "--overwrite"
    result = run(*words)
    assert (result.exit_code, "add --max-wait" in result.stderr) == (1, True)
    assert "run rctvrp front" in result.stderr
    assert run(*words, "--waiting").exit_code == 0


def test_each_plan_of_a_front_becomes_crew_sheets(run):
    run("generate", "D", "day.csv", "--stops", 12)
    reading = "--matrix", "day-roads.csv", "--max-duration", "8h", "--vehicles", 3
    front = json.loads(run("front", "day.csv", *reading, *QUICK, "--json").stdout)["front"]
    assert len(front) > 3
    for index in (0, len(front) - 1):
        run("choose", "out", "--point", index, "--export", f"{index}.xlsx")
        verdict = json.loads(run("check", "day.csv", f"{index}.xlsx", *reading, "--json").stdout)
        assert (verdict["status"], verdict["routes"]) == ("feasible", front[index]["routes"])
    assert "Vehicles" in run("choose", "out").stdout


def test_without_ray_one_worker_searches(run, sheet, monkeypatch):
    def fail(*_):
        raise ImportError("No module named 'ray'")

    monkeypatch.setattr(cluster, "connect", fail)
    result = run("solve", sheet, *LIMITS, "--iterations", 100, "--workers", 2, "--json")
    assert "Ray cannot start (No module named 'ray')" in result.stderr
    assert len(json.loads(result.stdout)["workers"]) == 1


def test_check_uses_the_rules_that_the_plan_was_made_with(run, sheet, write):
    run("solve", sheet, *LIMITS, *QUICK)
    plan = json.loads(Path("out/plan.json").read_text())
    plan["routes"] = [{"stops": ["007", "012", "3"]}]
    edited = write(json.dumps(plan), "edited.json")
    assert run("check", sheet, edited, "--waiting").exit_code == 1
    assert run("check", sheet, edited, "--waiting", "--capacity", "1,500,000").exit_code == 0
    assert run("check", sheet, edited, "--waiting", "--flags-only").exit_code == 0


def test_vehicles_keep_their_names_from_the_initial_plan(run, sheet, write):
    own = write("van,id\nZoe,012\nZoe,007\nAnn,3\n", "own.csv")
    flags = "--initial", own, "--capacity", 1_200_000, "--max-duration", "1h", "--json"
    routes = json.loads(run("solve", sheet, *flags, *QUICK).stdout)["routes"]
    vehicles = {stop: route["vehicle"] for route in routes for stop in route["stops"]}
    assert (vehicles["007"], vehicles["3"]) == ("Zoe", "Ann")


@pytest.mark.parametrize(("closes", "departure"), [("", r"'\+0:00"), ("17:00", r"(0[89]|1\d):")])
def test_crews_are_not_sent_out_at_midnight(run, write, closes, departure):
    rows = f"V,depot,50.85,4.35,0,\nA,,50.86,4.36,5,{closes}\nB,,50.84,4.33,5,\n"
    run(
        "solve", write(f"id,type,lat,lon,cash,closes\n{rows}", "stops.csv"), "--capacity", 5, *QUICK
    )
    assert re.match(departure, rows_of("out/crews.csv")[0]["departure"])


def test_a_stop_that_is_days_away_is_refused(run, write):
    path = write(SHEET.replace("06:00,20:00", ",") + "9,stop,,4.3,50.8,1,0,,,\n", "stops.csv")
    result = run("solve", path, *QUICK)
    assert (result.exit_code, "--accept far-stops" in result.stderr) == (2, True)
    assert run("solve", path, *QUICK, "--accept", "far-stops").exit_code == 0


def test_no_vehicle_works_for_more_than_24_hours(run, write):
    rows = "".join(f"{n},,52.{n},4.35,1\n" for n in range(6))
    path = write(f"id,type,lat,lon,cash\nV,depot,50.85,4.35,0\n{rows}", "stops.csv")
    plan = json.loads(run("solve", path, "--capacity", 1, *QUICK, "--json").stdout)
    assert len({route["vehicle"] for route in plan["routes"]}) == 3


def test_a_plane_gets_no_geojson(run, write):
    run("solve", write("id,type,x,y,cash\nV,depot,0,0,0\nA,,300,400,1", "stops.csv"), *QUICK)
    assert (Path("out/map.html").exists(), Path("out/routes.geojson").exists()) == (True, False)
