import json
import math
from pathlib import Path

import pandas as pd
import pytest

from rctvrp import read, stored_front
from tests.fronts import CORDEAU, true_front

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

QUICK = "--iterations", 5000, "--workers", 1, "--out", "out"


@pytest.fixture
def cordeau(write):
    return write(CORDEAU, "p00")


def test_a_front_is_printed_and_stored(run, cordeau):
    document = json.loads(run("front", cordeau, *QUICK, "--json").stdout)
    points = [(plan["cost"], plan["max_risk"]) for plan in document["front"]]
    assert points == true_front(read(cordeau, chain=True))
    assert all(plan["routes"][0]["start_depot"] == "4" for plan in document["front"])
    table = pd.read_parquet("out/front")
    assert list(zip(table.cost, table.max_risk, strict=True)) == points
    assert table.point[table.chosen].tolist() == [document["chosen"]]
    assert json.loads(Path("out/plan.json").read_text())["cost"] == points[document["chosen"]][0]
    assert Path("out/front.svg").read_text().count("<svg") == 1


def test_thresholds_are_stored_with_the_front_and_can_be_changed_one_by_one(run, cordeau):
    run("front", cordeau, *QUICK, "--indifference", "2,150", "--preference", "30,200")
    assert stored_front("out").preferences.indifference == (2, 150)
    chosen = json.loads(run("choose", "out", "--preference", "40,300", "--json").stdout)
    assert (chosen["indifference"], chosen["preference"]) == ([2, 150], [40, 300])
    assert chosen["chosen"] == 0  # no saving in risk reaches 150% of the range


def test_a_report_draws_the_net_flows_of_pmoo_ils(run, cordeau):
    run("front", cordeau, "--algorithm", "pmoo-ils", "--iterations", 35, *QUICK[2:])
    assert run("report", "out").exit_code == 0
    assert len(list(Path("out/report").glob("flows-1-*.pdf"))) == 1


def test_choosing_again_and_exporting_need_no_instance(run, cordeau):
    assert "PROMETHEE chooses plan" in run("front", cordeau, *QUICK).stdout
    hidden, points = cordeau.rename("hidden"), stored_front("out").points
    for weights, index in (("1,0", 0), ("0,1", len(points) - 1)):
        chosen = json.loads(run("choose", "out", "--weights", weights, "--json").stdout)
        assert (chosen["chosen"], chosen["cost"]) == (index, points[index].cost)
    for index, point in enumerate(points):
        assert run("choose", "out", "--point", index, "--export", f"{index}.json").exit_code == 0
        verdict = json.loads(run("check", hidden, f"{index}.json", "--json").stdout)
        assert (verdict["status"], verdict["cost"]) == ("feasible", point.cost)
    assert run("check", hidden, "0.json", "--no-chain").exit_code == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("choose", "out", "--point", 99), "--point 99: the plans are 0 to"),
        (("choose", "out", "--weights", "0,0"), "weights: expected two numbers"),
        (("choose", "out", "--indifference", "5"), "indifference: expected two numbers"),
        (("choose", "out", "--preference", "50,1"), "for risk it is 1, and the indifference is 1"),
        (("choose", "out", "--export", "plan.doc"), "name a file that ends in"),
        (("choose", "out", "--export", "out/plan.json"), "exists"),
        (("choose", "nowhere"), "holds no front"),
        (("front", "p00", "--chain-start", "1"), "1 is not among the depots 4, 5"),
    ],
)
def test_bad_requests_are_named(run, cordeau, words, message):
    run("front", cordeau, *QUICK)
    result = run(*words)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_an_impossible_problem_has_an_empty_front(run, write):
    result = run("front", write(CORDEAU.replace("0 30", "0 15")), *QUICK, "--json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["front"], document["chosen"]) == (1, [], None)


def test_the_belgian_instance(run):
    assert "the places are synthetic" in run("generate", "B", "b.vrp").stderr
    problem = read("b.vrp")
    assert (len(problem.stop_rows), len(problem.depots), problem.capacity) == (1035, 4, 400_000)
    cash = problem.cash[list(problem.stop_rows)]
    assert 5000 <= cash.min() < cash.max() <= 400_000
    assert 100 < problem.distances.max() < math.hypot(350, 300)
