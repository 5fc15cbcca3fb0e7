"""A study's progress in Ray's dashboard and metrics. Import this only after `cluster.connect`.

The dashboard has no place for a line of text. What it shows live are the names of running tasks,
and the status message of a submitted job.
"""

import asyncio
import json
import math
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from time import monotonic, time
from typing import Any

import ray
from ray.exceptions import RayError
from ray.experimental import internal_kv
from ray.util.metrics import Gauge

from rctvrp.runner.distributed.actors import as_tag

LINE_SECONDS = 2.0  # between changes of the line, at least
JOB_KEY, JOB_NAMESPACE = "_ray_internal_job_info_{}", "job"  # where Ray keeps a submitted job
GAUGES = {
    "runs": "Runs in the study.",
    "missing": "Runs that are not stored yet.",
    "failed": "Runs that have failed.",
    "running": "Runs under way.",
    "seconds_left": "The estimate of the time left.",
    "best_gap": "The least gap of a run from its best-known cost, in percent.",
}


class ProgressLine:
    """An actor with one running task, whose name is the line to show."""

    replaced: asyncio.Event | None = None

    async def show(self) -> None:
        await self.end()
        self.replaced = asyncio.Event()
        await self.replaced.wait()

    async def end(self) -> None:
        if self.replaced:
            self.replaced.set()


class Dashboard:
    def __init__(self, name: str, strategy: Any, is_local: bool) -> None:
        """The actor is named after the study, and is placed by this strategy.

        A study that was not submitted has no status message. On a local Ray it adds a row to the
        jobs. On a cluster it does not, as the row would stay for ever if the driver were killed.
        """
        actor: Any = ray.remote(num_cpus=0)(ProgressLine)
        self.actor = actor.options(
            name=f"progress of {name}", scheduling_strategy=strategy
        ).remote()
        self.gauges = {key: Gauge(f"rctvrp_study_{key}", GAUGES[key], ("study",)) for key in GAUGES}
        self.line, self.next_line = "", 0.0
        config = json.loads(os.environ.get("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}"))
        self.job = config.get("metadata", {}).get("job_submission_id")
        self.has_own_row = is_local and not self.job
        if self.has_own_row:
            self.job, entrypoint = re.sub(r"\W", "-", name), f"the progress of the study {name}"
            _put_job(
                self.job,
                {"status": "RUNNING", "entrypoint": entrypoint, "start_time": int(1e3 * time())},
            )

    def show(self, study: str, line: str, figures: Mapping[str, float | None]) -> None:
        for key, gauge in self.gauges.items():
            gauge.set(math.nan if figures[key] is None else figures[key], {"study": as_tag(study)})
        if line != self.line and (monotonic() > self.next_line or not figures["missing"]):
            self.line, self.next_line = line, monotonic() + LINE_SECONDS
            self.actor.show.options(name=f"{study}: {line}").remote()
            with suppress(RayError):  # a slow head must not end the study
                if self.job and (row := _get_job(self.job)).get("status") == "RUNNING":
                    _put_job(self.job, row | {"message": line})

    def close(self) -> None:
        """End the running task, as the dashboard would count it as failed."""
        ray.wait([self.actor.end.remote()], timeout=LINE_SECONDS)
        if self.has_own_row:
            internal_kv._internal_kv_del(JOB_KEY.format(self.job), namespace=JOB_NAMESPACE)


def _get_job(job: str) -> dict[str, Any]:
    content = internal_kv._internal_kv_get(JOB_KEY.format(job), namespace=JOB_NAMESPACE)
    return json.loads(content or "{}")


def _put_job(job: str, row: dict[str, Any]) -> None:
    internal_kv._internal_kv_put(JOB_KEY.format(job), json.dumps(row), namespace=JOB_NAMESPACE)
