"""Our cooperative variant of aLNS, in which trails that were learnt from plans guide the repairs.

Each iteration destroys some routes of the current plan, lets an ant rebuild them, and improves the
result by local search. The ant follows either the worker's own trail or that of another worker.
"""

import math
from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.papers.base import CHEAPER, DescentSettings, SharingSettings
from rctvrp.algorithms.papers.pheromone import Colony
from rctvrp.algorithms.protocol import Messages
from rctvrp.kernels.baselines.perturb import destroy_neighbouring_routes

LOOSELY = 0.02, 0.5  # the floor and q0 of an ant that often leaves its trail
WARMING = 5  # idle iterations per stop, after which the temperature is at its highest


class CoopSettings(SharingSettings, DescentSettings):
    share: Literal["none", "elites", "pheromones", "both"] = "both"
    isolation: float = Field(0.7, ge=0, le=1)
    routes: int = Field(6, ge=2, le=1000)  # the most neighbouring routes that are rebuilt
    follow: float = Field(0.25, ge=0, le=1)  # the share of repairs that keep to a foreign trail
    temperature: float = Field(0.5, ge=0)  # the highest, as a multiple of the cost per stop


class CoopAntLns(Colony):
    settings_type = CoopSettings
    current: Elite | None = None  # the plan from which the next iteration starts

    def iterate(self) -> Iterator[None]:
        yield from super().iterate()
        cost, to_beat = self.cost(), self.current.cost * CHEAPER if self.current else math.inf
        if cost < to_beat - self.temperature() * math.log(1 - self.draws.random()):
            self.current = Elite(cost, self.paths())

    def temperature(self) -> float:
        """Give the temperature, which rises while the search stagnates and is 0 at its end."""
        stops = len(self.data.stops)
        level = min(self.idle / stops / WARMING, 1) * (1 - self.budget.progress)
        return (
            level * self.settings.temperature * self.current.cost / stops if self.current else 0.0
        )

    def resume_from_adopted(self) -> Iterator[None]:
        yield from super().resume_from_adopted()
        self.current = self.best

    def diversify(self) -> Iterator[None]:
        if not self.current:
            self.load(())
            self.repair(self.trail, *LOOSELY)
            return
        self.load_local_optimum(self.current)
        if not self.follow_foreign_trail(self.settings.follow):
            routes = self.draws.randint(2, self.settings.routes)
            destroy_neighbouring_routes(self.data, self.solution, self.rng, routes)
            trails = [self.trail, *(offer.trail for offer in self.foreign)]
            self.repair(self.draws.choice(trails), *LOOSELY)
        yield from ()

    def offer(self) -> Messages:
        elites = super().offer() if self.settings.share in ("elites", "both") else {}
        trails = self.offer_trail() if self.settings.share in ("pheromones", "both") else {}
        return {**elites, **trails}
