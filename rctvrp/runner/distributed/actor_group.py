"""The worker actors of one run. Import this only after `cluster.connect`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from threading import Event
from time import monotonic
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from rctvrp.algorithms.protocol import Messages
from rctvrp.model.errors import SearchError
from rctvrp.model.result import Incident
from rctvrp.runner.distributed.actor_pool import ActorPool, PooledActor
from rctvrp.runner.distributed.actors import cause_of, wait_for_all
from rctvrp.runner.distributed.coordinator_client import MAX_RESTARTS, CoordinatorClient
from rctvrp.runner.distributed.hosts import host_name
from rctvrp.runner.distributed.worker_slot import WorkerSlot
from rctvrp.runner.options import ClusterOptions, RunSetup
from rctvrp.runner.worker import EpochRequest, EpochResult

PREPARE_SECONDS = 900
CLOSE_SECONDS = 2
MAX_EPOCH_RATE = 256  # per second, in all: each costs the driver about 2 ms


class WorkerLostError(SearchError):
    """A worker was lost from a group that may not restart it."""


class ActorGroup:
    """A `WorkerGroup` of Ray actors, which replaces those that are lost."""

    def __init__(
        self,
        actor_pool: ActorPool,
        actors: Sequence[PooledActor],
        setup: RunSetup,
        instance: str,
        problem: Any,
        stop: Event,
        given: ClusterOptions,
        may_restart: bool = True,
    ) -> None:
        """Give each actor a worker's spec. `problem` is a reference into Ray's object store.

        Unless the group `may_restart` a worker, the loss of one raises `WorkerLostError`.
        """
        self.actor_pool, self.files = actor_pool, setup.files
        self.instance, self.problem, self.stop = instance, problem, stop
        self.grace, self.may_restart = given.grace, may_restart
        cpus = sum(pooled.has_cpu for pooled in actors)  # the user may have asked for more workers
        self.min_cpu_share = given.min_cpu_share * cpus / len(actors)
        self.slots = [WorkerSlot(*pair) for pair in zip(setup.specs(), actors, strict=True)]
        self.running: dict[Any, WorkerSlot] = {}  # by the reference of the call under way
        self.failed: list[WorkerSlot] = []
        self.incidents: list[Incident] = []
        self.compile_seconds = 0.0
        sharing = setup.options.sharing and len(actors) > 1 and not setup.is_decomposed
        self.client = CoordinatorClient(actor_pool, setup, self._note) if sharing else None

    @property
    def sharing(self) -> bool:
        return self.client is not None and self.client.is_open

    def prepare(self) -> None:
        """Wait until every actor is ready to search."""
        self.running = {self._assign(slot): slot for slot in self.slots}
        deadline = monotonic() + PREPARE_SECONDS
        while self.running and not self.stop.is_set():
            if monotonic() > deadline:
                raise SearchError(f"a worker was not ready after {PREPARE_SECONDS} s")
            for slot, outcome in self._ended_calls(timeout=0.25):
                if not isinstance(outcome, Exception):
                    self.compile_seconds = max(self.compile_seconds, outcome)
                elif self._replace(slot, outcome):
                    self.running[self._assign(slot)] = slot
                else:
                    raise SearchError(self.incidents[-1].message)
        if self.client:
            ray.wait([self.client.started], timeout=10)

    def _assign(self, slot: WorkerSlot) -> Any:
        actor = slot.pooled.actor
        loaded = actor.load_methods.remote(self.files) if self.files else None
        return actor.assign.remote(slot.spec, self.problem, self.instance, loaded)

    def epoch_seconds(self, run_seconds: float) -> float:
        return max(min(run_seconds / 20, 1.0), 0.4, len(self.slots) / MAX_EPOCH_RATE)

    def send(self, worker: int, request: EpochRequest) -> None:
        slot = self.slots[worker]
        slot.note_request(request)
        call = slot.pooled.actor.epoch.options(name=slot.task_name(self.instance))
        self.running[call.remote(request)] = slot

    def collect(self, timeout: float) -> list[EpochResult]:
        epochs = []
        for slot, outcome in self._ended_calls(timeout):
            if not isinstance(outcome, Exception):
                epochs.append(outcome)
                slot.note_epoch(outcome)
            elif self._replace(slot, outcome):
                self._assign(slot)
                self.running[slot.pooled.actor.take_over.remote(*slot.handover())] = slot
        return epochs

    def _ended_calls(self, timeout: float) -> Iterator[tuple[WorkerSlot, Any]]:
        """Give the result or the error of each call that has ended, or whose host is silent."""
        references = list(self.running)
        if ray.wait(references, timeout=timeout)[0]:
            for reference in wait_for_all(references, timeout=0)[0]:
                try:
                    outcome = ray.get(reference)
                except RayError as error:
                    outcome = error
                yield self.running.pop(reference), outcome
        if silent := self.actor_pool.hosts.silent:
            for reference in [
                r for r, slot in self.running.items() if slot.pooled.node_id in silent
            ]:
                yield self.running.pop(reference), ConnectionError("its host does not answer")

    def _replace(self, slot: WorkerSlot, error: Exception) -> bool:
        """Record a failed call, give the slot a new actor if that may help, and say whether it did.

        It does not help after an error in the method, which would only come again.
        """
        worker = self.name(slot.spec.index)
        cause = type(error).__name__ if isinstance(error, RayError) else error
        if self.stop.is_set():  # the signal may have reached the workers too
            self._note("late", f"{worker} ended before its last report.")
        elif isinstance(error, RayTaskError):
            self._note("error", f"{worker} failed: {cause_of(error)}")
        elif not self.may_restart:
            self.failed.append(slot)
            raise WorkerLostError(f"{worker} was lost ({cause}).")
        elif slot.restarts == MAX_RESTARTS:
            self._note("error", f"{worker} died {MAX_RESTARTS + 1} times: {cause_of(error)}")
        else:
            self._note("restart", f"{worker} was lost ({cause}), and has been restarted.")
            slot.pooled = self.actor_pool.replace(slot.pooled)
            slot.restarts += 1
            return True
        self.failed.append(slot)
        return False

    def _note(self, kind: Any, message: str) -> None:
        self.incidents.append(Incident(kind, message))

    def busy(self) -> list[int]:
        return [slot.spec.index for slot in self.running.values()]

    def name(self, worker: int) -> str:
        slot = self.slots[worker]
        host = host_name(slot.pooled.node_id)
        return f"Worker {worker} ({slot.spec.method.name})" + (f" on {host}" if host else "")

    def exchange(self, epochs: list[EpochResult], wait: bool) -> dict[int, Messages]:
        return self.client.migrate(epochs, wait) if self.client else {}

    def close(self) -> None:
        """Give the actors back to the pool. Only one that has closed its search is used again."""
        if self.client:
            self.client.close()
        suspect = {*self.slots} if self.stop.is_set() else {*self.running.values(), *self.failed}
        calls = {s.pooled.actor.close.remote(): s.pooled for s in self.slots if s not in suspect}
        actors, closed = [slot.pooled for slot in self.slots], set()
        for reference in wait_for_all(calls, CLOSE_SECONDS)[0]:
            with suppress(RayError):
                ray.get(reference)
                closed.add(calls[reference])
        self.actor_pool.give_back([each for each in actors if each not in closed], reusable=False)
        self.actor_pool.give_back([each for each in actors if each in closed], reusable=True)
