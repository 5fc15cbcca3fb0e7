"""Pricing by inspection, once all the routes that a better plan could use are listed."""

from collections.abc import Generator

import numpy as np

from rctvrp.algorithms.exact.bcp.network import sums_of
from rctvrp.algorithms.exact.bcp.pricing import NEGATIVE
from rctvrp.algorithms.exact.bcp.rows import Duals, weights_of
from rctvrp.kernels.pricing.columns import CutLists, Routes, add_cut_costs
from rctvrp.model.arrays import Floats, least

ROUTES = 150  # at most, from one pricing
CHUNK = 200_000  # routes between two checks of the clock


class Pool:
    def __init__(self, routes: Routes) -> None:
        self.routes = routes

    def price(self, duals: Duals) -> Generator[None, None, tuple[Routes, float]]:
        """Give routes of negative reduced cost, and a bound on any route's."""
        costs = yield from self.reduced_costs(duals, NEGATIVE)
        negative = np.flatnonzero(costs < NEGATIVE)
        return self.routes[negative[least(costs[negative], ROUTES)]], float(costs.min(initial=0.0))

    def reduced_costs(self, duals: Duals, limit: float) -> Generator[None, None, Floats]:
        """Give each route's reduced cost, or only a bound on it if that is at the limit."""
        weights = weights_of(duals.cuts, len(duals.arcs))
        vertices, cuts = np.nonzero(weights)
        starts = np.searchsorted(vertices, np.arange(len(weights) + 1))
        divisors = np.array([row.divisor for row in duals.cuts], int)
        lists = CutLists(
            starts,
            cuts.copy(),
            weights[vertices, cuts].astype(int),
            divisors,
            duals.cut_costs,
            0 * divisors,
        )
        costs = sums_of(self.routes, duals.arcs)
        for first in range(0, len(costs), CHUNK):
            add_cut_costs(
                self.routes[first : first + CHUNK], lists, limit, costs[first : first + CHUNK]
            )
            yield
        return costs
