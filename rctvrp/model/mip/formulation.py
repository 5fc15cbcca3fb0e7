"""The RCTVRP as the mixed-integer program (6)–(18) of Talarico, Sörensen and Springael (2015).

Windows add (6l) and (6m) of their paper of 2013.

Nodes 0 to n − 1 are the stops, n is the depot as start s, and n + 1 the depot as end e. Cash and
risk are counted as shares of their limits, so that solvers' tolerances suit any units.
"""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.features import Feature
from rctvrp.model.mip.linear import Builder, Term, one_a_row
from rctvrp.model.plan import RowPath
from rctvrp.model.problem import TOLERANCE, Problem
from rctvrp.model.shortest_paths import shortest_from_depots

ARC_FEATURES = frozenset({Feature.ASYMMETRY, Feature.EXPOSURE, Feature.FORBIDDEN_ARCS})
HANDLES = ARC_FEATURES | {Feature.CAPACITY, Feature.FLEET, Feature.WINDOWS}
MAX_MIP_STOPS = 60  # the model has n³ binary columns


class Formulation(Builder):
    """The model of one problem, with a copy of the columns for each possible route.

    Arc a leads from node `i[a]` to node `j[a]`, and the column `x[r, a]` is 1 if route r uses it.
    """

    def __init__(self, problem: Problem, cuts: bool = True) -> None:
        self.n = n = len(problem.stop_rows)
        super().__init__(copies=min(problem.max_routes or n, n))
        self.rows = rows = np.array([*problem.stop_rows, *2 * problem.depot_rows])
        allowed = ~np.eye(n + 2, dtype=bool)
        allowed[n + 1], allowed[:, n], allowed[n, n + 1] = False, False, False
        if problem.forbidden is not None:
            allowed &= ~problem.forbidden[np.ix_(rows, rows)]
        self.i, self.j = np.nonzero(allowed)
        self.nodes = [*map(str, range(1, n + 1)), "s", "e"]  # numbered as in a solution file
        self.arcs = [f"{self.nodes[i]}_{self.nodes[j]}" for i, j in np.argwhere(allowed)]
        lengths = problem.distances[rows[self.i], rows[self.j]]
        self.x = self.add_columns("x", self.arcs, 1.0, cost=lengths, integer=True)  # (6), (18)
        self._add_routing()
        self._add_limits(problem)
        if problem.windows is not None:
            self._add_windows(problem, problem.windows)
        if cuts:
            self._add_cuts(problem)

    def _add_routing(self) -> None:
        x, i, j, n = self.x, self.i, self.j, self.n
        starts, ends = x[:, i == n], x[:, j == n + 1]
        self.add_rows(0, 0, (starts, 1), (ends, -1))  # (7)
        self.add_rows(1, 1, (starts[:1], 1))  # (8)
        self.add_rows(0, math.inf, (ends[:-1], 1), (starts[1:], -1))  # (9)
        for stop in range(n):
            self.add_rows(1, 1, (x[:, i == stop].reshape(1, -1), 1))  # (10)
            self.add_rows(0, 0, (x[:, j == stop], 1), (x[:, i == stop], -1))  # (11)

    def _add_limits(self, problem: Problem) -> None:
        """Limit the cash on board (D) and the risk (R), and count the visits (N) if needed."""
        cash, total = problem.cash[self.rows], problem.cash.sum()
        peak = total if problem.capacity is None else min(problem.capacity * (1 + TOLERANCE), total)
        unit = peak or 1.0
        carried = self._add_cumulative("D", peak / unit, cash[self.j] / unit)  # (12)–(14)
        if problem.risk_threshold is not None:
            limit = problem.risk_threshold * (1 + TOLERANCE)
            rate = problem.arc_exposures[self.rows[self.i], self.rows[self.j]] * unit / (limit or 1)
            risk = carried[:, self.i], rate
            self._add_cumulative("R", float(limit > 0), 0.0, risk)  # (15)–(17)
        if cash[: self.n].min() < 1e-4 * unit:  # cash rules out subtours only where there is some
            self._add_cumulative("N", 1.0, 1 / (self.n + 1))

    def _add_windows(self, problem: Problem, windows: Floats) -> None:
        """Add B, the start of service, as a share of the day from the first useful departure."""
        i, j, rows = self.i, self.j, self.rows
        steps = problem.service[rows[i]] + problem.arc_times[rows[i], rows[j]]
        longest = steps.max(initial=0)
        first_departure = max(windows[rows[-1], 0], windows[rows[: self.n], 0].min() - longest)
        opens, closes = (windows[rows] * (1, 1 + TOLERANCE) - first_departure).T
        day = max(min(closes[-1], opens.max() + (self.n + 1) * longest), 0.0) or 1.0
        opens, closes, steps = (each.clip(0, 2 * day) / day for each in (opens, closes, steps))
        starts = self.add_columns("B", self.nodes, closes.clip(max=1))
        self.add_rows(np.tile(opens, self.copies), math.inf, one_a_row(starts, 1))  # (6m)
        for sign in (1,) if problem.waiting else (1, -1):  # (6l), as one or two inequalities
            big = (1 + sign * steps).clip(0)
            parts = (starts[:, j], sign), (starts[:, i], -sign), (self.x, -big)
            lower = np.tile(sign * steps - big, self.copies)
            self.add_rows(lower, math.inf, *(one_a_row(*part) for part in parts))

    def _add_cumulative(self, letter: str, limit: float, step: ArrayLike, *terms: Term) -> Integers:
        """Add a column for each node of each route: 0 at s, and up by step + terms on a used arc.

        The terms' columns are at most 1. The big M covers them, which the paper's M2 = T does not.
        """
        sums = self.add_columns(letter, self.nodes, limit * (np.arange(self.n + 2) != self.n))
        big = limit + np.asarray(step) + sum(np.asarray(rate) for _, rate in terms)
        parts = [(sums[:, self.j], 1), (sums[:, self.i], -1), (self.x, -big)]
        parts += [(columns, -np.asarray(rate)) for columns, rate in terms]
        lower = np.broadcast_to(step - big, self.x.shape).ravel()
        self.add_rows(lower, math.inf, *(one_a_row(*part) for part in parts))
        return sums

    def _add_cuts(self, problem: Problem) -> None:
        """Add rows that exclude no plan, but tighten the weak relaxation that the big Ms leave.

        Routes are numbered in the order of their lowest stops, and cash is also a flow on the arcs,
        in which a route's risk is linear.
        """
        x, i, j, n = self.x, self.i, self.j, self.n
        for stop in range(n):
            self.add_rows(0, 0, (x[stop + 1 :, i == stop], 1))
            self.add_rows(0, math.inf, (x[:-1, i < stop], 1), (x[1:, i == stop], -1))
        unit = problem.cash.sum()
        if problem.risk_threshold is None or unit == 0:
            return
        cash = problem.cash[self.rows] / unit
        limit = problem.risk_threshold * (1 + TOLERANCE) / unit
        exposure = problem.arc_exposures[self.rows[i], self.rows[j]]
        back = shortest_from_depots(problem, problem.arc_exposures, homeward=True)[self.rows[j]]
        with np.errstate(divide="ignore", invalid="ignore"):
            max_flow = np.fmin(1 - cash[j], (limit - cash[j] * back) / (exposure + back))
        flow = self.add_columns("F", self.arcs, 1.0 * (i != n))
        self.add_rows(-math.inf, 0, one_a_row(flow, 1), one_a_row(x, -max_flow.clip(0) * (i != n)))
        self.add_rows(0, math.inf, one_a_row(flow, 1), one_a_row(x, -cash[i]))
        for stop in range(n):
            out, into = i == stop, j == stop
            self.add_rows(0, 0, (flow[:, out], 1), (flow[:, into], -1), (x[:, out], -cash[stop]))
        scale = limit or 1.0
        self.add_rows(-math.inf, 0, (flow, exposure / scale), (x[:, i == n], -limit / scale))

    def forbid(self, path: RowPath) -> None:
        """Add a row that excludes this path from all solutions."""
        arcs = set(pairwise(path))
        on_path = [arc in arcs for arc in zip(self.rows[self.i], self.rows[self.j], strict=True)]
        self.add_rows(-math.inf, len(path) - 2, (self.x[:, on_path].reshape(1, -1), 1))

    def paths(self, values: Floats) -> list[RowPath]:
        """Read the routes from the values of a solution's columns."""
        paths = []
        for used in values[self.x] > 0.5:
            following, nodes = dict(zip(self.i[used], self.j[used], strict=True)), [self.n]
            while nodes[-1] in following:
                nodes.append(following.pop(nodes[-1]))
            if len(nodes) > 2:
                paths.append(tuple(self.rows[nodes].tolist()))
        return paths
