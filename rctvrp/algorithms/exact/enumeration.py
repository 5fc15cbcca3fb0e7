"""Enumerate the feasible routes, and let HiGHS choose those that serve each stop once.

HiGHS sees few of the routes. Prices for the stops come from the linear relaxation; a plan costs
at least their sum plus its routes' reduced costs, which rules out all but the most promising.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from scipy import sparse

from rctvrp.algorithms.exact.base import ExactMethod
from rctvrp.algorithms.protocol import ROUTE_FEATURES, Settings
from rctvrp.kernels.baselines.labels import (
    Labels,
    extend_labels,
    members_of,
    new_labels,
    path_of,
    sum_over_stops,
)
from rctvrp.kernels.core.data import problem_data
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.model.arrays import Floats, Integers, least
from rctvrp.model.mip.linear import LinearModel
from rctvrp.model.problem import Feature, Problem

EFFORT = 50_000  # extensions between looks at the clock
ENUMERATION_ENDS, RELAXATION_ENDS = 0.6, 0.8  # at the latest, as fractions of a timed run
BATCH = 500  # routes added to the relaxation at a time, and in the first integer model


class ExactSettings(Settings):
    memory_mb: float = Field(300, ge=1, le=1e6)


@dataclass(frozen=True)
class Columns:
    """The cheapest route of each set of stops."""

    labels: Labels
    chosen: Integers
    costs: Floats
    stops: NDArray[np.uint32]
    max_routes: int

    def model(self, columns: Integers, integer: bool) -> LinearModel:
        """A row for each stop, and a last one for the fleet."""
        serves = members_of(self.labels, self.chosen[columns], self.stops).T
        fleet = np.ones((1, len(columns)))
        once, size = np.ones(len(self.stops)), len(columns)
        return LinearModel(
            costs=self.costs[columns],
            upper=np.full(size, 1.0 if integer else math.inf),
            integer=np.full(size, integer),
            matrix=sparse.vstack([sparse.csc_array(serves), fleet], format="csc", dtype=float),
            row_lower=np.append(once, -math.inf),
            row_upper=np.append(once, self.max_routes),
        )

    def reduced_costs(self, duals: Floats) -> Floats:
        by_place, sums = np.zeros(len(self.labels.keys)), np.empty(self.chosen[-1] + 1)
        by_place[self.stops] = duals[:-1]
        sum_over_stops(self.labels, by_place, sums)
        return self.costs - sums[self.chosen] - duals[-1]


class Exact(ExactMethod):
    handles = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS, Feature.ARRIVAL_TIMES}
    most_stops = 1000
    settings_type = ExactSettings

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        super().prepare(problem)
        data = problem_data(sample_like(problem))
        extend_labels(data, labels := new_labels(data, 0), 1)
        sum_over_stops(labels, np.zeros(1), np.zeros(1))

    def prove(self) -> Iterator[None]:
        data = problem_data(self.problem)
        labels = new_labels(data, self.settings.memory_mb * 1e6)
        while extend_labels(data, labels, EFFORT) and self.budget.progress < ENUMERATION_ENDS:
            yield
        made, extended = labels.counts[0].item()
        costs = labels.table["cost"][:made]
        chosen = np.flatnonzero(costs < math.inf)
        fleet = min(data.max_routes, len(data.stops))
        columns = Columns(labels, chosen, costs[chosen], data.stops, fleet)
        if len(chosen) == 0:
            self.proved = made == extended
            return
        floor, reduced = yield from self.relax(columns)
        for bound in self.partition(columns, floor, reduced):
            if made == extended:  # with routes missing, nothing is proved
                self.bound = max(self.bound, bound)
                self.proved = self.bound >= self.cost
            yield

    def relax(self, columns: Columns) -> Generator[None, None, tuple[float, Floats]]:
        """A floor and reduced costs. No plan costs less than the floor plus those of one route."""
        active = np.arange(min(BATCH, len(columns.costs)))
        duals, scale = np.zeros(len(columns.stops) + 1), columns.costs.max() or 1.0
        while True:
            # Dear slack columns keep the model feasible while it lacks routes.
            model = columns.model(active, integer=False).with_slack(100 * scale)
            for update in self.highs.solve(model):
                duals = duals if update.duals is None else update.duals
                yield
            duals[-1] = min(duals[-1], 0.0)
            reduced = columns.reduced_costs(duals)
            promising = least(reduced, BATCH)
            entering = np.setdiff1d(promising[reduced[promising] < -1e-7 * scale], active)
            if len(entering) == 0 or self.budget.progress > RELAXATION_ENDS:
                floor = duals[:-1].sum() + columns.max_routes * (duals[-1] + min(reduced.min(), 0))
                return floor - 1e-9 * np.abs(duals).sum(), reduced
            active = np.concatenate([active, entering])

    def partition(self, columns: Columns, floor: float, reduced: Floats) -> Iterator[float]:
        """Solve for ever more routes, until the others are ruled out. Gives bounds on the way."""
        size = BATCH
        while True:
            active = least(reduced, size)
            beyond = math.inf if size >= len(reduced) else floor + reduced[active].max()
            # The shortest routes come first, and with them there is some plan.
            active = np.union1d(active, np.arange(min(len(columns.stops), len(reduced))))
            for update in self.highs.solve(columns.model(active, integer=True)):
                if update.values is not None:
                    used = columns.chosen[active[update.values > 0.5]]
                    self.keep_if_best(path_of(columns.labels, label) for label in used)
                yield max(floor, min(update.bound, beyond))
            if update.status == "failed":
                return
            yield min(self.cost, beyond)
            if self.cost <= beyond:
                return
            size = min(4 * size, int(np.sum(floor + reduced <= self.cost)) + 1)
