"""A worker's side of `hybrid` on a large problem: it anneals parts of the plan, one by one."""

import math
from collections import deque
from time import perf_counter
from typing import Any

from rctvrp.algorithms.hybrid.day_decomposition import DayDecomposition
from rctvrp.algorithms.hybrid.decomposition import Part, PartResult, RouteDecomposition
from rctvrp.algorithms.hybrid.part_annealers import DayPartAnnealer, PartAnnealer, RoutePartAnnealer
from rctvrp.algorithms.hybrid.search import warm_up_annealer
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.protocol import (
    ROUTE_FEATURES,
    Budget,
    Decomposition,
    Messages,
    Report,
    Search,
)
from rctvrp.model.arguments import MAX_STOPS
from rctvrp.model.features import FLEET_FEATURES, Feature
from rctvrp.model.problem import Problem


def decompose(problem: Problem, settings: HybridSettings, seed: int) -> Decomposition:
    kind = DayDecomposition if problem.searches_days else RouteDecomposition
    return kind(problem, settings, seed)


class PartSearch(Search):
    handles = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS, Feature.DEPOTS}
    handles |= {Feature.VEHICLES, *FLEET_FEATURES} - {Feature.SPREAD, Feature.OVERLAP, Feature.PAST}
    most_stops, settings_type, decomposition = MAX_STOPS, HybridSettings, decompose

    def __init__(self, problem: Problem, settings: HybridSettings, seed: int) -> None:
        self.problem = problem
        self.settings = settings.model_copy(update={"assembly": 0.0, "tolerated": 0.0})
        self.is_waiting = True
        self.parts: deque[Part] = deque()  # that are still to do in this round
        self.results: dict[int, PartResult] = {}  # by the part's key
        self.current: PartAnnealer | None = None
        self.until = 0.0  # the fraction of the run at which the round ends
        self.finished = 0  # parts
        self.iterations, self.seconds = 0, 0.0  # of annealing in this round

    def receive(self, messages: Messages) -> None:
        if "parts" in messages:
            self.parts, self.until = deque(messages["parts"]), messages["until"]
            self.results, self.current, self.is_waiting = {}, None, not self.parts
            self.iterations, self.seconds = 0, 0.0

    def advance(self, budget: Budget) -> int:
        """Anneal the next part, for its share of what is left of the round."""
        if self.current is None:
            kind = DayPartAnnealer if self.problem.searches_days else RoutePartAnnealer
            self.current = kind(self.problem, self.settings, self.parts[0])
            self.quota, self.begin = budget.iterations // len(self.parts), budget.progress
            self.deadline = budget.progress + (self.until - budget.progress) / len(self.parts)
        start, done = (
            perf_counter(),
            self.current.iterations / (self.current.iterations + self.quota or 1),
        )
        if budget.seconds < math.inf:
            done = (budget.progress - self.begin) / max(self.deadline - self.begin, 1e-9)
        self.quota -= (iterations := self.current.run(self.quota, done))
        self.iterations += iterations
        self.seconds += perf_counter() - start
        if self.quota == 0 or (budget.seconds < math.inf and budget.progress >= self.deadline):
            key, self.finished = self.parts.popleft().key, self.finished + 1
            self.results[key] = self.current.result()
            self.current, self.is_waiting = None, not self.parts
        return iterations

    def report(self) -> Report:
        return Report(statistics={"parts": self.finished})

    def offer(self) -> Messages:
        return {"parts": self.results, "iterations": self.iterations, "seconds": self.seconds}

    @classmethod
    def warm_up(cls, problem: Problem, settings: HybridSettings) -> None:
        warm_up_annealer(problem, settings)

    def snapshot(self) -> Any:
        """Leave out the parts, as the driver holds the plan."""
        return {"finished": self.finished}
