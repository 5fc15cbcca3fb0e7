"""Our own method: ruin and recreate under annealing, in cycles that breed a pool of elites.

The first cycles found plans from nothing. Each later one crosses two elites, its own or another
worker's, and anneals the child around the place of the crossing. Between cycles, plans are
assembled from the routes that all of them have passed.
"""

import copy
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.crossover import can_partition_crossover, partition_crossover, srex
from rctvrp.algorithms.hybrid.population import draw_parents, select_survivors
from rctvrp.algorithms.hybrid.set_partitioning import (
    SetPartitioning,
    can_partition,
    warm_up_partitioning,
)
from rctvrp.algorithms.hybrid.settings import HybridSettings, is_plain
from rctvrp.algorithms.protocol import ROUTE_FEATURES, Budget, Messages, Report, Search
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.data import problem_data
from rctvrp.kernels.core.encoding import encode, load_solution, paths_of, save_solution
from rctvrp.kernels.core.solution import new_solution
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.kernels.core.vehicle_assignment import new_assignment
from rctvrp.kernels.packed.anneal import anneal_packed
from rctvrp.kernels.packed.solution import load_packed, new_packed_solution
from rctvrp.kernels.partition.route_pool import new_route_pool
from rctvrp.kernels.sisr.anneal import STATE, anneal, complete, new_workspace, random_moves
from rctvrp.kernels.sisr.pareto import new_pareto_buffer
from rctvrp.kernels.support.rng import new_rng
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.plan import RowPath
from rctvrp.model.presolve.optimum import best_plans, is_tiny
from rctvrp.model.problem import Feature, Problem

START_PENALTIES = 10  # as multiples of the natural prices
MIN_SPACING = 0.01
LARGE = 1200  # stops
FIRST_ITERATIONS = 10_000  # of the first cycle, at most
URGENT = 0.5, 0.7  # the price step and the feasible share while there is no plan at all
TOLERANCE_ENDS = 0.7  # the fraction of a cycle after which every route must keep the limits
PARTITIONING_BEGINS = 0.15  # as a fraction of the run
BEST_RATE = 0.3  # how often an assembly starts from the best plan, and not from any stock
BATCHES_BEGIN = 0.78  # the fraction of the run after which workers share routes
MAX_BATCHES = 2  # that the coordinator holds
DEPOT_CHANGE_RATE = 0.2  # with few vehicles, how often a child moves one depot's routes to another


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
    stock: Elite | None = None  # of a child
    iterations: int = 0

    def fraction(self, progress: float) -> float:
        elapsed = progress - self.start
        own = min(elapsed / self.share, self.iterations / (self.sweeps * len(self.focus)))
        return min(max(own, elapsed / max(1 - self.start, 1e-9)), 1.0)


class Hybrid(Search):
    handles = ROUTE_FEATURES | {
        *(Feature.FLEET, Feature.WINDOWS, Feature.DEPOTS, Feature.ARRIVAL_TIMES, Feature.VEHICLES)
    }
    settings_type = HybridSettings
    most_finds: ClassVar[int] = 0

    def __init__(self, problem: Problem, settings: HybridSettings, seed: int) -> None:
        settings = settings.for_problem(problem)
        self.problem, self.settings, self.data = problem, settings, problem_data(problem)
        self.has_begun = False
        self.fleet = self.cap = self.data.max_routes  # the problem's most routes, and the cycle's
        self.rng = np.random.default_rng(seed)
        self.solution = new_solution(self.data, costs.initial_penalties(self.data))
        tuning = settings.model_dump(include=set(STATE.names or ()))
        self.partitioning = SetPartitioning(self.data, settings.assembly * can_partition(problem))
        route_pool = new_route_pool(len(problem.ids) if self.partitioning.share else 0)
        parts = (
            new_pareto_buffer(self.data, self.most_finds),
            route_pool,
            new_assignment(self.solution, problem.days),
        )
        self.annealer = new_workspace(self.data, self.solution, *parts, new_rng(seed), **tuning)
        uses_tracks = is_plain(problem) and not settings.links
        self.packed = (
            new_packed_solution(self.data, self.solution.penalties) if uses_tracks else None
        )
        self.elites: tuple[Elite, ...] = ()
        self.spacing, self.progress = settings.spacing, 0.0
        self.best: Elite | None = None
        self.interlude: Iterator[bool] | None = None  # between two cycles
        self.cycles, self.is_timed = 0, False
        # A short first cycle, so that a run that is interrupted early has a good plan.
        self._start_afresh()
        stops = self.data.stops
        sweeps = min(settings.child_sweeps, FIRST_ITERATIONS / len(stops))
        self.cycle = Cycle(0.0, settings.child_share, sweeps, stops, settings.hot)
        self.arc = self._mean_arc()

    @classmethod
    def warm_up(cls, problem: Problem, settings: HybridSettings) -> None:
        sample = sample_like(problem).replace(preferences=problem.preferences)
        search = cls(sample, HybridSettings(links=settings.for_problem(problem).links), 0)
        search.packed = search.packed if is_plain(problem) else None
        search.advance(Budget(1, 0.0, math.inf))
        if can_partition(problem):
            warm_up_partitioning()

    def advance(self, budget: Budget) -> int:
        settings, state, progress = self.settings, self.annealer.state[0], budget.progress
        self.progress, self.is_timed = progress, budget.seconds < math.inf
        if not self.has_begun and is_tiny(self.problem, budget.seconds / 2):
            plans = best_plans(self.problem)
            self._keep_optimal([Elite(plan.cost, plan.paths, plan.risk) for plan in plans])
        self.has_begun = True
        if self.interlude is None and self.cycle.fraction(progress) == 1 and progress < 1:
            self.interlude = self._between_cycles(progress)
        if self.interlude:
            if next(self.interlude, False):
                return 0
            self.interlude, self.cycle = None, self._next_cycle(progress)
        cycle, done = self.cycle, self.cycle.fraction(progress)
        temperature = self.arc * cycle.heat * (settings.cold / cycle.heat) ** done
        self.solution.penalties[costs.PER_ROUTE] = cycle.toll * temperature
        state.tolerated = cycle.tolerated * max(1 - done / TOLERANCE_ENDS, 0.0)
        has_plan = self.elites or state.best_cost < math.inf
        usual = settings.price_step, settings.feasible_share
        state.price_step, state.feasible_share = usual if has_plan else URGENT
        iterations = min(budget.iterations, self._batch_size())
        work = self.data, self.solution, self.annealer, self._next_focus()
        if self.packed:
            anneal_packed(self.data, self.packed, *work[2:], iterations, temperature)
        else:
            anneal(*work, iterations, temperature)
        if settings.links:
            random_moves(*work, iterations * settings.links, temperature)
        cycle.iterations += iterations
        if progress > PARTITIONING_BEGINS:
            self.partitioning.earn(iterations)
        return iterations

    def _keep_optimal(self, plans: list[Elite]) -> None:
        """Annealing can miss the optimum of a tiny problem, where each move changes so much."""
        if plans:
            self._keep_if_best(Elite(plans[0].cost, plans[0].paths))

    def _between_cycles(self, progress: float) -> Iterator[bool]:
        self._harvest()
        self._cap_routes(self.fleet)
        if self.elites and self.partitioning.credit > 0:
            is_best = self.rng.random() < BEST_RATE
            stock = self.elites[0] if is_best else self._draw_parents(progress)[0]
            work = self.data, self.annealer.route_pool, stock, self.rng
            if plan := (yield from self.partitioning.improve(*work)):
                self._keep_if_best(plan)
                self._enter([plan])

    def _next_focus(self) -> Indices:
        """A large instance is annealed a neighbourhood at a time, which stays in the cache."""
        if len(focus := self.cycle.focus) <= LARGE:
            return focus
        stop = focus[self.rng.integers(len(focus))]
        return np.append(self.data.neighbours[stop], stop)

    def _mean_arc(self) -> float:
        totals = self.solution.totals[0]
        return totals.cost / (len(self.data.stops) + totals.used) or costs.mean_trip(self.data)

    def _batch_size(self) -> int:
        """A few milliseconds of work, which grows with the stops removed and the routes' length."""
        work = self.settings.mean_removed * len(self.data.stops) / self.solution.totals[0].used
        return int(min(max(200_000 / (work + 10 * self.settings.links), 1), 1000))

    def _next_cycle(self, progress: float) -> Cycle:
        if progress < self.settings.founding or not self.elites:
            self._start_afresh()
            return self._found(progress)
        settings, rng = self.settings, self.rng
        self.spacing = max(settings.spacing * self._time_left(progress), MIN_SPACING)
        stock, donor = self._draw_parents(progress)
        if rng.random() < settings.cap_rate:
            self._cap_routes(stock.route_count)
        return self._breed(progress, stock, donor, rng.choice(self.data.stops))

    def _time_left(self, progress: float) -> float:
        """As a fraction of the children's time."""
        founding = self.settings.founding
        return (1 - progress) / (1 - founding) if progress > founding else 1.0

    def _draw_parents(self, progress: float) -> tuple[Elite, Elite]:
        margin = self.settings.margin * self._time_left(progress)
        return draw_parents(self.elites, self.rng, margin, 2 * (1 - progress))

    def _cap_routes(self, most: int) -> None:
        self.cap, self.data = most, self.data._replace(max_routes=most)

    def _found(self, progress: float) -> Cycle:
        settings = self.settings
        return Cycle(
            progress,
            settings.founder_share,
            settings.founder_sweeps,
            self.data.stops,
            settings.hot,
            toll=self._draw_toll(),
            tolerated=settings.tolerated * self.rng.random(),
        )

    def _breed(self, progress: float, stock: Elite, donor: Elite, centre: int) -> Cycle:
        settings, stops, rng = self.settings, self.data.stops, self.rng
        gaps = self.data.distance[centre, stops]
        region = stops[np.argsort(gaps, kind="stable")[: settings.region]]
        core = region[: 1 + rng.integers(len(region))]
        paths = srex(stock.paths, donor.paths, core.tolist())
        if (
            self.data.has_vehicle_limit
            and len(self.data.depots) > 1
            and rng.random() < DEPOT_CHANGE_RATE
        ):
            paths = self._with_another_depot(paths, centre)
        self._start_from(paths)
        share, sweeps = settings.child_share, settings.child_sweeps
        heat = settings.warm * settings.warm_range ** (rng.random() - 0.4)
        return Cycle(progress, share, sweeps, region, heat, self._draw_toll(), stock=stock)

    def _with_another_depot(self, paths: list[RowPath], centre: int) -> list[RowPath]:
        """A vehicle keeps to one depot, so it can change only if all its routes do so at once."""
        old = next((path[0] for path in paths if centre in path), None)
        new = int(self.rng.choice(self.data.depots))
        return [(new, *path[1:-1], new) if path[0] == old else path for path in paths]

    def _draw_toll(self) -> float:
        """Annealing drifts towards too many routes, and by how much depends on the instance."""
        return self.settings.toll * self.rng.random() ** 2

    def _start_afresh(self, paths: Iterable[RowPath] = ()) -> None:
        self.solution.penalties[:] = costs.STRICT * self.annealer.initial_penalties
        self._start_from(list(paths))
        self.solution.penalties[:] = START_PENALTIES * self.annealer.initial_penalties

    def _start_from(self, paths: list[RowPath]) -> None:
        self.annealer.state[0].best_cost = math.inf
        if len(paths) > self.data.max_routes:
            paths = sorted(paths, key=len, reverse=True)[: self.data.max_routes]
        load_solution(self.data, self.solution, encode(paths))
        complete(self.data, self.solution, self.annealer, self.rng.permutation(self.data.stops))
        if self.packed:
            save_solution(self.solution, self.packed.encoded)
            load_packed(self.data, self.packed, self.packed.encoded)

    def _harvest(self) -> None:
        self.report()
        self.cycles += 1
        if (cost := float(self.annealer.state[0].best_cost)) < math.inf:
            found = Elite(cost, paths_of(self.data, self.annealer.best))
            self._enter([self._spliced(found, self.cycle.stock) if self.cycle.stock else found])

    def _spliced(self, plan: Elite, other: Elite) -> Elite:
        """The better parts of the two, if that beats both. Else the first."""
        if not can_partition_crossover(self.problem):
            return plan
        child = partition_crossover(plan, other, self.data.distance)
        if child.cost >= other.cost * (1 - 1e-12) or child.route_count > self.fleet:
            return plan
        if child is not plan:
            self._keep_if_best(child)
        return child

    def _keep_if_best(self, plan: Elite) -> None:
        if self.best is None or plan.cost < self.best.cost:
            self.best = plan

    def _enter(self, plans: list[Elite]) -> None:
        self.elites = select_survivors(self.elites, plans, self.settings.pool, self.spacing)

    def report(self) -> Report:
        state = self.annealer.state[0]
        if state.best_cost < (self.best.cost * (1 - 1e-12) if self.best else math.inf):
            self.best = Elite(float(state.best_cost), paths_of(self.data, self.annealer.best))
        statistics = {"cycles": self.cycles, "accepted": int(state.accepted)}
        return Report(self.best, statistics=statistics | {"assembled": self.partitioning.successes})

    def offer(self) -> Messages:
        offer = {"elites": self.elites, "room": (self.settings.pool, self.spacing)}
        is_due = self.partitioning.share and self.progress >= BATCHES_BEGIN
        return {**offer, "route_batches": self.partitioning.unsent} if is_due else offer

    def receive(self, messages: Messages) -> None:
        """Another worker may have improved one part of a plan while this one improved another."""
        news = [plan for plan in messages.get("elites", ()) if plan not in self.elites]
        if not self.elites:
            self._enter(news)
        elif self.progress >= self.settings.isolation:
            self._enter(
                [
                    self._spliced(new, min(self.elites, key=new.broken_pairs_distance))
                    for new in news
                ]
            )
        if "route_batches" in messages:
            self.partitioning.unsent, self.partitioning.batches = (), messages["route_batches"]
        self._take_start(messages)

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        elites = select_survivors(pool.get("elites", ()), offer["elites"], *offer["room"])
        batches = (*pool.get("route_batches", ()), *offer.get("route_batches", ()))[-MAX_BATCHES:]
        return {**pool, "elites": elites, "route_batches": batches}

    def _take_start(self, messages: Messages) -> None:
        """The first cycle improves the user's plan, which may break limits or lack stops."""
        if "start" in messages:
            self.report()
            self._start_afresh(messages["start"])
            self.cycle.heat = self.settings.warm

    def snapshot(self) -> Any:
        """The catalogue is large, and left out unless the run must be repeatable."""
        paused = copy.copy(self)
        paused.interlude = None
        if self.is_timed:
            paused.annealer = self.annealer._replace(route_pool=new_route_pool(0))
        return Search.snapshot(paused)

    def restore(self, snapshot: Any) -> None:
        own = self.annealer.route_pool
        super().restore(snapshot)
        if self.is_timed:
            self.annealer = self.annealer._replace(route_pool=own)
        self._cap_routes(self.cap)
