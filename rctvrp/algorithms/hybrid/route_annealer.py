"""The annealer for problems whose routes are independent. It chooses which kernels run."""

import math
from typing import Any, Self

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.annealer import Annealer
from rctvrp.algorithms.hybrid.crossover import srex
from rctvrp.algorithms.hybrid.set_partitioning import can_partition
from rctvrp.algorithms.hybrid.settings import HybridSettings, is_plain
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.data import problem_data
from rctvrp.kernels.core.encoding import (
    encode,
    load_solution,
    new_encoding,
    paths_of,
    save_solution,
)
from rctvrp.kernels.core.solution import new_solution
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.kernels.packed.anneal import anneal_packed
from rctvrp.kernels.packed.solution import load_packed, new_packed_solution, save_packed
from rctvrp.kernels.partition.route_pool import new_route_pool
from rctvrp.kernels.sisr.anneal import anneal, complete, new_workspace, random_moves
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats
from rctvrp.model.plan import RowPath
from rctvrp.model.problem import Problem


class RouteAnnealer(Annealer):
    def __init__(
        self, problem: Problem, settings: HybridSettings, seed: int, whole: Problem | None = None
    ) -> None:
        """If the problem is a part of a `whole` one, the kernels of that one are used."""
        data = problem_data(problem, whole)
        solution = new_solution(data, costs.initial_penalties(data))
        has_pool = settings.assembly > 0 and can_partition(problem)
        work = new_workspace(data, solution, problem, has_pool, seed)
        super().__init__(settings, seed, data, solution, work)
        is_packed = is_plain(whole or problem) and not settings.links
        self.packed = new_packed_solution(data, solution.penalties) if is_packed else None

    @classmethod
    def warm_up(cls, problem: Problem, settings: HybridSettings) -> None:
        annealer = cls(sample_like(problem), settings.for_problem(problem), 0)
        # The sample may be plain although the problem is a front or has several depots.
        annealer.packed = annealer.packed if is_plain(problem) else None
        annealer.load(None)
        annealer.run(annealer.data.stops, 1, 1.0)

    def load(self, plan: Elite | None, order: Indices | None = None) -> None:
        self._load_paths(list(plan.paths) if plan else [], order)

    def load_offspring(self, first: Elite, second: Elite, stops: list[int]) -> None:
        self._load_paths(srex(first.paths, second.paths, stops), None)

    def _load_paths(self, paths: list[RowPath], order: Indices | None) -> None:
        self.state.best_cost = math.inf
        if len(paths) > self.data.max_routes:
            paths = sorted(paths, key=len, reverse=True)[: self.data.max_routes]
        load_solution(self.data, self.solution, encode(paths))
        order = self.rng.permutation(self.data.stops) if order is None else order
        complete(self.data, self.solution, self.work, order)
        if self.packed:
            save_solution(self.solution, self.packed.encoded)
            load_packed(self.data, self.packed, self.packed.encoded)

    def anneal(self, focus: Indices, iterations: int, temperature: float) -> None:
        if self.packed:
            anneal_packed(self.data, self.packed, self.work, focus, iterations, temperature)
        else:
            anneal(self.data, self.solution, self.work, focus, iterations, temperature)
        if moves := iterations * self.settings.links:
            random_moves(self.data, self.solution, self.work, focus, moves, temperature)

    def decode(self, encoded: Indices, cost: float, risk: float | None = None) -> Elite:
        return Elite(cost, paths_of(self.data, encoded), risk)

    def current(self) -> Elite:
        encoded = new_encoding(self.data)
        if self.packed:
            save_packed(self.data, self.packed, encoded)
        else:
            save_solution(self.solution, encoded)
        return self.decode(encoded, math.nan)

    def route_count(self) -> int:
        return int(self.solution.totals[0].used)

    def infeasible_stops(self) -> Indices:
        stops: Indices = self.data.stops
        routes = self.solution.placements["route"][stops]
        return stops[self.solution.routes["violations"][routes] > 0]

    def initial_penalties(self) -> Floats:
        return costs.initial_penalties(self.data)

    def temperature_unit(self) -> float:
        """Give the mean cost of an arc of the working solution."""
        totals = self.solution.totals[0]
        return float(totals.cost / (len(self.data.stops) + totals.used)) or costs.mean_trip(
            self.data
        )

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the matrices and, unless the run must be repeatable, all else that is large.

        The solution then goes as its routes and penalty weights, and the route pool not at all.
        """
        state = super().__getstate__()
        if self.is_repeatable or self.data is None:  # the latter is a copy that is small already
            return state
        work = self.work._replace(route_pool=new_route_pool(0))
        saved = self.current(), self.solution.penalties
        return state | {"solution": None, "packed": None, "work": work, "saved": saved}

    def take_parts_of(self, other: Self) -> None:
        super().take_parts_of(other)
        if not self.is_repeatable:
            self.solution, self.packed = other.solution, other.packed
            self.work = self.work._replace(route_pool=other.work.route_pool)
            plan, self.solution.penalties[:] = vars(self).pop("saved")
            self.load(plan)
