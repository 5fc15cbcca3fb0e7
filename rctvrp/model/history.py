"""Earlier plans, from which today's must differ so that a robber cannot foresee it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple, Self

from rctvrp.model.arrays import amount_or_none
from rctvrp.model.errors import InputError
from rctvrp.model.stated_plan import StatedPlan
from rctvrp.model.windows import Window

Edge = tuple[str, str]  # two stops that follow each other, in the order of their ids

MAX_PLANS = 60  # the kernels keep a bit for each


class EarlierPlan(NamedTuple):
    """What a watcher has seen of a plan."""

    times: dict[str, Window]  # by stop: its arrival and its start of service
    edges: frozenset[Edge]
    name: str = ""

    @classmethod
    def of(cls, plan: StatedPlan, name: str = "") -> Self:
        times = {stop: own for route in plan.routes for stop, own in route.times.items()}
        return cls(times, frozenset(edges_of(route.stops for route in plan.routes)), name)


def edges_of(routes: Iterable[Iterable[str]]) -> list[Edge]:
    return [(min(pair), max(pair)) for stops in routes for pair in pairwise(stops)]


@dataclass(frozen=True)
class History:
    """Earlier plans, and how much a new one must differ. Pass it as `Problem(history=...)`.

    Each of the `plans` may be given as a `Result` or a `Verdict`. No stop is reached or served
    within `spread` of its times in any of them; `spreads` overrides that for single stops. At most
    the share `max_overlap` of the edges between stops is in any one of them.
    """

    plans: tuple[EarlierPlan, ...] = ()
    spread: float | None = None
    max_overlap: float | None = None
    spreads: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        vars(self).update(
            plans=tuple(_as_earlier(plan, number) for number, plan in enumerate(self.plans, 1)),
            spread=amount_or_none(self.spread, "spread"),
            max_overlap=amount_or_none(self.max_overlap, "largest overlap"),
            spreads={str(s): amount_or_none(x, "spread") or 0.0 for s, x in self.spreads.items()},
        )
        if (self.max_overlap or 0) > 1:
            raise InputError(
                f"the largest overlap is a share from 0 to 1, not {self.max_overlap:g}"
            )
        if len(self.plans) > MAX_PLANS:
            raise InputError(
                f"a history of {len(self.plans)} plans is over the limit of {MAX_PLANS}"
            )
        for plan in self.plans if self.has_spread else ():
            if not plan.times and plan.edges:
                advice = (
                    "give a plan that was made with hours or --spread, or use only --max-overlap"
                )
                raise InputError(
                    f"{plan.name} states no times, so a spread cannot be kept from it: {advice}"
                )

    @property
    def has_rule(self) -> bool:
        return bool(self.spread or self.spreads) or self.max_overlap is not None

    @property
    def has_spread(self) -> bool:
        return bool(self.plans and (self.spread or any(self.spreads.values())))

    @property
    def limits_overlap(self) -> bool:
        return bool(self.plans) and self.max_overlap not in (None, 1)

    def spread_of(self, stop: str) -> float:
        return self.spreads.get(stop, self.spread or 0.0)

    def times_of(self, stop: str) -> list[Window]:
        return sorted(plan.times[stop] for plan in self.plans if stop in plan.times)


def _as_earlier(plan: Any, number: int) -> EarlierPlan:
    if isinstance(plan, EarlierPlan):
        return plan
    if not hasattr(plan, "to_dict"):
        raise InputError(f"history: expected a Result or a Verdict, not {type(plan).__name__}")
    return EarlierPlan.of(StatedPlan.model_validate(plan.to_dict()), f"earlier plan {number}")
