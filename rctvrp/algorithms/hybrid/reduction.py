"""Take vehicles out of a solution, one after another, while it is being annealed.

Annealing alone seldom empties a vehicle. So whenever there is a plan, its least busy vehicle is
removed, and the others take its stops although that breaks their limits. If they do not make room
for them in time, the vehicle comes back.
"""

import math

import numpy as np

from rctvrp.algorithms.hybrid.day_annealer import DayAnnealer

MIN_SURPLUS = 0.02  # the share by which the work may exceed the hours of the vehicles that stay
PATIENCE = 0.3  # the share of a run for which the others may try to make room
# As multiples of the initial penalty weights. While a vehicle is missed, those of the days' limits
# stay under a ceiling that rises from 1, since a higher weight acts like a lower temperature.
LOADING_PENALTY, LAST_CEILING = 1000, 30


class Reduction:
    def __init__(self, annealer: DayAnnealer, until: float, surplus: float = MIN_SURPLUS) -> None:
        """It lasts until that fraction of an annealing run is done."""
        self.annealer, self.until, self.surplus = annealer, until, surplus
        self.max_vehicles = annealer.data.max_vehicles  # before any was removed
        self.began: float | None = None  # when the last one was removed, while it is missed
        folding = annealer.folding  # a planned vehicle stays if its stops have a change cost
        self.kept = {*(folding.names if annealer.data.change_cost else folding.days)}
        types = annealer.data.types
        is_costly = types["fixed_cost"].min() > 0 and types["max_trips"].max() > 1
        self.is_active = bool(annealer.data.counts_vehicles or is_costly)

    def steer(self, done: float) -> None:
        """Remove vehicles, or give one back, when this fraction of the run is done."""
        annealer, counters = self.annealer, self.annealer.work.counters[0]
        if not self.is_active:
            return
        if done >= self.until or (self.began is not None and done > self.began + PATIENCE):
            self.end()
            return
        while (
            annealer.state.best_cost < math.inf and counters.best_days <= annealer.data.max_vehicles
        ):
            self.began = None
            if (
                counters.best_missing
                or counters.best_days < 2
                or not self._may_fit()
                or not self._has_spare()
            ):
                break
            self.began = done
            self._remove_vehicle()
        ceiling = LAST_CEILING ** (done / self.until)
        counters.max_penalty = math.inf if self.began is None else ceiling

    def end(self) -> None:
        """Allow as many vehicles as at first or, if they come before the cost, the best plan's."""
        annealer, counters = self.annealer, self.annealer.work.counters[0]
        is_limit = annealer.data.counts_vehicles and self.began is not None
        if is_limit or not annealer.data.counts_vehicles:
            annealer.set_limits(
                max_vehicles=int(counters.best_days) if is_limit else self.max_vehicles
            )
        self.is_active, self.began, counters.max_penalty = False, None, math.inf

    def _may_fit(self) -> bool:
        """Say whether the work would nearly fit the hours of one vehicle less than the best has."""
        days, types = self.annealer.solution.days, self.annealer.data.types
        days = days[days["trips"] > 0]
        hours = np.minimum(types["day_limit"], types["closes"] - types["opens"])[days["type"]]
        kept = np.sort(hours)[::-1][: self.annealer.work.counters[0].best_days - 1]
        return bool(days["busy"].sum() <= (1 + self.surplus) * kept.sum())

    def _has_spare(self) -> bool:
        """Say whether the best plan has a vehicle that may be taken out."""
        annealer = self.annealer
        return not self.kept or any(
            day.vehicle not in self.kept
            for day in annealer.decode(annealer.work.best, math.nan).days
        )

    def _remove_vehicle(self) -> None:
        annealer = self.annealer
        days = annealer.decode(annealer.work.best, math.nan).days
        *kept, _ = sorted(
            days, key=lambda day: (day.vehicle in self.kept, len(day.stops)), reverse=True
        )
        annealer.set_limits(max_vehicles=len(kept))
        usual = annealer.solution.penalties.copy()
        annealer.solution.penalties[:] = np.maximum(
            usual, LOADING_PENALTY * annealer.work.initial_penalties
        )
        annealer.load_days(kept)
        annealer.solution.penalties[:] = usual
