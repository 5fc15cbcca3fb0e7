"""The master problem: a linear program that chooses routes so that each stop is served once."""

import math
from collections.abc import Generator, Sequence
from itertools import compress

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rctvrp.algorithms.exact.bcp.network import Network, stacked, sums_of
from rctvrp.algorithms.exact.bcp.rows import Row, RowTable
from rctvrp.kernels.pricing.columns import Routes
from rctvrp.model.arrays import Flags, Floats

PRIMAL, DUAL = 4, 1  # HiGHS's numbers for its simplex methods
ITERATIONS = 1500  # of the simplex method between two checks of the clock
EPSILON = 1e-6  # a value that is nearer than this to a whole number is one
AT_A_LIMIT = "a route is within the rounding of a limit"  # so only the check refuses it
NO_INDICES = np.zeros(0, np.int32)


class ProofError(Exception):
    """The proof cannot go on. The message says why."""


class Master:
    """Each row but the cuts has two artificial columns, which add to it and take from it.

    They keep the master feasible, and their costs keep its duals in a box.
    """

    values: Floats  # of the last solution by route, and so is the next
    reduced_costs: Floats
    activities: Floats  # by row
    is_held: (
        Flags  # by row in the box: an artificial column is used, so the box holds its dual back
    )

    def __init__(self, network: Network, rows: Sequence[Row], routes: Routes) -> None:
        self.network, self.stops, self.highs = network, network.size - 1, highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("threads", 1)
        self.routes, self.table = (
            np.zeros((0, 1), np.uint16),
            RowTable(sorted(rows, key=lambda row: row.is_cut), network.size),
        )
        lower, upper = (
            np.append(np.ones(self.stops), own) for own in (self.table.lower, self.table.upper)
        )
        self.highs.addRows(len(lower), lower, upper, 0, NO_INDICES, NO_INDICES, np.zeros(0))
        self.boxed = boxed = self.stops + sum(not row.is_cut for row in rows)  # the first rows
        self.artificials, ones = 2 * boxed, np.eye(boxed, len(lower))
        self._add_columns(np.zeros(boxed), ones)
        self._add_columns(np.zeros(boxed), -ones, most=1.0)  # or a low box would make it unbounded
        self.add_routes(routes)
        self.objective, self.strategy = math.inf, DUAL

    @property
    def rows(self) -> Sequence[Row]:
        return self.table.rows

    def _add_columns(
        self, costs: Floats, matrix: NDArray[np.number], most: float = math.inf
    ) -> None:
        entries, size = sparse.csr_array(matrix, dtype=float), len(costs)
        bounds = np.zeros(size), np.full(size, most)
        self.highs.addCols(
            size, costs, *bounds, entries.nnz, entries.indptr, entries.indices, entries.data
        )

    def coefficients(self, routes: Routes) -> NDArray[np.int16]:
        """Give a matrix by route and row."""
        return np.hstack([visits_of(routes, self.network.size)[:, 1:], self.table.counts(routes)])

    def add_routes(self, routes: Routes) -> None:
        self._add_columns(sums_of(routes, self.network.costs), self.coefficients(routes))
        self.routes, self.strategy = stacked(self.routes, routes), PRIMAL

    def keep_routes(self, is_kept: Flags) -> None:
        dropped = (self.artificials + np.flatnonzero(~is_kept)).astype(np.int32)
        self.highs.deleteCols(len(dropped), dropped)
        self.routes, self.values = self.routes[is_kept], self.values[is_kept]
        self.reduced_costs = self.reduced_costs[is_kept]

    def add_rows(self, rows: Sequence[Row]) -> None:
        """Add cuts."""
        self._add_rows(RowTable(rows, self.network.size))
        self.table = RowTable([*self.rows, *rows], self.network.size)

    def _add_rows(self, table: RowTable) -> None:
        entries, self.strategy = sparse.csr_array(table.counts(self.routes).T, dtype=float), DUAL
        columns = entries.indices + self.artificials
        self.highs.addRows(
            len(table.rows),
            table.lower,
            table.upper,
            entries.nnz,
            entries.indptr,
            columns,
            entries.data,
        )

    def _is_slack_cut(self) -> Flags:
        is_cut = np.array([row.is_cut for row in self.rows], bool)
        return is_cut & (self.activities < self.table.upper - 1e-3)

    def needed_rows(self) -> tuple[Row, ...]:
        """Give all but the cuts that the solution keeps with room to spare."""
        return tuple(compress(self.rows, ~self._is_slack_cut()))

    def drop_slack_cuts(self) -> None:
        is_slack = self._is_slack_cut()
        dropped = (self.stops + np.flatnonzero(is_slack)).astype(np.int32)
        self.highs.deleteRows(len(dropped), dropped)
        self.table = RowTable(self.needed_rows(), self.network.size)
        self.activities = self.activities[~is_slack]

    def set_box(self, centre: Floats, widths: Floats) -> None:
        """Keep the dual of each row in the box within its width of the centre."""
        columns, centre = np.arange(self.artificials, dtype=np.int32), centre[: self.boxed]
        costs = np.append(widths + centre, widths - centre)
        self.highs.changeColsCost(len(columns), columns, costs)

    def solve(self) -> Generator[None, None, Floats]:
        """Solve it, and give the duals of its rows. It then has the routes' `values`."""
        self.highs.setOptionValue("simplex_strategy", self.strategy)
        self.highs.setOptionValue("simplex_iteration_limit", ITERATIONS)
        for failures in range(3):
            while (status := self._run()) == highspy.HighsModelStatus.kIterationLimit:
                yield
            if status == highspy.HighsModelStatus.kOptimal:
                break
            self.highs.clearSolver()
            self.highs.setOptionValue("simplex_strategy", PRIMAL if failures else DUAL)
        else:
            raise ProofError(f"HiGHS could not solve a linear program ({status.name})")
        solution, self.objective = self.highs.getSolution(), self.highs.getObjectiveValue()
        values, self.reduced_costs = (
            np.array(solution.col_value),
            np.array(solution.col_dual)[self.artificials :],
        )
        self.values = values[self.artificials :]
        self.is_held = values[: self.artificials].reshape(2, -1).sum(axis=0) > EPSILON
        self.activities = np.array(solution.row_value)[self.stops :]
        return np.array(solution.row_dual)

    def _run(self) -> highspy.HighsModelStatus:
        self.highs.run()
        return self.highs.getModelStatus()

    def objective_with(self, row: Row, max_iterations: int) -> float:
        """Estimate the objective with one more row and no more routes. The master is unchanged."""
        basis, index = self.highs.getBasis(), self.stops + len(self.rows)
        self._add_rows(RowTable([row], self.network.size))
        self.highs.setOptionValue("simplex_strategy", DUAL)
        self.highs.setOptionValue("simplex_iteration_limit", max_iterations)
        is_infeasible = self._run() == highspy.HighsModelStatus.kInfeasible
        objective = math.inf if is_infeasible else self.highs.getObjectiveValue()
        self.highs.deleteRows(1, np.array([index], np.int32))
        self.highs.setBasis(basis)
        return objective

    def support(self) -> tuple[Routes, Floats]:
        """Give the routes of the solution, and their values."""
        is_used = self.values > EPSILON
        return self.routes[is_used], self.values[is_used]

    def best_routes(self) -> Routes:
        """Give those that another master should start with."""
        order = np.argsort(self.reduced_costs - self.values, kind="stable")
        return self.routes[order[: 2 * (self.stops + len(self.rows))]]

    def edge_values(self) -> Floats:
        """Give how often the solution drives between each two vertices, in either direction."""
        (routes, values), flows = self.support(), np.zeros((self.network.size,) * 2)
        np.add.at(flows, (np.roll(routes, 1, axis=1), routes), values[:, None])
        flows[0, 0] = 0
        return flows + flows.T


def visits_of(routes: Routes, size: int) -> NDArray[np.int16]:
    """Give a matrix by route and vertex."""
    cells = (np.arange(len(routes))[:, None] * size + routes).ravel()
    return np.bincount(cells, minlength=len(routes) * size).reshape(-1, size).astype(np.int16)
