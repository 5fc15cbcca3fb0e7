"""The Python side of the annealing kernels, as far as routes and vehicle days have it in common."""

import math
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.kernels.core.costs import STRICT
from rctvrp.kernels.sisr.anneal import STATE
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats
from rctvrp.model.problem import Problem

START_PENALTIES = 10  # as multiples of the initial penalty weights
URGENT = 0.5, 0.7  # the penalty step and the target feasible share, while no plan is known
BATCH_WORK, MAX_BATCH = 200_000, 1000  # positions evaluated, and iterations, in one kernel call
MAX_FOCUS = 1200  # stops. With more, each call keeps to one neighbourhood, which stays in the cache
NEAR = 8  # the nearest stops, whose mean distance shows how dense the stops are


class Annealer(ABC):
    """Holds one working solution, and improves it at the temperature that it is given.

    `data`, `solution` and `work` are the problem, the solution and the workspace of its kernels.
    """

    def __init__(
        self, settings: HybridSettings, seed: int, data: Any, solution: Any, work: Any
    ) -> None:
        self.settings, self.rng = settings, np.random.default_rng(seed)
        self.data, self.solution, self.work = data, solution, work
        self.limits: dict[str, Any] = {"max_routes": data.max_routes, "risk_limit": data.risk_limit}
        for name, value in settings.model_dump(include=set(STATE.names or ())).items():
            self.state[name] = value
        self.is_repeatable = True  # the run is limited by iterations, and not by the clock

    @classmethod
    @abstractmethod
    def warm_up(cls, problem: Problem, settings: HybridSettings) -> None:
        """Compile the kernels that this problem needs, by running them on a tiny one like it."""

    @abstractmethod
    def load(self, plan: Elite | None, order: Indices | None = None) -> None:
        """Make the plan the working solution, and insert the stops that it lacks.

        They are inserted in this order, or else in a random one.
        """

    @abstractmethod
    def load_offspring(self, first: Elite, second: Elite, stops: list[int]) -> None:
        """Load the first parent, with what the second one does for these stops."""

    @abstractmethod
    def anneal(self, focus: Indices, iterations: int, temperature: float) -> None:
        """Call the kernels."""

    @abstractmethod
    def decode(self, encoded: Indices, cost: float, risk: float | None = None) -> Elite: ...

    @abstractmethod
    def current(self) -> Elite:
        """Give the working solution, which may break limits. Its cost is not known."""

    @abstractmethod
    def route_count(self) -> int: ...

    @abstractmethod
    def infeasible_stops(self) -> Indices:
        """Give the stops of the working solution's routes that break a limit."""

    @abstractmethod
    def initial_penalties(self) -> Floats:
        """Give the penalty weights that suit the present limits."""

    @abstractmethod
    def temperature_unit(self) -> float: ...

    @property
    def state(self) -> Any:
        """Give the settings and the counters that the kernels read and write."""
        return self.work.state[0]

    def set_limits(self, **limits: float) -> None:
        """Change limits to which the kernels keep, such as `max_routes` or `risk_limit`."""
        self.limits |= limits
        self.data = self.data._replace(**self.limits)

    def set_urgency(self, is_urgent: bool) -> None:
        """Let the penalty weights rise fast, as they should while no plan is known, or as usual."""
        usual = self.settings.price_step, self.settings.feasible_share
        self.state.price_step, self.state.feasible_share = URGENT if is_urgent else usual

    def construct(self, plan: Elite | None = None, order: Indices | None = None) -> None:
        """Load as `load` does, but break no limit if that can be avoided. Penalties are reset."""
        self.solution.penalties[:] = STRICT * self.work.initial_penalties
        self.load(plan, order)
        self.solution.penalties[:] = START_PENALTIES * self.work.initial_penalties

    def run(self, focus: Indices, max_iterations: int, temperature: float) -> int:
        """Anneal around the stops in `focus` for some milliseconds. Give the iterations done."""
        data, settings = self.data, self.settings
        work = settings.mean_removed * len(data.stops) / max(self.route_count(), 1)
        batch = min(max(BATCH_WORK / (work + 10 * settings.links), 1), MAX_BATCH)
        iterations = min(max_iterations, int(batch))
        if len(focus) > MAX_FOCUS:
            stop = focus[self.rng.integers(len(focus))]
            focus = np.append(data.neighbours[stop], stop)
        self.anneal(focus, iterations, temperature)
        return iterations

    def best(self, rival: Elite | None = None) -> Elite | None:
        """Give the best feasible plan since the last `load`, unless the rival is surely as good."""
        cost = self.state.best_cost
        below = math.inf if rival is None or rival.counts else rival.cost * (1 - 1e-12)
        return self.decode(self.work.best, cost) if cost < below else None

    def neighbour_distance(self) -> float:
        """Give the mean distance from a stop to its nearest ones."""
        stops = self.data.stops
        return float(self.data.distance[stops[:, None], self.data.neighbours[stops, :NEAR]].mean())

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the matrices."""
        return vars(self) | {"data": None}

    def take_parts_of(self, other: Self) -> None:
        """Take what a snapshot has left out from another annealer of the same problem."""
        self.data = other.data._replace(**self.limits)
