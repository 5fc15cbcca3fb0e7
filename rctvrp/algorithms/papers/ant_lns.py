"""aLNS: large neighbourhood search that starts from an ant colony's giant tour.

The tour is split into routes and improved by local search. Each later iteration destroys some
routes and rebuilds them by NNg. When that stops improving the plan, the ants build a new tour.
"""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from rctvrp.algorithms.papers.base import DescentSettings, LocalSearch
from rctvrp.algorithms.papers.pheromone import OfferedPheromone, Pheromone, blend_pheromones
from rctvrp.algorithms.papers.talarico2015 import nearest_neighbour
from rctvrp.algorithms.protocol import Messages, Report
from rctvrp.kernels.baselines.ants import new_colony, reward_best, send_ants
from rctvrp.kernels.baselines.giant_tour import split
from rctvrp.kernels.baselines.nearest import nearest_tour
from rctvrp.kernels.baselines.perturb import destroy_routes
from rctvrp.kernels.support.top_k import new_top_k
from rctvrp.model.problem import Problem


class AntLnsSettings(DescentSettings):
    # From the paper's Table 2:
    destroyed: float = Field(0.6, gt=0, le=1)  # ξ
    alpha: int = Field(3, ge=1, le=1000)
    no_improvement: int = Field(10, ge=0)  # noImpr
    ant_repetitions: int = Field(5, ge=1)
    ants: int = Field(16, ge=1, le=1000)
    steps: int = Field(6, ge=1)
    # From Dorigo and Gambardella:
    beta: float = Field(2, ge=0, le=20)
    q0: float = Field(0.9, ge=0, le=1)
    evaporation: float = Field(0.1, ge=0, le=1)
    candidates: int = Field(15, ge=1, le=64)
    # Cooperation:
    blend: float = Field(0.5, ge=0, le=1)  # the shared pheromone's weight; 0 shares none
    reinforcement: float = Field(1, ge=0)  # scales the shared pheromone on the elites' arcs


class AntLns(LocalSearch):
    settings_type = AntLnsSettings

    def __init__(self, problem: Problem, settings: AntLnsSettings, seed: int) -> None:
        super().__init__(problem, settings, seed)
        data = self.data
        self.colony = new_colony(data, settings.candidates, settings.beta)
        tour = np.insert(data.stops, 0, data.depot)
        # τ0 is 1 / (n × a nearest neighbour tour's length). So in units of τ0, the usual deposit
        # of 1 / length is `deposit` / length.
        self.deposit = len(tour) * nearest_tour(data, self.rng, new_top_k(1), tour)
        self.shared: Pheromone | None = None
        self.colonies, self.blends = 0, 0

    def start(self) -> Iterator[None]:
        is_improving = self.iterations and self.idle < self.settings.no_improvement
        # Elites are adopted no more often than the ants start anew.
        if is_improving or (self.adopted < self.colonies and self.adopt_elite()):
            yield from self.perturb()
        else:
            yield from self.ant_tour()
            self.load(())
            split(self.data, self.solution, self.colony.best)
            self.idle, self.colonies = 0, self.colonies + 1

    def perturb(self) -> Iterator[None]:
        destroy_routes(self.data, self.solution, self.rng, self.settings.destroyed)
        yield from nearest_neighbour(self)

    def ant_tour(self) -> Iterator[None]:
        """Blend in the shared pheromone, and let the ants leave a short tour in `colony.best`."""
        data, colony, settings, length = self.data, self.colony, self.settings, math.inf
        if self.shared:
            colony.pheromone[:] += settings.blend * (self.shared.levels - colony.pheromone)
            self.shared, self.blends = None, self.blends + 1
        for _ in range(settings.ant_repetitions):
            for _ in range(settings.steps):
                rules = settings.ants, float(settings.q0), float(settings.evaporation)
                length = send_ants(data, colony, self.rng, *rules, length)
                yield
            level = self.deposit / length if length else 1.0
            reward_best(data, colony, float(settings.evaporation), level)

    def report(self) -> Report:
        own = {"colonies": self.colonies, "blends": self.blends}
        return Report(self.best, statistics={**super().report().statistics, **own})

    def offer(self) -> Messages:
        if not self.settings.blend:
            return super().offer()
        levels = self.colony.pheromone.astype(np.float32)
        ends = self.data.neighbours[:, : levels.shape[1]].astype(np.uint16)
        trail = OfferedPheromone(levels, ends, self.settings.reinforcement * len(levels))
        return {**super().offer(), "trail": trail}

    def receive(self, messages: Messages) -> None:
        super().receive(messages)
        self.shared = messages.get("trail", self.shared)

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        merged = LocalSearch.merge(pool, offer)
        if "trail" not in offer:
            return merged
        pooled = pool.get("trail", offer["trail"])
        return {**merged, "trail": blend_pheromones(pooled, offer["trail"], merged["elites"])}
