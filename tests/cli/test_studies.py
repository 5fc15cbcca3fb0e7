import json

import pytest

from tests.problems import METHODS, loose_file


def test_a_dry_run_and_a_bad_shard(run, write, tmp_path):
    loose_file(tmp_path)
    config = write("instances = 'loose.txt'\nseeds = 40\ntime = 180", "study.toml")
    done = run("study", config, "--dry-run", "--shard", "2/2")
    assert done.stdout == "20 runs: 0 stored and 20 to do, in 1.00 CPU hours\n"
    assert run("study", config, "--shard", "2").exit_code == 2


@pytest.mark.usefixtures("local_ray")
def test_seeds_are_solved_and_reported(run, tmp_path):
    options = (
        "--algorithm",
        f"{METHODS}:Flaky",
        "--seeds",
        6,
        "--iterations",
        5,
        "--out",
        "out",
        "--json",
    )
    result = json.loads(run("solve", loose_file(tmp_path), *options).stdout)
    assert sorted(each["seed"] for each in result["runs"]) == [1, 2, 3, 4, 5, 6]
    assert {bool(each["error"]) for each in result["runs"]} == {True, False}
    assert result["cost"] == min(each["cost"] for each in result["runs"] if each["cost"])
    assert f"{result['cost']:.2f}" in run("report", "out").stdout
    assert (tmp_path / "out/report/report.html").exists()


def test_submit_takes_the_flags_of_solve(run):
    words = run("submit", "solve", "--help").stdout.split()
    assert {"--risk-level", "--seeds", "--detach"} <= set(words)
