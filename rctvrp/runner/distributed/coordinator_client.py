"""A team's line to its coordinator. Import this only after `cluster.connect`."""

from collections.abc import Callable, Iterable
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from rctvrp.algorithms.protocol import Messages
from rctvrp.runner.distributed.actor_pool import ActorPool
from rctvrp.runner.distributed.actors import cause_of
from rctvrp.runner.options import RunSetup
from rctvrp.runner.worker import EpochResult

MAX_RESTARTS = 3
EXCHANGE_SECONDS = 120  # to wait for the coordinator, in lock step


class CoordinatorClient:
    def __init__(
        self, actor_pool: ActorPool, setup: RunSetup, note: Callable[[str, str], None]
    ) -> None:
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
            self.coordinator.learn.remote(self.files)
        self.started = self.coordinator.reset.remote(self.pool)

    def migrate(self, epochs: list[EpochResult], wait: bool) -> dict[int, Messages]:
        """Each worker gets the pool's messages of the kinds that it offers."""
        offers = {epoch.summary.worker: epoch.offer for epoch in epochs if epoch.offer is not None}
        while offers and self.is_open:
            try:
                pools = self._migrate_in_step(offers) if wait else self._migrate_freely(offers)
            except (RayError, TimeoutError) as error:
                self._recover(error)
            else:
                return {
                    worker: {kind: pool[kind] for kind in offers[worker] if kind in pool}
                    for worker, pool in pools.items()
                }
        return {}

    def _migrate_in_step(self, offers: dict[int, Messages]) -> dict[int, Messages]:
        self.pool = ray.get(self._send(offers), timeout=EXCHANGE_SECONDS)
        return dict.fromkeys(offers, self.pool)

    def _migrate_freely(self, offers: dict[int, Messages]) -> dict[int, Messages]:
        """Offers go in one call, so the busier the driver is, the less each of them costs."""
        last = {worker: self.replies[worker] for worker in offers if worker in self.replies}
        pools = {}
        for reply in _split(last.values(), timeout=0)[0]:
            pools[reply] = self.pool = ray.get(reply)
        # An offer that would only queue behind the worker's last one is dropped.
        due = {w: offer for w, offer in offers.items() if w not in last or last[w] in pools}
        if due:
            self.replies |= dict.fromkeys(due, self._send(due))
        return {worker: pools[reply] for worker, reply in last.items() if reply in pools}

    def _send(self, offers: dict[int, Messages]) -> Any:
        return self.coordinator.exchange.remote([(self.merges[w], o) for w, o in offers.items()])

    def _recover(self, error: Exception) -> None:
        self.actor_pool.give_back_coordinator(self.coordinator, sound=False)
        if isinstance(error, RayTaskError) or self.restarts == MAX_RESTARTS:
            self.note("error", f"The coordinator failed, so sharing ended: {cause_of(error)}")
            self.is_open = False
        else:
            cause = type(error).__name__
            self.note("restart", f"The coordinator was lost ({cause}), and has been restarted.")
            self.restarts += 1
            self._start()

    def close(self) -> None:
        """A merge that is still under way by now may never end."""
        if self.is_open:
            late = _split(self.replies.values(), timeout=0.05)[1]
            self.actor_pool.give_back_coordinator(self.coordinator, sound=not late)


def _split(replies: Iterable[Any], timeout: float) -> tuple[list[Any], list[Any]]:
    """Those that have come, and those that have not."""
    distinct = list(set(replies))
    return ray.wait(distinct, num_returns=len(distinct), timeout=timeout) if distinct else ([], [])
