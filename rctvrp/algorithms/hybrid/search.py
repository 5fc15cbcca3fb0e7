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
from rctvrp.algorithms.hybrid.crossover import can_splice, graft, splice
from rctvrp.algorithms.hybrid.population import draw_parents, merge_niches
from rctvrp.algorithms.hybrid.set_partitioning import Assembler, can_assemble, rehearse
from rctvrp.algorithms.hybrid.settings import HybridSettings, is_plain
from rctvrp.algorithms.protocol import ROUTE_FEATURES, Budget, Messages, Report, Search
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.data import pack
from rctvrp.kernels.core.encoding import flatten, paths_of, read_flat, write_flat
from rctvrp.kernels.core.solution import new_routes
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.kernels.core.vehicle_assignment import new_crews
from rctvrp.kernels.packed.anneal import sprint
from rctvrp.kernels.packed.solution import new_tracks, read_tracks
from rctvrp.kernels.partition.route_pool import new_catalogue
from rctvrp.kernels.sisr.anneal import STATE, anneal, complete, new_annealer, relink
from rctvrp.kernels.sisr.pareto import new_finds
from rctvrp.kernels.support.rng import new_random
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.plan import Path
from rctvrp.model.presolve.optimum import best_plans, is_tiny
from rctvrp.model.problem import Feature, Problem

START_PRICES = 10  # as multiples of the natural prices
LEAST_SPACING = 0.01
LARGE = 1200  # stops
FIRST_ITERATIONS = 10_000  # of the first cycle, at most
URGENT = 0.5, 0.7  # the price step and the feasible share while there is no plan at all
TOLERANCE_ENDS = 0.7  # the fraction of a cycle after which every route must keep the limits
ASSEMBLY_BEGINS = 0.15  # as a fraction of the run
BEST_RATE = 0.3  # how often an assembly starts from the best plan, and not from any stock
PARCELS_BEGIN = 0.78  # the fraction of the run after which workers share routes
PARCELS = 2  # that the coordinator holds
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
        self.problem, self.settings, self.data = problem, settings, pack(problem)
        self.has_begun = False
        self.fleet = self.cap = self.data.max_routes  # the problem's most routes, and the cycle's
        self.random = np.random.default_rng(seed)
        self.routes = new_routes(self.data, costs.natural_prices(self.data))
        tuning = settings.model_dump(include=set(STATE.names or ()))
        self.assembler = Assembler(self.data, settings.assembly * can_assemble(problem))
        catalogue = new_catalogue(len(problem.ids) if self.assembler.share else 0)
        parts = (
            new_finds(self.data, self.most_finds),
            catalogue,
            new_crews(self.routes, problem.days),
        )
        self.annealer = new_annealer(self.data, self.routes, *parts, new_random(seed), **tuning)
        uses_tracks = is_plain(problem) and not settings.links
        self.tracks = new_tracks(self.data, self.routes.prices) if uses_tracks else None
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
        search.tracks = search.tracks if is_plain(problem) else None
        search.advance(Budget(1, 0.0, math.inf))
        if can_assemble(problem):
            rehearse()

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
        self.routes.prices[costs.TOLL] = cycle.toll * temperature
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
        if progress > ASSEMBLY_BEGINS:
            self.assembler.earn(iterations)
        return iterations

    def _keep_optimal(self, plans: list[Elite]) -> None:
        """Annealing can miss the optimum of a tiny problem, where each move changes so much."""
        if plans:
            self._keep_if_best(Elite(plans[0].cost, plans[0].paths))

    def _between_cycles(self, progress: float) -> Iterator[bool]:
        self._harvest()
        self._cap_routes(self.fleet)
        if self.elites and self.assembler.credit > 0:
            is_best = self.random.random() < BEST_RATE
            stock = self.elites[0] if is_best else self._draw_parents(progress)[0]
            work = self.data, self.annealer.catalogue, stock, self.random
            if plan := (yield from self.assembler.improve(*work)):
                self._keep_if_best(plan)
                self._enter([plan])

    def _next_focus(self) -> Indices:
        """A large instance is annealed a neighbourhood at a time, which stays in the cache."""
        if len(focus := self.cycle.focus) <= LARGE:
            return focus
        stop = focus[self.random.integers(len(focus))]
        return np.append(self.data.neighbours[stop], stop)

    def _mean_arc(self) -> float:
        totals = self.routes.totals[0]
        return totals.cost / (len(self.data.stops) + totals.used) or costs.mean_trip(self.data)

    def _batch_size(self) -> int:
        """A few milliseconds of work, which grows with the stops removed and the routes' length."""
        work = self.settings.mean_removed * len(self.data.stops) / self.routes.totals[0].used
        return int(min(max(200_000 / (work + 10 * self.settings.links), 1), 1000))

    def _next_cycle(self, progress: float) -> Cycle:
        if progress < self.settings.founding or not self.elites:
            self._start_afresh()
            return self._found(progress)
        settings, random = self.settings, self.random
        self.spacing = max(settings.spacing * self._time_left(progress), LEAST_SPACING)
        stock, donor = self._draw_parents(progress)
        if random.random() < settings.cap_rate:
            self._cap_routes(stock.route_count)
        return self._breed(progress, stock, donor, random.choice(self.data.stops))

    def _time_left(self, progress: float) -> float:
        """As a fraction of the children's time."""
        founding = self.settings.founding
        return (1 - progress) / (1 - founding) if progress > founding else 1.0

    def _draw_parents(self, progress: float) -> tuple[Elite, Elite]:
        margin = self.settings.margin * self._time_left(progress)
        return draw_parents(self.elites, self.random, margin, 2 * (1 - progress))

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
            tolerated=settings.tolerated * self.random.random(),
        )

    def _breed(self, progress: float, stock: Elite, donor: Elite, centre: int) -> Cycle:
        settings, stops, random = self.settings, self.data.stops, self.random
        gaps = self.data.distance[centre, stops]
        region = stops[np.argsort(gaps, kind="stable")[: settings.region]]
        core = region[: 1 + random.integers(len(region))]
        paths = graft(stock.paths, donor.paths, core.tolist())
        if (
            self.data.has_crews
            and len(self.data.depots) > 1
            and random.random() < DEPOT_CHANGE_RATE
        ):
            paths = self._with_another_depot(paths, centre)
        self._start_from(paths)
        share, sweeps = settings.child_share, settings.child_sweeps
        heat = settings.warm * settings.warm_range ** (random.random() - 0.4)
        return Cycle(progress, share, sweeps, region, heat, self._draw_toll(), stock=stock)

    def _with_another_depot(self, paths: list[Path], centre: int) -> list[Path]:
        """A vehicle keeps to one depot, so it can change only if all its routes do so at once."""
        old = next((path[0] for path in paths if centre in path), None)
        new = int(self.random.choice(self.data.depots))
        return [(new, *path[1:-1], new) if path[0] == old else path for path in paths]

    def _draw_toll(self) -> float:
        """Annealing drifts towards too many routes, and by how much depends on the instance."""
        return self.settings.toll * self.random.random() ** 2

    def _start_afresh(self, paths: Iterable[Path] = ()) -> None:
        self.routes.prices[:] = costs.STRICT * self.annealer.natural_prices
        self._start_from(list(paths))
        self.routes.prices[:] = START_PRICES * self.annealer.natural_prices

    def _start_from(self, paths: list[Path]) -> None:
        self.annealer.state[0].best_cost = math.inf
        if len(paths) > self.data.max_routes:
            paths = sorted(paths, key=len, reverse=True)[: self.data.max_routes]
        read_flat(self.data, self.routes, flatten(paths))
        complete(self.data, self.routes, self.annealer, self.random.permutation(self.data.stops))
        if self.tracks:
            write_flat(self.routes, self.tracks.flat)
            read_tracks(self.data, self.tracks, self.tracks.flat)

    def _harvest(self) -> None:
        self.report()
        self.cycles += 1
        if (cost := float(self.annealer.state[0].best_cost)) < math.inf:
            found = Elite(cost, paths_of(self.data, self.annealer.best))
            self._enter([self._spliced(found, self.cycle.stock) if self.cycle.stock else found])

    def _spliced(self, plan: Elite, other: Elite) -> Elite:
        """The better parts of the two, if that beats both. Else the first."""
        if not can_splice(self.problem):
            return plan
        child = splice(plan, other, self.data.distance)
        if child.cost >= other.cost * (1 - 1e-12) or child.route_count > self.fleet:
            return plan
        if child is not plan:
            self._keep_if_best(child)
        return child

    def _keep_if_best(self, plan: Elite) -> None:
        if self.best is None or plan.cost < self.best.cost:
            self.best = plan

    def _enter(self, plans: list[Elite]) -> None:
        self.elites = merge_niches(self.elites, plans, self.settings.pool, self.spacing)

    def report(self) -> Report:
        state = self.annealer.state[0]
        if state.best_cost < (self.best.cost * (1 - 1e-12) if self.best else math.inf):
            self.best = Elite(float(state.best_cost), paths_of(self.data, self.annealer.best))
        statistics = {"cycles": self.cycles, "accepted": int(state.accepted)}
        return Report(self.best, statistics=statistics | {"assembled": self.assembler.successes})

    def offer(self) -> Messages:
        offer = {"elites": self.elites, "room": (self.settings.pool, self.spacing)}
        is_due = self.assembler.share and self.progress >= PARCELS_BEGIN
        return {**offer, "parcels": self.assembler.news} if is_due else offer

    def receive(self, messages: Messages) -> None:
        """Another worker may have improved one part of a plan while this one improved another."""
        news = [plan for plan in messages.get("elites", ()) if plan not in self.elites]
        if not self.elites:
            self._enter(news)
        elif self.progress >= self.settings.isolation:
            self._enter([self._spliced(new, min(self.elites, key=new.difference)) for new in news])
        if "parcels" in messages:
            self.assembler.news, self.assembler.parcels = (), messages["parcels"]
        self._take_start(messages)

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        elites = merge_niches(pool.get("elites", ()), offer["elites"], *offer["room"])
        parcels = (*pool.get("parcels", ()), *offer.get("parcels", ()))[-PARCELS:]
        return {**pool, "elites": elites, "parcels": parcels}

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
            paused.annealer = self.annealer._replace(catalogue=new_catalogue(0))
        return Search.snapshot(paused)

    def restore(self, snapshot: Any) -> None:
        own = self.annealer.catalogue
        super().restore(snapshot)
        if self.is_timed:
            self.annealer = self.annealer._replace(catalogue=own)
        self._cap_routes(self.cap)
