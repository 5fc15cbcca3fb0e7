"""What the exact methods share: a best plan, a bound, and HiGHS."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.highs import Highs
from rctvrp.algorithms.search import Budget, Report, Settings
from rctvrp.algorithms.stepwise import Stepwise
from rctvrp.model.check import check
from rctvrp.model.plan import Path, Plan
from rctvrp.model.problem import Problem


class Proving(Stepwise):
    """The whole proof is one iteration."""

    def __init__(self, problem: Problem, settings: Settings, seed: int) -> None:
        self.problem, self.highs = problem, Highs(seed)
        self.settings: Any = settings
        self.best: Elite | None = None
        self.bound = -math.inf
        self.proved = self.finished = False
        depot = problem.depot_rows[0]
        self.keep_if_best((depot, stop, depot) for stop in problem.stop_rows)

    def prove(self) -> Iterator[None]:
        raise NotImplementedError

    def iterate(self) -> Iterator[None]:
        yield from self.prove()
        self.finished = True

    def advance(self, budget: Budget) -> int:
        return 0 if self.finished else super().advance(budget)

    def keep_if_best(self, paths: Iterable[Path]) -> bool:
        """Returns whether the plan is feasible, which HiGHS knows only within its tolerances."""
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
        return Report(
            self.best, bound if 0 <= bound < math.inf else None, self.proved, self.finished
        )

    def close(self) -> None:
        self.highs.close()

    def snapshot(self) -> Any:
        """A restored search keeps its plan and its bound, and begins the proof again."""
        return {"best": self.best, "bound": self.bound}
