"""One search, advanced an epoch at a time. It runs as a Ray actor, or in this process."""

import math
import operator
import pickle
import platform
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np

from rctvrp.algorithms.elites import Elite, merge_fronts
from rctvrp.algorithms.protocol import Budget, Messages, Report, Search, Settings
from rctvrp.algorithms.registry import Method
from rctvrp.model.errors import SearchError
from rctvrp.model.problem import Problem
from rctvrp.model.result import Improvement, WorkerSummary
from rctvrp.runner.machine import CpuMeter, cpu_model, peak_memory_mb
from rctvrp.runner.offers import OfferCheck, with_figures
from rctvrp.runner.warm_up import describe_failure, prepare

POLL_SECONDS = 0.05  # between polls of the search's best plan, once a run is under way
CHECKPOINT_SECONDS = 5.0  # between snapshots, at the least
MAX_OVERHEAD = 0.005  # the share of the time that polls, or snapshots, may take


@dataclass(frozen=True)
class WorkerSpec:
    """What one worker is to do."""

    index: int
    method: Method
    settings: Settings
    seed: int  # of the run; the worker's own derives from it and the index
    seconds: float | None  # the run's limit is one of these two
    iterations: int | None
    gap: float | None = None  # in percent, at which the run ends

    @property
    def own_seed(self) -> int:
        return int(np.random.SeedSequence([self.seed, self.index]).generate_state(1).item())


@dataclass(frozen=True)
class EpochRequest:
    """A request for one epoch. Machines' clocks differ, so times count from the run's start."""

    now: float
    until_seconds: float
    until_iterations: int = sys.maxsize
    inbox: Messages | None = None
    wants_offer: bool = False
    cost: float | None = None  # of the whole plan, if the worker has only parts of it


@dataclass(frozen=True)
class EpochResult:
    """What a worker sends back after an epoch."""

    report: Report
    summary: WorkerSummary
    improvements: tuple[Improvement, ...]
    offer: Messages | None
    checkpoint: bytes | None = None  # from which another worker can take over
    error: str | None = None  # what the method raised
    is_waiting: bool = False  # for the next round of a decomposition
    idle_seconds: float = 0.0  # between this worker's epochs so far

    @property
    def done(self) -> bool:
        return self.report.proved or self.report.finished or self.error is not None


class Worker:
    """Runs one search, and checks the plans that it reports or offers."""

    search: Search | None = None
    makes_checkpoints = False

    def assign(self, spec: WorkerSpec, problem: Problem) -> float:
        """Forget any earlier run, get ready for this one, and give the seconds spent compiling."""
        self.spec, self.problem = spec, problem
        self.close()
        self.report, self.check = Report(), OfferCheck(problem, spec.method.name)
        self.seen: Elite | None = None  # the method's best plan, as it last gave it
        self.seen_at = -math.inf  # when the last plan of its history was found
        self.inherited: tuple[Elite, ...] = ()  # the front that a lost worker had reported
        self.cost: float | None = None  # of the best plan, by the check
        self.iterations, self.search_seconds, self.next_poll = 0, 0.0, 0.0
        self.next_checkpoint = CHECKPOINT_SECONDS if self.makes_checkpoints else math.inf
        self.improvements: list[Improvement] = []
        self.meter, self.idle_seconds, self.idle_since = CpuMeter(), 0.0, math.inf
        return prepare(spec.method, spec.settings, problem)

    def take_over(
        self, checkpoint: bytes | None, last: EpochResult | None, requests: Sequence[EpochRequest]
    ) -> EpochResult:
        """Replace a lost worker: restore its checkpoint, and carry out the requests made since."""
        if checkpoint:
            self.iterations, self.search_seconds, snapshot = pickle.loads(checkpoint)
            self.search = self._new_search()
            self.search.restore(snapshot)
        if last:
            self.report, self.cost = last.report, last.summary.cost
            self.meter.ran = last.summary.cpu_seconds or 0.0
            self.inherited = last.report.front if self.spec.seconds else ()
        self.next_checkpoint, found = math.inf, list[Improvement]()
        for request in requests:
            epoch = self.epoch(replace(request, until_seconds=math.inf))
            found += epoch.improvements
            if epoch.done:
                break
        self.next_checkpoint = 0.0
        return replace(epoch, improvements=tuple(found))

    def close(self) -> None:
        search, self.search = self.search, None
        if search is not None:
            search.close()

    def epoch(self, request: EpochRequest) -> EpochResult:
        """Carry out a request. An error in the method is returned in the result, and not raised."""
        offer = checkpoint = error = None
        self.idle_seconds += max(perf_counter() - self.idle_since, 0.0)
        try:
            search, now = self._advance(request)
            offer = self.check.passed(search.offer()) if request.wants_offer else None
            checkpoint = self._checkpoint(search, request, now)
        except SearchError as fault:
            error = str(fault)
        except Exception:
            error = describe_failure(self.spec.method)
        improvements, self.improvements = tuple(self.improvements), []
        summary, is_waiting = self._summary(), self.search is not None and self.search.is_waiting
        self.idle_since, outcome = perf_counter(), (improvements, offer, checkpoint, error)
        return EpochResult(self.report, summary, *outcome, is_waiting, self.idle_seconds)

    def _advance(self, request: EpochRequest) -> tuple[Search, float]:
        """Search until the request's limit, and give the search and the run's time."""
        start = perf_counter() - request.now
        self.meter.sample(None if self.search is None else self.search.runs_in)
        search = self.search = self._new_search() if self.search is None else self.search
        if request.inbox:
            self.check.note_received(request.inbox)
            search.receive(request.inbox)
        self.cost = self.cost if request.cost is None else request.cost
        while self.iterations < request.until_iterations and not search.is_waiting:
            before = perf_counter() - start
            self.iterations += self._count(search.advance(self._budget(request, before)))
            now = perf_counter() - start
            self.search_seconds += now - before
            if now >= request.until_seconds:
                break
            if now >= self.next_poll:
                self._poll(search, now)
                if self.report.proved or self.report.finished:
                    break
        self._poll(search, now := perf_counter() - start)
        return search, now

    def _new_search(self) -> Search:
        return self.spec.method.search(self.problem, self.spec.settings, self.spec.own_seed)

    def _budget(self, request: EpochRequest, now: float) -> Budget:
        left = request.until_iterations - self.iterations
        if self.spec.seconds is None:
            return Budget(
                left, self.iterations / (self.spec.iterations or 1), math.inf, self.spec.gap
            )
        return Budget(
            left,
            min(now / self.spec.seconds, 1.0),
            max(self.spec.seconds - now, 0.0),
            self.spec.gap,
        )

    def _count(self, iterations: int) -> int:
        """Give what the method's `advance` has returned as an integer, or raise a `SearchError`."""
        try:
            return operator.index(iterations)
        except TypeError:
            cause = f"advance must return the number of iterations done, not {iterations!r}"
            raise SearchError(f"{self.spec.method.name}: {cause}") from None

    def _poll(self, search: Search, now: float) -> None:
        """Take the search's report. A new best plan is checked at once, and a front at the end."""
        start, name, report = perf_counter(), self.spec.method.name, search.report()
        self.meter.sample(search.runs_in)
        if any(plan.risk is None for plan in report.front):
            raise SearchError(f"{name}: each Elite of a front must have its risk")
        earlier = [(now - (start - at), plan) for at, plan in report.history if at > self.seen_at]
        self.seen_at = max((at for at, _ in report.history), default=-math.inf)
        for moment, plan in (*earlier, (now, report.best)):
            if plan is not None and plan != self.seen:
                self._take(plan, moment)
        front = merge_fronts(self.inherited, report.front) if self.inherited else report.front
        changes: dict[str, Any] = {"best": self.report.best, "front": front, "history": ()}
        self.report = replace(report, statistics=_finite(report.statistics), **changes)
        spent = perf_counter() - start
        early = max(now / 5, 20 * spent)  # the trace is read on a logarithmic scale
        self.next_poll = now + min(max(POLL_SECONDS, spent / MAX_OVERHEAD), early)

    def _take(self, plan: Elite, moment: float) -> None:
        """Check a plan, and keep it if it is the best so far."""
        self.seen, verdict = plan, self.check.verdict(plan)
        best = self.report.best
        if best is None or self.cost is None or verdict.rank < (*best.counts, self.cost):
            self.report = replace(self.report, best=with_figures(plan, verdict))
            self.cost = verdict.search_cost
            who = self.spec.index, self.spec.method.name
            found = Improvement(moment, self.iterations, *who, self.cost, verdict.counts)
            self.improvements.append(found)

    def _checkpoint(self, search: Search, request: EpochRequest, now: float) -> bytes | None:
        """Give a snapshot of the search if one is due.

        An iteration-limited run takes them only at barriers, from where it can be repeated exactly.
        """
        at_barrier = self.iterations >= request.until_iterations
        if now < self.next_checkpoint or not (self.spec.seconds or at_barrier):
            return None
        start, self.next_checkpoint = perf_counter(), math.inf
        try:
            state = pickle.dumps((self.iterations, self.search_seconds, search.snapshot()))
        except Exception:  # the method has no usable snapshot, so a successor starts afresh
            return None
        self.next_checkpoint = now + max(
            CHECKPOINT_SECONDS, (perf_counter() - start) / MAX_OVERHEAD
        )
        return state

    def _summary(self) -> WorkerSummary:
        return WorkerSummary(
            worker=self.spec.index,
            algorithm=self.spec.method.name,
            seed=self.spec.seed,
            host=platform.node(),
            cost=self.cost,
            iterations=self.iterations,
            search_seconds=self.search_seconds,
            peak_memory_mb=peak_memory_mb(),
            statistics=dict(self.report.statistics),
            cpu_seconds=self.meter.ran,
            waited_seconds=self.meter.waited,
            cpu_model=cpu_model(),
        )


def _finite(statistics: Messages) -> dict[str, float]:
    """Give the finite statistics as Python numbers, which JSON can hold."""
    finite = {str(name): value for name, value in statistics.items() if math.isfinite(value)}
    return {name: v.item() if isinstance(v, np.generic) else v for name, v in finite.items()}
