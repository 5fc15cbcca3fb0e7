"""The default method: ruin and recreate under annealing, within a genetic algorithm.

The search first fills a population with the results of independent annealing runs. After that,
each annealing run improves an offspring of two parents, which may come from other workers. Between
runs, set partitioning builds plans from the routes that any run has seen.
"""

import copy
from collections.abc import Iterator
from typing import Any

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.day_annealer import DayAnnealer
from rctvrp.algorithms.hybrid.day_schedule import DaySchedule
from rctvrp.algorithms.hybrid.population import Population, select_survivors
from rctvrp.algorithms.hybrid.route_annealer import RouteAnnealer
from rctvrp.algorithms.hybrid.schedule import Schedule
from rctvrp.algorithms.hybrid.set_partitioning import (
    SetPartitioning,
    can_partition,
    warm_up_partitioning,
)
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.protocol import ROUTE_FEATURES, Budget, Messages, Report, Search, start_of
from rctvrp.model.features import FLEET_FEATURES, Feature
from rctvrp.model.presolve.optimum import best_plans, is_tiny
from rctvrp.model.problem import Problem

PARTITIONING_BEGINS = 0.15  # as a fraction of the search
BEST_RATE = 0.3  # how often set partitioning starts from the best plan, and not from any parent
BATCHES_BEGIN = 0.78  # the fraction of the search after which workers share routes
MAX_BATCHES = 2  # that the coordinator holds
HANDLES = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS, Feature.DEPOTS}
HANDLES |= {Feature.ARRIVAL_TIMES, Feature.VEHICLES} | FLEET_FEATURES


def new_schedule(problem: Problem, settings: HybridSettings, seed: int) -> Schedule:
    """Give the schedule, with its annealer, for vehicle days or for routes."""
    if problem.searches_days:
        return DaySchedule(DayAnnealer(problem, settings, seed))
    return Schedule(RouteAnnealer(problem, settings, seed))


def warm_up_annealer(problem: Problem, settings: HybridSettings) -> None:
    (DayAnnealer if problem.searches_days else RouteAnnealer).warm_up(problem, settings)


class Hybrid(Search):
    handles, settings_type = HANDLES, HybridSettings

    def __init__(self, problem: Problem, settings: HybridSettings, seed: int) -> None:
        self.problem, self.settings = problem, settings.for_problem(problem)
        self.schedule = new_schedule(problem, self.settings, seed)
        self.annealer = self.schedule.annealer
        self.population = Population(problem, self.settings, self.annealer.data.max_routes)
        effort = self.settings.assembly if can_partition(problem) else 0.0
        self.partitioning = SetPartitioning(self.annealer.data, effort)
        self.between_runs: Iterator[bool] | None = None
        self.progress = 0.0
        self.has_migrant_parent = False  # the current annealing run

    def advance(self, budget: Budget) -> int:
        """Do one step of the main loop, which takes some milliseconds."""
        self.progress = budget.progress
        if not self.schedule.has_begun and is_tiny(self.problem, budget.seconds / 2):
            for optimum in best_plans(self.problem)[:1]:
                self.population.keep_if_best(Elite(optimum.cost, optimum.paths))
        if self.between_runs is None and self.schedule.has_run_ended(self.progress):
            self._finish_run()
            self.between_runs = self._partition()
        if self.between_runs:
            if next(self.between_runs, False):  # set partitioning takes several calls
                return 0
            self.between_runs = None
            self._begin_run()
        iterations = self.schedule.step(budget, has_plan=bool(self.population.elites))
        if self.progress > PARTITIONING_BEGINS:
            self.partitioning.earn(iterations)
        return iterations

    def _begin_run(self) -> None:
        annealer, population, progress = self.annealer, self.population, self.progress
        self.schedule.note_best(next(iter(population.elites), None))
        if progress < self.settings.founding or not population.elites:
            self.schedule.begin_initial(progress)
            return
        population.lower_diversity(progress)
        first, second = population.draw_parents(annealer.rng, progress)
        self.has_migrant_parent = not population.migrants.isdisjoint((first, second))
        if annealer.rng.random() < self.settings.cap_rate:
            annealer.set_limits(max_routes=first.route_count)
        centre = annealer.rng.choice(annealer.data.stops)
        self.schedule.begin_offspring(progress, first, second, centre)

    def _finish_run(self) -> None:
        """Add the run's best plan to the population, with any better parts of its parent."""
        population, parent = self.population, self.schedule.run.parent
        if plan := self.annealer.best():
            population.keep_if_best(plan, margin=1e-12)
            if self.has_migrant_parent:
                population.sharing.improved += plan.beats(population.elites[0], 1e-12)
            distance = self.annealer.data.distance
            population.add([population.combine(plan, parent, distance) if parent else plan])
        self.annealer.set_limits(max_routes=population.max_routes)
        self.schedule.finished += 1

    def _partition(self) -> Iterator[bool]:
        """Improve one plan by set partitioning, if that has not used up its share of the work."""
        annealer, population, rng = self.annealer, self.population, self.annealer.rng
        if population.elites and self.partitioning.credit > 0:
            is_best = rng.random() < BEST_RATE
            plans = population.elites if is_best else population.draw_parents(rng, self.progress)
            elite = plans[0]
            steps = self.partitioning.improve(annealer.data, annealer.work.route_pool, elite, rng)
            if plan := (yield from steps):
                population.keep_if_best(plan)
                population.add([plan])

    def report(self) -> Report:
        self.population.keep_if_best(self.annealer.best(self.population.best), margin=1e-12)
        counts = {"cycles": self.schedule.finished, "accepted": int(self.annealer.state.accepted)}
        counts["assembled"] = self.partitioning.successes
        return Report(self.population.best, statistics=counts | self.population.sharing.statistics)

    def offer(self) -> Messages:
        population = self.population
        population.sharing.note_own(population.elites)
        offer = {"elites": population.elites, "room": (self.settings.pool, population.diversity)}
        is_due = self.partitioning.share and self.progress >= BATCHES_BEGIN
        return {**offer, "route_batches": self.partitioning.unsent} if is_due else offer

    def receive(self, messages: Messages) -> None:
        distance = self.annealer.data.distance
        self.population.admit(messages.get("elites", ()), self.progress, distance)
        if "route_batches" in messages:
            self.partitioning.unsent, self.partitioning.batches = (), messages["route_batches"]
        if "start" in messages:
            self.report()
            self.schedule.restart_from(start_of(messages))

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        elites = select_survivors(pool.get("elites", ()), offer["elites"], *offer["room"])
        batches = (*pool.get("route_batches", ()), *offer.get("route_batches", ()))[-MAX_BATCHES:]
        return {**pool, "elites": elites, "route_batches": batches}

    @classmethod
    def warm_up(cls, problem: Problem, settings: HybridSettings) -> None:
        warm_up_annealer(problem, settings)
        if can_partition(problem):
            warm_up_partitioning()

    def snapshot(self) -> Any:
        paused = copy.copy(self)
        paused.between_runs = None
        return Search.snapshot(paused)

    def restore(self, snapshot: Any) -> None:
        own = self.annealer
        super().restore(snapshot)
        self.annealer.take_parts_of(own)
