"""A team of worker actors and their coordinator. Import this only after `cluster.connect`."""

import logging
from collections import Counter
from collections.abc import Sequence
from typing import Any

import ray
from ray.exceptions import RayError

from rctvrp.algorithms.search import Messages
from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem
from rctvrp.runner import hiring
from rctvrp.runner.worker import Epoch, Order, Role, prepare

START_SECONDS = 120  # to wait for CPUs
COMPILE_SECONDS = 900
EXCHANGE_SECONDS = 120  # to wait for the coordinator, in lock step

log = logging.getLogger("rctvrp")


class Actors:
    def __init__(self, roles: Sequence[Role], run_id: str, sharing: bool) -> None:
        self.roles, self.sharing = roles, sharing
        self.running: dict[Any, int] = {}  # the reference of each epoch under way, and its worker
        self.replies: dict[int, Any] = {}  # the reference of the reply to each worker's last offer
        self.epochs: Counter[int] = Counter()
        self.costs: dict[int, float | None] = {}
        self.failures: list[RayError] = []
        self.coordinator_failed = False
        self.compile_seconds = 0.0
        self.workers = hiring.hire(len(roles), run_id)
        self.coordinator = hiring.hire_coordinator(run_id) if sharing else None

    def prepare(self, problem: Problem, local: bool) -> None:
        """Wait until every actor is ready to search."""
        if local:  # compile here, where the note can be seen; the workers then load the cache
            for method in dict.fromkeys(role.method for role in self.roles):
                self.compile_seconds += prepare(method, problem)
        else:
            log.info("Preparing the workers. A machine's first run compiles, for about a minute.")
        actors = [*self.workers, *filter(None, [self.coordinator])]
        try:
            ray.get([actor.__ray_ready__.remote() for actor in actors], timeout=START_SECONDS)
            shared, posts = ray.put(problem), zip(self.workers, self.roles, strict=True)
            calls = [worker.assign.remote(role, shared) for worker, role in posts]
            self.compile_seconds += max(ray.get(calls, timeout=COMPILE_SECONDS))
        except TimeoutError:
            cause = f"{len(self.workers)} workers did not start in time: are its CPUs taken?"
            raise InputError(f"Ray cluster: {cause}") from None
        except RayError as error:
            cause = str(error).strip().splitlines()[-1]
            raise InputError(f"Ray cluster: a worker could not start: {cause}") from None

    def epoch_seconds(self, run_seconds: float) -> float:
        return min(max(run_seconds / 20, 0.4), 1.0)

    def send(self, worker: int, order: Order) -> None:
        role, cost = self.roles[worker], self.costs.get(worker)
        self.epochs[worker] += 1
        name = (  # a task's name is the one label that the dashboard shows live
            f"{role.algorithm} seed={role.seed} worker={worker} epoch={self.epochs[worker]}"
            f" best={'none' if cost is None else format(cost, '.8g')}"
        )
        self.running[self.workers[worker].epoch.options(name=name).remote(order)] = worker

    def collect(self, timeout: float) -> list[Epoch]:
        epochs = []
        for reference in ray.wait(list(self.running), timeout=timeout)[0]:
            worker = self.running.pop(reference)
            try:
                epochs.append(ray.get(reference))
                self.costs[worker] = epochs[-1].summary.cost
            except RayError as error:
                self._lose(worker, error)
        return epochs

    def _lose(self, worker: int, error: RayError) -> None:
        self.failures.append(error)
        if len(self.failures) == len(self.workers) and set(self.costs.values()) <= {None}:
            raise error
        log.warning("Worker %d failed: %s", worker, str(error).strip().splitlines()[-1])

    def is_busy(self) -> bool:
        return bool(self.running)

    def exchange(self, epochs: list[Epoch], wait: bool) -> dict[int, Messages]:
        offers = {
            epoch.summary.worker: (self.roles[epoch.summary.worker].method.merge, epoch.offer)
            for epoch in epochs
        }
        if self.coordinator is None or not self.sharing or not offers:
            return {}
        call, replies = self.coordinator.exchange.remote, {}
        try:
            if wait:
                answers = ray.get(call(list(offers.values())), timeout=EXCHANGE_SECONDS)
                return dict(zip(offers, answers, strict=True))
            for worker, offer in offers.items():
                if last := self.replies.get(worker):
                    if not ray.wait([last], timeout=0)[0]:
                        continue  # the coordinator is behind: do not add to its queue
                    replies[worker] = ray.get(last)[0]
                self.replies[worker] = call([offer])
        except RayError:
            log.warning("The coordinator failed: the workers go on without sharing.")
            self.sharing, self.coordinator_failed = False, True
        return replies

    def close(self) -> None:
        reusable = not (self.running or self.failures or self.coordinator_failed)
        hiring.release(self.workers, self.coordinator, reusable)
