"""m- and p-grC-VNS, of Talarico, Sörensen and Springael (2013), for time windows."""

import copy
import math
from collections.abc import Iterator
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from rctvrp.algorithms.papers.base import EFFORT, LocalSearch, Operators
from rctvrp.algorithms.papers.talarico2015 import Multistart, MultistartSettings
from rctvrp.kernels.baselines.local_search import BETWEEN_ROUTES, descend
from rctvrp.kernels.support.rng import draw_int
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import new_top_k
from rctvrp.model.arrays import Floats
from rctvrp.model.features import Feature


class GrcSettings(MultistartSettings):
    """The parameters of the paper's section 4.2 and Table 3."""

    operators: Operators = ("intra-relocate", "or-opt", *BETWEEN_ROUTES)
    alpha: int = Field(3, ge=1, le=1000)
    gamma_distance: float = Field(0.8, ge=0, le=1)
    gamma_cash: float = Field(0.1, ge=0, le=1)
    gamma_opening: float = Field(0.1, ge=0, le=1)

    @model_validator(mode="after")
    def _weights_sum_to_one(self) -> Self:
        if not math.isclose(self.gamma_distance + self.gamma_cash + self.gamma_opening, 1):
            raise ValueError("gamma_distance, gamma_cash and gamma_opening must add up to 1")
        return self


class PerturbedGrcSettings(GrcSettings):
    alpha: int = Field(2, ge=1, le=1000)
    destroyed: float = Field(0.75, gt=0, le=1)  # ξ
    isolation: float = Field(0.5, ge=0, le=1)


def seed_scores(search: LocalSearch, stops: Indices) -> Floats:
    """Score each stop as a route's first, by equation (7).

    The farthest stop, the one with the least cash and the first to open get the highest part
    scores.
    """
    data, settings, locations = search.data, search.settings, search.data.locations[stops]
    return (
        settings.gamma_distance * _part_score(-data.distance[data.depot, stops])
        + settings.gamma_cash * _part_score(locations["cash"] + locations["delivery"])
        + settings.gamma_opening * _part_score(locations["opens"])
    )


def _part_score(keys: Floats) -> Floats:
    """Count for each key the keys that are as large or larger, so that equal ones score alike."""
    return (len(keys) - np.searchsorted(np.sort(keys), keys)).astype(float)


def greedy_randomised(search: LocalSearch) -> Iterator[None]:
    """Construct by grC: a route starts at one of the α best seeds, and goes on as in NNg."""
    stops, top_k = search.unrouted(), new_top_k(search.settings.alpha)
    while len(stops):
        candidates = np.argsort(-seed_scores(search, stops), kind="stable")[: search.settings.alpha]
        seed = candidates[draw_int(search.rng, len(candidates))]
        stops[[0, seed]] = stops[[seed, 0]]
        stops = search.add_nearest_route(top_k, stops, 1, search.data.depot)
        yield


def construct_anew(search: LocalSearch) -> Iterator[None]:
    """Construct a whole solution. If vehicles may wait, every second one is first made without.

    Where narrow windows lie in clusters, waiting leads the search to routes that mix the clusters.
    """
    data = search.data
    search.load(())
    if not data.waiting or search.iterations % 2 == 0:
        yield from greedy_randomised(search)
        return
    strict = copy.copy(search)  # it shares the working solution
    strict.data = data._replace(waiting=False)
    yield from greedy_randomised(strict)
    while not descend(strict.data, search.solution, search.operators, EFFORT):
        yield
    search.load(search.paths())


class MultistartGrc(Multistart):
    handles = LocalSearch.handles | {Feature.FLEET, Feature.WINDOWS}
    settings_type = GrcSettings
    construct = greedy_randomised
    start = construct_anew


class PerturbedGrc(LocalSearch):
    """Constructs once, and then destroys and rebuilds routes of its best plan."""

    handles = MultistartGrc.handles
    settings_type = PerturbedGrcSettings

    def start(self) -> Iterator[None]:
        if self.best and not (self.data.waiting and self.iterations == 1):
            self.load_local_optimum(self.best)
            yield from self.perturb()
        else:
            yield from construct_anew(self)

    def perturb(self) -> Iterator[None]:
        self.destroy_up_to(self.settings.destroyed)
        yield from greedy_randomised(self)
