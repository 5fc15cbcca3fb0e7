"""How Ray is started and joined."""

import json
import os
import socket
import subprocess
import sys

import psutil
import pytest

from rctvrp.runner.distributed.cluster import QUIET, quiet_environment
from tests.problems import DEMO

STOP_AT_IMPORT = """
import json, os, sys
import rctvrp

def watch(event, arguments):
    if event == "import" and arguments[0] == "ray":
        print(json.dumps({**os.environ, "home": os.listdir(os.environ["HOME"])}), flush=True)
        os._exit(0)

sys.addaudithook(watch)
rctvrp.solve(rctvrp.read(sys.argv[1]), workers=2)
"""


def command(*arguments, **options):
    line = [sys.executable, "-m", "rctvrp", "solve", DEMO, "--json", *arguments]
    return subprocess.run(line, capture_output=True, text=True, timeout=300, **options)


def test_the_quiet_settings_are_made_before_ray_is_imported(tmp_path):
    bare = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
    script = [sys.executable, "-c", STOP_AT_IMPORT, DEMO]
    seen = json.loads(subprocess.check_output(script, env=bare | {"HOME": str(tmp_path)}))
    assert seen["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] == seen["RAY_USAGE_STATS_ENABLED"] == "0"
    assert QUIET.items() <= seen.items()
    assert seen["home"] == ["ray_bootstrap_config.yaml"]
    assert not (tmp_path / "ray_bootstrap_config.yaml").exists()
    assert (tmp_path / ".ray/auth_token").stat().st_mode & 0o777 == 0o600


def test_the_users_own_settings_are_left_alone(monkeypatch):
    monkeypatch.setenv("RAY_GRAFANA_HOST", "http://127.0.0.1:3000")
    before = dict(os.environ)
    with quiet_environment():
        assert os.environ["RAY_GRAFANA_HOST"] == "http://127.0.0.1:3000"
    assert os.environ == before


@pytest.mark.usefixtures("local_ray")
def test_the_local_ray_listens_on_loopback_only():
    hosts = {
        connection.laddr.ip
        for process in (psutil.Process(), *psutil.Process().children(recursive=True))
        if process.status() != psutil.STATUS_ZOMBIE
        for connection in process.net_connections("tcp")
        if connection.status == psutil.CONN_LISTEN
    }
    assert hosts
    assert hosts <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}


def test_an_existing_cluster_is_joined_and_left_running(local_ray, tmp_path):
    address = local_ray.get_runtime_context().gcs_address
    arguments = "--address", address, "--workers", "1", "--iterations", "500", "--out", tmp_path
    done = command(*arguments, env=os.environ | QUIET)
    assert json.loads(done.stdout)["status"] == "feasible", done.stderr
    assert local_ray.cluster_resources()["CPU"] >= 1


def test_an_address_where_nothing_answers_is_bad_input(tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = command("--address", f"127.0.0.1:{unused.getsockname()[1]}", "--out", tmp_path)
    assert done.returncode == 2
    assert "no Ray cluster answers" in done.stderr
