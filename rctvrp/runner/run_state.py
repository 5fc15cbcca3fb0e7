"""The driver's record of a run: its clock, and the latest word of each worker."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from threading import Event
from time import perf_counter

from rctvrp.algorithms.elites import Elite, merge_fronts
from rctvrp.model.result import Improvement, Incident, WorkerSummary
from rctvrp.runner.worker import EpochResult, WorkerSpec


@dataclass(frozen=True)
class Progress:
    """What `solve` tells its `progress` callback after each epoch."""

    seconds: float
    fraction: float
    cost: float | None
    workers: tuple[WorkerSummary, ...]


class RunState:
    def __init__(
        self,
        specs: Sequence[WorkerSpec],
        spent: float,
        stop: Event,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.specs, self.stop, self.on_progress = specs, stop, on_progress
        self.start = perf_counter() - spent
        self.latest: dict[int, EpochResult] = {}
        self.improvements: list[Improvement] = []
        self.incidents: list[Incident] = []

    @property
    def now(self) -> float:
        return perf_counter() - self.start

    def record(self, epoch: EpochResult) -> None:
        self.latest[epoch.summary.worker] = epoch
        self.improvements += epoch.improvements
        if epoch.error:
            self.incidents.append(Incident("error", epoch.error))
        if self.on_progress:
            spec, workers = self.specs[0], self.summaries
            if spec.seconds is not None:
                fraction = self.now / spec.seconds
            else:
                fraction = (
                    sum(w.iterations for w in workers) / len(self.specs) / (spec.iterations or 1)
                )
            cost = min((w.cost for w in workers if w.cost is not None), default=None)
            self.on_progress(Progress(self.now, min(fraction, 1.0), cost, workers))

    def note_late(self, worker: int) -> None:
        name = self.specs[worker].method.name
        message = f"Worker {worker} ({name}) did not answer by the time limit, and was stopped."
        self.incidents.append(Incident("late", message))

    @property
    def summaries(self) -> tuple[WorkerSummary, ...]:
        return tuple(self.latest[index].summary for index in sorted(self.latest))

    @property
    def proved(self) -> bool:
        return any(epoch.report.proved for epoch in self.latest.values())

    @property
    def bound(self) -> float | None:
        bounds = (epoch.report.bound for epoch in self.latest.values())
        return max((bound for bound in bounds if bound is not None), default=None)

    @property
    def best(self) -> Elite | None:
        """Of equal plans the first worker's, whichever arrived first."""
        ranked = sorted((w.cost, w.worker) for w in self.summaries if w.cost is not None)
        return self.latest[ranked[0][1]].report.best if ranked else None

    @property
    def front(self) -> tuple[Elite, ...]:
        """Of all workers, and not yet checked."""
        return merge_fronts(*(self.latest[index].report.front for index in sorted(self.latest)))

    @property
    def trace(self) -> tuple[Improvement, ...]:
        """The improvements that beat every worker's earlier plans."""
        records, record = [], math.inf
        for found in sorted(self.improvements, key=lambda found: found.seconds):
            if found.cost < record * (1 - 1e-12):
                records.append(found)
                record = found.cost
        return tuple(records)
