"""What the papers' heuristics share: an iteration makes a start, and descends from it."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.search import Budget, Messages, Report, Settings
from rctvrp.algorithms.stepwise import Stepwise
from rctvrp.kernels import pricing
from rctvrp.kernels.chance import new_random
from rctvrp.kernels.data import Indices, pack, sample_like
from rctvrp.kernels.descent import OPERATORS, descend
from rctvrp.kernels.flat import flatten, new_flat, read_flat, unflatten, write_flat
from rctvrp.kernels.routes import UNROUTED, new_routes, total_cost
from rctvrp.kernels.savings import sorted_pairs
from rctvrp.model.plan import Path
from rctvrp.model.problem import Feature, Problem

EFFORT = 1_000_000  # moves tried between looks at the clock

Operators = Annotated[tuple[Literal[OPERATORS], ...], Field(strict=False)]  # type: ignore[valid-type]


class DescentSettings(Settings):
    operators: Operators = OPERATORS  # in the order of aLNS's Algorithm 2


class LocalSearch(Stepwise):
    handles = frozenset(Feature) - {
        *(Feature.FLEET, Feature.WINDOWS, Feature.DEPOTS, Feature.ARRIVAL_TIMES)
    }

    caches = ("savings",)  # they grow with the square of the stops

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        self.settings, self.data, self.random = settings, pack(problem), new_random(seed)
        self.routes = new_routes(self.data, pricing.STRICT * pricing.natural_prices(self.data))
        self.operators = np.array([OPERATORS.index(name) for name in settings.operators], np.uint32)
        self.best: Elite | None = None
        self.iterations = 0
        self.idle = 0  # iterations since the best plan improved, or the search began anew
        self.pool: tuple[Elite, ...] = ()
        self.known: set[float] = set()  # the costs of its own records, and of adopted elites
        self.adopted = 0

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

    def keep_if_best(self) -> None:
        totals, record = self.routes.totals[0], self.best.cost if self.best else math.inf
        cost = math.inf if totals.broken else total_cost(self.routes)
        if cost < record * (1 - 1e-12):
            write_flat(self.routes, flat := new_flat(self.data))
            self.best, self.idle = Elite(cost, unflatten(flat)), 0
            self.known.add(cost)

    def load(self, paths: tuple[Path, ...]) -> None:
        read_flat(self.data, self.routes, flatten(paths))

    @cached_property
    def savings(self) -> Indices:
        return sorted_pairs(self.data)

    def unrouted(self) -> Indices:
        stops = self.data.stops
        return stops[self.routes.positions["route"][stops] == UNROUTED]

    def adopt_elite(self) -> bool:
        """Go to the best plan of the other workers that is new to this one, if there is one."""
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
        """Two iterations, and then a stagnant one with a foreign plan, reach every kernel."""
        search = cls(sample_like(problem), cls.settings_type(), 0)
        while search.iterations < 3:
            if search.advance(Budget(1, 0.0, math.inf)) and search.iterations == 2 and search.best:
                search.idle, search.pool = 2**62, (search.best,)
