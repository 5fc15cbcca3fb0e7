"""Give runs to workers as they come free. Import this only after `cluster.connect`."""

import traceback
from collections import defaultdict, deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import replace
from functools import lru_cache
from threading import Event, Lock
from time import perf_counter
from typing import Any

import ray
from ray.util.metrics import Gauge

from rctvrp.model.errors import InputError, SearchError
from rctvrp.model.result import Incident, Result
from rctvrp.runner.distributed.actor_group import ActorGroup
from rctvrp.runner.distributed.actor_pool import POLL_SECONDS, ActorPool, PooledActor
from rctvrp.runner.distributed.actors import as_tag
from rctvrp.runner.final_check import final_check
from rctvrp.runner.initial_plan import starting_from
from rctvrp.runner.run import begin, presolve, search
from rctvrp.runner.studies.progress import OnStudyProgress
from rctvrp.runner.studies.recorder import RunRecorder
from rctvrp.runner.studies.runs import Instance, Run
from rctvrp.runner.warm_up import prepare_vehicle_assignment
from rctvrp.store.hashing import content_hash

PROGRESS_SECONDS = 0.5
TAGS = ("study",)
GAUGES = {
    "runs": "Runs in the study.",
    "missing": "Runs that are not stored yet.",
    "failed": "Runs that have failed.",
    "running": "Runs under way.",
    "seconds_left": "The estimate of the time left.",
}


class Dispatch:
    """Carries out a study's runs. Each has a thread, which drives its group as a solve does."""

    def __init__(
        self, actor_pool: ActorPool, recorder: RunRecorder, stop: Event, grace: float
    ) -> None:
        self.actor_pool, self.recorder, self.stop, self.grace = actor_pool, recorder, stop, grace
        self.loading, self.load = Lock(), lru_cache(maxsize=4)(_load)
        self.futures: set[Future[None]] = set()
        self.next_progress = 0.0
        self.gauges = {name: Gauge(f"rctvrp_study_{name}", GAUGES[name], TAGS) for name in GAUGES}

    def carry_out(self, runs: Sequence[Run], report: OnStudyProgress) -> None:
        """Do all the runs. Large instances go first, so that the last runs end close together."""
        queues: dict[int, deque[Run]] = defaultdict(deque)
        for run in sorted(runs, key=lambda run: -run.instance.nodes):
            queues[run.workers].append(run)
        with ThreadPoolExecutor(len(runs), "rctvrp-run") as threads:
            try:
                while queues and not self.stop.is_set():
                    demand = sum(size * len(queue) for size, queue in queues.items())
                    if actors := self.actor_pool.take(list(queues), demand):
                        run = queues[len(actors)].popleft()
                        if not queues[len(actors)]:
                            del queues[len(actors)]
                        self.futures.add(threads.submit(self._do_run, run, actors))
                    self._poll(0, report)
                while self.futures:
                    self.actor_pool.end_idle()
                    self._poll(POLL_SECONDS, report)
            except BaseException:
                self.stop.set()
                raise

    def _poll(self, timeout: float, report: OnStudyProgress) -> None:
        """Wait up to `timeout` for the runs under way, and report progress when it is due.

        The only error that comes out of a run's thread is a failure to store it, which ends the
        study.
        """
        done, self.futures = wait(self.futures, timeout)
        for future in done:
            future.result()
        if perf_counter() > self.next_progress:
            self.next_progress = perf_counter() + PROGRESS_SECONDS
            report(progress := self.recorder.progress())
            for name, gauge in self.gauges.items():
                gauge.set(getattr(progress, name) or 0, {"study": as_tag(progress.name)})

    def _do_run(self, run: Run, actors: list[PooledActor]) -> None:
        """Do one run, and record its result or its failure."""
        try:
            result = None if self.recorder.is_done_elsewhere(run) else self._search(run, actors)
        except InputError as error:
            self.recorder.record_failure(run, str(error))
        except Exception:
            self.recorder.record_failure(run, traceback.format_exc().strip())
        else:
            if result is not None:
                self.recorder.record(run, result)
        finally:
            self.actor_pool.give_back(actors, reusable=True)

    def _search(self, run: Run, actors: list[PooledActor]) -> Result | None:
        """Give the run's result, or None if the study was stopped before its search began.

        Once a group is responsible for the actors, this empties the list, so that the caller does
        not give them back too.
        """
        with self.loading:
            presolved, problem = self.load(run.instance, run.setup.is_decomposed)
        if presolved.status != "not-found":
            return begin(presolved, run.setup, run.key)
        presolved = starting_from(presolved, run.setup.initial)
        name = str(run.instance)
        group = ActorGroup(self.actor_pool, actors, run.setup, name, problem, self.stop, self.grace)
        actors.clear()
        with closing(group):
            try:
                group.prepare()
            except SearchError as error:
                if self.stop.is_set():
                    return None
                incidents = dict.fromkeys([*group.incidents, Incident("error", str(error))])
                return replace(begin(presolved, run.setup, run.key), incidents=tuple(incidents))
            if self.stop.is_set():
                return None
            self.recorder.start(run)
            result = begin(presolved, run.setup, run.key)
            result = final_check(result, search(result, run.setup, group, self.stop), group)
        if not (result.workers or result.error or result.interrupted):
            # No worker has ever reported, so the last incident counts as the run's error.
            as_error = (replace(each, kind="error") for each in result.incidents[-1:])
            return replace(result, incidents=(*result.incidents[:-1], *as_error))
        return result


def _load(instance: Instance, is_decomposed: bool) -> tuple[Result, Any]:
    """Give the instance's presolved result, and a reference to its problem in the object store."""
    problem = instance.load()
    if content_hash(problem) != instance.content:
        raise InputError(f"{instance}: the file has changed since the study began")
    prepare_vehicle_assignment(problem)
    return presolve(problem), ray.put(problem if is_decomposed else problem.with_matrices())
