import json
import sys
import time
from pathlib import Path

import pytest

from rctvrp import InputError, Jobs, check, read, read_plan, study
from rctvrp.runner.output import PLAN_FILES
from tests.days import SHEET
from tests.problems import PAIRS, assert_whole, loose_file, table


@pytest.fixture
def jobs(nodes):
    return Jobs(nodes.dashboard, python=sys.executable)


def test_a_study_goes_out_with_its_files_and_comes_home(jobs, tmp_path):
    loose_file(tmp_path / "venv", "it's $(odd); name.txt")
    (tmp_path / ".gitignore").write_text("*\n")
    (tmp_path / "best.csv").write_text("file,cost\nvenv/it's $(odd); name.txt,100.5\n")
    config = {"instances": tmp_path / "venv/*.txt", "best_known": tmp_path / "best.csv"}
    config |= {"algorithms": PAIRS, "seeds": 3, "iterations": 50}
    log, job = [], jobs.study(config, out=tmp_path / "out")
    assert jobs.follow(job.id, log.append).status == "SUCCEEDED", log
    assert any("3 runs: 0 stored before, 3 done" in line for line in log)
    assert jobs.fetch(job.id) == 3
    assert_whole(tmp_path / "out", 3)
    run = table(tmp_path / "out").iloc[0]
    assert (run.instance_set, run.instance) == ("venv", "it's $(odd); name")
    assert table(tmp_path / "out", "references").best_known.tolist() == [100.5]
    assert json.loads(run.worker_summaries)[0]["statistics"]["shipped"]
    assert job.id in [each.id for each in jobs.all()]

    assert study(config, out=tmp_path / "out", dry_run=True).missing == 0


def test_a_stopped_solve_keeps_its_plan(jobs, tmp_path):
    instance, out = loose_file(tmp_path), tmp_path / "out"
    job = jobs.solve(instance, algorithm=PAIRS, time=600, workers=1, out=out.as_uri())
    while "best" not in jobs.log(job.id):
        assert not jobs.status(job.id).has_ended, jobs.log(job.id)
        time.sleep(0.2)
    assert jobs.stop(job.id).status == "STOPPED"
    problem = read(instance)
    assert check(problem, read_plan(out / "plan.sol", problem)).feasible
    assert table(out).interrupted.all()


def test_a_wrong_token_and_an_unknown_job_are_named(jobs, monkeypatch):
    with pytest.raises(InputError, match="the cluster has no job nothing"):
        jobs.status("nothing")
    monkeypatch.setenv("RAY_AUTH_TOKEN", "wrong")
    with pytest.raises(InputError, match="refuses the token in RAY_AUTH_TOKEN"):
        Jobs(jobs.address)


def test_a_job_keeps_to_its_own_cluster_whichever_ray_names(nodes, jobs, tmp_path):
    """Beside a second Ray on the same machine, a job may be given that one's address."""
    (python := tmp_path / "python").write_text(
        f'#!/bin/sh\nRAY_ADDRESS=127.0.0.1:9 exec "{sys.executable}" "$@"\n'
    )
    python.chmod(0o755)
    job = Jobs(nodes.dashboard, python=str(python)).solve(
        loose_file(tmp_path), algorithm=PAIRS, iterations=1, workers=2, out=tmp_path.as_uri()
    )
    deadline = time.monotonic() + 120
    while not jobs.status(job.id).has_ended and time.monotonic() < deadline:
        time.sleep(0.2)
    assert jobs.stop(job.id).status == "SUCCEEDED", jobs.log(job.id)


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_a_day_comes_home_with_its_handouts_and_leaves_no_archive(nodes, jobs, tmp_path, write):
    options = {"iterations": 100, "workers": 1, "hide_amounts": True, "out": tmp_path / "out"}
    job = jobs.solve(write(SHEET, "stops.csv"), capacity=2e6, **options)
    assert jobs.follow(job.id).status == "SUCCEEDED", jobs.log(job.id)
    jobs.fetch(job.id)
    assert {path.name for path in (tmp_path / "out").glob("*.*")} == set(PLAN_FILES) - {
        "front.svg",
        "front.html",
    }
    assert "Collect" in (tmp_path / "out/crews/1.html").read_text()
    assert "cash" not in (tmp_path / "out/crews.csv").read_text()
    assert not list(Path(nodes.cluster.head_node.get_logs_dir_path()).glob("*.zip"))
    statuses = {job["status"] for job in jobs._head.ask("GET", "jobs/").json()}
    assert "FAILED" not in statuses
