"""The actors of a solve or a study, reused between runs. Import this after `cluster.connect`."""

import logging
import random
import threading
from collections.abc import Collection, Iterable
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from time import monotonic
from typing import Any

import ray
from ray.exceptions import RayError

from rctvrp.model.errors import InputError
from rctvrp.runner.distributed.actors import CoordinatorActor, WorkerActor, cause_of, wait_for_all
from rctvrp.runner.distributed.hosts import HostWatch

POLL_SECONDS = 0.1  # between checks for actors that have started
NOTE_SECONDS = 15  # of waiting in vain, after which the user is told
MAX_FAILED_STARTS = 10  # in a row, and beyond one for each CPU

log = logging.getLogger("rctvrp")


@dataclass(eq=False)
class PooledActor:
    """A worker actor."""

    actor: Any
    has_cpu: bool
    node: Any  # a reference to the id of its node

    @property
    def node_id(self) -> str | None:
        """Give the id of its node, unless it has not started yet."""
        try:
            return ray.get(self.node, timeout=0)
        except (RayError, TimeoutError):
            return None


def free_cpus(name: str, patience: float) -> int:
    """Give the cluster's free CPUs. If it has none at all, ask for one, and wait for a node."""
    if ray.cluster_resources().get("CPU"):
        return int(ray.available_resources().get("CPU", 0))
    with closing(ActorPool(name, patience, can_grow=False)) as actor_pool:
        while not actor_pool.take([1], 1):
            pass
        return actor_pool.hosts.cpus()


class ActorPool:
    """Lends out workers, never more at once than there are CPUs, unless one group is larger.

    If it `can_grow`, it asks Ray for more actors than there are CPUs. The rest wait at no cost,
    make an autoscaler add nodes, and start as soon as one joins. It is safe to call from threads.
    """

    def __init__(self, name: str, patience: float, can_grow: bool) -> None:
        self.name, self.patience, self.can_grow = name, patience, can_grow
        self.changed, self.hosts = threading.Condition(), HostWatch()
        self.avoided: dict[str | None, float] = {}  # until when, by the node's id
        self.numbers = count()
        self.starting: list[PooledActor] = []
        self.idle: list[PooledActor] = []
        self.aside: list[PooledActor] = []  # idle, on a host that is avoided
        self.surplus: list[PooledActor] = []  # idle, and without a CPU of their own
        self.busy: set[PooledActor] = set()
        self.coordinators: list[Any] = []
        self.failed_starts = 0
        self.waiting_since: float | None = None  # since when none has been busy or has started
        self.max_idle = 0
        self.next_note = 0.0
        self.has_warned = False

    def take(self, sizes: Collection[int], demand: int) -> list[PooledActor]:
        """Lend out the largest group of these sizes that is ready, or after a short wait no actors.

        `demand` is how many workers all runs that have yet to start could use.
        """
        with self.changed:
            cpus = self.hosts.cpus()
            spare = max(*sizes, cpus // 2) if self.can_grow or not cpus else 0
            self._admit(cpus)
            self._set_aside(max(sizes))
            self._scale(min(len(self.busy) + demand, cpus + spare))
            for size in sorted(sizes, reverse=True):
                has_room = not self.busy or len(self.busy) + size <= cpus
                if has_room and len(self.idle) >= max(min(size, cpus), 1):
                    return self._lend(size)
            self._note_waiting(min(sizes), cpus)
            self.changed.wait(POLL_SECONDS)
            return []

    def _scale(self, wanted: int) -> None:
        """Start or kill actors until `wanted` of them have a CPU or wait for one."""
        lacking = wanted - len(self.starting) - len(self.idle) - sum(a.has_cpu for a in self.busy)
        self.starting += [self._start_actor(has_cpu=True) for _ in range(lacking)]
        for actors in (self.starting, self.idle):
            while lacking < 0 and actors:
                ray.kill(actors.pop().actor)
                lacking += 1

    def _admit(self, cpus: int) -> None:
        """Make the actors that have started idle, and give up if too many fail to start."""
        started = set(wait_for_all((pooled.node for pooled in self.starting), timeout=0)[0])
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

    def _set_aside(self, size: int) -> None:
        """Kill the idle actors on silent hosts, and set aside those on avoided ones.

        Those keep their CPUs, so new actors start elsewhere. No host is avoided if the others have
        too few CPUs for a group of this size.
        """
        self.idle, self.aside = self.aside + self.idle, []
        for actors in (self.idle, self.surplus) if (silent := self.hosts.silent) else ():
            _kill(pooled.actor for pooled in actors if pooled.node_id in silent)
            actors[:] = [pooled for pooled in actors if pooled.node_id not in silent]
        avoided = {node for node, until in self.avoided.items() if monotonic() < until}
        if avoided and self.hosts.cpus(without=avoided) >= size:
            self.aside = [pooled for pooled in self.idle if pooled.node_id in avoided]
            self.idle = [pooled for pooled in self.idle if pooled not in self.aside]

    def avoid(self, pooled: PooledActor, seconds: float) -> None:
        """Prefer other hosts to this actor's for a while."""
        with self.changed:
            self.avoided[pooled.node_id] = monotonic() + seconds

    def _lend(self, size: int) -> list[PooledActor]:
        """Lend out idle actors. If they are too few, add some without a CPU of their own."""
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
        """Warn now and then of a wait in vain, and raise an error after `patience` seconds."""
        if self.busy or self.waiting_since is None or len(self.idle) > self.max_idle:
            self.waiting_since, self.next_note = monotonic(), NOTE_SECONDS
            self.max_idle = len(self.idle)
        waited = monotonic() - self.waiting_since
        state = f"a run needs {size}, and {len(self.idle)} of the cluster's {cpus} are available"
        if waited > self.patience:
            cause = f"no CPUs came free in {self.patience:g} s: {state}. --wait sets this time"
            raise InputError(f"Ray cluster: {cause}")
        if waited > self.next_note:
            log.warning("Waiting for CPUs: %s.", state)
            self.next_note = waited * random.uniform(1.5, 2.5)
            # Two studies that each hold half a group would wait for each other.
            _kill(pooled.actor for pooled in self.idle)
            self.idle = []

    def _start_actor(self, has_cpu: bool, strategy: Any = "DEFAULT") -> PooledActor:
        name, cpus = f"worker {next(self.numbers)} of {self.name}", int(has_cpu)
        actor = WorkerActor.options(name=name, num_cpus=cpus, scheduling_strategy=strategy).remote()
        return PooledActor(actor, has_cpu, actor.node.remote())

    def replace(self, lost: PooledActor) -> PooledActor:
        """Give a new actor for a lost one, on the same node if possible.

        It asks for no CPU, so that it starts at once even if none is left.
        """
        # This may take seconds, so it comes before the lock.
        strategy = self.hosts.near(lost.node_id)
        with self.changed:
            self.give_back([lost], reusable=False)
            self.busy.add(pooled := self._start_actor(False, strategy))
        return pooled

    def give_back(self, actors: Iterable[PooledActor], reusable: bool) -> None:
        """Take lent actors back: keep them if they are reusable, and otherwise kill them."""
        with self.changed:
            for pooled in actors:
                self.busy.discard(pooled)
                if reusable:
                    (self.idle if pooled.has_cpu else self.surplus).append(pooled)
                else:
                    ray.kill(pooled.actor)
            self.changed.notify()

    def take_coordinator(self) -> Any:
        """Lend out a coordinator. It runs on the driver's node, so it outlives any other node."""
        with self.changed:
            if self.coordinators:
                return self.coordinators.pop()
            name = f"coordinator {next(self.numbers)} of {self.name}"
            strategy = self.hosts.near(self.hosts.own)
            return CoordinatorActor.options(name=name, scheduling_strategy=strategy).remote()

    def give_back_coordinator(self, coordinator: Any, reusable: bool) -> None:
        with self.changed:
            if reusable:
                self.coordinators.append(coordinator)
            else:
                ray.kill(coordinator)

    def end_idle(self) -> None:
        """Kill all actors that are not lent out."""
        with self.changed:
            _kill(
                pooled.actor for pooled in (*self.starting, *self.idle, *self.aside, *self.surplus)
            )
            _kill(self.coordinators)
            self.starting, self.idle, self.surplus, self.coordinators = [], [], [], []
            self.aside = []

    def close(self) -> None:
        self.give_back(list(self.busy), reusable=False)
        self.end_idle()
        self.hosts.close()


def _kill(actors: Iterable[Any]) -> None:
    for actor in actors:
        ray.kill(actor)
