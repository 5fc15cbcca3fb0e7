"""The population of `hybrid`, in three subpopulations by the number of routes.

One has the plans with fewer routes than the best plan, one those with as many, and one those with
more. A plan with a route less is packed tightly, so it starts out dearer and improves slowly. In a
single population it would be crowded out before it could win.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from rctvrp.algorithms.elites import Elite, merge_elites
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.partition_crossover import can_partition_crossover, partition_crossover
from rctvrp.algorithms.sharing import SharingCounts
from rctvrp.model.arrays import Floats
from rctvrp.model.problem import Problem

FEWER, AS_MANY, MORE = -1, 0, 1
MAX_COST = 1.02  # of a member, as a multiple of the best member's cost
MIN_DIVERSITY = 0.01
SAME_SUBPOPULATION_RATE = 0.3  # how often the second parent must be from that of the first


class Population:
    def __init__(self, problem: Problem, settings: HybridSettings, max_routes: int) -> None:
        self.settings, self.max_routes = settings, max_routes
        self.can_combine = can_partition_crossover(problem)
        self.elites: tuple[Elite, ...] = ()  # the members, cheapest first
        self.diversity = settings.spacing  # the least broken pairs distance in a subpopulation
        self.best: Elite | None = None  # that this worker has found itself
        self.migrants: set[Elite] = set()  # the members that came from other workers
        self.sharing = SharingCounts[Elite]()

    def keep_if_best(self, plan: Elite | None, margin: float = 0.0) -> None:
        if plan and plan.beats(self.best, margin):
            self.best = plan

    def add(self, plans: list[Elite]) -> None:
        self.elites = select_survivors(self.elites, plans, self.settings.pool, self.diversity)

    def admit(self, migrants: Iterable[Elite], progress: float, distance: Floats) -> None:
        """Add other workers' plans, once the isolation has ended or if there is no member yet.

        Another worker may have improved one part of a plan while this one improved another, so each
        is first combined with the member that is most like it.
        """
        plans = [plan for plan in migrants if plan not in self.elites]
        self.sharing.take_new(plans)
        if not self.elites:
            self.add(plans)
        elif progress >= self.settings.isolation:
            pairs = [(plan, min(self.elites, key=plan.broken_pairs_distance)) for plan in plans]
            record = min(plan.rank for plan in (*plans, *self.elites))
            plans = [self.combine(plan, member, distance) for plan, member in pairs]
            self.add(plans)
            self.sharing.improved += self.elites[0].rank < record
        self.sharing.adopted += sum(plan in self.elites for plan in plans)
        self.migrants = self.migrants.union(plans).intersection(self.elites)

    def combine(self, plan: Elite, other: Elite, distance: Floats) -> Elite:
        """Give the better parts of the two plans if that beats both, and else the first plan."""
        offspring = partition_crossover(plan, other, distance) if self.can_combine else plan
        is_better = offspring is not plan and offspring.cost < other.cost * (1 - 1e-12)
        if not is_better or offspring.route_count > self.max_routes:
            return plan
        self.keep_if_best(offspring)
        return offspring

    def lower_diversity(self, progress: float) -> None:
        self.diversity = max(self.settings.spacing * self._time_left(progress), MIN_DIVERSITY)

    def draw_parents(self, rng: np.random.Generator, progress: float) -> tuple[Elite, Elite]:
        """Draw two members. As the search goes on, the first is drawn from fewer and better ones.

        Plans with fewer routes give half of the first parents, if they are nearly the cheapest.
        """
        elites, margin = self.elites, self.settings.margin * self._time_left(progress)
        best, fewer = elites[0], _subpopulation(FEWER, elites, elites[0])
        has_turn = fewer and fewer[0].cost < (1 + margin) * best.cost and rng.random() < 0.5
        own = fewer if has_turn else _subpopulation(AS_MANY, elites, best)
        candidates = own[: max(2, round(2 * (1 - progress) * len(own)))]
        first = candidates[rng.integers(len(candidates))]
        partners = own if rng.random() < SAME_SUBPOPULATION_RATE else elites
        others = [plan for plan in partners if plan != first] or [first]
        return first, others[rng.integers(len(others))]

    def _time_left(self, progress: float) -> float:
        """Give the fraction of the offspring's time that is left."""
        start = self.settings.founding
        return (1 - progress) / (1 - start) if progress > start else 1.0


def select_survivors(
    elites: Sequence[Elite], offered: Sequence[Elite], size: int, diversity: float
) -> tuple[Elite, ...]:
    """Give the best plans of each subpopulation that differ enough, cheapest first.

    Plans with more vehicles than the best, or fewer stops, do not survive where those count.
    """
    if not (best := min((*elites, *offered), key=lambda plan: plan.rank, default=None)):
        return ()
    kept: list[Elite] = []
    for kind in (FEWER, AS_MANY, MORE):
        old, new = _subpopulation(kind, elites, best), _subpopulation(kind, offered, best)
        kept += merge_elites(old, new, size, diversity)
    return tuple(sorted((p for p in kept if p.cost <= MAX_COST * best.cost), key=lambda p: p.cost))


def _subpopulation(kind: int, plans: Iterable[Elite], best: Elite) -> list[Elite]:
    peers = (plan for plan in plans if plan.counts == best.counts)
    return [plan for plan in peers if np.sign(plan.route_count - best.route_count) == kind]
