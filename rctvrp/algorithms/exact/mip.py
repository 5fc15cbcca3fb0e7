"""The paper's mixed-integer formulation, solved by HiGHS."""

import math
from collections.abc import Iterator

from rctvrp.algorithms.exact.base import ExactMethod
from rctvrp.algorithms.protocol import Settings
from rctvrp.model.check.routes import evaluate_route, route_violations
from rctvrp.model.mip import formulation

COST_TOLERANCE = 1e-6  # the share of a cost within which HiGHS cannot tell plans apart


class MipSettings(Settings):
    cuts: bool = True  # add valid inequalities; false gives only the paper's constraints


class Mip(ExactMethod):
    handles = formulation.HANDLES
    most_stops = formulation.MAX_MIP_STOPS
    settings_type = MipSettings

    def prove(self) -> Iterator[None]:
        # The presolve's tolerances are absolute. They cut off the optimum where one stop has
        # 10,000 times the cash of another.
        self.highs.options["presolve"] = "off"
        problem = self.problem
        program = formulation.Formulation(problem, self.settings.cuts)
        while True:
            yield
            paths, is_feasible = [], False
            for update in self.highs.solve(program.model()):
                self.bound = max(self.bound, update.bound)
                if update.values is not None:
                    paths = program.paths(update.values)
                    is_feasible = self.keep_if_best(paths)
                yield
            if update.status != "optimal":
                self.proved = update.status == "infeasible" and self.best is None
                return
            if is_feasible:
                claimed = sum(evaluate_route(problem, path).length for path in paths)
                self.proved = claimed <= self.cost * (1 + COST_TOLERANCE)
                if not self.proved:  # a known plan is cheaper, so the bounds of HiGHS are wrong
                    self.bound = -math.inf
                return
            # A tolerance times a big M has let a route break a limit, so forbid that route.
            stats = {path: evaluate_route(problem, path) for path in paths}
            wrong = [path for path in paths if any(route_violations(problem, path, stats[path]))]
            if not wrong:
                return
            for path in wrong:
                program.forbid(path)
