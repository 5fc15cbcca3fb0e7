"""Connect to Ray: a cluster that the user names, or a local one that keeps to itself.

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
    "RAY_GRAFANA_HOST": "DISABLED",
    "RAY_PROMETHEUS_HOST": NOWHERE,
}
LONGEST_TEMP_PATH = 35  # Ray's sockets lie below it, and a socket's path is limited

log = logging.getLogger("rctvrp")


def address_for(address: str | None, has_sheet: bool) -> str | None:
    """A sheet leaves this computer only by the user's word, and never by a stray `RAY_ADDRESS`."""
    return address or ("local" if has_sheet else None)


def is_external(address: str | None) -> bool:
    """Whether the user has a cluster in mind, by argument or by Ray's own variable."""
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
    if address != "auto":
        _knock(address)
    import ray

    # The workers get this very code, unless a submitted job has brought it already.
    package = {"py_modules": [str(PACKAGE)], "excludes": ["__pycache__"]}
    try:
        with aborting():
            ray.init(
                address=address,
                runtime_env=None if "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ else package,
                **_common(name),
            )
    except (OSError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
        raise InputError(f"address {address}: cannot join the Ray cluster: {error}") from None


def _knock(address: str) -> None:
    """Ray itself would go on trying for minutes."""
    try:
        url = urlsplit(address if "://" in address else f"//{address}")
        if url.scheme not in ("", "ray") or not url.hostname or not url.port:
            raise ValueError
        socket.create_connection((url.hostname, url.port), timeout=5).close()
    except ValueError:
        raise InputError(f"address {address}: expected the head's HOST:PORT, or auto") from None
    except OSError as error:
        raise InputError(f"address {address}: no Ray cluster answers there ({error})") from None


def _common(name: str) -> dict[str, Any]:
    from ray.job_config import JobConfig

    job = JobConfig(metadata={"job_name": f"rctvrp {name}".strip()})
    return {"job_config": job, "logging_level": logging.ERROR, "log_to_driver": False}


def _start_local(name: str) -> None:
    log.info("Starting a local Ray.")
    with aborting(), quiet_environment() as token, deaf_to_sigterm(), _owner_only():
        import ray

        context: Any = ray.init(
            address="local", num_cpus=usable_cpus(), include_dashboard=True, **_common(name)
        )
    Path(context.address_info["session_dir"]).chmod(OWNER_ONLY_FOLDER)  # Ray opens it to all
    log.info("Ray dashboard: http://%s (its token is in %s)", context.dashboard_url, token)


@contextmanager
def _owner_only() -> Iterator[None]:
    """Ray's processes write logs for their owner only, and are not told of any other cluster."""
    mask, address = os.umask(0o077), os.environ.pop("RAY_ADDRESS", None)
    try:
        yield
    finally:
        os.umask(mask)
        os.environ.update({} if address is None else {"RAY_ADDRESS": address})


@contextmanager
def quiet_environment() -> Iterator[str]:
    """Ray's processes that start within keep to loopback. Gives the place of the token.

    Variables that the user has set stay as they are.
    """
    # Only this file in the home folder stops the requests for cloud metadata.
    home = Path(tempfile.mkdtemp(prefix="rctvrp-home-"))
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    defaults = QUIET | {
        # With another home, Ray's processes must be told what lies in the real one.
        "PYTHONUSERBASE": site.getuserbase(),
    }
    if os.name == "posix" and len(tempfile.gettempdir()) > LONGEST_TEMP_PATH:
        defaults["RAY_TMPDIR"] = "/tmp"
    token = _ensure_token(home)
    homes = dict.fromkeys(("HOME", "USERPROFILE"), str(home))
    homes["RCTVRP_CACHE_DIR"] = str(cache_root())
    with environment({k: v for k, v in defaults.items() if k not in os.environ} | homes):
        if constants := sys.modules.get("ray._private.ray_constants"):  # read when Ray was imported
            for name, variable in (
                ("ENABLE_RAY_CLUSTER", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"),
                ("RAY_ENABLE_UV_RUN_RUNTIME_ENV", "RAY_ENABLE_UV_RUN_RUNTIME_ENV"),
            ):
                setattr(constants, name, constants.env_bool(variable, False))
        yield token


def _ensure_token(spare_home: Path) -> str:
    """The token goes where Ray's own tools look for it, unless that cannot be written."""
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
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)
