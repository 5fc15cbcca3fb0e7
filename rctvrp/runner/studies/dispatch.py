"""Give runs to workers as they come free. Import this only after `cluster.connect`."""

import logging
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

from rctvrp.model.errors import InputError, SearchError
from rctvrp.model.result import CUT_SHORT, Incident, Result
from rctvrp.runner.distributed.actor_group import ActorGroup, WorkerLostError
from rctvrp.runner.distributed.actor_pool import POLL_SECONDS, ActorPool, PooledActor
from rctvrp.runner.distributed.dashboard import Dashboard
from rctvrp.runner.final_check import final_check
from rctvrp.runner.initial_plan import starting_from
from rctvrp.runner.options import ClusterOptions
from rctvrp.runner.run import begin, presolve, search
from rctvrp.runner.studies.progress import OnStudyProgress, StudyProgress
from rctvrp.runner.studies.recorder import RunRecorder
from rctvrp.runner.studies.runs import Instance, Run
from rctvrp.runner.warm_up import prepare_vehicle_assignment
from rctvrp.store.hashing import content_hash

PROGRESS_SECONDS = 0.5
MAX_ATTEMPTS = 3  # at a timed run that is cut short
AVOID_SECONDS, AVOID_RUNS = 60, 3  # for which a host that has cut a run short gets no other

log = logging.getLogger("rctvrp")


class Dispatch:
    """Carries out a study's runs. Each has a thread, which drives its group as a solve does.

    A timed run that is cut short would spoil the statistics, so it goes back into the queue.
    """

    def __init__(
        self, actor_pool: ActorPool, recorder: RunRecorder, stop: Event, given: ClusterOptions
    ) -> None:
        self.actor_pool, self.recorder, self.stop, self.given = actor_pool, recorder, stop, given
        self.loading, self.load = Lock(), lru_cache(maxsize=4)(_load)
        self.queues: dict[int, deque[Run]] = defaultdict(deque)  # by the number of workers
        self.futures: dict[Future[bool], Run] = {}
        self.repeats: dict[Run, list[Incident]] = defaultdict(list)
        self.next_progress = 0.0
        here = actor_pool.hosts.near(actor_pool.hosts.own)
        self.dashboard = Dashboard(actor_pool.name, here, is_local=not actor_pool.can_grow)

    def carry_out(self, runs: Sequence[Run], report: OnStudyProgress) -> None:
        """Do all the runs. Large instances go first, so that the last runs end close together."""
        for run in sorted(runs, key=lambda run: -run.instance.nodes):
            self.queues[run.workers].append(run)
        with closing(self.dashboard), ThreadPoolExecutor(len(runs), "rctvrp-run") as threads:
            try:
                while (has_work := self.queues and not self.stop.is_set()) or self.futures:
                    if has_work:
                        self._start_next(threads)
                    else:
                        self.actor_pool.end_idle()
                    self._poll(0 if has_work else POLL_SECONDS, report)
                self._show(self.recorder.progress())
            except BaseException:
                self.stop.set()
                raise

    def _start_next(self, threads: ThreadPoolExecutor) -> None:
        """Start a run, if its actors are ready within a short wait."""
        demand = sum(size * len(queue) for size, queue in self.queues.items())
        if actors := self.actor_pool.take(list(self.queues), demand):
            run = self.queues[size := len(actors)].popleft()
            if not self.queues[size]:
                del self.queues[size]
            self.futures[threads.submit(self._do_run, run, actors)] = run

    def _poll(self, timeout: float, report: OnStudyProgress) -> None:
        """Wait up to `timeout` for the runs under way, and report progress when it is due.

        The only error that comes out of a run's thread is a failure to store it, which ends the
        study.
        """
        for future in wait(self.futures, timeout).done:
            run = self.futures.pop(future)
            if not future.result():  # its last attempt comes late, when the load may have passed
                queue = self.queues[run.workers]
                is_last = len(self.repeats[run]) + 1 == MAX_ATTEMPTS
                queue.insert(len(queue) if is_last else 0, run)
        if perf_counter() > self.next_progress:
            self.next_progress = perf_counter() + PROGRESS_SECONDS
            report(progress := self.recorder.progress())
            self._show(progress)

    def _show(self, progress: StudyProgress) -> None:
        figures = vars(progress) | {"missing": progress.missing}
        self.dashboard.show(progress.name, progress.summary, figures)

    def _do_run(self, run: Run, actors: list[PooledActor]) -> bool:
        """Do one run and record its result or its failure, or give False if it must be repeated."""
        try:
            result = None if self.recorder.is_done_elsewhere(run) else self._search(run, actors)
        except InputError as error:
            self.recorder.record_failure(run, str(error))
        except Exception:
            self.recorder.record_failure(run, traceback.format_exc().strip())
        else:
            return result is None or self._record(run, result)
        finally:
            self.actor_pool.give_back(actors, reusable=True)
        return True

    def _record(self, run: Run, result: Result) -> bool:
        """Record the result, unless it was cut short and has attempts left. Say whether it was."""
        repeats = self.repeats.pop(run, [])
        faults = [each.message for each in result.incidents if each.kind in CUT_SHORT]
        if faults and run.setup.options.time and not (result.error or result.interrupted):
            if len(repeats) + 1 < MAX_ATTEMPTS:
                log.warning("Will be done again: %s: %s", run, faults[0])
                self.repeats[run] = [*repeats, Incident("repeat", faults[0])]
                self.recorder.abandon(run)
                return False
            error = Incident("error", f"It was cut short {MAX_ATTEMPTS} times. {faults[0]}")
            result = replace(result, verdict=None, front=None, incidents=(*result.incidents, error))
        self.recorder.record(run, replace(result, incidents=(*repeats, *result.incidents)))
        return True

    def _search(self, run: Run, actors: list[PooledActor]) -> Result | None:
        """Give the run's result, or None if the study was stopped before its search began.

        Once a group is responsible for the actors, this empties the list, so that the caller does
        not give them back too.
        """
        with self.loading:
            presolved, problem = self.load(run.instance, run.setup.is_decomposed)
        if presolved.status != "not-found":
            return begin(presolved, run.setup, run.key)
        presolved, seconds = starting_from(presolved, run.setup.initial), run.setup.options.time
        facts = run.setup, str(run.instance), problem, self.stop, self.given
        group = ActorGroup(self.actor_pool, actors, *facts, may_restart=seconds is None)
        actors.clear()
        with closing(group):
            try:
                group.prepare()
                if self.stop.is_set():
                    return None
                self.recorder.start(run)
                result = begin(presolved, run.setup, run.key)
                result = final_check(result, search(result, run.setup, group, self.stop), group)
            except SearchError as error:
                if self.stop.is_set():
                    return None
                last = Incident(
                    "restart" if isinstance(error, WorkerLostError) else "error", str(error)
                )
                incidents = tuple(dict.fromkeys([*group.incidents, last]))
                return replace(begin(presolved, run.setup, run.key), incidents=incidents)
            for worker in (each.worker for each in result.incidents if each.worker is not None):
                pause = max(AVOID_SECONDS, AVOID_RUNS * (seconds or 0))
                self.actor_pool.avoid(group.slots[worker].pooled, pause)
        return result


def _load(instance: Instance, is_decomposed: bool) -> tuple[Result, Any]:
    """Give the instance's presolved result, and a reference to its problem in the object store."""
    problem = instance.load()
    if content_hash(problem) != instance.content:
        raise InputError(f"{instance}: the file has changed since the study began")
    prepare_vehicle_assignment(problem)
    return presolve(problem), ray.put(problem if is_decomposed else problem.with_matrices())
