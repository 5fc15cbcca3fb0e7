"""Our own method: ruin and recreate under annealing, in cycles that breed a pool of elites.

The first cycles start from nothing. Each later one crosses two elites, its own or another
worker's, and anneals the child.
"""

import math
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from rctvrp.algorithms.crossover import graft
from rctvrp.algorithms.elites import Elite, merge_elites
from rctvrp.algorithms.search import Budget, Messages, Report, Search, Settings
from rctvrp.kernels import pricing
from rctvrp.kernels.anneal import anneal, complete, new_annealer
from rctvrp.kernels.chance import new_random
from rctvrp.kernels.data import Indices, pack, sample_like
from rctvrp.kernels.routes import flatten, new_routes, read_flat, unflatten
from rctvrp.model.plan import Path
from rctvrp.model.problem import Feature, Problem

STEPS = 50_000


class HybridSettings(Settings):
    mean_removed: float = Field(7.0, ge=1, le=1000)
    longest_string: float = Field(6.0, ge=1)
    reach: int = Field(20, ge=1, lt=2**31)
    swap_rate: float = Field(0.2, ge=0, le=1)
    feasible_share: float = Field(0.3, gt=0, lt=1)
    price_step: float = Field(0.02, gt=0, le=1)
    hot: float = Field(0.3, gt=0)
    warm: float = Field(0.06, gt=0)
    cold: float = Field(0.012, gt=0)
    founding: float = 0.4
    founders: int = 4
    founder_sweeps: float = 2000
    child_sweeps: float = 400
    children: int = 40
    focus: int = 10000
    toll: float = 30
    tolerated: float = 0.5
    child_toll: float = 0
    child_tolerated: float = 0
    grafted: float = 0.3
    pool: int = 8


@dataclass
class Cycle:
    start: float
    share: float
    least_iterations: float
    heat: float
    toll: float
    tolerated: float
    focus: Indices
    iterations: int = 0

    def fraction(self, progress: float) -> float:
        elapsed = progress - self.start
        own = min(elapsed / self.share, self.iterations / self.least_iterations)
        return max(own, elapsed / max(1 - self.start, 1e-9))


class Hybrid(Search):
    handles = frozenset(Feature) - {Feature.WINDOWS, Feature.DEPOTS, Feature.ARRIVAL_TIMES}
    settings_type = HybridSettings

    def __init__(self, problem: Problem, settings: HybridSettings, seed: int) -> None:
        self.settings, self.data = settings, pack(problem)
        self.random = np.random.default_rng(seed)
        self.routes = new_routes(self.data, pricing.natural_prices(self.data))
        self.annealer = new_annealer(
            self.data,
            self.routes,
            new_random(seed),
            **settings.model_dump(
                include={
                    "mean_removed",
                    "longest_string",
                    "reach",
                    "swap_rate",
                    "feasible_share",
                    "price_step",
                }
            ),
        )
        self.routes.prices[:] *= 10
        self.elites: tuple[Elite, ...] = ()
        self.best: Elite | None = None
        self.cycles = 0
        self.cycle = self._found(0.0)
        totals = self.routes.totals[0]
        self.arc = totals.cost / (len(self.data.stops) + totals.used) or pricing.mean_trip(
            self.data
        )

    def advance(self, budget: Budget) -> int:
        if self.cycle.fraction(budget.progress) >= 1 > budget.progress:
            self._harvest()
            self.cycles += 1
            founding = budget.progress < self.settings.founding * 0.95 or not self.elites
            self.cycle = (self._found if founding else self._breed)(budget.progress)
        cycle = self.cycle
        done = min(cycle.fraction(budget.progress), 1.0)
        temperature = self.arc * cycle.heat * (self.settings.cold / cycle.heat) ** done
        self.routes.prices[pricing.TOLL] = cycle.toll * temperature
        self.annealer.state[0].tolerated = cycle.tolerated * max(1 - done / 0.7, 0.0)
        iterations = min(budget.iterations, 1000)
        anneal(self.data, self.routes, self.annealer, cycle.focus, iterations, temperature)
        cycle.iterations += iterations
        return iterations

    def _found(self, progress: float) -> Cycle:
        s, stops = self.settings, self.data.stops
        self._start_from([])
        toll, tolerated = s.toll * self.random.random() ** 2, s.tolerated * self.random.random()
        return Cycle(
            progress,
            s.founding / s.founders,
            s.founder_sweeps * len(stops),
            s.hot,
            toll,
            tolerated,
            stops,
        )

    def _breed(self, progress: float) -> Cycle:
        s, stops, random = self.settings, self.data.stops, self.random
        size = max(2, round(len(self.elites) * min(1, 2 * (1 - progress))))
        parents = self.elites[:size]
        order = random.permutation(len(parents))
        stock, donor = parents[order[0]], parents[order[-1]]
        near = stops[np.argsort(self.data.distance[random.choice(stops), stops], kind="stable")]
        count = 1 + int(random.random() * s.grafted * min(len(stops), s.focus))
        self._start_from(graft(stock.paths, donor.paths, near[:count].tolist()))
        focus = near[: s.focus].copy()
        toll, tolerated = (
            s.child_toll * self.random.random() ** 2,
            s.child_tolerated * self.random.random(),
        )
        return Cycle(
            progress,
            (1 - s.founding) / s.children,
            s.child_sweeps * len(focus),
            s.warm,
            toll,
            tolerated,
            focus,
        )

    def _start_from(self, paths: list[Path]) -> None:
        self.annealer.state[0].best_cost = math.inf
        self.routes.prices[pricing.TOLL] = 0.0
        read_flat(self.data, self.routes, flatten(paths[: self.data.max_routes]))
        complete(self.data, self.routes, self.annealer, self.random.permutation(self.data.stops))

    def _harvest(self) -> None:
        if (cost := float(self.annealer.state[0].best_cost)) < math.inf:
            self.report()
            self.elites = merge_elites(
                self.elites, [Elite(cost, unflatten(self.annealer.best))], self.settings.pool
            )

    def report(self) -> Report:
        state = self.annealer.state[0]
        if state.best_cost < (self.best.cost * (1 - 1e-12) if self.best else math.inf):
            self.best = Elite(float(state.best_cost), unflatten(self.annealer.best))
        return Report(
            self.best, statistics={"cycles": self.cycles, "accepted": int(state.accepted)}
        )

    def offer(self) -> Messages:
        return {"elites": self.elites}

    def receive(self, messages: Messages) -> None:
        self.elites = merge_elites(self.elites, messages.get("elites", ()), self.settings.pool)

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        cls(sample_like(problem), HybridSettings(), 0).advance(Budget(1, 0.0, math.inf))
