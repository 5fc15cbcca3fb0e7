"""Our own method: ruin and recreate under annealing, in cycles that breed a pool of elites.

The first cycles found plans from nothing. Each later one crosses two elites, its own or another
worker's, and anneals the child around the place of the crossing.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from pydantic import Field

from rctvrp.algorithms.crossover import graft
from rctvrp.algorithms.elites import Elite, merge_elites
from rctvrp.algorithms.search import Budget, Messages, Report, Search, Settings
from rctvrp.kernels import pricing
from rctvrp.kernels.anneal import STATE, anneal, complete, new_annealer, relink
from rctvrp.kernels.chance import new_random
from rctvrp.kernels.crews import new_crews
from rctvrp.kernels.data import Indices, pack
from rctvrp.kernels.finds import new_finds
from rctvrp.kernels.flat import flatten, paths_of, read_flat, write_flat
from rctvrp.kernels.routes import new_routes
from rctvrp.kernels.sprint import sprint
from rctvrp.kernels.tracks import new_tracks, read_tracks
from rctvrp.kernels.versions import sample_like
from rctvrp.model.plan import Path
from rctvrp.model.problem import Feature, Problem

START_PRICES = 10  # as multiples of the natural prices
LARGE = 1200  # stops
FIRST_ITERATIONS = 10_000  # of the first cycle, at most
URGENT = 0.5, 0.7  # the price step and the feasible share while there is no plan at all
TOLERANCE_ENDS = 0.7  # the fraction of a cycle after which every route must keep the limits

# The defaults that differ for these kinds of problem.
WITH_WINDOWS = {
    **{"links": 60, "reach": 64, "feasible_share": 0.5, "price_step": 0.03},
    **{"hot": 0.4, "cold": 0.02, "founder_sweeps": 2000.0, "toll": 0.0, "tolerated": 0.0},
}
FOR_PLAIN = {
    **{"mean_removed": 9.0, "reach": 32, "swap_rate": 0.1, "feasible_share": 0.4, "region": 60},
    **{"hot": 0.22, "warm": 0.11, "cold": 0.02, "founding": 0.45, "founder_share": 0.04},
    **{"founder_sweeps": 500.0, "child_share": 0.0008, "child_sweeps": 50.0},
    **{"toll": 60.0, "warm_range": 5.0},
}
FOR_ARRIVAL_TIMES = {"links": 20, "mean_removed": 10.0, "longest_string": 10.0, "toll": 0.0}
FOR_DAYS = {"links": 20, "reach": 20, "toll": 10.0}  # opening hours are wide windows
FOR_FRONTS = {
    **{"founding": 0.1, "founder_share": 0.002, "founder_sweeps": 100.0, "region": 35, "toll": 0.0},
    **{"child_share": 0.0002, "child_sweeps": 15.0, "hot": 0.4, "warm": 0.3, "cold": 0.02},
}


def _is_plain(problem: Problem) -> bool:
    return problem.features <= {Feature.CAPACITY, Feature.FLEET} and problem.preferences is None


class HybridSettings(Settings):
    """`docs/hybrid.md` says what each means."""

    mean_removed: float = Field(7, ge=1, le=1000)
    longest_string: float = Field(6, ge=1, le=1000)
    reach: int = Field(20, ge=1, le=64)
    swap_rate: float = Field(0.2, ge=0, le=1)
    links: int = Field(0, ge=0, le=10_000)
    feasible_share: float = Field(0.3, gt=0, lt=1)
    price_step: float = Field(0.02, gt=0, le=1)
    hot: float = Field(0.3, gt=0)
    warm: float = Field(0.15, gt=0)
    warm_range: float = Field(1, ge=1)
    cold: float = Field(0.008, gt=0)
    founding: float = Field(0.4, ge=0, le=1)
    founder_share: float = Field(0.1, gt=0, le=1)
    founder_sweeps: float = Field(1000, gt=0)
    child_share: float = Field(0.004, gt=0, le=1)
    child_sweeps: float = Field(200, gt=0)
    region: int = Field(50, ge=1)
    toll: float = Field(30, ge=0)
    tolerated: float = Field(0.5, ge=0, le=1)

    def for_problem(self, problem: Problem) -> Self:
        defaults: dict[str, float] = {}
        if problem.windows is not None:
            defaults |= WITH_WINDOWS
        if problem.objective == "arrival-times":
            defaults |= FOR_ARRIVAL_TIMES
        if problem.days is not None:
            defaults |= FOR_DAYS
        if problem.preferences is not None:
            defaults |= FOR_FRONTS
        if _is_plain(problem):  # even with days, if they have no limits
            defaults = FOR_PLAIN
        return self.model_copy(update=defaults | self.model_dump(exclude_unset=True))


@dataclass
class Cycle:
    """One cooling. It lasts for its share of the run and for its sweeps, unless the run ends."""

    start: float
    share: float
    sweeps: float  # iterations for each stop in focus
    focus: Indices
    heat: float
    toll: float = 0.0  # the charge for a route, in temperatures
    tolerated: float = 0.0  # the share of routes that may break a limit at first
    iterations: int = 0

    def fraction(self, progress: float) -> float:
        elapsed = progress - self.start
        own = min(elapsed / self.share, self.iterations / (self.sweeps * len(self.focus)))
        return min(max(own, elapsed / max(1 - self.start, 1e-9)), 1.0)


class Hybrid(Search):
    handles = frozenset(Feature)
    settings_type = HybridSettings
    most_finds: ClassVar[int] = 0

    def __init__(self, problem: Problem, settings: HybridSettings, seed: int) -> None:
        settings = settings.for_problem(problem)
        self.settings, self.data = settings, pack(problem)
        self.random = np.random.default_rng(seed)
        self.routes = new_routes(self.data, pricing.natural_prices(self.data))
        tuning = settings.model_dump(include=set(STATE.names or ()))
        parts = new_finds(self.data, self.most_finds), new_crews(self.routes, problem.days)
        self.annealer = new_annealer(self.data, self.routes, *parts, new_random(seed), **tuning)
        uses_tracks = _is_plain(problem) and not settings.links
        self.tracks = new_tracks(self.data, self.routes.prices) if uses_tracks else None
        self.elites: tuple[Elite, ...] = ()
        self.best: Elite | None = None
        self.cycles = 0
        # A short first cycle, so that a run that is interrupted early has a good plan.
        self._start_afresh()
        stops = self.data.stops
        sweeps = min(settings.child_sweeps, FIRST_ITERATIONS / len(stops))
        self.cycle = Cycle(0.0, settings.child_share, sweeps, stops, settings.hot)
        self.arc = self._mean_arc()

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        sample = sample_like(problem).replace(preferences=problem.preferences)
        cls(sample, HybridSettings(links=int(not _is_plain(problem))), 0).advance(
            Budget(1, 0.0, math.inf)
        )

    def advance(self, budget: Budget) -> int:
        settings, state, progress = self.settings, self.annealer.state[0], budget.progress
        if self.cycle.fraction(progress) == 1 and progress < 1:
            self._harvest()
            self.cycle = self._next_cycle(progress)
        cycle, done = self.cycle, self.cycle.fraction(progress)
        temperature = self.arc * cycle.heat * (settings.cold / cycle.heat) ** done
        self.routes.prices[pricing.TOLL] = cycle.toll * temperature
        state.tolerated = cycle.tolerated * max(1 - done / TOLERANCE_ENDS, 0.0)
        has_plan = self.elites or state.best_cost < math.inf
        usual = settings.price_step, settings.feasible_share
        state.price_step, state.feasible_share = usual if has_plan else URGENT
        iterations = min(budget.iterations, self._batch_size())
        work = self.data, self.routes, self.annealer, self._next_focus()
        if self.tracks:
            sprint(self.data, self.tracks, *work[2:], iterations, temperature)
        else:
            anneal(*work, iterations, temperature)
        if settings.links:
            relink(*work, iterations * settings.links, temperature)
        cycle.iterations += iterations
        return iterations

    def _next_focus(self) -> Indices:
        """A large instance is annealed a neighbourhood at a time, which stays in the cache."""
        if len(focus := self.cycle.focus) <= LARGE:
            return focus
        stop = focus[self.random.integers(len(focus))]
        return np.append(self.data.neighbours[stop], stop)

    def _mean_arc(self) -> float:
        totals = self.routes.totals[0]
        return totals.cost / (len(self.data.stops) + totals.used) or pricing.mean_trip(self.data)

    def _batch_size(self) -> int:
        """A few milliseconds of work, which grows with the stops removed and the routes' length."""
        work = self.settings.mean_removed * len(self.data.stops) / self.routes.totals[0].used
        return int(min(max(200_000 / (work + 10 * self.settings.links), 1), 1000))

    def _next_cycle(self, progress: float) -> Cycle:
        if progress < self.settings.founding or not self.elites:
            self._start_afresh()
            return self._found(progress)
        # In the second half of the run, parents come from an ever smaller top of the pool.
        parents = self.elites[: max(2, round(len(self.elites) * 2 * (1 - progress)))]
        order = self.random.permutation(len(parents))
        centre = self.random.choice(self.data.stops)
        return self._breed(progress, parents[order[0]], parents[order[-1]], centre)

    def _found(self, progress: float) -> Cycle:
        settings = self.settings
        return Cycle(
            progress,
            settings.founder_share,
            settings.founder_sweeps,
            self.data.stops,
            settings.hot,
            toll=self._draw_toll(),
            tolerated=settings.tolerated * self.random.random(),
        )

    def _breed(self, progress: float, stock: Elite, donor: Elite, centre: int) -> Cycle:
        settings, stops, random = self.settings, self.data.stops, self.random
        gaps = self.data.distance[centre, stops]
        region = stops[np.argsort(gaps, kind="stable")[: settings.region]]
        core = region[: 1 + random.integers(len(region))]
        self._start_from(graft(stock.paths, donor.paths, core.tolist()))
        share, sweeps = settings.child_share, settings.child_sweeps
        heat = settings.warm * settings.warm_range ** (random.random() - 0.4)
        return Cycle(progress, share, sweeps, region, heat, self._draw_toll())

    def _draw_toll(self) -> float:
        """Annealing drifts towards too many routes, and by how much depends on the instance."""
        return self.settings.toll * self.random.random() ** 2

    def _start_afresh(self, paths: Iterable[Path] = ()) -> None:
        self.routes.prices[:] = pricing.STRICT * self.annealer.natural_prices
        self._start_from(list(paths))
        self.routes.prices[:] = START_PRICES * self.annealer.natural_prices

    def _start_from(self, paths: list[Path]) -> None:
        self.annealer.state[0].best_cost = math.inf
        read_flat(self.data, self.routes, flatten(paths[: self.data.max_routes]))
        complete(self.data, self.routes, self.annealer, self.random.permutation(self.data.stops))
        if self.tracks:
            write_flat(self.routes, self.tracks.flat)
            read_tracks(self.data, self.tracks, self.tracks.flat)

    def _harvest(self) -> None:
        self.report()
        self.cycles += 1
        if (cost := float(self.annealer.state[0].best_cost)) < math.inf:
            found = Elite(cost, paths_of(self.data, self.annealer.best))
            self.elites = merge_elites(self.elites, [found])

    def report(self) -> Report:
        state = self.annealer.state[0]
        if state.best_cost < (self.best.cost * (1 - 1e-12) if self.best else math.inf):
            self.best = Elite(float(state.best_cost), paths_of(self.data, self.annealer.best))
        statistics = {"cycles": self.cycles, "accepted": int(state.accepted)}
        return Report(self.best, statistics=statistics)

    def offer(self) -> Messages:
        return {"elites": self.elites}

    def receive(self, messages: Messages) -> None:
        self.elites = merge_elites(self.elites, messages.get("elites", ()))
        self._take_start(messages)

    def _take_start(self, messages: Messages) -> None:
        """The first cycle improves the user's plan, which may break limits or lack stops."""
        if "start" in messages:
            self.report()
            self._start_afresh(messages["start"])
            self.cycle.heat = self.settings.warm
