"""Anneal one part of a large plan, as a small problem with a matrix of its own."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.annealer import Annealer
from rctvrp.algorithms.hybrid.day_annealer import DayAnnealer
from rctvrp.algorithms.hybrid.decomposition import Part, PartResult
from rctvrp.algorithms.hybrid.reduction import Reduction
from rctvrp.algorithms.hybrid.route_annealer import RouteAnnealer
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.encoding import decode
from rctvrp.kernels.fleet.costs import DAY_KINDS
from rctvrp.model.check.plans import check
from rctvrp.model.check.routes import feasible_start
from rctvrp.model.errors import SearchError
from rctvrp.model.problem import Problem

HARD = 1e4  # the penalty weights of risk and load, as multiples of their initial ones
FOCUS, REPEATS = 200, 3  # stops in a batch of iterations, and the iterations for each of them
TOLL = 0.5  # the route penalty, as a share of the highest that other annealing runs draw
PART_REDUCTION = 0.6  # the share of a part's work in which it may try to do without a vehicle
COLDEST_REDUCTION = 2  # in final temperatures. After that, no time is left to regain the distance


class PartAnnealer(ABC):
    """Anneals one part at a constant temperature."""

    annealer: Annealer
    temperature: float

    def __init__(self, whole: Problem, part: Part, **limits: Any) -> None:
        stops = [stop for path in part.routes.paths for stop in path[1:-1]]
        self.rows = [*whole.depot_rows, *stops, *part.unrouted]
        self.problem = whole.only(self.rows, max_routes=part.max_routes, **limits)
        self.start = part.routes.renumbered({row: index for index, row in enumerate(self.rows)})
        self.iterations = 0

    @abstractmethod
    def _steer(self, done: float) -> None:
        """Prepare the next iterations, when this fraction of the part's work is done."""

    @abstractmethod
    def _latest(self) -> Elite:
        """Give the latest feasible solution. It may lack stops."""

    def run(self, max_iterations: int, done: float) -> int:
        """Anneal around the next few stops, whose distances then stay in the CPU's cache."""
        self._steer(done)
        self.annealer.state.best_cost = math.inf
        stops = self.annealer.data.stops
        focus = stops.take(self.iterations // REPEATS + np.arange(FOCUS), mode="wrap")
        iterations = self.annealer.run(
            focus, min(max_iterations, REPEATS * FOCUS), self.temperature
        )
        self.iterations += iterations
        return iterations

    def result(self) -> PartResult:
        """Give the latest feasible solution, after checking it."""
        problem, plan = self.problem, self._latest()
        verdict = check(problem, plan.as_plan(problem))
        for fault in (each for each in verdict.violations if each.kind != "missing-stop"):
            raise SearchError(f"hybrid gave a part that fails the check: {fault.message}")
        routes = plan.with_figures(verdict.cost, None, ()).renumbered(self.rows)
        unrouted = sorted(set(problem.stop_rows).difference(*plan.paths))
        rank = len(verdict.violations), *verdict.rank
        return PartResult(routes, tuple(self.rows[index] for index in unrouted), rank)


class RoutePartAnnealer(PartAnnealer):
    annealer: RouteAnnealer

    def __init__(self, whole: Problem, settings: HybridSettings, part: Part) -> None:
        super().__init__(whole, part)
        self.annealer = annealer = RouteAnnealer(self.problem, settings, part.seed, whole)
        data = annealer.data
        farthest_first = data.stops[np.argsort(-data.locations["depot_exposure"][data.stops])]
        annealer.construct(self.start, farthest_first)
        weight = part.utilisation / (1 - part.utilisation)
        annealer.solution.penalties[costs.RISK_USED] = weight / (data.risk_limit or math.inf)
        annealer.solution.penalties[costs.LOAD_USED] = weight / (data.load_limit or math.inf)
        unit = annealer.neighbour_distance() or annealer.temperature_unit()
        self.temperature = part.temperature * unit * (1 + weight)
        annealer.solution.penalties[costs.PER_ROUTE] = TOLL * settings.toll * self.temperature

    def _steer(self, done: float) -> None:
        annealer, limits = self.annealer, [costs.RISK, costs.LOAD]
        has_been_feasible = annealer.work.best[0] > 0
        annealer.set_urgency(not has_been_feasible)
        if has_been_feasible:
            annealer.solution.penalties[limits] = HARD * annealer.work.initial_penalties[limits]

    def _latest(self) -> Elite:
        """If none has been feasible, each route loses its last stops until it keeps the limits."""
        paths = decode(self.annealer.work.best) or [
            path
            for each in self.annealer.current().paths
            if (path := feasible_start(self.problem, each))
        ]
        return Elite(math.nan, paths)


class DayPartAnnealer(PartAnnealer):
    """While its part lacks required stops, it seeks a partial plan, which breaks no limit."""

    annealer: DayAnnealer

    def __init__(self, whole: Problem, settings: HybridSettings, part: Part) -> None:
        counts = enumerate(zip(whole.fleet or (), part.vehicles, strict=False))
        fleet = [
            replace(each, id=f"type-{n}", count=count, names=()) for n, (each, count) in counts
        ]
        days = whole.days and replace(whole.days, max_vehicles=part.max_vehicles)
        partial = any(map(whole.is_required, part.unrouted))
        rules = {"fleet": fleet or None, "days": days, "objective": whole.objective}
        super().__init__(whole, part, **rules, partial=partial)
        self.annealer = annealer = DayAnnealer(self.problem, settings, part.seed)
        annealer.construct(self.start)
        annealer.set_urgency(False)
        self.temperature = part.temperature * annealer.temperature_unit()
        annealer.work.counters[0].toll = TOLL * settings.toll * self.temperature
        if not partial:  # a round is too short for the weights to fall from their usual start
            kinds = list(DAY_KINDS)
            annealer.solution.penalties[kinds] = annealer.work.initial_penalties[kinds]
        self.reduction = Reduction(annealer, PART_REDUCTION, surplus=0.0)
        self.reduction.is_active &= part.temperature > COLDEST_REDUCTION * settings.cold

    def _steer(self, done: float) -> None:
        self.reduction.steer(done)

    def _latest(self) -> Elite:
        best = self.annealer.work.best
        return self.annealer.decode(best, math.nan) if best[0] else self.start
