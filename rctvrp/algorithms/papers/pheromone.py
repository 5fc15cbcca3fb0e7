"""Trails: the pheromone matrices that workers learn from their plans and send to each other.

A trail's pheromone on an arc is the share of a colony's best plans that drive it. The trails of two
colonies are never averaged, since their mean mixes arcs of plans that do not fit together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rctvrp.algorithms.elites import POOL_SIZE, Elite, merge_elites
from rctvrp.algorithms.papers.base import CHEAPER, LocalSearch
from rctvrp.algorithms.protocol import Messages, Report
from rctvrp.algorithms.sharing import SharingCounts
from rctvrp.kernels.baselines.trails import Ant, Trail, destroy_along, repair_by_ant
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.model.problem import Problem

NEAREST = 3  # an arc's appeal is relative to the mean distance of so many neighbours
CLOSELY = 0.002, 0.9  # the floor and q0 of an ant that keeps to another colony's trail
MEMORY = 4  # the local optima from which a trail is learnt
FEW_ROUTES = 4  # the most that are rebuilt by another colony's trail, early in the search


@dataclass(frozen=True, order=True)
class OfferedTrail:
    """A colony's trail as a message."""

    costs: tuple[float, ...]  # of the plans from which it was learnt, cheapest first
    colony: int  # the worker's seed
    trail: Trail = field(compare=False)


def learn_trail(plans: Sequence[Elite], locations: int) -> Trail:
    """Give the trail on which each arc has the share of the plans that drive it."""
    arcs = [starts.astype(int) * locations + ends for starts, ends in (p.arcs for p in plans)]
    distinct, uses = np.unique(np.concatenate([np.zeros(0, int), *arcs]), return_counts=True)
    offsets = np.searchsorted(distinct, locations * np.arange(locations + 1))
    ends = distinct % locations
    return Trail(offsets.astype(np.uint32), ends.astype(np.uint32), uses / max(len(plans), 1))


def merge_trails(
    pool: Sequence[OfferedTrail], offered: Sequence[OfferedTrail]
) -> tuple[OfferedTrail, ...]:
    """Give the latest trail of each colony, for the colonies with the cheapest plans."""
    latest = {each.colony: each for each in (*pool, *offered)}
    return tuple(sorted(latest.values())[:POOL_SIZE])


class Colony(LocalSearch):
    """A local search that learns a trail from its best local optima, and can follow others'."""

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        super().__init__(problem, settings, seed)
        data, self.seed = self.data, seed
        self.optima: tuple[Elite, ...] = ()  # its best distinct local optima
        self.trail = learn_trail((), len(data.locations))
        self.foreign: list[OfferedTrail] = []
        self.is_following = False  # whether this iteration's repair followed a foreign trail
        self.trail_counts = SharingCounts[OfferedTrail]("trails_")
        lengths = np.take_along_axis(data.distance, data.neighbours[:, :NEAREST], axis=1)
        self.scales = lengths.mean(axis=1)

    def iterate(self) -> Iterator[None]:
        self.is_following = False
        yield from super().iterate()
        self.trail_counts.improved += self.is_following and self.idle == 0
        self.learn()

    def learn(self) -> None:
        """Rebuild the trail if the working solution is among the best local optima, and is new."""
        cost = self.cost()
        if cost >= (self.optima[-1].cost if len(self.optima) == MEMORY else np.inf):
            return
        if all(cost < plan.cost * CHEAPER or plan.cost < cost * CHEAPER for plan in self.optima):
            self.optima = merge_elites(self.optima, [Elite(cost, self.paths())], MEMORY, 0)
            self.trail = learn_trail(self.optima, len(self.data.locations))

    def follow_foreign_trail(self, chance: float) -> bool:
        """With this chance, rebuild some routes by another colony's trail. Say whether it did.

        Early in the search only a few routes are rebuilt, so that the colonies stay different.
        Towards the end it may be all in which the trail differs from the solution.
        """
        if self.foreign and self.draws.random() < chance:
            trail = self.draws.choice(self.foreign).trail
            most = 2 * self.solution.totals[0]["count"] * self.budget.progress**2
            routes = self.draws.randint(2, max(FEW_ROUTES, int(most)))
            if destroy_along(self.data, self.solution, self.rng, trail, routes):
                self.repair(trail, *CLOSELY)
        return self.is_following

    def repair(self, trail: Trail, floor: float, q0: float) -> None:
        """Let an ant route the unrouted stops by this trail."""
        self.is_following = trail is not self.trail
        self.trail_counts.adopted += self.is_following
        ant = Ant(floor, q0, self.scales, np.zeros(len(self.scales)))
        repair_by_ant(self.data, self.solution, self.rng, trail, ant, self.unrouted())

    def report(self) -> Report:
        return Report(self.best, statistics=self.sharing.statistics | self.trail_counts.statistics)

    def offer_trail(self, strength: float = 1.0) -> Messages:
        costs = tuple(plan.cost for plan in self.optima)
        trail = self.trail._replace(levels=strength * self.trail.levels)
        return {"trails": (OfferedTrail(costs, self.seed, trail),) if costs else ()}

    def receive(self, messages: Messages) -> None:
        super().receive(messages)
        if "trails" in messages:
            # Ray's arrays are read-only, and the kernels would be compiled again for those.
            self.foreign = [
                replace(each, trail=Trail(*map(np.array, each.trail)))
                for each in messages["trails"]
                if each.colony != self.seed
            ]
            self.trail_counts.take_new(self.foreign)

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        trails = merge_trails(pool.get("trails", ()), offer.get("trails", ()))
        return {**LocalSearch.merge(pool, offer), "trails": trails}

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        super().prepare(problem)
        search = cls(sample_like(problem), cls.settings_type(), 0)
        search.repair(search.trail, *CLOSELY)
        destroy_along(search.data, search.solution, search.rng, search.trail, 1)
