"""aLNS: large neighbourhood search that starts from an ant colony's giant tour.

The tour is split into routes and improved by local search. Each later iteration destroys some
routes and rebuilds them by NNg. When that stops improving the plan, the ants build a new tour.
Workers also share trails, and some of their repairs then follow another worker's trail.
"""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from rctvrp.algorithms.papers.base import CHEAPER, DescentSettings, SharingSettings
from rctvrp.algorithms.papers.pheromone import Colony
from rctvrp.algorithms.papers.talarico2015 import nearest_neighbour
from rctvrp.algorithms.protocol import Messages, Report
from rctvrp.kernels.baselines.ants import new_colony, reward_best, send_ants
from rctvrp.kernels.baselines.giant_tour import split
from rctvrp.kernels.baselines.nearest import nearest_tour
from rctvrp.kernels.support.top_k import new_top_k
from rctvrp.model.problem import Problem


class AntLnsSettings(SharingSettings, DescentSettings):
    # From the paper's Table 2:
    destroyed: float = Field(0.6, gt=0, le=1)  # ξ
    alpha: int = Field(3, ge=1, le=1000)
    no_improvement: int = Field(10, ge=0)  # noImpr
    ant_repetitions: int = Field(5, ge=1)
    ants: int = Field(16, ge=1, le=1000)
    steps: int = Field(6, ge=1)
    # From Dorigo and Gambardella:
    beta: float = Field(2, ge=0, le=20)
    q0: float = Field(0.2, ge=0, le=1)  # theirs is 0.9, with which all tours are much alike
    evaporation: float = Field(0.1, ge=0, le=1)
    candidates: int = Field(15, ge=1, le=64)
    # Cooperation:
    isolation: float = Field(0.4, ge=0, le=1)
    blend: float = Field(0.5, ge=0, le=1)  # the share of repairs that follow a foreign trail
    reinforcement: float = Field(1, ge=0)  # scales the pheromone that it offers


class AntLns(Colony):
    settings_type = AntLnsSettings

    def __init__(self, problem: Problem, settings: AntLnsSettings, seed: int) -> None:
        super().__init__(problem, settings, seed)
        data = self.data
        self.colony = new_colony(data, settings.candidates, settings.beta)
        tour = np.insert(data.stops, 0, data.depot)
        # τ0 is 1 / (n × a nearest neighbour tour's length). So in units of τ0, the usual deposit
        # of 1 / length is `deposit` / length.
        self.deposit = len(tour) * nearest_tour(data, self.rng, new_top_k(1), tour)
        self.colonies = 0  # ant tours from which the search has started
        self.lowest, self.stalled = math.inf, 0  # the lowest cost since then, and iterations since

    def start(self) -> Iterator[None]:
        if self.iterations:
            cost = self.cost()
            self.stalled = 0 if cost < self.lowest * CHEAPER else self.stalled + 1
            self.lowest = min(self.lowest, cost)
        if self.iterations and self.stalled < self.settings.no_improvement:
            yield from self.perturb()
        else:
            yield from self.ant_tour()
            self.load(())
            split(self.data, self.solution, self.colony.best)
            self.lowest, self.stalled, self.colonies = math.inf, 0, self.colonies + 1

    def perturb(self) -> Iterator[None]:
        if not self.follow_foreign_trail(self.settings.blend):
            self.destroy_up_to(self.settings.destroyed)
            yield from nearest_neighbour(self)

    def ant_tour(self) -> Iterator[None]:
        """Let a new colony leave a short tour in `colony.best`."""
        data, colony, settings, length = self.data, self.colony, self.settings, math.inf
        colony.pheromone[:] = 1
        for _ in range(settings.ant_repetitions):
            for _ in range(settings.steps):
                rules = settings.ants, float(settings.q0), float(settings.evaporation)
                length = send_ants(data, colony, self.rng, *rules, length)
                yield
            level = self.deposit / length if length else 1.0
            reward_best(data, colony, float(settings.evaporation), level)

    def report(self) -> Report:
        counts = {"colonies": self.colonies, "blends": self.trail_counts.adopted}
        return Report(self.best, statistics={**super().report().statistics, **counts})

    def offer(self) -> Messages:
        trails = self.offer_trail(self.settings.reinforcement) if self.settings.blend else {}
        return {**super().offer(), **trails}
