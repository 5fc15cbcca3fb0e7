"""Annealing runs for vehicle days, some of which try to do with fewer vehicles."""

import math

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.day_annealer import DayAnnealer
from rctvrp.algorithms.hybrid.reduction import MIN_SURPLUS, Reduction
from rctvrp.algorithms.hybrid.schedule import Schedule

FEW_MISSING = 0.03  # the share of the stops that a run may try to add by breaking limits at first
REDUCTION = 0.85  # the fraction of a run until which it may take vehicles out
REDUCTION_RATE, CHILD_REDUCTION_RATE = 0.5, 0.1  # of the later initial runs, and of offspring
# While it is hot, annealing loses optional stops faster than it finds them again. So an initial run
# raises their prizes by a share that fades, and each vehicle in use earns a reward.
EXTRA_PRIZE, FADED, REWARDED = 0.1, 0.7, 0.85  # the last two are fractions of a run
MAX_REWARD, SHORT_DAY = 6, 10  # in temperatures; it is less for days of more stops than this


class DaySchedule(Schedule):
    annealer: DayAnnealer

    def __init__(self, annealer: DayAnnealer) -> None:
        super().__init__(annealer)
        self.max_vehicles = annealer.data.max_vehicles  # in the runs that do not reduce
        self.reduction = Reduction(annealer, REDUCTION)

    def note_best(self, plan: Elite | None) -> None:
        """Keep to the best plan's vehicles if they count, and be strict while it lacks stops."""
        annealer, problem = self.annealer, self.annealer.problem
        missing = sum(plan.counts[: -annealer.data.counts_vehicles or None]) if plan else math.inf
        if plan and annealer.data.counts_vehicles and not missing:
            self.max_vehicles = max(len(plan.days), 1)
        annealer.set_limits(max_vehicles=self.max_vehicles, prize_factor=1.0)
        annealer.work.counters[0].max_penalty = math.inf
        surplus = MIN_SURPLUS ** (self.rng.random() if self.finished > 1 else 1)
        self.reduction = Reduction(annealer, REDUCTION, surplus)
        may_be_completed = missing <= 1 + FEW_MISSING * len(problem.stop_rows)
        is_soft = not missing or (may_be_completed and self.rng.random() < 0.5)
        annealer.set_strict(problem.partial and not is_soft)

    def begin_initial(self, progress: float, start: Elite | None = None) -> None:
        super().begin_initial(progress, start)
        self.reduction.is_active &= self.finished <= 1 or self.rng.random() < REDUCTION_RATE

    def begin_offspring(self, progress: float, first: Elite, second: Elite, centre: int) -> None:
        super().begin_offspring(progress, first, second, centre)
        self.reduction.is_active &= self.rng.random() < CHILD_REDUCTION_RATE
        changed = set(self.annealer.current().paths).difference(first.paths)
        wanted = [*self.run.focus, *(stop for path in changed for stop in path)]
        stops = self.annealer.data.stops
        self.run.focus = stops if self.reduction.is_active else stops[np.isin(stops, wanted)]

    def _steer(self, done: float, temperature: float) -> None:
        annealer, toll = self.annealer, self.run.route_penalty
        self.reduction.steer(done)
        if annealer.data.has_prizes:
            extra = 0 if self.run.parent else EXTRA_PRIZE * max(1 - done / FADED, 0.0)
            annealer.set_limits(prize_factor=1.0 + extra)
            stops, days = annealer.solution.trips["stops"].sum(), annealer.solution.totals[0].days
            reward = MAX_REWARD * min(SHORT_DAY * days / max(stops, 1), 1.0)
            toll = -reward if done < REWARDED else 0.0
        annealer.work.counters[0].toll = toll * temperature
