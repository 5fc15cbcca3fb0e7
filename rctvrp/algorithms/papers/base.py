"""The base classes of the published heuristics.

`Heuristic` holds a working solution under strict limits and the best plan so far, which it can
replace by a cheaper one from other workers. `LocalSearch` adds the iteration that most papers
share: construct or perturb a solution, and then improve it to a local optimum.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from random import Random
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from rctvrp.algorithms.elites import Elite, merge_elites
from rctvrp.algorithms.partition_crossover import can_partition_crossover, partition_crossover
from rctvrp.algorithms.protocol import ROUTE_FEATURES, Budget, Messages, Report, Settings
from rctvrp.algorithms.sharing import SharingCounts
from rctvrp.algorithms.stepwise import Stepwise
from rctvrp.kernels.baselines.local_search import OPERATORS, descend
from rctvrp.kernels.baselines.nearest import nearest_route
from rctvrp.kernels.baselines.perturb import destroy_routes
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

EFFORT = 3_000_000  # moves tried between two checks of the clock
CHEAPER = 1 - 1e-12  # a plan must cost less by this factor, so that rounding does not count
FEW_DESTROYED = 3  # routes
RETURN_PERIOD = 4  # after an adoption, all but one in so many iterations start from the best plan

Operators = Annotated[tuple[Literal[OPERATORS], ...], Field(strict=False)]  # type: ignore[valid-type]


class SharingSettings(Settings):
    """When a worker adopts another's plan."""

    patience: int = Field(5, ge=0)  # iterations without improvement, at least
    isolation: float = Field(0.0, ge=0, le=1)  # the fraction of the search before it adopts freely


class Heuristic(Stepwise):
    """A search with one working solution, whose penalty weights are too high to break a limit."""

    lead = 0.03  # the share by which a plan must be cheaper to be adopted during the isolation

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        self.settings, self.data = settings, problem_data(problem)
        self.rng, self.draws = new_rng(seed), Random(seed)  # for kernels, and for Python
        self.solution = new_solution(self.data, costs.STRICT * costs.initial_penalties(self.data))
        self.best: Elite | None = None  # the cheapest plan that it has found or adopted
        self.is_adopted = False  # whether that plan is as another worker offered it
        self.iterations = 0
        self.idle = 0  # iterations since it last found a best plan itself
        self.pool: tuple[Elite, ...] = ()  # other workers' plans that it has yet to look at
        self.can_combine = can_partition_crossover(problem)
        self.sharing = SharingCounts[Elite]()

    @property
    def best_cost(self) -> float:
        return self.best.cost if self.best else math.inf

    def cost(self) -> float:
        """Give the working solution's cost, or infinity if it is infeasible.

        It must be committed, and serve every stop.
        """
        totals = self.solution.totals[0]
        is_feasible = not totals["violations"] and totals["used"] <= self.data.max_routes
        return total_cost(self.solution) if is_feasible else math.inf

    def keep_if_best(self) -> None:
        if (cost := self.cost()) < self.best_cost * CHEAPER:
            self.sharing.improved += self.is_adopted
            self.best, self.is_adopted, self.idle = Elite(cost, self.paths()), False, 0

    def paths(self) -> tuple[RowPath, ...]:
        save_solution(self.solution, encoded := new_encoding(self.data))
        return paths_of(self.data, encoded)

    def load(self, paths: tuple[RowPath, ...]) -> None:
        load_solution(self.data, self.solution, encode(paths))

    def unrouted(self) -> Indices:
        stops = self.data.stops
        return stops[self.solution.placements["route"][stops] == UNROUTED]

    def adopt(self) -> bool:
        """If the search stagnates, load a cheaper plan from the pool, and say whether it did.

        That plan becomes the best. It is the cheapest that is known, with any routes of the others
        that serve the same stops for less. So gains that workers made in different places add up.
        Workers that adopt early all search around one plan, which the isolation prevents.
        """
        if not self.pool or self.idle < self.settings.patience:
            return False
        is_isolated = self.budget.progress < self.settings.isolation
        if is_isolated and self.pool[0].cost > self.best_cost * (1 - self.lead):
            return False
        plans = sorted(filter(None, (self.best, *self.pool)), key=lambda plan: plan.cost)
        plan, self.pool = plans[0], ()
        for other in plans[1:] if self.can_combine else ():
            offspring = partition_crossover(plan, other, self.data.distance)
            plan = offspring if offspring.route_count <= self.data.max_routes else plan
        if plan.cost >= self.best_cost * CHEAPER:
            return False
        self.best, self.is_adopted = plan, plan is plans[0]
        self.sharing.adopted += 1
        self.sharing.improved += not self.is_adopted
        self.load(plan.paths)
        return True

    def report(self) -> Report:
        return Report(self.best, statistics=self.sharing.statistics)

    def offer(self) -> Messages:
        offer = super().offer()
        self.sharing.note_own(offer["elites"])
        return offer

    def receive(self, messages: Messages) -> None:
        new = self.sharing.take_new(messages.get("elites", ()))
        self.pool = merge_elites(self.pool, new, spacing=0)
        if "start" in messages:  # the user wants the search to be around that plan
            self.settings = self.settings.model_copy(update={"isolation": 0.0})

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        """Keep plans that differ only a little too, since each may hold a gain of its own."""
        elites = merge_elites(pool.get("elites", ()), offer.get("elites", ()), spacing=0)
        return {**pool, "elites": elites}

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        """Compile every kernel, by some iterations alone and some after an adoption."""
        search = cls(sample_like(problem), cls.settings_type(), 0)
        while search.iterations < 2 * RETURN_PERIOD:
            search.sharing.adopted = search.iterations // RETURN_PERIOD
            search.advance(Budget(1, 0.0, math.inf))


class DescentSettings(Settings):
    operators: Operators = OPERATORS  # in the order of aLNS's Algorithm 2


class LocalSearch(Heuristic):
    """A heuristic in which each iteration is a `start`, followed by local search.

    Once it has adopted a plan, most iterations `perturb` the best plan instead.
    """

    handles = ROUTE_FEATURES
    caches = ("savings",)  # their number grows with the square of the stops

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        super().__init__(problem, settings, seed)
        self.operators = np.array([OPERATORS.index(name) for name in settings.operators], np.uint32)

    def start(self) -> Iterator[None]:
        """Construct or perturb the working solution, so that it serves every stop."""
        raise NotImplementedError

    def perturb(self) -> Iterator[None]:
        """Change a part of the working solution, so that it still serves every stop."""
        raise NotImplementedError

    def iterate(self) -> Iterator[None]:
        if self.adopt():
            yield from self.resume_from_adopted()
        yield from self.diversify()
        self.idle += 1
        yield from self.descend()
        self.iterations += 1

    def resume_from_adopted(self) -> Iterator[None]:
        """Improve an adopted plan, which need not be a local optimum for this method."""
        yield from self.descend()

    def diversify(self) -> Iterator[None]:
        if self.best and self.sharing.adopted and self.iterations % RETURN_PERIOD:
            self.load_local_optimum(self.best)
            yield from self.perturb()
        else:
            yield from self.start()

    def descend(self) -> Iterator[None]:
        """Improve the working solution to a local optimum, and keep any best plan on the way."""
        if not self.best:  # so that even the shortest run has a plan
            self.keep_if_best()
        while not descend(self.data, self.solution, self.operators, EFFORT):
            self.keep_if_best()
            yield
        self.keep_if_best()

    def load_local_optimum(self, plan: Elite) -> None:
        """Load a plan, of which the descent will search only the routes that change."""
        self.load(plan.paths)
        self.solution.routes["unsearched"] = 0

    def destroy_up_to(self, share: float) -> None:
        """Remove random routes: at least one, and at most this share of them, rounded up.

        Their number is drawn log-uniformly, as small changes are quicker and succeed more often. If
        the share is only a few routes, all of it is removed, or the search could be trapped.
        """
        most = math.ceil(share * self.solution.totals[0]["count"] * CHEAPER)
        count = most if most <= FEW_DESTROYED else int((most + 1) ** self.draws.random())
        destroy_routes(self.data, self.solution, self.rng, count)

    def add_nearest_route(self, top_k: TopK, stops: Indices, seeded: int, depot: int) -> Indices:
        """Add a route by `nearest_route`, and give the stops that are left."""
        work = self.data, self.solution, self.rng, top_k
        return stops[nearest_route(*work, stops, seeded, int(depot)) :]

    @cached_property
    def savings(self) -> Indices:
        """Give the pairs of stops, the one with the largest saving first."""
        return sorted_pairs(self.data)
