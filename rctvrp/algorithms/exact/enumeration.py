"""Enumerate the feasible routes, and let HiGHS choose those that serve each stop once.

HiGHS sees few of the routes. The linear relaxation gives a dual for each stop. A plan costs at
least the sum of the duals plus its routes' reduced costs, which rules out all but the most
promising routes.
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
from rctvrp.model.features import Feature
from rctvrp.model.mip.linear import LinearModel
from rctvrp.model.problem import Problem

EFFORT = 50_000  # extensions between two checks of the clock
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
        """Give the set-partitioning model, with a row for each stop and one for the route limit."""
        serves = members_of(self.labels, self.chosen[columns], self.stops).T
        once, size = np.ones(len(self.stops)), len(columns)
        rows = [sparse.csc_array(serves), np.ones((1, size))]
        matrix = sparse.vstack(rows, format="csc", dtype=float)
        upper, is_integer = np.full(size, 1.0 if integer else math.inf), np.full(size, integer)
        row_bounds = np.append(once, -math.inf), np.append(once, self.max_routes)
        return LinearModel(self.costs[columns], upper, is_integer, matrix, *row_bounds)

    def reduced_costs(self, duals: Floats) -> Floats:
        by_location, sums = np.zeros(len(self.labels.keys)), np.empty(self.chosen[-1] + 1)
        by_location[self.stops] = duals[:-1]
        sum_over_stops(self.labels, by_location, sums)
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
        max_routes = min(data.max_routes, len(data.stops))
        columns = Columns(labels, chosen, costs[chosen], data.stops, max_routes)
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
        """Solve the linear relaxation by column generation, and give a floor and reduced costs.

        No plan costs less than the floor plus the reduced cost of any one of its routes.
        """
        active = np.arange(min(BATCH, len(columns.costs)))
        duals, scale = np.zeros(len(columns.stops) + 1), columns.costs.max() or 1.0
        while True:
            # Costly slack columns keep the model feasible while it lacks routes.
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
        """Solve with more and more routes, until the others are ruled out. Yield lower bounds."""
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
