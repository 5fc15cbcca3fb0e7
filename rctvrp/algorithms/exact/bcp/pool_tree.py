"""Branch-and-cut among the routes of a pool, which closes a node without any more labelling."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from rctvrp.algorithms.exact.bcp.branching import in_a_pool
from rctvrp.algorithms.exact.bcp.cuts import ALL_KINDS, rank_one_cuts, robust_cuts
from rctvrp.algorithms.exact.bcp.master import AT_A_LIMIT, Master, ProofError
from rctvrp.algorithms.exact.bcp.network import SCALED_COST, is_elementary
from rctvrp.algorithms.exact.bcp.pool import Pool
from rctvrp.algorithms.exact.bcp.relaxation import Relaxation
from rctvrp.algorithms.exact.bcp.rows import Row
from rctvrp.kernels.pricing.columns import Routes
from rctvrp.model.arrays import Flags

STALL, MAX_STALLS = 0.035, 2  # a round that closes less than this share of the gap has stalled
CUTS_PER_ROUND = 80
WIDTH = 3 * SCALED_COST  # of the first box. Pricing is so quick that the duals may swing
ROW_BYTES = 300  # about


class Subproblem(NamedTuple):
    bound: float
    rows: tuple[Row, ...]
    routes: Routes  # that its master starts with
    pool: Pool

    @property
    def bytes(self) -> int:
        return self.pool.routes.nbytes + self.routes.nbytes + ROW_BYTES * len(self.rows)


class PoolTree:
    """It takes the least bound first, but goes depth first while it has over `memory` bytes."""

    def __init__(self, relaxation: Relaxation, arcs: Flags, pool: Pool, memory: float) -> None:
        self.relaxation, self.arcs, self.memory = relaxation, arcs, memory
        self.random, routes = np.random.default_rng(0), relaxation.master.best_routes()
        rows = tuple(dict.fromkeys(row.without_forgetting() for row in relaxation.master.rows))
        self.waiting = [Subproblem(relaxation.bound, rows, routes[is_elementary(routes)], pool)]
        self.least_waiting = math.inf  # of their bounds, while one is being solved

    @property
    def bound(self) -> float:
        return min(self.relaxation.bound, self.least_waiting)

    @property
    def bytes(self) -> int:
        return sum(each.bytes for each in self.waiting)

    def solve(self) -> Iterator[None]:
        network, incumbent = self.relaxation.master.network, self.relaxation.incumbent
        while self.waiting:
            if self.bytes < self.memory:
                self.waiting.sort(key=lambda each: -each.bound)
            bound, rows, routes, pool = self.waiting.pop()
            self.least_waiting = min((each.bound for each in self.waiting), default=math.inf)
            master = Master(network, rows, routes)
            self.relaxation = Relaxation(master, incumbent, bound)
            pool = yield from self._cut(pool)
            if self.relaxation.is_closed:
                continue
            if not (choice := (yield from in_a_pool(self.relaxation))):
                raise ProofError(AT_A_LIMIT)
            bound, rows, routes = self.relaxation.bound, master.needed_rows(), master.best_routes()
            self.waiting += [
                Subproblem(bound, (*rows, row), routes, pool) for row in choice.branching
            ]

    def _cut(self, pool: Pool) -> Generator[None, None, Pool]:
        """Add cuts until they stall, and give the routes that are then within the gap."""
        relaxation, master, stalls, last = self.relaxation, self.relaxation.master, 0, -math.inf
        while True:
            yield from _generate(relaxation, pool)
            if relaxation.is_closed:
                return pool
            costs = yield from pool.reduced_costs(relaxation.duals, gap := relaxation.gap)
            pool = Pool(pool.routes[costs < gap])
            stalls, last = stalls + (master.objective - last < STALL * gap), master.objective
            if stalls == MAX_STALLS:
                return pool
            cuts = yield from robust_cuts(master, self.arcs)
            cuts += rank_one_cuts(master, ALL_KINDS, CUTS_PER_ROUND, self.random, forgets=False)
            if not cuts:
                return pool
            master.drop_slack_cuts()
            master.keep_routes(master.reduced_costs < gap)
            master.add_rows(cuts)


def _generate(relaxation: Relaxation, pool: Pool) -> Iterator[None]:
    """Add routes of the pool until none has a negative reduced cost, or the node is closed."""
    master = relaxation.master
    master.set_box(centre := np.zeros(master.boxed), widths := centre + WIDTH)
    while not relaxation.is_closed:
        duals = master.table.duals(master.network.costs, (yield from relaxation.solve_master()))
        routes, least = yield from pool.price(duals)
        relaxation.note(duals, least)
        if len(routes):
            master.add_routes(routes)
        elif relaxation.is_held:
            master.set_box(centre, widths := 10 * widths)
        else:
            return
