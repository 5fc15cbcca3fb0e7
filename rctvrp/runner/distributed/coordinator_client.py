"""A group's connection to its coordinator. Import this only after `cluster.connect`."""

from collections.abc import Callable
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from rctvrp.algorithms.protocol import Messages
from rctvrp.runner.distributed.actor_pool import ActorPool
from rctvrp.runner.distributed.actors import cause_of, wait_for_all
from rctvrp.runner.options import RunSetup
from rctvrp.runner.worker import EpochResult

MAX_RESTARTS = 3
EXCHANGE_SECONDS = 120  # to wait for the coordinator at a barrier

NoteIncident = Callable[[str, str], None]  # takes its kind and its message


class CoordinatorClient:
    """Sends the workers' offers to the coordinator, and restarts it if it is lost."""

    def __init__(self, actor_pool: ActorPool, setup: RunSetup, note: NoteIncident) -> None:
        self.actor_pool, self.files, self.note = actor_pool, setup.files, note
        self.merges = [spec.method.search.merge for spec in setup.specs()]
        self.pool: Messages = {}  # as last seen, for a successor
        self.restarts = 0
        self.is_open = True
        self._start()

    def _start(self) -> None:
        self.replies: dict[int, Any] = {}  # the reference of the reply to each worker's last offer
        self.coordinator = self.actor_pool.take_coordinator()
        if self.files:
            self.coordinator.load_methods.remote(self.files)
        self.started = self.coordinator.reset.remote(self.pool)

    def migrate(self, epochs: list[EpochResult], wait: bool) -> dict[int, Messages]:
        """Send the offers, and give each worker the pool's messages of the kinds it offers."""
        offers = {epoch.summary.worker: epoch.offer for epoch in epochs if epoch.offer is not None}
        while offers and self.is_open:
            try:
                pools = self._migrate_sync(offers) if wait else self._migrate_async(offers)
            except (RayError, TimeoutError) as error:
                self._recover(error)
            else:
                return {worker: _of_kinds(pool, offers[worker]) for worker, pool in pools.items()}
        return {}

    def _migrate_sync(self, offers: dict[int, Messages]) -> dict[int, Messages]:
        """Send the offers, and wait for the pool that has them all."""
        self.pool = ray.get(self._send(offers), timeout=EXCHANGE_SECONDS)
        return dict.fromkeys(offers, self.pool)

    def _migrate_async(self, offers: dict[int, Messages]) -> dict[int, Messages]:
        """Send the offers, and give the replies that have come to these workers' previous offers.

        The offers go in one call, so the busier the driver is, the less each of them costs.
        """
        last = {worker: self.replies[worker] for worker in offers if worker in self.replies}
        pools = {}
        for reply in wait_for_all(last.values(), timeout=0)[0]:
            pools[reply] = self.pool = ray.get(reply)
        # An offer that would only queue behind the worker's last one is dropped.
        due = {w: offer for w, offer in offers.items() if w not in last or last[w] in pools}
        if due:
            self.replies |= dict.fromkeys(due, self._send(due))
        return {worker: pools[reply] for worker, reply in last.items() if reply in pools}

    def _send(self, offers: dict[int, Messages]) -> Any:
        return self.coordinator.exchange.remote([(self.merges[w], o) for w, o in offers.items()])

    def _recover(self, error: Exception) -> None:
        """Restart the coordinator, or end sharing if a merge has failed or restarts are used up."""
        self.actor_pool.give_back_coordinator(self.coordinator, reusable=False)
        if isinstance(error, RayTaskError) or self.restarts == MAX_RESTARTS:
            self.note("error", f"The coordinator failed, so sharing ended: {cause_of(error)}")
            self.is_open = False
        else:
            cause = type(error).__name__
            self.note("restart", f"The coordinator was lost ({cause}), and has been restarted.")
            self.restarts += 1
            self._start()

    def close(self) -> None:
        """Give the coordinator back.

        If a merge is still under way, it may never end, so kill it.
        """
        if self.is_open:
            late = wait_for_all(self.replies.values(), timeout=0.05)[1]
            self.actor_pool.give_back_coordinator(self.coordinator, reusable=not late)


def _of_kinds(pool: Messages, offer: Messages) -> Messages:
    """Give the pool's messages of the kinds that the offer has."""
    return {kind: pool[kind] for kind in offer if kind in pool}
