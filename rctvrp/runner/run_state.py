"""The driver's record of a run: its clock, and each worker's latest report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from threading import Event
from time import perf_counter

from rctvrp.algorithms.elites import Elite, merge_fronts
from rctvrp.model.result import Improvement, Incident, WorkerSummary, gap_of
from rctvrp.runner.worker import EpochResult, WorkerSpec


@dataclass(frozen=True)
class Progress:
    """What `solve` tells its `progress` callback after each epoch."""

    seconds: float
    fraction: float
    cost: float | None
    workers: tuple[WorkerSummary, ...]
    bound: float | None = None  # no plan costs less


OnProgress = Callable[[Progress], None] | None


@dataclass(eq=False)
class RunState:
    """What the workers of a run have reported so far."""

    specs: Sequence[WorkerSpec]
    start: float  # when the run began, by `perf_counter`
    stop: Event
    on_progress: OnProgress
    latest: dict[int, EpochResult] = field(default_factory=dict)  # by worker
    joint: dict[int, Elite] = field(default_factory=dict)  # by worker: its team's best plan
    improvements: list[Improvement] = field(default_factory=list)
    incidents: list[Incident] = field(default_factory=list)

    @property
    def now(self) -> float:
        """Give the seconds since the run began."""
        return perf_counter() - self.start

    def record(self, epoch: EpochResult) -> None:
        """Store an epoch's result, and report the run's progress."""
        self._store(epoch)
        self.improvements += epoch.improvements
        if epoch.error:
            self.incidents.append(Incident("error", epoch.error))
        if self.on_progress:
            spec, workers = self.specs[0], self.summaries
            iterations = sum(w.iterations for w in workers) / len(self.specs)
            limit = spec.iterations or 1
            fraction = iterations / limit if spec.seconds is None else self.now / spec.seconds
            cost = None if (leader := self.leader) is None else leader.summary.cost
            self.on_progress(Progress(self.now, min(fraction, 1.0), cost, workers, self.bound))

    def record_joint(self, workers: Sequence[int], plan: Elite) -> None:
        """Store a checked plan that these workers have made together, each from its parts."""
        self.joint |= dict.fromkeys(workers, plan)
        epochs = [self.latest[worker] for worker in workers if worker in self.latest]
        for epoch in epochs:
            self._store(epoch)
        iterations = max((epoch.summary.iterations for epoch in epochs), default=0)
        name = self.specs[workers[0]].method.name
        found = Improvement(self.now, iterations, workers[0], name, plan.cost, plan.counts)
        self.improvements.append(found)

    def _store(self, epoch: EpochResult) -> None:
        if plan := self.joint.get(epoch.summary.worker):
            summary = replace(epoch.summary, cost=plan.cost)
            epoch = replace(epoch, report=replace(epoch.report, best=plan), summary=summary)
        self.latest[epoch.summary.worker] = epoch

    def note_late(self, worker: int, name: str) -> None:
        message = f"{name} did not answer by the time limit, and was stopped (see --grace)."
        self.incidents.append(Incident("late", message, worker))

    @property
    def summaries(self) -> tuple[WorkerSummary, ...]:
        return tuple(self.latest[index].summary for index in sorted(self.latest))

    @property
    def proved(self) -> bool:
        return any(epoch.report.proved for epoch in self.latest.values())

    @property
    def is_settled(self) -> bool:
        """Say whether the run has its proof, or a plan within the gap that is asked for."""
        if (most := self.specs[0].gap) is None or not (leader := self.leader):
            return self.proved
        gap = gap_of(leader.summary.cost, self.bound)
        return self.proved or (gap is not None and gap <= most)

    @property
    def bound(self) -> float | None:
        bounds = (epoch.report.bound for epoch in self.latest.values())
        return max((bound for bound in bounds if bound is not None), default=None)

    @property
    def leader(self) -> EpochResult | None:
        """Give the report with the best plan. A tie goes to the first worker, however late."""
        ranks = [
            (*(best.counts if (best := epoch.report.best) else ()), epoch.summary.cost, worker)
            for worker, epoch in self.latest.items()
            if epoch.summary.cost is not None
        ]
        return self.latest[int(min(ranks)[-1])] if ranks else None

    @property
    def best(self) -> Elite | None:
        return None if (leader := self.leader) is None else leader.report.best

    @property
    def front(self) -> tuple[Elite, ...]:
        """Give the front of all workers' plans, which has not been checked yet."""
        return merge_fronts(*(self.latest[index].report.front for index in sorted(self.latest)))

    @property
    def trace(self) -> tuple[Improvement, ...]:
        """Give the improvements that beat every worker's earlier plans."""
        trace: list[Improvement] = []
        for found in sorted(self.improvements, key=lambda found: found.seconds):
            best = trace[-1] if trace else None
            if not best or (found.counts, found.cost) < (best.counts, best.cost * (1 - 1e-12)):
                trace.append(found)
        return tuple(trace)
