"""The heuristics in which an iteration makes a start, and descends from it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from rctvrp.algorithms.heuristic import Heuristic
from rctvrp.algorithms.search import ROUTE_FEATURES, Settings
from rctvrp.kernels.data import Indices
from rctvrp.kernels.descent import OPERATORS, descend
from rctvrp.kernels.nearest import nearest_route
from rctvrp.kernels.savings import sorted_pairs
from rctvrp.kernels.shortlist import Shortlist
from rctvrp.model.problem import Problem

EFFORT = 1_000_000  # moves tried between looks at the clock

Operators = Annotated[tuple[Literal[OPERATORS], ...], Field(strict=False)]  # type: ignore[valid-type]


class DescentSettings(Settings):
    operators: Operators = OPERATORS  # in the order of aLNS's Algorithm 2


class LocalSearch(Heuristic):
    handles = ROUTE_FEATURES

    caches = ("savings",)  # they grow with the square of the stops

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        super().__init__(problem, settings, seed)
        self.operators = np.array([OPERATORS.index(name) for name in settings.operators], np.uint32)

    def start(self) -> Iterator[None]:
        """Leave a whole plan in `routes`."""
        raise NotImplementedError

    def iterate(self) -> Iterator[None]:
        yield from self.start()
        self.idle += 1
        self.keep_if_best()
        while not descend(self.data, self.routes, self.operators, EFFORT):
            self.keep_if_best()
            yield
        self.keep_if_best()
        self.iterations += 1

    def add_nearest_route(
        self, shortlist: Shortlist, stops: Indices, seeded: int, depot: int
    ) -> Indices:
        """As `nearest_route`. Returns the stops that are left."""
        work = self.data, self.routes, self.random, shortlist
        return stops[nearest_route(*work, stops, seeded, int(depot)) :]

    @cached_property
    def savings(self) -> Indices:
        return sorted_pairs(self.data)
