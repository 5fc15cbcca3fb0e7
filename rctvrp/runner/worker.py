"""One search, advanced an epoch at a time. It runs as a Ray actor, or in this process."""

import logging
import math
import platform
import sys
from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from rctvrp.algorithms.search import Budget, Messages, Report, Search, Settings
from rctvrp.model.check import check
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem
from rctvrp.model.result import Improvement, WorkerSummary
from rctvrp.runner.machine import peak_memory_mb

POLL_SECONDS = 0.05  # between looks at the search's best plan, at the least
POLL_SHARE = 0.005  # of the time that such looks may take

log = logging.getLogger("rctvrp")


@dataclass(frozen=True)
class Role:
    """What one worker is to do."""

    index: int
    algorithm: str
    method: type[Search]
    settings: Settings
    seed: int  # of the run; the worker's own derives from it and the index
    seconds: float | None  # the run's limit is one of these two
    iterations: int | None


@dataclass(frozen=True)
class Order:
    """One epoch. Machines' clocks differ, so times are counted from the start of the run."""

    now: float
    until_seconds: float
    until_iterations: int = sys.maxsize
    inbox: Messages | None = None
    wants_offer: bool = False


@dataclass(frozen=True)
class Epoch:
    report: Report
    summary: WorkerSummary
    improvements: tuple[Improvement, ...]
    offer: Messages | None

    @property
    def done(self) -> bool:
        return self.report.proved or self.report.finished


def prepare(method: type[Search], problem: Problem) -> float:
    """Compile the method's kernels or load them from the cache. Returns the seconds it took."""
    from rctvrp.kernels.jit import compiling

    start = perf_counter()
    note = "Compiling the search for this kind of problem: once only, and in under a minute."
    with compiling(lambda: log.warning(note)):
        method.prepare(problem)
    return perf_counter() - start


class Worker:
    search: Search | None = None

    def assign(self, role: Role, problem: Problem) -> float:
        """Forget any earlier run, and get ready for this one. Returns as `prepare` does."""
        self.role, self.problem = role, problem
        self.close()
        self.report = Report()
        self.cost: float | None = None  # of the best plan, by the check
        self.iterations, self.search_seconds, self.next_poll = 0, 0.0, 0.0
        self.improvements: list[Improvement] = []
        return prepare(role.method, problem)

    def close(self) -> None:
        if self.search:
            self.search.close()
        self.search = None

    def epoch(self, order: Order) -> Epoch:
        start = perf_counter() - order.now
        search = self.search = self.search or self._new_search()
        if order.inbox:
            search.receive(order.inbox)
        while self.iterations < order.until_iterations:
            before = perf_counter() - start
            self.iterations += search.advance(self._budget(order, before))
            now = perf_counter() - start
            self.search_seconds += now - before
            if now >= order.until_seconds:
                break
            if now >= self.next_poll:
                self._poll(search, now)
                if self.report.proved or self.report.finished:
                    break
        self._poll(search, perf_counter() - start)
        improvements, self.improvements = tuple(self.improvements), []
        offer = search.offer() if order.wants_offer else None
        return Epoch(self.report, self._summary(), improvements, offer)

    def _new_search(self) -> Search:
        role = self.role
        seed = np.random.SeedSequence([role.seed, role.index]).generate_state(1).item()
        return role.method(self.problem, role.settings, seed)

    def _budget(self, order: Order, now: float) -> Budget:
        left = order.until_iterations - self.iterations
        if self.role.seconds is None:
            return Budget(left, self.iterations / (self.role.iterations or 1), math.inf)
        return Budget(left, min(now / self.role.seconds, 1.0), max(self.role.seconds - now, 0.0))

    def _poll(self, search: Search, now: float) -> None:
        """Take the search's report. A new plan is checked before it goes anywhere."""
        start, role, report = perf_counter(), self.role, search.report()
        best = self.report.best
        if report.best is not None and report.best != best:
            verdict = check(self.problem, Plan.from_paths(self.problem, report.best.paths))
            if not verdict.feasible:
                fault = verdict.violations[0].message
                raise RuntimeError(f"{role.algorithm} gave a plan that fails the check: {fault}")
            if self.cost is None or verdict.cost < self.cost:
                best, self.cost = report.best, verdict.cost
                found = Improvement(now, self.iterations, role.index, role.algorithm, verdict.cost)
                self.improvements.append(found)
        self.report = replace(report, best=best)
        self.next_poll = now + max(POLL_SECONDS, (perf_counter() - start) / POLL_SHARE)

    def _summary(self) -> WorkerSummary:
        return WorkerSummary(
            worker=self.role.index,
            algorithm=self.role.algorithm,
            seed=self.role.seed,
            host=platform.node(),
            cost=self.cost,
            iterations=self.iterations,
            search_seconds=self.search_seconds,
            peak_memory_mb=peak_memory_mb(),
            statistics=dict(self.report.statistics),
        )
