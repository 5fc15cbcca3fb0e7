import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from rctvrp import check, read, read_plan
from tests.problems import DEMO


def signal_all(pid, number):
    """As Slurm and systemd do. Here Ray's processes are a second ahead of the command."""
    for child in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            child.send_signal(number)
    time.sleep(1)
    os.killpg(pid, number)


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM), (signal_all, signal.SIGTERM)],
    ids=["ctrl-c", "sigterm", "sigterm to all"],
)
def test_a_signal_saves_the_plan_and_leaves_no_process(tmp_path, send, number):
    arguments = "solve", DEMO, "--time", "600", "--workers", "2", "--json", "--out", tmp_path
    with psutil.Popen(
        [sys.executable, "-m", "rctvrp", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        log = ""
        while "best" not in log and (line := process.stderr.readline()):
            log += line
        children = process.children(recursive=True)
        send(process.pid, number)
        output, rest = process.communicate(timeout=120)
    assert "Ray dashboard: http://127.0.0.1:" in log
    assert process.returncode == 0, rest
    problem, result = read(DEMO), json.loads(output)
    assert result["interrupted"]
    assert check(problem, read_plan(tmp_path / "plan.sol", problem)).cost == result["cost"]
    deadline = time.monotonic() + 10
    while any(map(is_alive, children)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not any(map(is_alive, children))


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
