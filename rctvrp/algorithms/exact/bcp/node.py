"""One node of the tree: cuts, arc fixing and the enumeration of routes, or else a branching."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from rctvrp.algorithms.exact.bcp.branching import Branching, choose_branching, on_number_of_routes
from rctvrp.algorithms.exact.bcp.cuts import HALVES, rank_one_cuts, robust_cuts
from rctvrp.algorithms.exact.bcp.master import AT_A_LIMIT, Master, ProofError
from rctvrp.algorithms.exact.bcp.network import Network, is_elementary
from rctvrp.algorithms.exact.bcp.pool import Pool
from rctvrp.algorithms.exact.bcp.pool_tree import PoolTree
from rctvrp.algorithms.exact.bcp.pricing import Neighbourhoods, Pricer
from rctvrp.algorithms.exact.bcp.relaxation import Centre, Incumbent, Relaxation
from rctvrp.algorithms.exact.bcp.rows import Row
from rctvrp.kernels.pricing.columns import Routes

# Shares of the gap. A round that closes less than STALL has stalled. Rank-1 cuts wait while the
# robust ones close ENOUGH. Arcs are fixed again once the gap has shrunk to REFIX.
STALL, ROBUST_STALL, ENOUGH, REFIX = 0.02, 0.01, 0.15, 0.85
MAX_STALLS = 2
WIDE_GAP = 0.02  # of the cost. With such a gap, the number of routes comes before rank-1 cuts
MAX_EFFORT = 150_000  # labels of an exact pricing, beyond which nothing may make it harder
MAX_CUTS, CUTS_PER_ROUND = 300, 50  # of rank 1
FEW_PATHS, MAX_PATHS = 100_000, 1_000_000  # of an enumeration between rounds, and after the last
NEIGHBOURS = 16  # at most, unless a cycle must be forbidden
CANDIDATES = 20  # for a branching


@dataclass(frozen=True)
class Start:
    """What a node inherits."""

    rows: tuple[Row, ...]
    routes: Routes
    arcs: bytes  # a bit for each
    neighbourhoods: Neighbourhoods
    centre: Centre


class Node:
    """Its `bound` holds at any time. Once it is solved, it is closed or has a `branching`."""

    def __init__(
        self, network: Network, incumbent: Incumbent, start: Start, bound: float, memory: float
    ) -> None:
        self.network, self.incumbent, self.random = network, incumbent, np.random.default_rng(0)
        bits = np.unpackbits(np.frombuffer(start.arcs, np.uint8), count=network.size**2)
        arcs = bits.view(bool).reshape(network.size, -1) & network.arcs
        for row in (row for row in start.rows if row.upper == 0 and not row.divisor):
            arcs[np.ix_(row.stops, row.stops)] = False
        self.pricer = Pricer(network, arcs, start.neighbourhoods, memory)
        self.master = Master(network, start.rows, start.routes[self.pricer.allows(start.routes)])
        self.relaxation = Relaxation(self.master, incumbent, bound, start.centre)
        self.pool_tree: PoolTree | None = None
        self.branching: Branching | None = None

    @property
    def bound(self) -> float:
        return (self.pool_tree or self.relaxation).bound

    def solve(self) -> Iterator[None]:
        relaxation, fixed_at, stalls, last = self.relaxation, math.inf, 0, -math.inf
        while not (self.branching or self.pool_tree):
            yield from relaxation.solve(self.pricer)
            if relaxation.is_closed:
                return
            gap, objective = relaxation.gap, self.master.objective
            stalls, last = stalls + (objective - last < STALL * gap), objective
            if stalls >= MAX_STALLS:
                if not (yield from self._close_by_enumeration(MAX_PATHS)):
                    yield from self._branch()
                continue
            if gap < REFIX * fixed_at:
                fixed_at = gap
                if (yield from self._close_by_enumeration(FEW_PATHS)):
                    return
            yield from self._tighten()

    def inheritance(self) -> Start:
        """Give what both sides of the branching start from."""
        master, pricer = self.master, self.pricer
        master.drop_slack_cuts()
        arcs, neighbourhoods = (
            np.packbits(pricer.arcs).tobytes(),
            tuple(map(tuple, pricer.neighbourhoods)),
        )
        return Start(
            tuple(master.rows), master.best_routes(), arcs, neighbourhoods, self.relaxation.centre
        )

    def _tighten(self) -> Iterator[None]:
        """Do one round: what leaves pricing easy and, if that is not enough, rank-1 cuts."""
        master, gap, objective = self.master, self.relaxation.gap, self.master.objective
        yield from self._add_robust_cuts()
        if master.objective - objective > ENOUGH * gap:
            return
        if gap > WIDE_GAP * objective and (branching := on_number_of_routes(master)):
            self.branching = branching
        elif self.pricer.effort < MAX_EFFORT and len(self.relaxation.duals.cuts) < MAX_CUTS:
            self._add(rank_one_cuts(master, HALVES, CUTS_PER_ROUND, self.random, forgets=True))

    def _add_robust_cuts(self) -> Iterator[None]:
        """Add them, and forbid cycles, until that stalls. Meanwhile pricing is only heuristic."""
        master, pricer, last = self.master, self.pricer, -math.inf
        while last + ROBUST_STALL * self.relaxation.gap < master.objective < self.incumbent.cutoff:
            last, cuts = master.objective, (yield from robust_cuts(master, pricer.arcs))
            is_easy = pricer.effort < MAX_EFFORT
            if (is_easy and pricer.forbid_cycles(master.support()[0], NEIGHBOURS)) or cuts:
                self._add(cuts)
                yield from self.relaxation.solve(pricer, is_quick=True)

    def _add(self, cuts: list[Row]) -> None:
        """Also drop the routes that pricing no longer allows. The best come back without cycles."""
        master, routes = self.master, self.master.best_routes()
        master.drop_slack_cuts()
        master.keep_routes(self.pricer.allows(master.routes))
        cyclic = routes[~is_elementary(routes) & ~self.pricer.allows(routes)]
        master.add_routes(self.network.without_cycles(cyclic))
        master.add_rows(cuts)

    def _close_by_enumeration(self, max_paths: int) -> Generator[None, None, bool]:
        """Fix arcs, and close the node if its routes within the gap are few enough to list."""
        pricer, duals, gap = self.pricer, self.relaxation.duals, self.relaxation.gap
        if not (yield from pricer.fix_arcs(duals, gap)):
            return False
        decisions = (row for row in self.master.rows if not row.is_cut)
        if (routes := (yield from pricer.enumerate(duals, gap, decisions, max_paths))) is None:
            return False
        pricer.release_labels()
        self.pool_tree = PoolTree(self.relaxation, pricer.arcs, Pool(routes), pricer.memory / 2)
        yield from self.pool_tree.solve()
        return True

    def _branch(self) -> Iterator[None]:
        """Choose a branching. If all edges are whole, the solution has a cycle to forbid."""
        self.branching = yield from choose_branching(self.master, self.incumbent.cutoff, CANDIDATES)
        if not self.branching:
            if not self.pricer.forbid_cycles(self.master.support()[0]):
                raise ProofError(AT_A_LIMIT)
            self._add([])
