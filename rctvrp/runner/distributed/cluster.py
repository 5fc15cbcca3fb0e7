"""Connect to Ray: a cluster that the user names, or a local one that contacts no other machine.

A carrier's files say where the cash is and when. Left alone, Ray sends usage reports, asks cloud
metadata services who it is, and listens on every interface. Import Ray only after `connect`.
"""

import atexit
import logging
import os
import secrets
import shutil
import site
import socket
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from rctvrp.model.errors import InputError
from rctvrp.model.files import OWNER_ONLY_FOLDER, cache_root
from rctvrp.runner.distributed.signals import deaf_to_sigterm
from rctvrp.runner.interrupts import aborting
from rctvrp.runner.machine import usable_cpus

PACKAGE = Path(__file__).parents[2]
WAIT_SECONDS = 300.0  # for CPUs, while there are none to work with
PREPARING = "Preparing the workers. A machine's first use of a method compiles it, for a minute."

NOWHERE = "http://127.0.0.1:9"
QUIET = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": NOWHERE,  # one report is sent even with them off
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # on Linux too: loopback, and no address discovery
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # else `uv run` uploads the working folder
    "RAY_worker_niceness": "0",  # at Ray's 15, any other job starves a timed run
    "RAY_GRAFANA_HOST": "DISABLED",
    "RAY_PROMETHEUS_HOST": NOWHERE,
}
MAX_TEMP_PATH = 35  # Ray's sockets lie below it, and a socket's path is limited
JOIN_SECONDS = 5
# A head speaks gRPC, so it answers this with a frame of that type. The dashboard does not.
HTTP2_GREETING, HTTP2_SETTINGS = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", b"\x04"
HEAD = (
    "the head's HOST:PORT, whose port is usually 6379, or auto."
    " From a machine outside the cluster, use rctvrp submit with the dashboard's address"
)

log = logging.getLogger("rctvrp")


def address_for(address: str | None, has_sheet: bool) -> str | None:
    """Give the address to use. A sheet stays on this computer unless the user gives an address.

    A stray `RAY_ADDRESS` does not count as giving one.
    """
    return address or ("local" if has_sheet else None)


def is_external(address: str | None) -> bool:
    """Say whether the user has named a cluster, by an argument or by Ray's own variable."""
    return (address or os.environ.get("RAY_ADDRESS") or "local") != "local"


def connect(address: str | None, name: str = "") -> None:
    """Use the Ray that this process already has, or the given one, or start one until exit.

    `name` labels the job in the dashboard.
    """
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        current = sys.modules["ray"].get_runtime_context().gcs_address
        if address not in (None, "auto", "local", current):
            raise InputError(f"address {address}: this process already uses the Ray at {current}")
    elif is_external(address):
        _join(address or os.environ["RAY_ADDRESS"], name)
    else:
        _start_local(name)


def _join(address: str, name: str) -> None:
    """Connect to an existing cluster."""
    if address != "auto":
        _refuse_unreachable(address)
    import ray

    # The workers get this very code, unless a submitted job has brought it already.
    package = {"py_modules": [str(PACKAGE)], "excludes": ["__pycache__"]}
    runtime_env = None if "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ else package
    try:
        with aborting(), deaf_to_sigterm():
            ray.init(address=address, runtime_env=runtime_env, **_init_options(name))
    except (OSError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
        raise InputError(f"address {address}: cannot join the Ray cluster: {error}") from None


def _refuse_unreachable(address: str) -> None:
    """Raise an `InputError` unless a head answers there. Ray itself would try for minutes."""
    try:
        url = urlsplit(address if "://" in address else f"//{address}")
        if url.scheme or not url.hostname or not url.port:
            raise ValueError
        with socket.create_connection((url.hostname, url.port), JOIN_SECONDS) as connection:
            connection.sendall(HTTP2_GREETING)
            is_head = "RAY_USE_TLS" in os.environ or connection.recv(4)[3:] == HTTP2_SETTINGS
    except ValueError:
        raise InputError(f"address {address}: expected {HEAD}") from None
    except OSError as error:
        raise InputError(f"address {address}: no Ray cluster answers there ({error})") from None
    if not is_head:
        raise InputError(f"address {address}: something else answers there: expected {HEAD}")


def _init_options(name: str) -> dict[str, Any]:
    from ray.job_config import JobConfig

    job = JobConfig(metadata={"job_name": f"rctvrp {name}".strip()})
    return {"job_config": job, "logging_level": logging.ERROR, "log_to_driver": False}


def _start_local(name: str) -> None:
    log.info("Starting a local Ray.")
    with aborting(), quiet_environment() as token, deaf_to_sigterm(), _owner_only():
        import ray

        options, cpus = _init_options(name), usable_cpus()
        context: Any = ray.init(address="local", num_cpus=cpus, include_dashboard=True, **options)
    Path(context.address_info["session_dir"]).chmod(OWNER_ONLY_FOLDER)  # Ray opens it to all
    log.info("Ray dashboard: http://%s (its token is in %s)", context.dashboard_url, token)


@contextmanager
def _owner_only() -> Iterator[None]:
    """Let Ray's processes write logs for their owner only, and hide `RAY_ADDRESS` from them."""
    mask, address = os.umask(0o077), os.environ.pop("RAY_ADDRESS", None)
    try:
        yield
    finally:
        os.umask(mask)
        os.environ.update({} if address is None else {"RAY_ADDRESS": address})


@contextmanager
def quiet_environment() -> Iterator[str]:
    """Keep Ray's processes that start meanwhile to loopback, and give the token's whereabouts.

    Variables that the user has set stay as they are.
    """
    # Only this file in the home folder stops the requests for cloud metadata.
    home = Path(tempfile.mkdtemp(prefix="rctvrp-home-"))
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    # With another home folder, Ray's processes must be told where the user's packages are.
    defaults = QUIET | {"PYTHONUSERBASE": site.getuserbase()}
    if os.name == "posix" and len(tempfile.gettempdir()) > MAX_TEMP_PATH:
        defaults["RAY_TMPDIR"] = "/tmp"
    token = _ensure_token(home)
    overrides = dict.fromkeys(("HOME", "USERPROFILE"), str(home))
    overrides["RCTVRP_CACHE_DIR"] = str(cache_root())
    with environment({k: v for k, v in defaults.items() if k not in os.environ} | overrides):
        if constants := sys.modules.get("ray._private.ray_constants"):  # read when Ray was imported
            cluster = constants.env_bool("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", False)
            uv = constants.env_bool("RAY_ENABLE_UV_RUN_RUNTIME_ENV", False)
            vars(constants).update(ENABLE_RAY_CLUSTER=cluster, RAY_ENABLE_UV_RUN_RUNTIME_ENV=uv)
        yield token


def _ensure_token(spare_home: Path) -> str:
    """Create Ray's token if there is none, and say where it is.

    It goes where Ray's own tools look for it, or into `spare_home` if that cannot be written.
    """
    if "RAY_AUTH_TOKEN" in os.environ:
        return "the variable RAY_AUTH_TOKEN"
    for home in (Path.home(), spare_home):
        path = home / ".ray" / "auth_token"
        with suppress(OSError):
            if "RAY_AUTH_TOKEN_PATH" not in os.environ:
                path.parent.mkdir(exist_ok=True)
                path.touch(mode=0o600)
                if not path.read_text().strip():
                    path.write_text(secrets.token_hex(32))
                os.environ["RAY_AUTH_TOKEN_PATH"] = str(path)
    return os.environ["RAY_AUTH_TOKEN_PATH"]


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set these environment variables meanwhile."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)
