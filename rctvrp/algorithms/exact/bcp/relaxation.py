"""The linear relaxation of one node, solved by column generation and tightened by cuts."""

from collections.abc import Generator, Iterator
from typing import Protocol

import numpy as np

from rctvrp.algorithms.exact.bcp.master import EPSILON, Master, ProofError
from rctvrp.algorithms.exact.bcp.network import SCALED_COST, sums_of
from rctvrp.algorithms.exact.bcp.pool import Pool
from rctvrp.algorithms.exact.bcp.pricing import NEGATIVE, Pricer
from rctvrp.algorithms.exact.bcp.rows import Duals, Row, RowTable
from rctvrp.kernels.pricing.columns import Routes
from rctvrp.model.arrays import Floats

FEW, MANY = 10, 60  # new routes, at which the next pricing is a level higher, or lower
QUICK_LEVEL = 2
# The centre moves a share of the way to the master's duals, but by at most so many mean arcs.
STEP, LAST_LEVEL_STEP, MAX_STEP = 0.3, 0.6, 2.0
ROUTES_PER_ROW = 4  # that the master keeps when it has twice as many
MAX_ARTIFICIAL_COST = 1e11

Centre = dict[int | Row, float]  # smoothed duals, by stop and by row


class Incumbent(Protocol):
    """The best plan so far."""

    @property
    def cutoff(self) -> float:
        """Give the scaled bound from which a node has no better plan."""

    def try_plan(self, routes: Routes) -> None:
        """Take these routes for the best plan if they are feasible and cheaper."""


class Relaxation:
    """Its `bound` holds for each plan of the node that is better than the incumbent."""

    def __init__(self, master: Master, incumbent: Incumbent, bound: float, centre: Centre) -> None:
        self.master, self.incumbent, self.bound = master, incumbent, bound
        self.centre, self.level = centre, 0

    @property
    def is_closed(self) -> bool:
        return self.bound >= self.incumbent.cutoff

    @property
    def gap(self) -> float:
        """Give the reduced cost, under the last duals, that no route of a better plan reaches."""
        return self.incumbent.cutoff - self.floor

    def solve(self, pricer: Pricer | Pool, *, is_quick: bool = False) -> Iterator[None]:
        """Add routes until none has a negative reduced cost, or the node is closed.

        If it `is_quick`, pricing is only heuristic, and so the bound stays.
        """
        master, self.level = self.master, 0
        while not self.is_closed:
            values = yield from master.solve()
            self._try_solution()
            self._drop_routes()
            if len(routes := (yield from self._price(pricer, values, is_quick))):
                master.add_routes(routes)
            elif is_quick or not master.is_artificial:
                return
            elif master.artificial_cost < MAX_ARTIFICIAL_COST:
                master.raise_artificial_cost()
            elif not self.is_closed:
                raise ProofError("its linear program stays infeasible")

    def _price(
        self, pricer: Pricer | Pool, values: Floats, is_quick: bool
    ) -> Generator[None, None, Routes]:
        """Give routes of negative reduced cost under the master's duals, if there are any.

        Those duals swing widely while the master lacks routes. So pricing uses a point between
        them and the earlier ones, for as long as that gives routes.
        """
        master, costs, last = (
            self.master,
            self.master.network.costs,
            QUICK_LEVEL if is_quick else pricer.levels - 1,
        )
        keys: list[int | Row] = [*range(master.stops), *master.rows]
        centre = np.array([self.centre.get(key, 0.0) for key in keys]) if self.centre else values
        distance = np.abs(values - centre).max() * master.stops / SCALED_COST
        step, own = (
            min(STEP, MAX_STEP / distance) if distance and last else 1.0,
            master.table.duals(costs, values),
        )
        while True:
            step = max(step, LAST_LEVEL_STEP) if (is_last := self.level == last) else step
            mixed = values if step == 1 else centre + step * (values - centre)
            routes, least = yield from pricer.price(
                duals := master.table.duals(costs, mixed), self.level
            )
            if is_last and not is_quick:
                self._note(duals, least)
            yield
            routes = routes[_reduced_costs(routes, own) < NEGATIVE]
            self.level = min(max(self.level + (len(routes) < FEW) - (len(routes) > MANY), 0), last)
            if len(routes) or (is_last and step == 1) or self.is_closed:
                self.centre = dict(zip(keys, mixed.tolist(), strict=True))
                return routes
            step = 1.0 if is_last else step

    def _note(self, duals: Duals, least: float) -> None:
        """Raise the bound. What pricing has left counts once for each route of a plan."""
        least_costs = self.master.network.least_costs
        floors = duals.value + np.arange(1, len(least_costs) + 1) * min(least, 0.0)
        floors -= 1e-11 * (abs(duals.value) + np.abs(duals.arcs).max())  # for rounding
        self.duals, self.floor = duals, float(floors[-1])
        self.bound = max(self.bound, float(np.maximum(floors, least_costs).min()))

    def _try_solution(self) -> None:
        """Offer the solution as a plan if each of its sets of stops has a whole value."""
        routes, values = self.master.support()
        if not self.master.is_artificial and self.master.objective < self.incumbent.cutoff:
            _, first, kinds = np.unique(
                np.sort(routes, axis=1), axis=0, return_index=True, return_inverse=True
            )
            if (np.bincount(kinds.ravel(), values) > 1 - 100 * EPSILON).all():
                self.incumbent.try_plan(routes[first])

    def _drop_routes(self) -> None:
        master = self.master
        if len(master.routes) > 2 * (most := ROUTES_PER_ROW * (master.stops + len(master.rows))):
            master.keep_routes(
                master.reduced_costs <= max(np.partition(master.reduced_costs, most)[most], 1e-3)
            )


def _reduced_costs(routes: Routes, duals: Duals) -> Floats:
    paid = RowTable(duals.cuts, len(duals.arcs)).counts(routes) @ duals.cut_costs
    return sums_of(routes, duals.arcs) + paid
