"""One node of the tree: cuts, arc fixing and the enumeration of routes, or else a branching."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from rctvrp.algorithms.exact.bcp.branching import Branching, on_any_set, on_clusters
from rctvrp.algorithms.exact.bcp.cuts import HALVES, rank_one_cuts, robust_cuts
from rctvrp.algorithms.exact.bcp.generation import QUICK, Generation
from rctvrp.algorithms.exact.bcp.master import AT_A_LIMIT, Master, ProofError
from rctvrp.algorithms.exact.bcp.network import Network, is_elementary
from rctvrp.algorithms.exact.bcp.pool import Pool
from rctvrp.algorithms.exact.bcp.pool_tree import PoolTree
from rctvrp.algorithms.exact.bcp.pricing import Neighbourhoods, Pricer, TooManyLabelsError
from rctvrp.algorithms.exact.bcp.relaxation import Incumbent, Relaxation
from rctvrp.algorithms.exact.bcp.rows import Row
from rctvrp.algorithms.exact.bcp.stabilisation import Centre
from rctvrp.kernels.pricing.columns import Routes

# Shares of the gap. A round that closes less than STALL has stalled, and it must close more where
# pricing takes many labels for each vertex. Rank-1 cuts wait while the robust ones close ENOUGH.
# Arcs are fixed again once the gap has shrunk to REFIX.
STALL, STALL_PER_LABEL, ROBUST_STALL, ENOUGH, REFIX = 0.02, 5e-5, 0.01, 0.15, 0.85
MAX_STALLS = 2
# With a gap of this share of the cost, a branching with this gain comes before rank-1 cuts.
WIDE_GAP, GOOD_GAIN = 0.02, 0.2
# In labels for each vertex. Nothing may make pricing harder beyond MAX_EFFORT. A round is undone if
# one direction then takes over ROLLBACK, and over GROWTH times what both took before.
MAX_EFFORT, ROLLBACK, GROWTH = 700, 2500, 2
MAX_CUTS, CUTS_PER_ROUND = 300, 50  # of rank 1
FIXING_LABELS = 200_000  # that arc fixing may take beyond those of a pricing
# An enumeration may take so many paths between rounds, and after the last. It may also take some
# for each label of the node so far.
FEW_PATHS, MAX_PATHS, PATHS_PER_LABEL = 100_000, 1_000_000, 0.4
NEIGHBOURS = 9  # at most, unless a cycle must be forbidden


@dataclass(frozen=True)
class Start:
    """What a node inherits."""

    rows: tuple[Row, ...]
    routes: Routes
    arcs: bytes  # a bit for each
    neighbourhoods: Neighbourhoods
    centre: Centre


class Node:
    """Once it is solved, it is closed or has a `branching`.

    At any time, its `bound` holds for those of its plans that are better than the incumbent.
    """

    def __init__(
        self, network: Network, incumbent: Incumbent, start: Start, bound: float, memory: float
    ) -> None:
        self.network, self.incumbent, self.memory = network, incumbent, memory
        self.random, self.has_tried_clusters = np.random.default_rng(0), False
        self.pool_tree: PoolTree | None = None
        self.branching: Branching | None = None
        self._begin(start, bound)

    def _begin(self, start: Start, bound: float) -> None:
        network = self.network
        bits = np.unpackbits(np.frombuffer(start.arcs, np.uint8), count=network.size**2)
        arcs = bits.view(bool).reshape(network.size, -1) & network.arcs
        for row in (row for row in start.rows if row.upper == 0 and not row.divisor):
            arcs[np.ix_(row.stops, row.stops)] = False
        self.pricer = Pricer(network, arcs, start.neighbourhoods, self.memory)
        self.master = Master(network, start.rows, start.routes[self.pricer.allows(start.routes)])
        self.pricer.note_arcs(self.master.routes)
        self.relaxation = Relaxation(self.master, self.incumbent, bound)
        self.generation = Generation(self.relaxation, self.pricer, start.centre)

    @property
    def bound(self) -> float:
        return (self.pool_tree or self.relaxation).bound

    def inheritance(self) -> Start:
        """Give what both sides of a branching start from."""
        master, pricer = self.master, self.pricer
        arcs, neighbourhoods = np.packbits(pricer.arcs), tuple(map(tuple, pricer.neighbourhoods))
        rows, routes = master.needed_rows(), master.best_routes()
        return Start(rows, routes, arcs.tobytes(), neighbourhoods, self.generation.centre)

    def solve(self) -> Iterator[None]:
        fixed_at, stalls, last = math.inf, 0, -math.inf
        yield from self.generation.solve()
        while not (self.branching or self.relaxation.is_closed):
            gap, objective = self.relaxation.gap, self.master.objective
            stall = (STALL + STALL_PER_LABEL * self.pricer.effort) * gap
            stalls, last = stalls + (objective - last < stall), objective
            if (has_stalled := stalls >= MAX_STALLS) or gap < REFIX * fixed_at:
                fixed_at, paths = gap, MAX_PATHS if has_stalled else FEW_PATHS
                if (yield from self._close_by_enumeration(paths)):
                    return
            if has_stalled or not (yield from self._try_round()):
                yield from self._branch()

    def _try_round(self) -> Generator[None, None, bool]:
        """Tighten the relaxation, unless a good branching turns up.

        If that makes pricing too hard, undo it and give False.
        """
        before, pricer = self.inheritance(), self.pricer
        pricer.max_labels = max(ROLLBACK, GROWTH * pricer.effort) * self.network.size
        try:
            yield from self._tighten()
            if not self.branching:
                yield from self.generation.solve()
        except TooManyLabelsError:
            pricer.release_labels()
            self._begin(before, self.bound)
            yield from self.generation.solve(QUICK)
            return False
        finally:
            pricer.max_labels = math.inf
        return True

    def _tighten(self) -> Iterator[None]:
        """Add robust cuts. If they are not enough, choose a good branching or add rank-1 cuts."""
        master, gap, objective = self.master, self.relaxation.gap, self.master.objective
        yield from self._add_robust_cuts()
        if self.relaxation.is_closed or master.objective - objective > ENOUGH * gap:
            return
        if gap > WIDE_GAP * objective and not self.has_tried_clusters:
            self.has_tried_clusters, choice = True, (yield from on_clusters(self.generation))
            if choice and choice.gain > GOOD_GAIN:
                self.branching = choice.branching
                return
        if self.pricer.effort < MAX_EFFORT and len(self.relaxation.duals.cuts) < MAX_CUTS:
            self._add(rank_one_cuts(master, HALVES, CUTS_PER_ROUND, self.random, forgets=True))

    def _add_robust_cuts(self) -> Iterator[None]:
        """Add them, and forbid cycles, until that stalls. Meanwhile pricing is only heuristic."""
        master, pricer, last = self.master, self.pricer, -math.inf
        while last + ROBUST_STALL * self.relaxation.gap < master.objective < self.incumbent.cutoff:
            last, cuts = master.objective, (yield from robust_cuts(master, pricer.arcs))
            is_easy = pricer.effort < MAX_EFFORT
            if (is_easy and pricer.forbid_cycles(master.support()[0], NEIGHBOURS)) or cuts:
                self._add(cuts)
                yield from self.generation.solve(QUICK)

    def _add(self, cuts: list[Row]) -> None:
        """Also drop the routes that pricing no longer allows. The best come back without cycles."""
        master, routes = self.master, self.master.best_routes()
        master.drop_slack_cuts()
        master.keep_routes(self.pricer.allows(master.routes))
        cyclic = routes[~is_elementary(routes) & ~self.pricer.allows(routes)]
        master.add_routes(self.network.without_cycles(cyclic))
        master.add_rows(cuts)

    def _close_by_enumeration(self, paths: int) -> Generator[None, None, bool]:
        """Fix arcs, and close the node if its routes within the gap are few enough to list."""
        pricer, duals, gap = self.pricer, self.relaxation.duals, self.relaxation.gap
        labels = FIXING_LABELS + pricer.effort * self.network.size
        if not (yield from pricer.fix_arcs(duals, gap, labels)):
            return False
        decisions = (row for row in self.master.rows if not row.is_cut)
        paths = max(paths, int(PATHS_PER_LABEL * pricer.label_count))
        if (routes := (yield from pricer.enumerate(duals, gap, decisions, paths))) is None:
            return False
        pricer.release_labels()
        self.pool_tree = PoolTree(self.relaxation, pricer.arcs, Pool(routes), self.memory / 16)
        yield from self.pool_tree.solve()
        return True

    def _branch(self) -> Iterator[None]:
        """Choose a branching. If all edges are whole, there is a cycle or pricing ended early."""
        is_fresh = False  # exact pricing has just ended
        while not (choice := (yield from on_any_set(self.generation))):
            if not self.pricer.forbid_cycles(self.master.support()[0]) and is_fresh:
                raise ProofError(AT_A_LIMIT)
            self._add([])
            yield from self.generation.solve()
            if self.relaxation.is_closed:
                return
            is_fresh = True
        self.branching = choice.branching
