"""The annealer for problems whose vehicle days must be planned with their routes."""

import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.annealer import START_PENALTIES, Annealer
from rctvrp.algorithms.hybrid.crossover import day_exchange
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.row_days import row_days
from rctvrp.kernels.core.costs import STRICT
from rctvrp.kernels.fleet import costs
from rctvrp.kernels.fleet.anneal import anneal, complete
from rctvrp.kernels.fleet.building import fleet_data
from rctvrp.kernels.fleet.encoding import decode, encode, load_solution, new_encoding, save_solution
from rctvrp.kernels.fleet.past import Folding
from rctvrp.kernels.fleet.solution import new_solution
from rctvrp.kernels.fleet.workspace import new_workspace
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats
from rctvrp.model.check.objective import leading_counts
from rctvrp.model.check.plans import check
from rctvrp.model.days import Days
from rctvrp.model.plan import RowDay
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.fallbacks import starting_plan

# A construction serves an optional stop even at so many times its prize. It is easy for annealing
# to drop a trip that does not pay, and hard to find one whose stops pay only together.
FIRST_OPTIMISM = 1e3
# In a partial plan, a stop stays unserved if its insertion costs more than so many lone trips. That
# is more than any detour, and less than any strict penalty.
MAX_INSERTION = 1e3


class DayAnnealer(Annealer):
    def __init__(self, problem: Problem, settings: HybridSettings, seed: int) -> None:
        self.problem, self.folding = problem, Folding(problem)
        data = fleet_data(problem, self.folding)
        # With a past, this takes the place of an empty solution.
        self.start = row_days(check(problem, starting_plan(problem))) if problem.past else ()
        solution = new_solution(data, costs.initial_penalties(data))
        work = new_workspace(data, solution.penalties, problem.preferences is not None, seed)
        super().__init__(settings, seed, data, solution, work)
        self.is_strict = False
        self.set_strict(problem.partial)

    @classmethod
    def warm_up(cls, problem: Problem, settings: HybridSettings) -> None:
        sample = Problem(distances=1 - np.eye(3), cash=[0, 1, 1], days=Days(max_vehicles=1))
        annealer = cls(sample, settings, 0)
        annealer.load(None)
        annealer.run(annealer.data.stops, 1, 1.0)
        annealer.current()

    def set_strict(self, is_strict: bool) -> None:
        """Let required stops stay unserved where they would break a limit, or else never."""
        if is_strict != self.is_strict:
            factor = STRICT if is_strict else START_PENALTIES
            self.solution.penalties[:] = factor * self.work.initial_penalties
            most = MAX_INSERTION * costs.lone_trip_cost(self.data)
            self.work.counters[0].max_delta = most if is_strict else math.inf
        self.is_strict = is_strict

    def construct(self, plan: Elite | None = None, order: Indices | None = None) -> None:
        (self.load if self.is_strict else super().construct)(plan, order)

    def load(self, plan: Elite | None, order: Indices | None = None) -> None:
        self.state.best_cost = math.inf
        self.load_days(plan.days if plan else (), order)

    def load_offspring(self, first: Elite, second: Elite, stops: list[int]) -> None:
        self.state.best_cost = math.inf
        self.load_days(day_exchange(first.days, second.days, stops))

    def load_days(self, days: Sequence[RowDay], order: Indices | None = None) -> None:
        """Load as `load` does, but remember the best plan so far."""
        folded = map(self.folding.folded, self._with_anchors(days or self.start))
        load_solution(self.data, self.solution, encode(self.data, folded))
        if order is None:
            order = self.rng.permutation(self.data.stops)
            order = order[np.argsort(-self.data.locations["importance"][order], kind="stable")]
            order = order[np.argsort(self.data.locations["is_loaded"][order] == 0, kind="stable")]
        complete(self.data, self.solution, self.work, order, 1.0 if days else FIRST_OPTIMISM)

    def _with_anchors(self, days: Sequence[RowDay]) -> list[RowDay]:
        """Put the vehicles that have left first. Those that are missing keep only their anchors."""
        left = self.folding.days.keys()
        lacking = left - {day.vehicle for day in days}
        added = (self.folding.locked_part(day) for day in self.start if day.vehicle in lacking)
        return sorted([*days, *added], key=lambda day: day.vehicle not in left)

    def anneal(self, focus: Indices, iterations: int, temperature: float) -> None:
        anneal(self.data, self.solution, self.work, focus, iterations, temperature)

    def decode(self, encoded: Indices, cost: float, risk: float | None = None) -> Elite:
        days, problem = [*map(self.folding.unfolded, decode(self.data, encoded))], self.problem
        paths = (path for day in days for path in day.paths)
        left_out = set(problem.stop_rows).difference(*paths) if problem.partial else ()
        return Elite.of_days(cost, days, risk, leading_counts(problem, left_out, len(days)))

    def current(self) -> Elite:
        encoded = new_encoding(self.data)
        save_solution(self.data, self.solution, encoded)
        return self.decode(encoded, math.nan)

    def route_count(self) -> int:
        return int(self.solution.totals[0].trips)

    def infeasible_stops(self) -> Indices:
        stops: Indices = self.data.stops
        trips = self.solution.nodes["trip"][stops]
        return stops[self.solution.trips["penalty"][trips] > 0]

    def initial_penalties(self) -> Floats:
        return costs.initial_penalties(self.data)

    def temperature_unit(self) -> float:
        """Give about what it costs to drive from a stop to a neighbour."""
        unit = costs.unit_cost(self.data) * self.neighbour_distance()
        return unit or costs.lone_trip_cost(self.data)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"problem": None, "folding": None}

    def take_parts_of(self, other: Self) -> None:
        super().take_parts_of(other)
        self.problem, self.folding = other.problem, other.folding
