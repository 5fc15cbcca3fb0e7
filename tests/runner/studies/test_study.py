import json
import shutil

import numpy as np
import pytest

from rctvrp import InputError, analyse, check, read, solve, solve_seeds, stored_plan, study
from tests.fronts import CORDEAU
from tests.problems import DEMO, PAIRS, assert_whole, loose_file, table

pytestmark = pytest.mark.usefixtures("local_ray")


def test_runs_on_warm_actors_equal_single_solves(tmp_path):
    path, out = loose_file(tmp_path, stops=60), tmp_path / "out"
    config = {"instances": path, "risk_levels": 2, "workers": [1, 2], "iterations": 400}
    config |= {"seeds": 2, "hybrid": {"founder_sweeps": 1, "child_sweeps": 1}}
    with pytest.warns(UserWarning, match="risk threshold"):
        study(config, out=out.as_uri())
        problem = read(path, risk_level=2)
    assert_whole(out, 4)
    runs = table(out).sort_values("started")
    for run in (runs[runs.workers == workers].iloc[-1] for workers in (1, 2)):
        single = solve(problem, config=json.loads(run.settings))
        assert single.plan == stored_plan(out, run.run_id)
        stored = [worker["statistics"] for worker in json.loads(run.worker_summaries)]
        assert stored == [worker.statistics for worker in single.workers]


def test_any_name_will_do_and_references_can_come_later(tmp_path, write):
    loose_file(tmp_path / "日本", "Zürich.txt")
    loose_file(tmp_path / "日本", "caf\udce9.txt", seed=2)
    config = {
        "name": "étude",
        "instances": tmp_path / "日本/*",
        "algorithms": PAIRS,
        "iterations": 2,
    }
    assert study(config, out=tmp_path / "out").failed == 0
    for cost in (500, 400):
        known = write(f"name,cost\nZürich,{cost}", "known.csv")
        assert study(config | {"best_known": known}, out=tmp_path / "out").finished == 0
        assert analyse(tmp_path / "out").runs.reference[0] == cost


def test_more_seeds_add_only_what_is_missing(tmp_path):
    problem, out = read(loose_file(tmp_path)), tmp_path / "out"
    first = solve_seeds(problem, 2, algorithm=PAIRS, iterations=5, seed=3, out=out)
    results = solve_seeds(problem, 5, algorithm=PAIRS, iterations=5, seed=3, out=out)
    assert_whole(out, 5)
    assert {each.run_id for each in first} < {each.run_id for each in results}
    assert sorted(each.settings["seed"] for each in results) == [3, 4, 5, 6, 7]
    assert [each.cost for each in results] == sorted(table(out).cost)
    assert (
        json.loads((out / "plan.json").read_text())["cost"] == check(problem, results[0].plan).cost
    )
    with pytest.raises(InputError, match="already holds a result"):
        solve_seeds(problem, 2, algorithm=PAIRS, iterations=6, out=out)


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_fronts_of_a_study_share_one_reference_point(tmp_path, write):
    config = {"instances": write(CORDEAU), "front": True, "workers": 2, "pmoo-ils": {"rounds": 2}}
    grids = [{"iterations": 5000}, {"algorithms": "pmoo-ils", "iterations": 3}]
    assert study(config | {"grid": grids}, out=tmp_path / "out").failed == 0
    analysis, points = analyse(tmp_path / "out"), table(tmp_path / "out", "front")
    fronts = analysis.tables["fronts"]
    [(cost, risk)] = set(zip(fronts.reference_cost, fronts.reference_risk, strict=True))
    box = (cost - points.cost.min()) * (risk - points.max_risk.min())
    areas = [
        (np.diff([*own.cost, cost]) * (risk - own.max_risk)).sum()
        for _, own in points.groupby("run_id")
    ]
    assert sorted(fronts.hypervolume) == pytest.approx(sorted(np.array(areas) / box))
    analysis.write(tmp_path / "report")
    assert list((tmp_path / "report").glob("fronts-1-*.pdf"))


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_a_study_runs_a_planners_day(tmp_path, write):
    examples = DEMO.parent
    shutil.copy(examples / "day-roads.csv", tmp_path / "roads.csv")
    keys = (
        'matrix = "roads.csv"\ncapacity = [250000, 400000]\nmax_duration = "8h"\niterations = 200'
    )
    config = write(f'instances = "{examples / "day.csv"}"\n{keys}', "day.toml")
    assert study(config, out=tmp_path / "out").failed == 0
    run = table(tmp_path / "out").sort_values("capacity").iloc[0]
    rules = {"matrix": tmp_path / "roads.csv", "capacity": 250_000, "max_duration": "8h"}
    single = solve(read(examples / "day.csv", **rules), iterations=200, workers=1)
    assert (run.cost, len(table(tmp_path / "out"))) == (single.cost, 2)
    assert not (tmp_path / "out/runs").stat().st_mode & 0o077
