"""`--history`, `--spread`, `--max-overlap` and `--alternatives`."""

import json
from pathlib import Path

import pytest

from tests.cli.test_replan import STOPS

QUICK = "--speed", 60, "--iterations", 1000, "--workers", 1, "--json"
APART = "--spread", 30, "--max-overlap", 0.5


@pytest.fixture(autouse=True)
def _monday(run, write):
    run("solve", write(STOPS, "stops.csv"), *QUICK, "--out", "monday")


def times_of(plan):
    return {
        s: t
        for route in plan["routes"]
        for s, t in zip(route["stops"], route["arrivals"], strict=True)
    }


@pytest.mark.parametrize("name", ["plan.json", "crews.xlsx", "crews.csv"])
def test_tuesday_differs_from_monday(run, write, name):
    stops = write(STOPS.replace("E,stop", "F,stop"), "tuesday.csv")
    plan = json.loads(
        run("solve", stops, "--history", f"monday/{name}", *APART, *QUICK, "--out", "out").stdout
    )
    before, after = times_of(json.loads(Path("monday/plan.json").read_text())), times_of(plan)
    assert plan["min_spread"] == pytest.approx(min(abs(after[s] - before[s]) for s in "ABCD"))
    assert (plan["min_spread"] >= 30, plan["max_overlap"] <= 0.5, plan["narrow"]) == (
        True,
        True,
        [],
    )
    assert (
        json.loads(run("check", stops, "out/plan.json", "--json").stdout)["routes"]
        == plan["routes"]
    )
    compared = json.loads(
        run("compare", stops, "monday/plan.json", "out/plan.json", "--json").stdout
    )
    likeness = compared["likeness"]
    assert (likeness["stops"], likeness["within_30"], likeness["overlap"]) == (
        4,
        0,
        plan["max_overlap"],
    )
    assert "spread" not in {each["kind"] for each in compared["plans"][0]["violations"]}


@pytest.mark.parametrize("name", ["plan.json", "crews.csv"])
def test_a_stated_departure_is_binding(run, name):
    flags = "--speed", 60, "--history", "monday/plan.json", "--spread", 30, "--json"
    verdict = json.loads(run("check", "stops.csv", f"monday/{name}", *flags).stdout)
    assert {each["kind"] for each in verdict["violations"]} == {"spread"}
    assert verdict["min_spread"] == 0
    verdict = json.loads(run("check", "stops.csv", "monday/plan.sol", *flags).stdout)
    assert verdict["routes"][0]["departure_interval"][0] == verdict["routes"][0]["departure"] == 510


def test_a_column_overrides_the_spread(run, write):
    rows = [
        f"{row},{own}"
        for row, own in zip(STOPS.split(), ["spread", "", "2h", 0, "", "", 999], strict=True)
    ]
    plan = json.loads(
        run(
            "solve",
            write("\n".join(rows), "s.csv"),
            "--history",
            "monday/plan.json",
            "--spread",
            30,
            *QUICK,
        ).stdout
    )
    before, after = times_of(json.loads(Path("monday/plan.json").read_text())), times_of(plan)
    assert (after["A"] - before["A"] >= 120, after["E"], plan["narrow"]) == (
        True,
        pytest.approx(1020),
        ["E"],
    )


def test_alternatives_go_into_numbered_folders(run):
    document = json.loads(
        run("solve", "stops.csv", *APART, "--alternatives", 3, *QUICK, "--out", "out").stdout
    )
    assert [
        plan["min_spread"] is None or plan["min_spread"] >= 30 for plan in document["alternatives"]
    ] == [True] * 3
    Path("out").rename("moved")
    verdict = json.loads(run("check", "stops.csv", "moved/3/plan.json", "--json").stdout)
    assert (verdict["status"], verdict["routes"]) == (
        "feasible",
        document["alternatives"][2]["routes"],
    )


def test_a_history_without_times_gives_no_spread(run):
    result = run("solve", "stops.csv", "--history", "monday/plan.sol", "--spread", 30)
    assert (result.exit_code, "monday/plan.sol states no times" in result.stderr) == (2, True)
