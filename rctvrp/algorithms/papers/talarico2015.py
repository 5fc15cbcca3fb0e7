"""The seven heuristics of Talarico, Sörensen and Springael (2015).

Four constructions (CWg, NNg, TNNg and TLK) each give routes to the unrouted stops. The multistart
methods (m-, a GRASP) construct a new solution in every iteration. The perturbation methods (p-, an
iterated local search) construct one, and then perturb it in every iteration. Both kinds end each
iteration with local search.
"""

import math
from collections.abc import Callable, Iterator
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.papers.base import DescentSettings, LocalSearch, Operators, SharingSettings
from rctvrp.algorithms.protocol import Messages
from rctvrp.kernels.baselines import lin_kernighan
from rctvrp.kernels.baselines.giant_tour import split
from rctvrp.kernels.baselines.nearest import nearest_tour
from rctvrp.kernels.baselines.perturb import isolate_stops
from rctvrp.kernels.baselines.savings import merge_by_savings
from rctvrp.kernels.support.top_k import new_top_k
from rctvrp.model.problem import Problem

CHAINS = 200  # Lin and Kernighan's chains between two checks of the clock
REBUILT = 0.5  # the largest share of an adopted plan's routes that is constructed anew
BORROWING_ALPHA = 8  # for the stops that a borrowed route leaves without one
GROWTH = 0.2  # per idle iteration, of the largest Δ of a random perturbation
# The paper's six operators, in the order of its appendix. If exchange came before any way of
# merging routes, as in aLNS, it would put isolated stops back into the same routes every time.
SIX_OPERATORS = "intra-2-opt", "or-opt", "2-opt", "relocate", "exchange", "cross-exchange"


# The constructions


def clarke_wright(search: LocalSearch, alpha: int | None = None) -> Iterator[None]:
    """Construct by CWg: Clarke and Wright's savings, with each merge drawn from the α best."""
    listed, stops = np.zeros(alpha or search.settings.alpha, np.uint32), search.unrouted()
    merge_by_savings(search.data, search.solution, search.rng, search.savings, listed, stops)
    yield


def nearest_neighbour(search: LocalSearch) -> Iterator[None]:
    """Construct by NNg: build one route after another, drawing each stop from the α nearest."""
    stops, top_k = search.unrouted(), new_top_k(search.settings.alpha)
    while len(stops):
        stops = search.add_nearest_route(top_k, stops, 0, search.data.depot)
    yield


def nearest_neighbour_tour(search: LocalSearch) -> Iterator[None]:
    """Construct by TNNg: split the shortest of several randomised nearest neighbour tours."""
    data, top_k = search.data, new_top_k(search.settings.alpha)
    tour = np.insert(search.unrouted(), 0, data.depot)
    best, shortest = tour, math.inf
    for _ in range(search.settings.tours):
        if (length := nearest_tour(data, search.rng, top_k, tour)) < shortest:
            best, shortest = tour.copy(), length
        yield
    split(data, search.solution, best)


def lin_kernighan_tour(search: LocalSearch) -> Iterator[None]:
    """Construct by TLK: split a nearly optimal tour of all stops.

    The kicks end early if half of a timed run has passed.
    """
    data, order = search.data, np.insert(search.data.stops, 0, search.data.depot)
    nearest_tour(data, search.rng, new_top_k(1), order)
    tour = lin_kernighan.new_tour(order)
    for trial in range(1 + search.settings.kicks):
        if trial:
            lin_kernighan.kick(data, tour, search.rng)
        while not lin_kernighan.optimise(data, tour, CHAINS):
            yield
        if search.budget.progress > 0.5:
            break
        yield
    split(data, search.solution, tour.best)


# The multistart methods


class Multistart(LocalSearch):
    """Constructs each solution from nothing or, once it has adopted a plan, from a part of that."""

    construct: ClassVar[Callable[[LocalSearch], Iterator[None]]]

    def start(self) -> Iterator[None]:
        self.load(())
        yield from self.construct()

    def perturb(self) -> Iterator[None]:
        self.destroy_up_to(REBUILT)
        yield from self.construct()


class MultistartSettings(SharingSettings, DescentSettings):
    operators: Operators = SIX_OPERATORS


class CwgSettings(MultistartSettings):
    alpha: int = Field(16, ge=1, le=1000)  # the length of the restricted candidate list


class NngSettings(MultistartSettings):
    alpha: int = Field(3, ge=1, le=1000)


class MultistartTnngSettings(NngSettings):
    tours: int = Field(10, ge=1)


class MultistartCwg(Multistart):
    settings_type = CwgSettings
    construct = clarke_wright


class MultistartNng(Multistart):
    settings_type = NngSettings
    construct = nearest_neighbour


class MultistartTnng(Multistart):
    settings_type = MultistartTnngSettings
    construct = nearest_neighbour_tour


# The perturbation methods


class Perturbation(LocalSearch):
    """Constructs once, and then perturbs its best plan or its last one."""

    construct: ClassVar[Callable[[LocalSearch], Iterator[None]]]
    offered: tuple[Elite, ...] = ()  # the coordinator's plans

    def start(self) -> Iterator[None]:
        if self.iterations == 0:
            self.load(())
            yield from self.construct()
            return
        if self.best and self.settings.accept == "best":
            # The descent takes the first improving move, so the order of the routes matters.
            paths = self.draws.sample(self.best.paths, len(self.best.paths))
            self.load_local_optimum(Elite(self.best.cost, paths))
        yield from self.perturb()

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        super().prepare(problem)
        MultistartCwg.prepare(problem)  # for the routes around a borrowed one

    def receive(self, messages: Messages) -> None:
        super().receive(messages)
        self.offered = messages.get("elites", ())

    def diversify(self) -> Iterator[None]:
        """Now and then, perturb the best plan by a route from another worker's plan.

        The routes that share a stop with it are removed, and their other stops get routes by CWg.
        """
        own = self.best.paths if self.best else ()
        foreign = sorted({path for plan in self.offered for path in plan.paths}.difference(own))
        rate = self.settings.borrowing
        if not (own and foreign and rate and self.draws.random() < rate):
            yield from super().diversify()
            return
        route = self.draws.choice(foreign)
        self.load((route, *filter(set(route[1:-1]).isdisjoint, own)))
        yield from clarke_wright(self, BORROWING_ALPHA)

    def perturb(self) -> Iterator[None]:
        """Isolate the richest stops, as the paper does, or else random ones.

        The paper's rule reaches few plans, and can trap the search. A random perturbation also
        draws its Δ, log-uniformly from a range that grows while the search stagnates.
        """
        delta = self.settings.delta
        if at_random := self.draws.random() < self.settings.random_share:
            delta *= (1 + GROWTH * self.idle) ** self.draws.random()
        isolate_stops(self.data, self.solution, self.rng, float(delta), at_random)
        yield from ()


class PerturbationSettings(MultistartSettings):
    delta: float = Field(0.05, ge=0)  # the share by which a perturbation raises the cost
    accept: Literal["best", "last"] = "best"  # the local optimum that is perturbed next
    random_share: float = Field(0.5, ge=0, le=1)  # of the perturbations take random stops
    borrowing: float = Field(0.5, ge=0, le=1)  # of the perturbations take another worker's route
    isolation: float = Field(0.8, ge=0, le=1)


class GreedySettings(PerturbationSettings):
    alpha: int = Field(2, ge=1, le=1000)


class PerturbationTnngSettings(GreedySettings):
    tours: int = Field(10, ge=1)


class TlkSettings(PerturbationSettings):
    kicks: int = Field(500, ge=0)  # double bridges, each followed by Lin and Kernighan's search


class PerturbationCwg(Perturbation):
    settings_type = GreedySettings
    construct = clarke_wright


class PerturbationNng(Perturbation):
    settings_type = GreedySettings
    construct = nearest_neighbour


class PerturbationTnng(Perturbation):
    settings_type = PerturbationTnngSettings
    construct = nearest_neighbour_tour


class PerturbationTlk(Perturbation):
    settings_type = TlkSettings
    construct = lin_kernighan_tour
