"""The seven heuristics of Talarico, Sörensen and Springael (2015).

Four constructions (CWg, NNg, TNNg and TLK) each give routes to the unrouted stops. The multistart
methods (m-, a GRASP) construct a new solution in every iteration. The perturbation methods (p-, an
iterated local search) construct one, and then perturb it in every iteration. Both kinds end each
iteration with local search.
"""

import math
from collections.abc import Callable, Iterator
from typing import ClassVar

import numpy as np
from pydantic import Field

from rctvrp.algorithms.papers.base import DescentSettings, LocalSearch, Operators
from rctvrp.kernels.baselines import lin_kernighan
from rctvrp.kernels.baselines.giant_tour import split
from rctvrp.kernels.baselines.nearest import nearest_tour
from rctvrp.kernels.baselines.perturb import destroy_routes, isolate_rich_stops
from rctvrp.kernels.baselines.savings import merge_by_savings
from rctvrp.kernels.support.top_k import new_top_k

CHAINS = 200  # Lin and Kernighan's chains between two checks of the clock
REBUILT = 0.5  # the share of an adopted plan's routes that is constructed anew


# The constructions


def clarke_wright(search: LocalSearch) -> Iterator[None]:
    """Construct by CWg: Clarke and Wright's savings, with each merge drawn from the α best."""
    listed, stops = np.zeros(search.settings.alpha, np.uint32), search.unrouted()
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
    """Constructs each solution from nothing or, when it stagnates, from a part of an elite."""

    construct: ClassVar[Callable[[LocalSearch], Iterator[None]]]

    def start(self) -> Iterator[None]:
        if self.idle >= self.settings.patience and self.adopt_elite():
            destroy_routes(self.data, self.solution, self.rng, REBUILT)
        else:
            self.load(())
        yield from self.construct()


class MultistartSettings(DescentSettings):
    patience: int = Field(20, ge=1)  # iterations without improvement before it adopts an elite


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

WITHIN_ROUTE = "reverse", "intra-2-opt", "or-opt", "intra-relocate"
BETWEEN_ROUTES = "2-opt", "relocate", "exchange", "cross-exchange"


class Perturbation(LocalSearch):
    """Constructs once, and then perturbs its current solution or, when it stagnates, an elite."""

    construct: ClassVar[Callable[[LocalSearch], Iterator[None]]]

    def start(self) -> Iterator[None]:
        if self.iterations == 0:
            self.load(())
            yield from self.construct()
        else:
            if self.idle >= self.settings.patience:
                self.adopt_elite()
            isolate_rich_stops(self.data, self.solution, self.rng, self.settings.delta)


class PerturbationSettings(DescentSettings):
    # This is the paper's order. If exchange came before any way of merging routes, as in aLNS, it
    # would put the isolated stops back into the same routes time after time.
    operators: Operators = WITHIN_ROUTE + BETWEEN_ROUTES
    delta: float = Field(0.2, ge=0)  # the share by which a perturbation raises the cost
    patience: int = Field(200, ge=1)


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
