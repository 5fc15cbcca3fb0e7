"""A worker's side of `hybrid` on a large problem: it anneals parts of the plan, one by one.

Each part becomes a small problem with a matrix of its own, on which the usual kernels work.
"""

import math
from collections import deque
from time import perf_counter
from typing import Any

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.annealer import Annealer
from rctvrp.algorithms.hybrid.decomposition import Part, PartResult, RouteDecomposition
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.protocol import ROUTE_FEATURES, Budget, Messages, Report, Search
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.encoding import decode
from rctvrp.model.check.plans import check
from rctvrp.model.check.routes import feasible_start
from rctvrp.model.errors import SearchError
from rctvrp.model.plan import Plan
from rctvrp.model.problem import MAX_STOPS, Feature, Problem

HARD = 1e4  # the penalty weights of risk and load, as multiples of their initial ones
FOCUS, REPEATS = 200, 3  # stops in a batch of iterations, and the iterations for each of them
TOLL = 0.5  # the route penalty, as a share of the highest that other annealing runs draw
NEAR = 8  # the neighbours whose mean distance is the unit of temperature


class PartAnnealer:
    """Anneals one part at a constant temperature."""

    def __init__(self, whole: Problem, settings: HybridSettings, part: Part) -> None:
        stops = [stop for path in part.routes.paths for stop in path[1:-1]]
        self.rows = [*whole.depot_rows, *stops, *part.unrouted]
        self.problem = whole.only(self.rows, max_routes=part.max_routes)
        self.annealer = annealer = Annealer(self.problem, settings, part.seed, whole)
        own = {row: index for index, row in enumerate(self.rows)}
        data = annealer.data
        farthest_first = data.stops[np.argsort(-data.locations["depot_exposure"][data.stops])]
        paths = (tuple(own[row] for row in path) for path in part.routes.paths)
        annealer.construct(paths, farthest_first)
        weight = part.utilisation / (1 - part.utilisation)
        annealer.solution.penalties[costs.RISK_USED] = weight / (data.risk_limit or math.inf)
        annealer.solution.penalties[costs.LOAD_USED] = weight / (data.load_limit or math.inf)
        unit = data.distance[data.stops[:, None], data.neighbours[data.stops, :NEAR]].mean()
        self.temperature = part.temperature * (unit or annealer.mean_arc()) * (1 + weight)
        annealer.solution.penalties[costs.PER_ROUTE] = TOLL * settings.toll * self.temperature
        self.iterations = 0

    def run(self, max_iterations: int) -> int:
        """Anneal around the next few stops, whose distances then stay in the CPU's cache."""
        annealer, limits = self.annealer, [costs.RISK, costs.LOAD]
        has_been_feasible = annealer.work.best[0] > 0
        annealer.set_urgency(not has_been_feasible)
        if has_been_feasible:
            annealer.solution.penalties[limits] = HARD * annealer.work.initial_penalties[limits]
        annealer.state.best_cost = math.inf
        stops = annealer.data.stops
        focus = stops.take(self.iterations // REPEATS + np.arange(FOCUS), mode="wrap")
        iterations = annealer.run(focus, min(max_iterations, REPEATS * FOCUS), self.temperature)
        self.iterations += iterations
        return iterations

    def result(self) -> PartResult:
        """Give the latest feasible solution, after checking it.

        If there has been none, each route loses its last stops until it keeps the limits.
        """
        problem = self.problem
        paths = decode(self.annealer.work.best) or [
            path for each in self.annealer.paths() if (path := feasible_start(problem, each))
        ]
        verdict = check(problem, Plan.from_paths(problem, paths))
        for fault in (each for each in verdict.violations if each.kind != "missing-stop"):
            raise SearchError(f"hybrid gave a part that fails the check: {fault.message}")
        routes = Elite(verdict.cost, ([self.rows[index] for index in path] for path in paths))
        unrouted = sorted(set(problem.stop_rows).difference(*paths))
        return PartResult(routes, tuple(self.rows[index] for index in unrouted))


class PartSearch(Search):
    handles = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS, Feature.DEPOTS}
    most_stops, settings_type, decomposition = MAX_STOPS, HybridSettings, RouteDecomposition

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
            self.current = PartAnnealer(self.problem, self.settings, self.parts[0])
            self.quota = budget.iterations // len(self.parts)
            self.deadline = budget.progress + (self.until - budget.progress) / len(self.parts)
        start = perf_counter()
        self.quota -= (iterations := self.current.run(self.quota))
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
        Annealer.warm_up(problem, settings)

    def snapshot(self) -> Any:
        """Leave out the parts, as the driver holds the plan."""
        return {"finished": self.finished}
