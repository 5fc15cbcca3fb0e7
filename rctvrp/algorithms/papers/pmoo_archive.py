"""PMOO-ILS's archive: a fixed number of plans, ranked by PROMETHEE II."""

from collections.abc import Iterable, Sequence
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


def non_dominated_entries(
    entries: Sequence[Entry], max_size: int | None = None
) -> tuple[Entry, ...]:
    kept = non_dominated(figures_of(entry.plan for entry in entries), max_size)
    return tuple(entries[index] for index in kept.tolist())


@dataclass(frozen=True)
class Archive:
    """At most `size` non-dominated plans."""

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
        archive = replace(self, entries=non_dominated_entries((*self.entries, *entries)))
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

    def flow_range(self, earlier: Self) -> tuple[float, float]:
        """Give the best and the worst net flow, when an earlier archive's plans are compared too.

        The flows within one archive add up to zero, so they alone cannot show progress.
        """
        flows = self.preferences.net_flows(figures_of(self.plans + earlier.plans))
        own = flows[: len(self.entries)]
        return float(own.max()), float(own.min())

    def _ranked(self) -> Self:
        order = np.argsort(-self.net_flows, kind="stable").tolist()
        return replace(self, entries=tuple(self.entries[index] for index in order))
