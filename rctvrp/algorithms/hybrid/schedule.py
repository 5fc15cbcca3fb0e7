"""Annealing runs: where each one starts, how long it lasts, and how it cools.

A search is a sequence of short annealing runs. An *initial* run starts from a newly constructed
solution. An *offspring* run starts from a crossover of two parents, and keeps to a subproblem.
"""

import math
from dataclasses import dataclass

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.annealer import Annealer
from rctvrp.algorithms.protocol import Budget
from rctvrp.kernels.core.costs import PER_ROUTE
from rctvrp.kernels.support.tables import Indices

FIRST_ITERATIONS = 10_000  # of the first annealing run, at most
FEASIBLE_FROM = 0.7  # the fraction of an annealing run after which no route may be infeasible
COOLER_SHARE = 0.4  # of the offspring start below the temperature `warm`, and the rest above it


@dataclass
class AnnealingRun:
    """It lasts until it has had both its share of the search and its sweeps."""

    start: float  # the search's progress when it began
    share: float
    sweeps: float  # iterations for each stop in focus
    focus: Indices  # the stops around which the solution is ruined
    start_temperature: float  # in the annealer's unit
    route_penalty: float = 0.0  # for each route that is used, in temperatures
    infeasible_share: float = 0.0  # of the routes may break a limit at first
    parent: Elite | None = None  # the first parent of an offspring
    iterations: int = 0

    def fraction(self, progress: float) -> float:
        """Give how much of it is done. It also ends when the search does."""
        elapsed = progress - self.start
        own = min(elapsed / self.share, self.iterations / (self.sweeps * len(self.focus)))
        return min(max(own, elapsed / max(1 - self.start, 1e-9)), 1.0)


class Schedule:
    """Leads an annealer through one annealing run after another."""

    def __init__(self, annealer: Annealer) -> None:
        """Begin with a short run, so that a search that is interrupted early has a good plan."""
        self.annealer, self.settings, self.rng = annealer, annealer.settings, annealer.rng
        annealer.construct()
        stops, settings = annealer.data.stops, self.settings
        sweeps = min(settings.child_sweeps, FIRST_ITERATIONS / len(stops))
        self.run = AnnealingRun(0.0, settings.child_share, sweeps, stops, settings.hot)
        self.unit = annealer.temperature_unit()
        self.finished = 0  # annealing runs

    @property
    def has_begun(self) -> bool:
        return bool(self.finished or self.run.iterations)

    def has_run_ended(self, progress: float) -> bool:
        return self.run.fraction(progress) == 1 and progress < 1

    def step(self, budget: Budget, has_plan: bool) -> int:
        """Carry the annealing run on for some milliseconds, and give the iterations done."""
        annealer, settings, run, state = self.annealer, self.settings, self.run, self.annealer.state
        done, heat = run.fraction(budget.progress), run.start_temperature
        temperature = self.unit * heat * (settings.cold / heat) ** done
        annealer.is_repeatable = budget.seconds == math.inf
        state.tolerated = run.infeasible_share * max(1 - done / FEASIBLE_FROM, 0.0)
        annealer.set_urgency(not has_plan and state.best_cost == math.inf)
        self._steer(done, temperature)
        run.iterations += (iterations := annealer.run(run.focus, budget.iterations, temperature))
        return iterations

    def _steer(self, done: float, temperature: float) -> None:
        """Lead the annealer towards fewer routes, when this fraction of the run is done."""
        self.annealer.solution.penalties[PER_ROUTE] = self.run.route_penalty * temperature

    def note_best(self, plan: Elite | None) -> None:
        """Learn the best plan of all workers, before a run begins."""

    def begin_initial(self, progress: float, start: Elite | None = None) -> None:
        """Anneal the whole of a plan, or else of a newly constructed one."""
        if start:
            self.annealer.load(start)
        else:
            self.annealer.construct()
        settings, stops = self.settings, self.annealer.data.stops
        length = settings.founder_share, settings.founder_sweeps
        self.run = AnnealingRun(progress, *length, stops, settings.hot, self._draw_route_penalty())
        self.run.infeasible_share = settings.tolerated * self.rng.random()

    def begin_offspring(self, progress: float, first: Elite, second: Elite, centre: int) -> None:
        """Cross the parents around the stop `centre`, and anneal the stops that are nearest it."""
        settings, data, rng = self.settings, self.annealer.data, self.rng
        nearest = np.argsort(data.distance[centre, data.stops], kind="stable")
        region = data.stops[nearest[: settings.region]]
        self.annealer.load_offspring(
            first, second, region[: 1 + rng.integers(len(region))].tolist()
        )
        heat = settings.warm * settings.warm_range ** (rng.random() - COOLER_SHARE)
        length, penalty = (settings.child_share, settings.child_sweeps), self._draw_route_penalty()
        self.run = AnnealingRun(progress, *length, region, heat, penalty, parent=first)

    def restart_from(self, plan: Elite) -> None:
        """Let the current run improve the user's plan, which may break limits or lack stops."""
        self.annealer.construct(plan)
        self.run.start_temperature = self.settings.warm

    def _draw_route_penalty(self) -> float:
        """Annealing tends to use too many routes, by an amount that depends on the instance."""
        return self.settings.toll * self.rng.random() ** 2
