"""Start and end actors. Import this only after `cluster.connect`."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import ray

from rctvrp.runner.coordinator import Coordinator
from rctvrp.runner.worker import Worker

log = logging.getLogger("rctvrp")

WorkerActor: Any = ray.remote(Worker)
CoordinatorActor: Any = ray.remote(num_cpus=0)(Coordinator)


@dataclass
class Idle:
    workers: list[Any] = field(default_factory=list)
    coordinators: list[Any] = field(default_factory=list)


_idle: ContextVar[Idle | None] = ContextVar("idle", default=None)


@contextmanager
def keeping_actors() -> Iterator[None]:
    """Within this, a solve takes over the last one's actors, which saves seconds at each start."""
    idle = Idle()
    token = _idle.set(idle)
    try:
        yield
    finally:
        _idle.reset(token)
        _end([*idle.workers, *idle.coordinators])


def free_cpus() -> int:
    return int(ray.available_resources().get("CPU", 0))


def hire(count: int, run_id: str) -> list[Any]:
    idle = _idle.get() or Idle()
    kept, idle.workers = idle.workers, []
    if len(kept) == count:
        return kept
    _end(kept)
    share = _cpu_share(count)
    return [
        WorkerActor.options(num_cpus=share, name=f"worker={index} {run_id}").remote()
        for index in range(count)
    ]


def hire_coordinator(run_id: str) -> Any:
    if (idle := _idle.get()) and idle.coordinators:
        idle.coordinators[-1].reset.remote()
        return idle.coordinators.pop()
    return CoordinatorActor.options(name=f"coordinator {run_id}").remote()


def release(workers: list[Any], coordinator: Any, reusable: bool) -> None:
    coordinators = [] if coordinator is None else [coordinator]
    if reusable and (idle := _idle.get()):
        for worker in workers:
            worker.close.remote()
        idle.workers += workers
        idle.coordinators += coordinators
    else:
        _end(workers + coordinators)


def _end(actors: list[Any]) -> None:
    for actor in actors:
        ray.kill(actor)


def _cpu_share(workers: int) -> float:
    """Actors that ask for more CPUs than there are would wait for ever, so a surplus shares."""
    cpus = int(ray.cluster_resources().get("CPU", 0))
    if workers <= cpus or cpus == 0:
        return 1
    log.warning("%d workers share %d CPUs.", workers, cpus)
    return math.floor(1000 / math.ceil(workers / cpus)) / 1000
