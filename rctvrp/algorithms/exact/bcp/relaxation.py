"""The linear relaxation of one node: its master, and the bound that exact pricing has proved."""

from collections.abc import Generator
from typing import Protocol

import numpy as np

from rctvrp.algorithms.exact.bcp.master import EPSILON, Master
from rctvrp.algorithms.exact.bcp.rows import Duals
from rctvrp.kernels.pricing.columns import Routes
from rctvrp.model.arrays import Floats

CLOSING = 0.01  # an objective that is so far above the cutoff leaves room for rounding
ROUTES_PER_ROW = 4  # that the master keeps when it has twice as many


class Incumbent(Protocol):
    """The best plan so far."""

    @property
    def cutoff(self) -> float:
        """Give the scaled bound from which a node has no better plan."""

    def try_plan(self, routes: Routes) -> None:
        """Take these routes for the best plan if they are feasible and cheaper."""


class Relaxation:
    """Its `bound` holds for each plan of the node that is better than the incumbent."""

    duals: Duals  # of the last exact pricing
    floor: float  # no plan costs less than this plus the reduced cost of any one of its routes

    def __init__(self, master: Master, incumbent: Incumbent, bound: float) -> None:
        self.master, self.incumbent, self.bound = master, incumbent, bound

    @property
    def is_closed(self) -> bool:
        return self.bound >= self.incumbent.cutoff

    @property
    def is_held(self) -> bool:
        """Say whether the master's box holds its duals back from closing the node."""
        master = self.master
        return bool(master.is_held.any()) and master.objective < self.incumbent.cutoff + CLOSING

    @property
    def gap(self) -> float:
        """Give the reduced cost, under the last duals, that no route of a better plan reaches."""
        return self.incumbent.cutoff - self.floor

    def solve_master(self) -> Generator[None, None, Floats]:
        """Solve it with the routes that it has, and give the duals of its rows."""
        values = yield from self.master.solve()
        self._try_solution()
        self._drop_routes()
        return values

    def note(self, duals: Duals, least: float) -> None:
        """Raise the bound. The least reduced cost counts once for each route of a plan."""
        least_costs = self.master.network.least_costs
        floors = duals.value + np.arange(1, len(least_costs) + 1) * min(least, 0.0)
        floors -= 1e-11 * (abs(duals.value) + np.abs(duals.arcs).max())  # for rounding
        self.duals, self.floor = duals, float(floors[-1])
        self.bound = max(self.bound, float(np.maximum(floors, least_costs).min()))

    def _try_solution(self) -> None:
        """Offer the solution as a plan if each of its sets of stops has a whole value."""
        routes, values = self.master.support()
        if not self.master.is_held.any() and self.master.objective < self.incumbent.cutoff:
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
