"""The base classes of the published heuristics.

`Heuristic` holds a working solution under strict limits and the best plan so far, and can adopt
other workers' plans. `LocalSearch` adds the iteration that most papers share: construct or perturb
a solution, and then improve it to a local optimum.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import ROUTE_FEATURES, Budget, Messages, Report, Settings
from rctvrp.algorithms.stepwise import Stepwise
from rctvrp.kernels.baselines.local_search import OPERATORS, descend
from rctvrp.kernels.baselines.nearest import nearest_route
from rctvrp.kernels.baselines.savings import sorted_pairs
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.data import problem_data
from rctvrp.kernels.core.encoding import (
    encode,
    load_solution,
    new_encoding,
    paths_of,
    save_solution,
)
from rctvrp.kernels.core.solution import UNROUTED, new_solution, total_cost
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.kernels.support.rng import new_rng
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import TopK
from rctvrp.model.plan import RowPath
from rctvrp.model.problem import Problem

EFFORT = 1_000_000  # moves tried between two checks of the clock

Operators = Annotated[tuple[Literal[OPERATORS], ...], Field(strict=False)]  # type: ignore[valid-type]


class Heuristic(Stepwise):
    """A search with one working solution, whose penalty weights are too high to break a limit."""

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        self.settings, self.data, self.rng = settings, problem_data(problem), new_rng(seed)
        self.solution = new_solution(self.data, costs.STRICT * costs.initial_penalties(self.data))
        self.best: Elite | None = None
        self.iterations = self.adopted = 0
        self.idle = 0  # iterations since the best plan improved, or the search began anew
        self.pool: tuple[Elite, ...] = ()  # the coordinator's elites
        self.known: set[float] = set()  # the costs of its own best plans, and of adopted elites

    def keep_if_best(self) -> None:
        """Keep the working solution if it is feasible and the cheapest so far.

        It must be committed, and serve every stop.
        """
        totals, best_cost = self.solution.totals[0], self.best.cost if self.best else math.inf
        is_feasible = not totals.violations and totals.used <= self.data.max_routes
        if is_feasible and (cost := total_cost(self.solution)) < best_cost * (1 - 1e-12):
            self.best, self.idle = Elite(cost, self.paths()), 0
            self.known.add(cost)

    def paths(self) -> tuple[RowPath, ...]:
        save_solution(self.solution, encoded := new_encoding(self.data))
        return paths_of(self.data, encoded)

    def load(self, paths: tuple[RowPath, ...]) -> None:
        load_solution(self.data, self.solution, encode(paths))

    def unrouted(self) -> Indices:
        stops = self.data.stops
        return stops[self.solution.placements["route"][stops] == UNROUTED]

    def adopt_elite(self) -> bool:
        """Load the pool's best plan that is new to this worker, and say whether there was one."""
        for elite in self.pool:
            if elite.cost not in self.known:
                self.known.add(elite.cost)
                self.load(elite.paths)
                self.idle, self.adopted = 0, self.adopted + 1
                return True
        return False

    def report(self) -> Report:
        return Report(self.best, statistics={"adopted": self.adopted})

    def receive(self, messages: Messages) -> None:
        self.pool = messages.get("elites", ())

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        """Compile every kernel, by two iterations and a stagnant one with an elite to adopt."""
        search = cls(sample_like(problem), cls.settings_type(), 0)
        while search.iterations < 3:
            if search.advance(Budget(1, 0.0, math.inf)) and search.iterations == 2 and search.best:
                search.idle, search.pool = 2**62, (search.best,)


class DescentSettings(Settings):
    operators: Operators = OPERATORS  # in the order of aLNS's Algorithm 2


class LocalSearch(Heuristic):
    """A heuristic in which each iteration is a `start`, followed by local search."""

    handles = ROUTE_FEATURES
    caches = ("savings",)  # their number grows with the square of the stops

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        super().__init__(problem, settings, seed)
        self.operators = np.array([OPERATORS.index(name) for name in settings.operators], np.uint32)

    def start(self) -> Iterator[None]:
        """Construct or perturb the working solution, so that it serves every stop."""
        raise NotImplementedError

    def iterate(self) -> Iterator[None]:
        yield from self.start()
        self.idle += 1
        self.keep_if_best()
        while not descend(self.data, self.solution, self.operators, EFFORT):
            self.keep_if_best()
            yield
        self.keep_if_best()
        self.iterations += 1

    def add_nearest_route(self, top_k: TopK, stops: Indices, seeded: int, depot: int) -> Indices:
        """Add a route by `nearest_route`, and give the stops that are left."""
        work = self.data, self.solution, self.rng, top_k
        return stops[nearest_route(*work, stops, seeded, int(depot)) :]

    @cached_property
    def savings(self) -> Indices:
        """Give the pairs of stops, the one with the largest saving first."""
        return sorted_pairs(self.data)
