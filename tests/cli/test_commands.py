import json
from pathlib import Path

import pytest

QUICK = "--workers", 1, "--iterations", 200


def test_solve_prints_one_object_and_writes_the_contracts_files(run, line):
    done = run("solve", line, *QUICK, "--json", "--out", "out")
    result = json.loads(done.stdout)
    assert (done.exit_code, result["cost"], result["max_risk"]) == (0, 4, 50)
    route = {"stops": ["2", "1"], "start_depot": "0", "end_depot": "0", "length": 4, "risk": 50}
    assert route.items() <= result["routes"][0].items()
    files = {path.name for path in Path("out").iterdir()}
    assert files == {"plan.json", "plan.sol", "runs", "visits", "trace"}
    assert run("check", line, "out/plan.json").exit_code == 0
    assert run("check", line, "out/plan.sol").exit_code == 0


def test_solve_shows_a_table_and_saves_under_results(run, line):
    assert "cost 4, 1 route, largest risk 50.00 of 50.00" in run("solve", line, *QUICK).stdout
    assert len(list(Path("results").glob("line-*/plan.sol"))) == 1


def test_an_impossible_instance_exits_1(run, line):
    done = run("solve", line, "--risk-level", 0.5, "--json")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (1, "infeasible")
    assert "stop 2 needs a risk threshold of at least 40" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--algorithm", "magic"], "unknown algorithm 'magic'"),
        (["--distances", "crow"], "crow"),
        (["--time", "-1"], "time should be greater than 0"),
        (["--time", "1", "--iterations", "1"], "not both"),
        (["--risk-threshold", "1", "--risk-level", "1"], "not both"),
        (["--risk-threshold", "nan"], "--risk-threshold is not a number"),
        (["--config", "none.toml"], "none.toml: cannot read"),
        (["--out", "line.txt/below"], "cannot write results there"),
    ],
)
def test_bad_input_exits_2_and_leaves_nothing(run, line, arguments, message):
    done = run("solve", line, "--json", *arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert [path.name for path in Path().iterdir()] == ["line.txt"]


def test_check_lists_each_violation(run, line, write):
    done = run("check", line, write("Route #1: 1 2\nRoute #2: 1\n"))
    assert done.exit_code == 1
    assert "route 1: risk 70 is over the limit of 50" in done.stdout
    assert "stop 1 is visited more than once, by route 1 and route 2" in done.stdout


def test_the_users_text_stays_text(run, line, write):
    done = run(
        "check", line, write(json.dumps({"routes": [{"stops": ["[/bold]", ":smile:", "\x1b[2J"]}]}))
    )
    assert "[/bold] :smile: \\x1b[2J" in done.stdout
    assert "\x1b" not in done.stdout


def test_generate_writes_the_planted_plan_beside_the_instance(run):
    assert run("generate", "o", "new/o.vrp", "--stops", 9, "--arms", 3).exit_code == 0
    assert "3 routes" in run("check", "new/o.vrp", "new/o.sol").stdout
    assert "cannot be shared" in run("generate", "S", "s.txt", "--stops", 9).stderr
    assert "--arms does not apply" in run("generate", "R", "r.txt", "--arms", 3).stderr


def test_convert_makes_a_set_v_instance_from_a_cvrp(run, write):
    cvrp = write(
        "TYPE: CVRP\nDIMENSION: 2\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        "NODE_COORD_SECTION\n1 0 0\n2 1.5 2\nDEMAND_SECTION\n1 0\n2 4\nEOF\n"
    )
    done = run("convert", cvrp, "v.txt", "--risk-level", 1.5)
    assert "replaces a cap on cash on board" in done.stderr
    assert Path("v.txt").read_text() == "2\n15\n0 4\n0 0\n1.5 2\n"
    run("convert", cvrp, "v.vrp", "--risk-level", 1.5, "--keep-limits")
    assert "RISK_THRESHOLD : 18\nCAPACITY : 9\n" in Path("v.vrp").read_text()


def test_examples_are_copied_and_an_edited_one_is_kept(run):
    assert run("examples").exit_code == 0
    assert run("check", "instances/O-28.txt", "instances/O-28.sol").exit_code == 0
    assert "Wrote 0 files" in run("examples").stderr
    (config := Path("configs/demo.toml")).write_text("seed = 5")
    assert (run("examples").exit_code, config.read_text()) == (2, "seed = 5")
    assert "Wrote 1 file." in run("examples", "--overwrite").stderr
