"""PMOO-ILS's archive: a fixed number of plans, ranked by PROMETHEE II."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from rctvrp.algorithms.elites import Elite, figures_of
from rctvrp.model.arrays import Floats
from rctvrp.model.front import non_dominated
from rctvrp.model.preferences import Preferences
from rctvrp.model.problem import TOLERANCE


class Entry(NamedTuple):
    plan: Elite
    weight: float  # the weight of cost, w1, in the search that found it


@dataclass(frozen=True)
class Archive:
    """Non-dominated plans. It holds its size and preferences, so the coordinator can merge it."""

    size: int
    preferences: Preferences
    entries: tuple[Entry, ...] = ()  # by falling net flow

    @property
    def plans(self) -> list[Elite]:
        return [entry.plan for entry in self.entries]

    @property
    def net_flows(self) -> Floats:
        return self.preferences.net_flows(figures_of(self.plans))

    def add(self, entries: Iterable[Entry]) -> Self:
        """Give the archive with these entries added, except for copies and dominated plans.

        While there are too many, the one that ranks last is dropped, and the rest are ranked again.
        """
        every = (*self.entries, *entries)
        kept = non_dominated(figures_of(entry.plan for entry in every)).tolist()
        archive = replace(self, entries=tuple(every[index] for index in kept))
        while len((archive := archive._ranked()).entries) > self.size:
            archive = replace(archive, entries=archive.entries[:-1])
        return archive

    def next_weight(self) -> float | None:
        """Give the next weight of cost by equation (21), or None if all net flows are zero.

        Net flows can be negative, so the weight is clipped to between 0 and 1.
        """
        flows = self.net_flows[:-1]
        if flows.sum() <= TOLERANCE:
            return None
        weights = [entry.weight for entry in self.entries[:-1]]
        return float(np.clip(flows @ weights / flows.sum(), 0, 1))

    def _ranked(self) -> Self:
        order = np.argsort(-self.net_flows, kind="stable").tolist()
        return replace(self, entries=tuple(self.entries[index] for index in order))
