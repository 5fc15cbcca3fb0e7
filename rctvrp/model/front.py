"""Pareto fronts: plans of which none is both as cheap and as safe as another."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from rctvrp.model.arrays import Integers
from rctvrp.model.errors import notify
from rctvrp.model.plan import Plan, Route
from rctvrp.model.preferences import Preferences
from rctvrp.model.problem import TOLERANCE, Problem


@dataclass(frozen=True)
class Point:
    """One checked plan of a front.

    It has the `plan` with its `cost`, `max_risk` (of a route), `peak_cash` (on board) and number of
    `vehicles`. It carries these itself, so it can be exported without the problem.
    """

    _document: dict[str, Any]  # the plan in the form of `plan.json`
    _solution: str  # the plan in the form of `plan.sol`
    _itinerary: str | None = None  # as JSON, if the problem has vehicle days or is from a sheet

    @property
    def cost(self) -> float:
        return self._document["cost"]

    @property
    def max_risk(self) -> float:
        return self._document["max_risk"]

    @property
    def peak_cash(self) -> float:
        return max((route["peak_cash"] for route in self._document["routes"]), default=0.0)

    @property
    def vehicles(self) -> int:
        return self._document["vehicles"]

    @property
    def is_of_a_day(self) -> bool:
        """Say whether it has an itinerary, and so has crew sheets and is written privately."""
        return self._itinerary is not None

    @cached_property
    def plan(self) -> Plan:
        routes = (
            Route(route["stops"], route["start_depot"], route["end_depot"], route.get("vehicle"))
            for route in self._document["routes"]
        )
        return Plan(tuple(routes))

    def to_dict(self) -> dict[str, Any]:
        return dict(self._document)

    def to_sol(self) -> str:
        return self._solution

    def __repr__(self) -> str:
        return f"<Point: cost {self.cost:.12g}, risk {self.max_risk:.12g}>"


@dataclass(frozen=True)
class Front:
    """The trade-off between cost and risk: plans of which none beats another in both.

    `points` has the plans, and `chosen` is the index of the one that suits the `preferences` best.
    `with_weights` and `with_preferences` choose again without a new search.
    """

    points: tuple[Point, ...]  # from the cheapest to the safest
    preferences: Preferences

    @cached_property
    def net_flows(self) -> tuple[float, ...]:
        """Give each point's PROMETHEE II score. The higher it is, the more it is preferred."""
        figures = [(point.cost, point.max_risk) for point in self.points]
        return tuple(self.preferences.net_flows(figures).tolist())

    @cached_property
    def chosen(self) -> int | None:
        """Give the index of the point with the highest net flow, and of equal ones the safest."""
        ranks = [(round(flow, 12), index) for index, flow in enumerate(self.net_flows)]
        return max(ranks)[1] if ranks else None

    def with_weights(self, cost: float, risk: float, *, scaled: bool | None = None) -> Self:
        """Give the same plans with other weights, so that another may be chosen."""
        scaled = self.preferences.scaled if scaled is None else scaled
        return self.with_preferences(weights=(cost, risk), scaled=scaled)

    def with_preferences(self, **changes: Any) -> Self:
        """Give the same plans, with these fields of the `Preferences` changed."""
        return replace(self, preferences=replace(self.preferences, **changes))

    def to_dict(self) -> dict[str, Any]:
        points = zip(self.points, self.net_flows, strict=True)
        return {
            "front": [point.to_dict() | {"net_flow": flow} for point, flow in points],
            "chosen": self.chosen,
            **self.preferences.to_dict(),
        }


def as_front(problem: Problem, **preferences: Any) -> Problem:
    """Give the problem with its largest risk as a second objective, instead of a threshold.

    The keywords change fields of its `Preferences`.
    """
    if problem.preferences is None and problem.risk_threshold is not None:
        notify(f"{problem.name}: a front covers every threshold, so the instance's own is ignored")
        preferences["own_threshold"] = problem.risk_threshold
        problem = problem.replace(risk_threshold=None)
    return problem.replace(preferences=replace(problem.preferences or Preferences(), **preferences))


def non_dominated(figures: ArrayLike, max_size: int | None = None) -> Integers:
    """Give the indices of the (cost, risk) rows that no other dominates, the cheapest first.

    Figures within the tolerance count as equal. Beyond `max_size`, the rows that add the least area
    to the front are left out.
    """
    figures = np.asarray(figures, float).reshape(-1, 2)
    order = np.lexsort(figures.T[::-1])
    risks = figures[order, 1]
    order = order[risks * (1 + TOLERANCE) < np.minimum.accumulate(np.append(np.inf, risks[:-1]))]
    costs = figures[order, 0]
    order = order[costs * (1 + TOLERANCE) < np.append(costs[1:], np.inf)]
    while max_size is not None and len(order) > max_size:
        costs, risks = figures[order].T
        areas = (1 - costs[1:-1] / costs[2:]) * (1 - risks[1:-1] / risks[:-2])
        order = np.delete(order, 1 + areas.argmin())
    return order
