"""Workers and the coordinator as Ray actors. Import this only after `cluster.connect`."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import ray
from ray.util.metrics import Gauge

from rctvrp.algorithms.method_file import MethodFile
from rctvrp.model.errors import SearchError
from rctvrp.model.problem import Problem
from rctvrp.runner import worker
from rctvrp.runner.distributed import coordinator

TAGS = ("set", "instance", "algorithm", "seed", "worker")


class Actor:
    """The methods that workers and the coordinator both need on Ray."""

    def node(self) -> str:
        return ray.get_runtime_context().get_node_id()

    def load_methods(self, files: Iterable[MethodFile]) -> None:
        """Load users' methods. This must come before any call that mentions their classes."""
        for file in files:
            file.load()


class Worker(Actor, worker.Worker):
    """A worker that takes checkpoints, and publishes its progress as Ray metrics."""

    makes_checkpoints = True

    @cached_property
    def gauges(self) -> tuple[Gauge, Gauge]:
        cost = Gauge("rctvrp_best_cost", "The cost of the worker's best plan.", TAGS)
        return cost, Gauge("rctvrp_iterations", "The worker's iterations in this run.", TAGS)

    def assign(
        self, spec: worker.WorkerSpec, problem: Problem, instance: str = "", loaded: None = None
    ) -> float:
        """Get ready for a run. A study names its `instance` as SET/NAME.

        `loaded` is the outcome of `load_methods`. Passing it makes an error there this call's
        error.
        """
        self.instance_set = instance.rpartition("/")[0]
        return super().assign(spec, problem)

    def epoch(self, request: worker.EpochRequest) -> worker.EpochResult:
        epoch, spec = super().epoch(request), self.spec
        values = self.instance_set, self.problem.name, spec.method.name, spec.seed, spec.index
        tags = dict(zip(TAGS, map(as_tag, values), strict=True))
        for gauge, value in zip(self.gauges, (self.cost, self.iterations), strict=True):
            if value is not None:
                gauge.set(value, tags)
        return epoch


class Coordinator(Actor, coordinator.Coordinator):
    """The coordinator, with the methods that every actor has."""


WorkerActor: Any = ray.remote(Worker)
CoordinatorActor: Any = ray.remote(num_cpus=0)(Coordinator)


def wait_for_all(references: Iterable[Any], timeout: float) -> tuple[list[Any], list[Any]]:
    """Wait for remote calls, and give those that have ended in time and those that have not."""
    distinct = list(dict.fromkeys(references))
    return ray.wait(distinct, num_returns=len(distinct), timeout=timeout) if distinct else ([], [])


def as_tag(value: object) -> str:
    """Give the value as a tag for Ray's metrics, which take only ASCII."""
    return str(value).encode("ascii", "backslashreplace").decode()


def cause_of(error: BaseException) -> str:
    """Give an error's message without the traceback that Ray wraps it in."""
    cause = getattr(error, "cause", None) or error
    text = str(cause).strip() or repr(cause)
    return text if isinstance(cause, SearchError) else text.splitlines()[-1]
