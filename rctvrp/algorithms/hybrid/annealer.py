"""The Python side of the annealing kernels. It owns their state, and chooses which of them run."""

import math
from collections.abc import Iterable
from typing import Any, Self

import numpy as np

from rctvrp.algorithms.elites import Elite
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
from rctvrp.kernels.sisr.anneal import STATE, anneal, complete, new_workspace, random_moves
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.plan import RowPath
from rctvrp.model.problem import Problem

START_PENALTIES = 10  # as multiples of the initial penalty weights
URGENT = 0.5, 0.7  # the penalty step and the target feasible share, while no plan is known
BATCH_WORK, MAX_BATCH = 200_000, 1000  # positions evaluated, and iterations, in one kernel call
MAX_FOCUS = 1200  # stops. With more, each call keeps to one neighbourhood, which stays in the cache


class Annealer:
    """Holds one working solution, and improves it at the temperature that it is given."""

    def __init__(
        self, problem: Problem, settings: HybridSettings, seed: int, whole: Problem | None = None
    ) -> None:
        """If the problem is a part of a `whole` one, the kernels of that one are used."""
        self.settings, self.rng = settings, np.random.default_rng(seed)
        self.data = data = problem_data(problem, whole)
        self.limits: dict[str, Any] = {"max_routes": data.max_routes, "risk_limit": data.risk_limit}
        self.solution = new_solution(data, costs.initial_penalties(data))
        has_pool = settings.assembly > 0 and can_partition(problem)
        self.work = new_workspace(data, self.solution, problem, has_pool, seed)
        for name, value in settings.model_dump(include=set(STATE.names or ())).items():
            self.state[name] = value
        is_packed = is_plain(whole or problem) and not settings.links
        self.packed = new_packed_solution(data, self.solution.penalties) if is_packed else None
        self.is_repeatable = True  # the run is limited by iterations, and not by the clock

    @classmethod
    def warm_up(cls, problem: Problem, settings: HybridSettings) -> None:
        """Compile the kernels that this problem needs, by running them on a tiny one like it."""
        annealer = cls(sample_like(problem), settings.for_problem(problem), 0)
        # The sample may be plain although the problem is a front or has several depots.
        annealer.packed = annealer.packed if is_plain(problem) else None
        annealer.load([])
        annealer.run(annealer.data.stops, 1, 1.0)

    @property
    def state(self) -> Any:
        """Give the settings and the counters that the kernels read and write."""
        return self.work.state[0]

    def set_limits(self, **limits: float) -> None:
        """Change the `max_routes` or the `risk_limit` to which the kernels keep."""
        self.limits |= limits
        self.data = self.data._replace(**self.limits)

    def set_urgency(self, is_urgent: bool) -> None:
        """Let the penalty weights rise fast, as they should while no plan is known, or as usual."""
        usual = self.settings.price_step, self.settings.feasible_share
        self.state.price_step, self.state.feasible_share = URGENT if is_urgent else usual

    def load(self, paths: list[RowPath], order: Indices | None = None) -> None:
        """Make these routes the working solution, and insert the stops that they lack.

        They are inserted in this order, or else in a random one.
        """
        self.state.best_cost = math.inf
        if len(paths) > self.data.max_routes:
            paths = sorted(paths, key=len, reverse=True)[: self.data.max_routes]
        load_solution(self.data, self.solution, encode(paths))
        order = self.rng.permutation(self.data.stops) if order is None else order
        complete(self.data, self.solution, self.work, order)
        if self.packed:
            save_solution(self.solution, self.packed.encoded)
            load_packed(self.data, self.packed, self.packed.encoded)

    def construct(self, paths: Iterable[RowPath] = (), order: Indices | None = None) -> None:
        """Load as `load` does, but break no limit if that can be avoided. Penalties are reset."""
        self.solution.penalties[:] = costs.STRICT * self.work.initial_penalties
        self.load(list(paths), order)
        self.solution.penalties[:] = START_PENALTIES * self.work.initial_penalties

    def run(self, focus: Indices, max_iterations: int, temperature: float) -> int:
        """Anneal around the stops in `focus` for some milliseconds. Give the iterations done."""
        data, settings = self.data, self.settings
        work = settings.mean_removed * len(data.stops) / self.solution.totals[0].used
        batch = min(max(BATCH_WORK / (work + 10 * settings.links), 1), MAX_BATCH)
        iterations = min(max_iterations, int(batch))
        if len(focus) > MAX_FOCUS:
            stop = focus[self.rng.integers(len(focus))]
            focus = np.append(data.neighbours[stop], stop)
        if self.packed:
            anneal_packed(data, self.packed, self.work, focus, iterations, temperature)
        else:
            anneal(data, self.solution, self.work, focus, iterations, temperature)
        if moves := iterations * settings.links:
            random_moves(data, self.solution, self.work, focus, moves, temperature)
        return iterations

    def best(self, below: float = math.inf) -> Elite | None:
        """Give the best feasible plan since the last `load`, if it costs less than `below`."""
        cost = self.state.best_cost
        return Elite(cost, paths_of(self.data, self.work.best)) if cost < below else None

    def paths(self) -> tuple[RowPath, ...]:
        """Give the routes of the working solution, which may break limits."""
        encoded = new_encoding(self.data)
        if self.packed:
            save_packed(self.data, self.packed, encoded)
        else:
            save_solution(self.solution, encoded)
        return paths_of(self.data, encoded)

    def mean_arc(self) -> float:
        totals = self.solution.totals[0]
        return totals.cost / (len(self.data.stops) + totals.used) or costs.mean_trip(self.data)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the matrices and, unless the run must be repeatable, all else that is large.

        The solution then goes as its routes and penalty weights, and the route pool not at all.
        """
        state = vars(self) | {"data": None}
        if self.is_repeatable or self.data is None:  # the latter is a copy that is small already
            return state
        work = self.work._replace(route_pool=new_route_pool(0))
        saved = self.paths(), self.solution.penalties
        return state | {"solution": None, "packed": None, "work": work, "saved": saved}

    def take_parts_of(self, other: Self) -> None:
        """Take what a snapshot has left out from another annealer of the same problem."""
        self.data = other.data._replace(**self.limits)
        if not self.is_repeatable:
            self.solution, self.packed = other.solution, other.packed
            self.work = self.work._replace(route_pool=other.work.route_pool)
            paths, self.solution.penalties[:] = vars(self).pop("saved")
            self.load(list(paths))
