"""The decomposition of a large plan into parts of whole vehicle days, each with its own fleet."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.decomposition import MAX_PART, Part, RouteDecomposition
from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.check.objective import leading_counts
from rctvrp.model.check.plans import check


class DayDecomposition(RouteDecomposition):
    min_groups = 12  # a part of fewer days seldom has the spare hours to do without a vehicle

    @property
    def groups(self) -> Sequence[Sequence[int]]:
        return [day.stops for day in self.plan.days]

    @property
    def group_count(self) -> int:
        return len(self.plan.days)

    def _routes(self, groups: Integers) -> Elite:
        return Elite.of_days(math.nan, [self.plan.days[index] for index in groups])

    def _joined(self, pieces: Sequence[Elite]) -> Elite:
        days = [day for piece in pieces for day in piece.days]
        if math.isnan(cost := sum(piece.cost for piece in pieces)):
            cost = check(self.problem, Elite.of_days(cost, days).as_plan(self.problem)).cost
        return Elite.of_days(
            cost, days, None, leading_counts(self.problem, self.unrouted, len(days))
        )

    def _part_count(self, workers: int) -> int:
        """Make the first plan in as few parts as possible, since the fleet is hard to share out."""
        fewest = math.ceil(len(self.problem.stop_rows) / MAX_PART)
        return super()._part_count(workers) if self.best else fewest

    def _parts(self, clusters: Sequence[Integers], progress: float) -> list[Part]:
        """Give each part its own vehicles, and a share of the unused ones."""
        problem, parts = self.problem, super()._parts(clusters, progress)
        types, used = problem.vehicles.types, Counter(day.type for day in self.plan.days)
        needs = np.array([sum(map(problem.is_required, part.unrouted)) for part in parts], float)
        room = (problem.max_vehicles or len(problem.stop_rows)) - self.group_count
        if problem.objective == "vehicles" and not needs.any():
            room = 0
        more = self._shares(room, needs := needs if needs.any() else needs + 1)
        spare = np.array(
            [self._shares(each.count - used[n], needs) for n, each in enumerate(types)]
        ).T
        for index, part in enumerate(parts):
            own = [day.type for day in part.routes.days]
            vehicles = spare[index] + np.bincount(np.array(own, int), minlength=len(types))
            most = int(min(len(own) + more[index], vehicles.sum()))
            parts[index] = replace(part, vehicles=tuple(vehicles.tolist()), max_vehicles=most)
        return parts

    def _shares(self, total: int, weights: Floats) -> Integers:
        """Divide a number in proportion to the weights, rounding up or down at random."""
        ends = np.floor(max(total, 0) * (np.cumsum(weights) / weights.sum()) + self.rng.random())
        return np.diff(ends, prepend=0).astype(int)

    def _utilisation(self, progress: float) -> float:
        return 0.0

    def _temperature(self, progress: float) -> float:
        hot, cold = self.settings.hot, self.settings.cold
        return float(cold * (hot / cold) ** ((1 - progress) * (0.5 if self.has_start else 1)))
