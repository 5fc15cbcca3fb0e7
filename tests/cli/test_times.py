"""The commands on problems with time windows, and with arrival times as the objective."""

import json
from pathlib import Path

import pytest

from rctvrp import read
from tests.problems import SOLOMON, table

QUICK = "--workers", 1, "--iterations", 500


@pytest.mark.parametrize(("flags", "cost"), [((), 18), (("--no-waiting",), 28)])
def test_both_readings_are_solved_and_stored(run, write, flags, cost):
    result = json.loads(run("solve", write(SOLOMON), *flags, *QUICK, "--json", "--out", "o").stdout)
    assert (result["cost"], result["waiting"]) == (cost, not flags)
    visits = table(Path("o"), "visits")
    assert visits.service_start[visits.stop == "2"].tolist() == [15]
    intervals = visits[visits.position == 0][["earliest_departure", "latest_departure"]]
    assert intervals.to_numpy().tolist() == [r["departure_interval"] for r in result["routes"]]
    assert table(Path("o")).waiting.tolist() == [not flags]


def test_the_table_shows_the_departure_and_the_arrivals(run, write):
    shown = run("check", write(SOLOMON), write("Route #1: 1 2", "plan.sol")).stdout
    assert all(part in shown for part in ("1@7 2@12.00", "(0.00 to", "2)"))


def test_an_unreachable_window_exits_1_and_an_inverted_one_2(run, write):
    done = run("solve", write(SOLOMON.replace("0   7", "0   4")))
    assert done.exit_code == 1
    assert "stop 1: its window from 0 to 4 cannot be kept" in done.stderr
    assert run("solve", write(SOLOMON.replace("0   7", "8   7"))).exit_code == 2


def test_convert_follows_the_papers_recipe(run, write):
    done = run("convert", write(SOLOMON), "new.vrp", "--solution", write("Route 1: 1 2", "p.sol"))
    assert "the plan needs waiting" in done.stderr
    problem = read("new.vrp")
    assert (problem.cash.tolist(), problem.risk_threshold) == ([0, 1, 2], 1 * 4 + 3 * 9)
    assert (problem.capacity, problem.max_routes, problem.waiting) == (None, None, False)
    assert run("check", "new.vrp", "p.sol", "--waiting").exit_code == 0
    done = run("convert", write(SOLOMON), "b.vrp", "--solution", write("Route 1: 1", "p.sol"))
    assert (done.exit_code, "stop 2 is not visited" in done.stderr) == (2, True)


def test_generated_windows_can_be_kept(run):
    run("generate", "W", "w.vrp", "--stops", 30)
    assert run("solve", "w.vrp", *QUICK).exit_code == 0


def test_the_objective_and_the_fleet_are_flags(run, line):
    flags = "--objective", "arrival-times", "--vehicles", 1, *QUICK, "--json"
    assert json.loads(run("solve", line, *flags).stdout)["cost"] == 2 + 3  # the risk forces 2, 1
    assert json.loads(run("solve", line, *flags, "--risk-threshold", 70).stdout)["cost"] == 1 + 2
    done = run("solve", line, *flags, "--risk-threshold", 45)
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (1, "infeasible")
    assert "it takes at least 2 vehicles" in done.stderr


def test_the_recipe_refuses_flags_that_it_would_drop(run, write):
    done = run("convert", write(SOLOMON), "new.vrp", "--solution", "p.sol", "--vehicles", 2)
    assert (done.exit_code, "takes no --vehicles" in done.stderr) == (2, True)
