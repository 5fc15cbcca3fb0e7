"""PyVRP 0.14 as a method: rctvrp solve INSTANCE --algorithm configs/pyvrp_search.py:PyVrp"""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from rctvrp import Feature, OutsideSolver

PRECISION = 1000  # PyVRP takes integers, so other distances and amounts are multiplied by this


class PyVrp(OutsideSolver):
    """PyVRP knows no risk, so each of its routes is cut wherever it would exceed the threshold."""

    handles = frozenset({Feature.CAPACITY, Feature.ASYMMETRY})

    def solve(self, seconds):
        stop, search = MaxRuntime(seconds), self

        class Callbacks(pyvrp.IteratedLocalSearchCallbacks):
            def on_start(self, ils):
                stop(0)  # its clock starts at the first call

            def on_best(self, best):
                search.take(best)

        ils = pyvrp.IteratedLocalSearchParams(callbacks=Callbacks())
        result = pyvrp.solve(
            self.as_pyvrp(),
            lambda cost: stop(cost) or self.is_closed,
            self.seed,
            collect_stats=False,
            params=pyvrp.SolveParams(ils),
        )
        self.take(result.best)

    def as_pyvrp(self):
        problem = self.problem
        distances = np.round(scale_of(problem.distances) * problem.distances).astype(int)
        scale = scale_of(problem.cash)
        cash = np.ceil(scale * problem.cash).astype(int)
        capacity = cash.sum() if problem.capacity is None else scale * problem.capacity
        return pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0) for _ in problem.ids],
            clients=[pyvrp.Client(row, delivery=[cash[row]]) for row in problem.stop_rows],
            depots=[pyvrp.Depot(problem.depot_rows[0])],
            vehicle_types=[pyvrp.VehicleType(len(problem.stop_rows), [int(capacity)])],
            distance_matrices=[distances],
            duration_matrices=[np.zeros_like(distances)],
        )

    def take(self, solution):
        if solution.is_feasible():
            rows = self.problem.stop_rows
            routes = ([rows[v.idx] for v in route if v.is_client()] for route in solution.routes())
            self.found(path for stops in routes for path in self.cut(stops))

    def cut(self, stops):
        """Yield paths that serve these stops in this order, each within the threshold."""
        d, cash, depot = self.problem.distances, self.problem.cash, self.problem.depot_rows[0]
        path, load, risk = [depot], 0.0, 0.0
        for stop in stops:
            onward = risk + load * d[path[-1], stop]
            if onward + (load + cash[stop]) * d[stop, depot] > (
                self.problem.risk_threshold or np.inf
            ):
                yield [*path, depot]
                path, load, onward = [depot], 0.0, 0.0
            path, load, risk = [*path, stop], load + cash[stop], onward
        yield [*path, depot]


def scale_of(values):
    return 1 if np.array_equal(values, np.round(values)) else PRECISION
