"""A client for the dashboard on a Ray cluster's head, which fails quickly and with plain errors."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote

import requests

from rctvrp.model.errors import InputError
from rctvrp.runner.distributed.cluster import environment

DEFAULT_ADDRESS = "http://127.0.0.1:8265"
FIRST_SECONDS, LATER_SECONDS = 5, 60  # to wait for an answer
LOG_SECONDS = 86_400  # for a whole download, which Ray would end after 30 s


class Head:
    """A connection to a head's dashboard.

    Ray's own client uploads and submits jobs. It has no time limits, so the rest is plain HTTP.
    """

    def __init__(self, address: str | None) -> None:
        given = (address, os.environ.get("RAY_API_SERVER_ADDRESS"), os.environ.get("RAY_ADDRESS"))
        address = next(filter(None, given), DEFAULT_ADDRESS).rstrip("/")
        self.url = address if "://" in address else f"http://{address}"
        self.token_source, token = _token()
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._refuse_other_version()

    def error(self, cause: str) -> InputError:
        return InputError(f"address {self.url}: {cause}")

    def _refuse_other_version(self) -> None:
        try:
            theirs = str(self.ask("GET", "version", FIRST_SECONDS).json()["ray_version"])
        except (ValueError, LookupError, TypeError) as error:
            if isinstance(error, InputError):
                raise
            raise self.error("what answers there is not a Ray dashboard") from None
        if theirs.split(".")[:2] != (ours := metadata.version("ray")).split(".")[:2]:
            cause = f"the cluster runs Ray {theirs}, and this machine has Ray {ours}"
            raise self.error(f"version mismatch: {cause}. Install the same on both")

    def ask(
        self, verb: str, path: str, timeout: float = LATER_SECONDS, **options: Any
    ) -> requests.Response:
        """Send a request to the dashboard's API. Raise a `LookupError` if the path is not found."""
        with self._explaining():
            url = f"{self.url}/api/{quote(path)}"
            reply = requests.request(verb, url, headers=self.headers, timeout=timeout, **options)
        if reply.status_code in (401, 403):
            fault = f"refuses the token in {self.token_source}" if self.headers else "needs a token"
            advice = "copy the head's ~/.ray/auth_token to this machine, or set RAY_AUTH_TOKEN"
            other = "if it has no token, set RAY_AUTH_MODE=disabled"
            raise self.error(f"the cluster {fault}: {advice}; {other}")
        if reply.status_code == 404:
            raise LookupError(path)
        if not reply.ok:
            raise self.error(f"HTTP status {reply.status_code}: {reply.text[:200].strip()}")
        return reply

    def submit(self, **job: Any) -> None:
        from ray.job_submission import JobSubmissionClient

        for name in ("ray.dashboard.modules.dashboard_sdk", "ray._private.runtime_env.packaging"):
            logging.getLogger(name).setLevel(logging.WARNING)
        # Ray lets its variables override the argument.
        with self._explaining(), environment({"RAY_API_SERVER_ADDRESS": self.url}):
            try:
                JobSubmissionClient(self.url, headers=dict(self.headers)).submit_job(**job)
            except (RuntimeError, ValueError) as error:
                raise self.error(f"the job was refused: {str(error)[:300]}") from None

    def download_log(self, node_id: str, filename: str, path: Path) -> None:
        query = {"node_id": node_id, "filename": filename, "lines": -1, "timeout": LOG_SECONDS}
        reply = self.ask("GET", "v0/logs/file", params=query, stream=True)
        with reply, path.open("wb") as file, self._explaining():
            file.writelines(reply.iter_content(1 << 20))

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """Turn a failure to connect into an `InputError` with advice."""
        try:
            yield
        except (requests.RequestException, ConnectionError) as error:
            is_late = isinstance(error, requests.Timeout)
            cause = "in time" if is_late else f"({type(error).__name__})"
            advice = f"expected the dashboard's address, such as {DEFAULT_ADDRESS}"
            raise self.error(f"no Ray cluster answers there {cause}: {advice}") from None


def _token() -> tuple[str, str]:
    """Give the token's source and the token, from wherever Ray would take it.

    A cluster without tokens refuses any, so there is none if `RAY_AUTH_MODE` is "disabled".
    """
    if os.environ.get("RAY_AUTH_MODE", "").lower() == "disabled":
        return "", ""
    if token := os.environ.get("RAY_AUTH_TOKEN", "").strip():
        return "RAY_AUTH_TOKEN", token
    path = Path(os.environ.get("RAY_AUTH_TOKEN_PATH") or Path.home() / ".ray" / "auth_token")
    try:
        return str(path), "".join(path.read_text("ascii", "ignore").split())
    except OSError:
        return str(path), ""
