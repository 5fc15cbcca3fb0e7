"""What the exact methods share: a best plan, a bound, and HiGHS for those that solve a MIP."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.exact.highs import Highs
from rctvrp.algorithms.hybrid.search import Hybrid
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.protocol import Budget, Report, Settings
from rctvrp.algorithms.stepwise import Stepwise
from rctvrp.model.check.plans import check
from rctvrp.model.plan import Plan, RowPath
from rctvrp.model.problem import Problem
from rctvrp.model.result import gap_of

START_SWEEPS = 300  # iterations of the default method for each stop, before the proof
START_ENDS = 0.2  # the fraction of a timed run at which the proof begins at the latest


class ExactMethod(Stepwise):
    """A short run of the default method, and then a proof. Together they are one iteration."""

    gives_bound = True

    def __init__(self, problem: Problem, settings: Settings, seed: int) -> None:
        self.problem, self.seed = problem, seed
        self.settings: Any = settings
        self.best: Elite | None = None
        self.bound = -math.inf
        self.proved = self.finished = False
        depot = problem.depot_rows[0]
        self.keep_if_best((depot, stop, depot) for stop in problem.stop_rows)

    @cached_property
    def highs(self) -> Highs:
        return Highs(self.seed)

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        Hybrid.warm_up(problem, HybridSettings())

    def start(self) -> Iterator[None]:
        """Find a good plan, which is the answer if the proof runs out of time or memory."""
        return self.search(START_SWEEPS, self.seed, START_ENDS)

    def search(self, sweeps: int, seed: int, ends: float = math.inf) -> Iterator[None]:
        """Run `hybrid` for so many iterations a stop, or until that fraction of the run."""
        search = Hybrid(self.problem, HybridSettings(), seed)
        done, total = 0, sweeps * len(self.problem.stop_rows)
        while (progress := max(done / total, self.budget.progress / ends)) < 1 or not done:
            done += search.advance(Budget(total - done, min(progress, 1), self.budget.seconds))
            if (best := search.report().best) and best.cost < self.cost * (1 - 1e-12):
                self.keep_if_best(best.paths)
            yield

    def prove(self) -> Iterator[None]:
        """Improve `best` and `bound`, and set `proved` if the proof succeeds."""
        raise NotImplementedError

    def iterate(self) -> Iterator[None]:
        yield from self.start()
        if self.cost == 0:  # no plan costs less
            self.bound, self.proved = 0.0, True
        else:
            yield from self.prove()
        self.finished = True

    def advance(self, budget: Budget) -> int:
        gap = gap_of(self.best.cost if self.best else None, self.bound)
        if gap is not None and budget.gap is not None and gap <= budget.gap:
            self.finished = True
        return 0 if self.finished else super().advance(budget)

    def keep_if_best(self, paths: Iterable[RowPath]) -> bool:
        """Check the plan, keep it if it is feasible and the cheapest, and say if it is feasible.

        HiGHS knows that only within its tolerances.
        """
        paths = tuple(paths)
        verdict = check(self.problem, Plan.from_paths(self.problem, paths))
        if verdict.feasible and verdict.cost < self.cost:
            self.best = Elite(verdict.cost, paths)
        return verdict.feasible

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    def report(self) -> Report:
        bound = min(self.bound, self.cost)
        is_known = 0 <= bound < math.inf
        return Report(self.best, bound if is_known else None, self.proved, self.finished)

    def close(self) -> None:
        if "highs" in vars(self):
            self.highs.close()

    def snapshot(self) -> Any:
        """Give only the plan and the bound. A restored search begins the proof again."""
        return {"best": self.best, "bound": self.bound}
