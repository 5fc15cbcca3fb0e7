"""A study stores no timed run that was cut short, and its report says what it lacks."""

import json
import sys
import time

import pytest

from rctvrp import InputError, analyse, solve, study
from rctvrp.runner.distributed import cluster
from tests.problems import METHODS, PAIRS, loose_file, table

pytestmark = pytest.mark.usefixtures("local_ray")


def test_a_run_whose_worker_was_late_is_done_again(tmp_path):
    name = f"{METHODS}:SlowOnce"
    config = {"instances": loose_file(tmp_path), "algorithms": name, "time": 0.2}
    config[name] = {"mark": str(tmp_path / "mark")}
    state = study(config, out=tmp_path / "out", min_cpu_share=0)
    [run] = table(tmp_path / "out").itertuples()
    assert (state.failed, run.status, run.restarts) == (0, "feasible", 1)
    assert [each["kind"] for each in json.loads(run.incidents)] == ["repeat"]
    assert json.loads(run.worker_summaries)[0]["cpu_model"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux says how long a task has waited")
def test_a_run_that_is_always_starved_fails_with_its_host(tmp_path):
    config = {"instances": loose_file(tmp_path), "algorithms": f"{METHODS}:Crowded", "time": 0.5}
    study(config, out=tmp_path / "out", min_cpu_share=0.6)
    [run] = table(tmp_path / "out").itertuples()
    assert (run.status, run.restarts) == ("failed", 2)
    assert f"on {run.host} had a CPU for only" in run.error


def test_a_worker_that_has_waited_long_for_the_driver_is_starved(tmp_path):
    options = {"algorithm": PAIRS, "time": 2, "workers": 1}
    result = solve(loose_file(tmp_path), progress=lambda _: time.sleep(1.05), **options)
    [incident] = result.incidents
    assert incident.kind == "starved"
    assert "waited for the driver" in incident.message


def test_a_report_names_the_missing_runs_first(tmp_path):
    config = {"instances": loose_file(tmp_path), "algorithms": PAIRS, "seeds": 4, "iterations": 2}
    study(config, out=tmp_path / "out", shard=(1, 2))
    analysis = analyse(tmp_path / "out")
    assert analysis.notes[0].startswith("Incomplete: 2 of the planned runs are missing")
    missing = set(map(int, analysis.tables["missing"].seeds[0].split(", ")))
    assert missing == {1, 2, 3, 4} - set(analysis.runs.seed)
    study(config, out=tmp_path / "out")
    assert "missing" not in analyse(tmp_path / "out").tables


def test_a_scaled_study_s_figures_stand_beside_the_paper_s(tmp_path, write):
    config = {"instances": loose_file(tmp_path), "algorithms": PAIRS, "seeds": 20, "scale": 0.1}
    figures = {"mean_cost": {"methods.py:Pairs limit=50 it": 7.5}, "best_gap": {"hybrid": 1}}
    config |= {"iterations": [20, 50], "paper": [{"source": "Table 1", **figures}]}
    config["best_known"] = write("instance,cost\nloose,100\n", "best.csv")
    state = study(config, out=tmp_path / "out")
    runs = table(tmp_path / "out")
    assert sorted(zip(runs.iteration_limit, runs.seed, strict=True)) == [
        (2, 1),
        (2, 2),
        (5, 1),
        (5, 2),
    ]
    assert state.best_gap == pytest.approx(runs.cost.min() - 100)
    found = analyse(tmp_path / "out").tables["paper"].set_index("paper")
    assert found.ours[7.5] == pytest.approx(runs.cost[runs.iteration_limit == 5].mean())
    assert (found.runs[7.5], found.runs[1]) == (2, 0)


def test_a_ray_that_cannot_start_is_one_line(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "connect", lambda *_: 1 / 0)
    with pytest.raises(InputError, match="a study needs Ray, which cannot start: division by zero"):
        study({"instances": loose_file(tmp_path)}, out=tmp_path / "out")
