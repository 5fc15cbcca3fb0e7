"""The actors of a solve or a study, kept warm from run to run. Import after `cluster.connect`."""

import logging
import random
import threading
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import count
from time import monotonic
from typing import Any

import ray
from ray.exceptions import RayError

from rctvrp.model.errors import InputError
from rctvrp.runner.distributed.actors import CoordinatorActor, WorkerActor, cause_of
from rctvrp.runner.distributed.placement import near

LOOK_SECONDS = 0.1  # between looks for actors that have started
NOTE_SECONDS = 15  # of waiting in vain, after which the user is told
MAX_FAILED_STARTS = 10  # in a row, and beyond one for each CPU

log = logging.getLogger("rctvrp")


@dataclass(eq=False)
class PooledActor:
    """A worker actor."""

    actor: Any
    has_cpu: bool
    node: Any  # a reference to the id of its node


def cluster_cpus() -> int:
    return int(ray.cluster_resources().get("CPU", 0))


def free_cpus() -> int:
    return int(ray.available_resources().get("CPU", 0))


class ActorPool:
    """Lends out workers, never more at once than there are CPUs, unless one team is larger.

    It asks Ray for more actors than there are CPUs. The rest wait at no cost, make an autoscaler
    add nodes, and start as soon as one joins. Runs may call it from threads of their own.
    """

    def __init__(self, name: str, patience: float, can_grow: bool) -> None:
        self.name, self.patience, self.can_grow = name, patience, can_grow
        self.changed = threading.Condition()
        self.numbers = count()
        self.starting: list[PooledActor] = []
        self.idle: list[PooledActor] = []
        self.surplus: list[PooledActor] = []  # idle, and without a CPU of their own
        self.busy: set[PooledActor] = set()
        self.coordinators: list[Any] = []
        self.failed_starts = 0
        self.waiting_since: float | None = None  # with no worker at work, and none gained
        self.most_idle = 0
        self.next_note = 0.0
        self.has_warned = False

    def take(self, sizes: Collection[int], demand: int) -> list[PooledActor]:
        """The largest team of these sizes that is ready, or after a short wait nobody.

        `demand` is how many workers all runs that have yet to start could use.
        """
        with self.changed:
            cpus = cluster_cpus()
            spare = max(*sizes, cpus // 2) if self.can_grow else 0
            self._scale(min(len(self.busy) + demand, cpus + spare))
            self._admit(cpus)
            for size in sorted(sizes, reverse=True):
                has_room = not self.busy or len(self.busy) + size <= cpus
                if has_room and len(self.idle) >= max(min(size, cpus), 1):
                    return self._lend(size)
            self._note_waiting(min(sizes), cpus)
            self.changed.wait(LOOK_SECONDS)
            return []

    def _scale(self, wanted: int) -> None:
        lacking = wanted - len(self.starting) - len(self.idle) - sum(h.has_cpu for h in self.busy)
        self.starting += [self._start_actor(has_cpu=True) for _ in range(lacking)]
        for actors in (self.starting, self.idle):
            while lacking < 0 and actors:
                ray.kill(actors.pop().actor)
                lacking += 1

    def _admit(self, cpus: int) -> None:
        nodes = [pooled.node for pooled in self.starting]
        started = set(ray.wait(nodes, num_returns=len(nodes), timeout=0)[0]) if nodes else set()
        for pooled in [pooled for pooled in self.starting if pooled.node in started]:
            self.starting.remove(pooled)
            try:
                ray.get(pooled.node)
            except RayError as error:
                ray.kill(pooled.actor)
                self.failed_starts += 1
                if self.failed_starts > MAX_FAILED_STARTS + cpus:
                    cause = cause_of(error)
                    raise InputError(f"Ray cluster: workers cannot start: {cause}") from None
            else:
                self.idle.append(pooled)
                self.failed_starts = 0

    def _lend(self, size: int) -> list[PooledActor]:
        group, self.idle = self.idle[:size], self.idle[size:]
        if len(group) < size and not self.has_warned:
            log.warning("%d workers share %d CPUs.", size, len(group))
            self.has_warned = True
        while len(group) < size:
            group.append(self.surplus.pop() if self.surplus else self._start_actor(False, "SPREAD"))
        self.busy.update(group)
        self.waiting_since = None
        return group

    def _note_waiting(self, size: int, cpus: int) -> None:
        if self.busy or self.waiting_since is None or len(self.idle) > self.most_idle:
            self.waiting_since, self.next_note = monotonic(), NOTE_SECONDS
            self.most_idle = len(self.idle)
        waited = monotonic() - self.waiting_since
        state = f"a run needs {size}, and {len(self.idle)} of the cluster's {cpus} are to be had"
        if waited > self.patience:
            cause = f"no CPUs came free in {self.patience:g} s: {state}. --wait sets this time"
            raise InputError(f"Ray cluster: {cause}")
        if waited > self.next_note:
            log.warning("Waiting for CPUs: %s.", state)
            self.next_note = waited * random.uniform(1.5, 2.5)
            # Two studies that each hold half a team would wait for each other.
            _end(pooled.actor for pooled in self.idle)
            self.idle = []

    def _start_actor(self, has_cpu: bool, place: Any = "DEFAULT") -> PooledActor:
        actor = WorkerActor.options(
            name=f"worker {next(self.numbers)} of {self.name}",
            num_cpus=int(has_cpu),
            scheduling_strategy=place,
        ).remote()
        return PooledActor(actor, has_cpu, actor.node.remote())

    def replace(self, lost: PooledActor) -> PooledActor:
        """A stand-in asks for no CPU, so that it starts at once even if none is left."""
        try:
            node = ray.get(lost.node, timeout=0)
        except (RayError, TimeoutError):
            node = None
        place = near(node)
        with self.changed:
            self.give_back([lost], sound=False)
            self.busy.add(pooled := self._start_actor(False, place))
        return pooled

    def give_back(self, actors: Iterable[PooledActor], sound: bool) -> None:
        with self.changed:
            for pooled in actors:
                self.busy.discard(pooled)
                if sound:
                    (self.idle if pooled.has_cpu else self.surplus).append(pooled)
                else:
                    ray.kill(pooled.actor)
            self.changed.notify()

    def take_coordinator(self) -> Any:
        """It lives beside the driver, and so outlives any other node."""
        with self.changed:
            if self.coordinators:
                return self.coordinators.pop()
            return CoordinatorActor.options(
                name=f"coordinator {next(self.numbers)} of {self.name}",
                scheduling_strategy=near(ray.get_runtime_context().get_node_id()),
            ).remote()

    def give_back_coordinator(self, coordinator: Any, sound: bool) -> None:
        with self.changed:
            if sound:
                self.coordinators.append(coordinator)
            else:
                ray.kill(coordinator)

    def end_idle(self) -> None:
        with self.changed:
            _end(pooled.actor for pooled in (*self.starting, *self.idle, *self.surplus))
            _end(self.coordinators)
            self.starting, self.idle, self.surplus, self.coordinators = [], [], [], []

    def close(self) -> None:
        self.give_back(list(self.busy), sound=False)
        self.end_idle()


def _end(actors: Iterable[Any]) -> None:
    for actor in actors:
        ray.kill(actor)
