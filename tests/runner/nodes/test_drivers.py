"""Studies whose driver is killed, runs out of disk, or is not alone."""

import errno
import json
import os
import signal
import subprocess
import sys
import time

import pytest

from rctvrp import InputError, study
from tests.problems import PAIRS, assert_whole, loose_file, table

RUNS = 18


@pytest.fixture
def config(tmp_path):
    loose_file(tmp_path)
    settings = {"instances": "loose.txt", "algorithms": PAIRS, "seeds": RUNS, "time": 0.25}
    (path := tmp_path / "study.json").write_text(json.dumps(settings))
    return path


def start(nodes, config, out):
    words = "study", config, "--address", nodes.address, "--out", out
    return subprocess.Popen([sys.executable, "-m", "rctvrp", *words], cwd=config.parent)


def test_a_study_survives_sigkill_and_a_full_disk(nodes, config, tmp_path, monkeypatch):
    out = tmp_path / "out"
    with start(nodes, config, out) as driver:
        while len(list(out.glob("runs/*"))) < 2 and driver.poll() is None:
            time.sleep(0.02)
        driver.send_signal(signal.SIGKILL)
    first = table(out)
    assert 2 <= len(first) < RUNS

    room = iter(range(7))

    def sync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", sync)
        with pytest.raises(InputError, match="out: cannot write results there: No space left"):
            study(config, out=out)
    before = len(table(out))
    assert len(first) <= before < RUNS
    assert len(table(out, "visits")) > 0

    state = study(config, out=out)
    assert (state.stored, state.finished) == (before, RUNS - before)
    assert_whole(out, RUNS)
    assert set(first.run_id) <= set(table(out).run_id)


def test_two_studies_share_a_folder(nodes, config, tmp_path):
    out = tmp_path / "out"
    drivers = [start(nodes, config, out) for _ in range(2)]
    assert [driver.wait(timeout=200) for driver in drivers] == [0, 0]
    assert_whole(out, RUNS)
    summaries = table(out).worker_summaries.map(json.loads)
    assert all(workers[0]["statistics"]["shipped"] for workers in summaries)


def test_a_cluster_without_a_free_cpu_is_given_up(nodes, config, tmp_path):
    group = nodes.ray.util.placement_group([{"CPU": 1}] * 3)
    assert group.wait(60)
    try:
        with pytest.raises(InputError, match=r"no CPUs came free in 0\.5 s"):
            study(config, out=tmp_path / "out", wait=0.5)
    finally:
        nodes.ray.util.remove_placement_group(group)
