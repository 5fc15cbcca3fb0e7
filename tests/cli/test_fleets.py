"""A planner's fleet, from its sheet to the crew sheets and back."""

import csv
import json
from pathlib import Path

import pytest

from tests.fleets import FLEET, STOPS

QUICK = "--iterations", 3000, "--workers", 1, "--out", "out"
DAY = "stops.csv", "--fleet", "fleet.csv"


@pytest.fixture(autouse=True)
def _files(write):
    write(STOPS, "stops.csv"), write(FLEET, "fleet.csv")


def test_a_plan_shows_types_costs_and_breaks(run):
    """Only the truck may serve B and C. It is back by 10:30 and leaves at 13:30, after a break."""
    result = run("solve", *DAY, *QUICK, "--json")
    plan = json.loads(result.stdout)
    assert "2 × van: capacity 150" in result.stderr
    assert {(r["vehicle"], r["vehicle_type"]) for r in plan["routes"]} == {("truck", "truck")}
    assert plan["costs"] == {
        "fixed": 250,
        "distance": 2 * plan["distance"],
        "time": 0,
        "penalties": 0,
    }
    assert plan["distance"] == pytest.approx(20 + 500**0.5 + 10 + 60)
    assert plan["breaks"] == [{"vehicle": "truck", "start": 660, "end": 690}]
    rows = list(csv.DictReader(Path("out/crews.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["trip"], row["break"]) for row in rows if row["break"]] == [("1", "11:00-11:30")]
    assert {row["closed"] for row in rows if row["id"] == "A"} == {"12:00-14:00"}
    assert "Break: 11:00 to 11:30" in Path("out/map.html").read_text()
    for name in ("crews.csv", "crews.xlsx", "plan.json"):
        verdict = json.loads(run("check", *DAY[:1], f"out/{name}", *DAY[1:], "--json").stdout)
        assert (verdict["routes"], verdict["cost"]) == (plan["routes"], plan["cost"])
    assert "break" in run("check", "stops.csv", "out/plan.json").stdout


def test_the_check_names_the_rule_and_the_vehicle(run, write):
    write("vehicle,id\nVAN-1,B\nvan-2,C\nbike,A", "own.csv")
    result = run("check", *DAY[:1], "own.csv", *DAY[1:], "--json")
    faults = {each["kind"]: each["message"] for each in json.loads(result.stdout)["violations"]}
    assert result.exit_code == 1
    assert "(van-1, trip 1): B needs coin" in faults["skill"]
    assert "(van-1, trip 1): cash on board 300 is over the limit of 150" in faults["capacity"]
    assert "(van-2, trip 1): weight on board 80 is over the limit of 50" in faults["weight"]
    assert "the fleet has van-1, van-2" in faults["fleet"]


def test_a_partial_plan_gives_a_reason_for_each_stop(run, write):
    write("id,capacity,hours,max_trips\nvan,120,07:00-18:00,1", "fleet.csv")
    write(
        STOPS.replace("skills", "priority").replace("Coin", "").replace("80,", "80,1"), "stops.csv"
    )
    refusal = run("solve", *DAY, *QUICK[:4])
    assert refusal.exit_code == 1
    assert "stop B fits no vehicle: with van, it needs a capacity of at least 300" in refusal.stderr
    result = run("solve", *DAY, *QUICK, "--partial", "--json")
    unserved = {each["stop"]: each for each in json.loads(result.stdout)["unserved"]}
    assert (result.exit_code, [each["proved"] for each in unserved.values()]) == (0, [False, True])
    assert "with vehicle van, cash on board 150 is over the limit of 120" in unserved["A"]["reason"]
    assert unserved["A"]["reason"][1:] in Path("out/map.html").read_text()


def test_a_shift_puts_the_vehicles_first_unless_the_method_cannot(run, write):
    write("id,type,x,y,cash\nD,depot,0,0,0\nA,stop,9,0,1\nB,stop,0,9,1", "stops.csv")
    for flags, objective in (
        ((), "distance"),
        (("--max-duration", 100), "vehicles"),
        (("--max-duration", 100, "--objective", "distance"), "distance"),
        (("--max-duration", 100, "--algorithm", "m-cwg", "--iterations", 2), "distance"),
        (("--max-duration", 100, "--fixed-cost", 5), "cost"),
    ):
        result = run("solve", "stops.csv", *QUICK, *flags, "--overwrite", "--json")
        assert json.loads(result.stdout)["objective"] == objective
