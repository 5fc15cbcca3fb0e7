"""Hand runs to workers as they come free. Import this only after `cluster.connect`."""

import traceback
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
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
from rctvrp.runner.distributed.actor_pool import LOOK_SECONDS, ActorPool, PooledActor
from rctvrp.runner.distributed.actors import as_tag
from rctvrp.runner.final_check import final_check
from rctvrp.runner.initial_plan import starting_from
from rctvrp.runner.run import begin, presolve, search
from rctvrp.runner.studies.progress import StudyProgress
from rctvrp.runner.studies.recorder import RunRecorder
from rctvrp.runner.studies.runs import Instance, Run
from rctvrp.runner.warm_up import prepare_vehicle_assignment
from rctvrp.store.hashing import content_hash

PROGRESS_SECONDS = 0.5
GAUGES = {
    "runs": "Runs in the study.",
    "missing": "Runs that are not stored yet.",
    "failed": "Runs that have failed.",
    "running": "Runs under way.",
    "seconds_left": "The estimate of the time left.",
}


class Dispatch:
    """Each run under way has a thread, which leads its team just as a single solve does."""

    def __init__(self, actor_pool: ActorPool, recorder: RunRecorder, stop: Event) -> None:
        self.actor_pool, self.recorder, self.stop = actor_pool, recorder, stop
        self.loading, self.load = Lock(), lru_cache(maxsize=4)(_load)
        self.futures: set[Future[None]] = set()
        self.next_progress = 0.0
        self.gauges = {
            name: Gauge(f"rctvrp_study_{name}", text, ("study",)) for name, text in GAUGES.items()
        }

    def carry_out(self, runs: Sequence[Run], tell: Callable[[StudyProgress], None]) -> None:
        """Large instances go first, so that the last runs end close together."""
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
                        self.futures.add(threads.submit(self._lead, run, actors))
                    self._attend(0, tell)
                while self.futures:
                    self.actor_pool.end_idle()
                    self._attend(LOOK_SECONDS, tell)
            except BaseException:
                self.stop.set()
                raise

    def _attend(self, timeout: float, tell: Callable[[StudyProgress], None]) -> None:
        """Only a failure to store a run comes out of its thread, and it ends the study."""
        done, self.futures = wait(self.futures, timeout)
        for future in done:
            future.result()
        if perf_counter() > self.next_progress:
            self.next_progress = perf_counter() + PROGRESS_SECONDS
            tell(progress := self.recorder.progress())
            for name, gauge in self.gauges.items():
                gauge.set(getattr(progress, name) or 0, {"study": as_tag(progress.name)})

    def _lead(self, run: Run, actors: list[PooledActor]) -> None:
        try:
            result = None if self.recorder.is_done_elsewhere(run) else self._search(run, actors)
        except InputError as error:
            self.recorder.enter_failure(run, str(error))
        except Exception:
            self.recorder.enter_failure(run, traceback.format_exc().strip())
        else:
            if result is not None:
                self.recorder.enter(run, result)
        finally:
            self.actor_pool.give_back(actors, sound=True)

    def _search(self, run: Run, actors: list[PooledActor]) -> Result | None:
        """It takes the hands out of the list once a team answers for them."""
        with self.loading:
            presolved, problem = self.load(run.instance)
        if presolved.status != "not-found":
            return begin(presolved, run.setup, run.key)
        presolved = starting_from(presolved, run.setup.initial)
        group = ActorGroup(
            self.actor_pool, actors, run.setup, str(run.instance), problem, self.stop
        )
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
            silence = (replace(each, kind="error") for each in result.incidents[-1:])
            return replace(result, incidents=(*result.incidents[:-1], *silence))
        return result


def _load(instance: Instance) -> tuple[Result, Any]:
    problem = instance.load()
    if content_hash(problem) != instance.content:
        raise InputError(f"{instance}: the file has changed since the study began")
    prepare_vehicle_assignment(problem)
    return presolve(problem), ray.put(problem)
