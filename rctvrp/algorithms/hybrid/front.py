"""`hybrid` for a front, by the ε-constraint method: each annealing run has its own risk threshold.

The threshold lies where the front has a gap. The run starts from a neighbour on the front, and any
plan that it passes may enter the front. So the search also finds the unsupported points, which no
weighted sum of cost and risk would prefer.
"""

import math
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from rctvrp.algorithms.elites import Elite, figures_of, merge_fronts
from rctvrp.algorithms.hybrid.annealer import START_PENALTIES
from rctvrp.algorithms.hybrid.search import HANDLES, new_schedule, warm_up_annealer
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.protocol import Budget, Messages, Report, Search, start_of
from rctvrp.algorithms.sharing import SharingCounts
from rctvrp.kernels.core.costs import RISK
from rctvrp.kernels.core.data import limit
from rctvrp.model.arrays import Floats
from rctvrp.model.presolve.optimum import best_plans, is_tiny
from rctvrp.model.problem import TOLERANCE, Problem
from rctvrp.model.shortest_paths import least_risks

EPSILON = 4 * TOLERANCE  # the share by which a strict threshold lies below a known plan's risk
STRICT_PERIOD = 2  # every second try of a gap is strict
END_RATE = 0.06  # how often a run tries to extend the front beyond one of its ends
END_STEP = 0.02  # at the safe end, the largest share by which such a run lowers the risk
CONSTRUCTION_RATE = 0.5  # how often an initial run starts from nothing, and not from a neighbour
CROSSOVER_RATE = 0.5  # how often an offspring has an archived plan as its second parent
CANDIDATES = 8  # that parent is one of so many, whose thresholds were the nearest
ARCHIVE_SIZE = 200
ARCHIVE_RATE = 0.3  # how often an offspring's result is archived. An initial run's always is


class Threshold(NamedTuple):
    """It is *strict* if it lies just below a known plan's risk.

    That plan would break it by so little that the usual penalty would not reject it, so the penalty
    is raised.
    """

    risk: float
    is_strict: bool = False


class EpsilonConstraintSearch(Search):
    handles, settings_type, finds_front = HANDLES, HybridSettings, True

    def __init__(self, problem: Problem, settings: HybridSettings, seed: int) -> None:
        self.problem, self.settings = problem, settings.for_problem(problem)
        self.schedule = new_schedule(problem, self.settings, seed)
        self.annealer, self.rng = self.schedule.annealer, self.schedule.rng
        self.front: tuple[Elite, ...] = ()
        self.has_plan = False  # when the last annealing run ended
        self.archive: list[tuple[float, Elite]] = []  # the results of runs, with their thresholds
        self.tries = Counter[float]()  # of the gap below each risk
        self.penalties: dict[int, Floats] = {}  # as they last were, by a threshold's power of two
        self.sharing = SharingCounts[Elite]()
        self.migrants: set[Elite] = set()  # the plans of the front that came from other workers
        self.has_migrant_parent = False  # the current annealing run
        self.lowest = Threshold(float(least_risks(problem).max()))
        highest = max(
            math.inf if each.risk_threshold is None else each.risk_threshold
            for each in problem.vehicles.types
        )
        self.threshold = self.highest = Threshold(highest)
        for end in (self.lowest, self.highest):  # so that even the shortest search has both ends
            self._set_threshold(end)
            self.annealer.construct()

    @property
    def risks(self) -> Floats:
        return self.annealer.work.pareto.front[:, 1]

    def advance(self, budget: Budget) -> int:
        if not self.schedule.has_begun and is_tiny(self.problem, budget.seconds / 2):
            self._update_front(*(Elite(p.cost, p.paths, p.risk) for p in best_plans(self.problem)))
        if self.schedule.has_run_ended(budget.progress):
            self._finish_run()
            self._begin_run(budget.progress)
        iterations = self.schedule.step(budget, self.has_plan)
        if np.isfinite(self.annealer.work.pareto.figures[:, 0]).mean() > 0.5:
            self._update_front()  # before the kernels' buffer is full
        return iterations

    def _begin_run(self, progress: float) -> None:
        annealer, schedule = self.annealer, self.schedule
        self._set_threshold(self.lowest if schedule.finished == 1 else self._draw_threshold())
        is_initial = progress < self.settings.founding or not self.front
        is_new = not self.front or (is_initial and self.rng.random() < CONSTRUCTION_RATE)
        first = None if is_new else self._draw_neighbour()
        self.has_migrant_parent = first in self.migrants
        schedule.note_best(first)
        if is_initial or first is None:
            schedule.begin_initial(progress, first)
        else:
            annealer.load(first)
            stops = annealer.infeasible_stops()
            centre = self.rng.choice(stops if len(stops) else annealer.data.stops)
            schedule.begin_offspring(progress, first, self._draw_archived() or first, centre)
            schedule.run.focus = np.union1d(schedule.run.focus, annealer.infeasible_stops())
        schedule.unit = annealer.temperature_unit()

    def _finish_run(self) -> None:
        self._update_front()
        self.schedule.finished, self.has_plan = self.schedule.finished + 1, bool(self.front)
        is_initial = self.schedule.run.start_temperature == self.settings.hot
        plan = self.annealer.best()
        if self.front and plan and (is_initial or self.rng.random() < ARCHIVE_RATE):
            self.archive.append((min(self.threshold.risk, self.risks[0]), plan))
            if len(self.archive) > ARCHIVE_SIZE:
                del self.archive[self.rng.integers(ARCHIVE_SIZE)]

    def _draw_threshold(self) -> Threshold:
        """Draw one beyond an end of the front, or in a gap that is large and was seldom tried."""
        (costs, risks), rng = self.annealer.work.pareto.front.T, self.rng
        if len(risks) < 2 or rng.random() < END_RATE + 1 / len(risks):
            if not len(risks) or rng.random() < 0.5:
                return self.highest
            step = EPSILON if (is_strict := rng.random() < 0.5) else END_STEP * rng.random()
            return Threshold(max(self.lowest.risk, risks[-1] * (1 - step)), is_strict)
        cost_gaps, risk_gaps = 1 - costs[:-1] / costs[1:], 1 - risks[1:] / risks[:-1]
        cost_gaps, risk_gaps = cost_gaps / cost_gaps.sum(), risk_gaps / risk_gaps.sum()
        odds = (cost_gaps + risk_gaps) / [1 + self.tries[risk] for risk in risks[:-1].tolist()]
        gap = rng.choice(len(odds), p=odds / odds.sum())
        self.tries[risks[gap]] += 1
        high = risks[gap] * (1 - EPSILON)
        if self.tries[risks[gap]] % STRICT_PERIOD == 0:
            return Threshold(high, is_strict=True)
        # Draw log-uniformly between the two plans' risks. If the gap is mostly one of cost, prefer
        # thresholds near the riskier plan.
        is_mostly_cost = rng.random() < cost_gaps[gap] / (cost_gaps + risk_gaps)[gap]
        fraction = rng.random() ** (3 if is_mostly_cost else 1)
        return Threshold(high * (max(risks[gap + 1], high / 100) / high) ** fraction)

    def _set_threshold(self, threshold: Threshold) -> None:
        """Set the threshold, and restore the penalty weights that a similar threshold last had."""
        annealer, old, self.threshold = self.annealer, self.threshold, threshold
        initial, current = annealer.work.initial_penalties, annealer.solution.penalties
        limits = initial > 0  # the other weights are for no limit
        if not old.is_strict:
            self.penalties[math.frexp(old.risk)[1]] = current[limits] / initial[limits]
        annealer.set_limits(risk_limit=limit(threshold.risk))
        initial[:] = annealer.initial_penalties()
        factors = self.penalties.get(math.frexp(threshold.risk)[1], START_PENALTIES)
        current[limits] = initial[limits] * factors
        if threshold.is_strict:
            current[RISK] = initial[RISK] * START_PENALTIES / EPSILON

    def _draw_neighbour(self) -> Elite:
        """Draw the cheapest plan that keeps the threshold, or the safest that does not."""
        index = np.sum(self.risks > limit(self.threshold.risk)) - self.rng.integers(2)
        return self.front[np.clip(index, 0, len(self.front) - 1)]

    def _draw_archived(self) -> Elite | None:
        if not self.archive or self.rng.random() > CROSSOVER_RATE:
            return None
        aim = min(self.threshold.risk, self.risks[0])
        nearest = sorted(self.archive, key=lambda entry: abs(entry[0] - aim))[:CANDIDATES]
        return nearest[self.rng.integers(len(nearest))][1]

    def _update_front(self, *others: Elite) -> None:
        """Merge these plans, and those that the kernels have recorded, into the front."""
        annealer, pareto = self.annealer, self.annealer.work.pareto
        found = [
            annealer.decode(encoded, cost, risk)
            for (cost, risk), encoded in zip(pareto.figures.tolist(), pareto.encodings, strict=True)
            if cost < math.inf and risk <= limit(self.highest.risk)
        ]
        pareto.figures[:] = math.inf
        if found or others:
            self.front = merge_fronts(self.front, others, found)
            if self.has_migrant_parent:
                self.sharing.improved += len(set(found).intersection(self.front))
            pareto = pareto._replace(front=figures_of(self.front))
            annealer.work = annealer.work._replace(pareto=pareto)

    def report(self) -> Report:
        self._update_front()
        statistics = {"cycles": self.schedule.finished, "points": len(self.front)}
        statistics |= self.sharing.statistics
        return Report(next(iter(self.front), None), statistics=statistics, front=self.front)

    def offer(self) -> Messages:
        self.sharing.note_own(self.front)
        return {"front": self.front}

    def receive(self, messages: Messages) -> None:
        new = self.sharing.take_new(messages.get("front", ()))
        self._update_front(*messages.get("front", ()))
        self.migrants = self.migrants.union(new).intersection(self.front)
        self.sharing.adopted += len(self.migrants.intersection(new))
        if "start" in messages:
            self.schedule.restart_from(start_of(messages))

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        return {**pool, "front": merge_fronts(pool.get("front", ()), offer["front"])}

    @classmethod
    def warm_up(cls, problem: Problem, settings: HybridSettings) -> None:
        warm_up_annealer(problem, settings)

    def restore(self, snapshot: Any) -> None:
        own = self.annealer
        super().restore(snapshot)
        self.annealer.take_parts_of(own)
