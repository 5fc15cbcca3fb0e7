"""The outcome of a plan's check."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from rctvrp.model.changes import changes_between
from rctvrp.model.check.objective import Costs
from rctvrp.model.check.routes import RouteStats, Violation
from rctvrp.model.history import EarlierPlan
from rctvrp.model.likeness import likeness
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.past import LockedTrip
from rctvrp.model.stated_plan import StatedPlan


class Break(NamedTuple):
    """A crew's break between two of its routes."""

    vehicle: str
    start: float
    end: float


@dataclass(frozen=True)
class Verdict:
    """The outcome of `check`: a plan's cost and figures, and every rule that it breaks.

    The plan is `feasible` if it has no `violations`. `trips` has each route's length, risk, cash on
    board and times. With vehicle days, `plan` has a vehicle for each route, and lists each
    vehicle's routes in driving order. `costs` is the cost in money by its kinds, and `breaks` has
    those that lie between two routes. `past_violations` are the rules that the locked part of a
    re-planned day breaks, or that can no longer be kept. They do not make it infeasible.
    """

    plan: Plan
    trips: tuple[RouteStats, ...]  # one for each of the plan's routes
    cost: float
    violations: tuple[Violation, ...]
    costs: Costs
    breaks: tuple[Break, ...]
    counts: tuple[int, ...]  # what the objective puts before the cost
    vehicle_types: tuple[str | None, ...]  # with a fleet, one for each of the plan's routes
    working_time: float  # of all vehicles, each from its first departure to its last return
    problem: Problem = field(compare=False, repr=False)  # with any actual amounts of the plan
    past_violations: tuple[Violation, ...] = ()

    @cached_property
    def unknown(self) -> frozenset[str]:
        """Give the plan's ids that the problem lacks."""
        return frozenset(s for r in self.plan.routes for s in r.stops if s not in self.problem.rows)

    @cached_property
    def search_cost(self) -> float:
        """Give the cost with that of the stops that change vehicle, which only a search counts."""
        if not ((past := self.problem.past) and past.change_cost):
            return self.cost
        moved = sum(
            past.homes.get(s, r.vehicle) != r.vehicle for r in self.plan.routes for s in r.stops
        )
        return self.cost + past.change_cost * moved

    @cached_property
    def locked(self) -> dict[int, LockedTrip]:
        """Give the locked part of each route that has one, by the route's index."""
        days = self.problem.past.days.values() if self.problem.past else ()
        trips = {trip.stops[:1]: trip for day in days for trip in day.trips}
        routes = enumerate(self.plan.routes)
        return {
            index: trips[route.stops[:1]] for index, route in routes if route.stops[:1] in trips
        }

    @property
    def rank(self) -> tuple[float, ...]:
        """Give what plans of one problem are compared by. The lower rank is the better."""
        return *self.counts, self.search_cost

    @property
    def distance(self) -> float:
        return math.fsum(stats.length for stats in self.trips)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def max_risk(self) -> float:
        return max((stats.risk for stats in self.trips), default=0.0)

    @property
    def vehicles(self) -> int:
        """Count the vehicles. A route that names none has one of its own."""
        routes = [route for route in self.plan.routes if route.stops]
        return len({route.vehicle or index for index, route in enumerate(routes)})

    def to_dict(self) -> dict[str, Any]:
        routes = list(map(self._route_dict, self.plan.routes, self.trips))
        for route, vehicle_type in zip(routes, self.vehicle_types, strict=False):
            route["vehicle_type"] = vehicle_type
        for index, route in enumerate(routes if self.problem.past else ()):
            trip = self.locked.get(index)
            route |= {
                "locked": len(trip.stops) if trip else 0,
                "broke_down": bool(trip and trip.broke_down),
            }
            route["undelivered"] = self.trips[index].undelivered
        return {
            "status": "feasible" if self.feasible else "infeasible",
            "cost": self.cost,
            "max_risk": self.max_risk,
            "vehicles": self.vehicles,
            "distance": self.distance,
            "costs": self.costs._asdict(),
            "routes": routes,
            "breaks": [each._asdict() for each in self.breaks],
            "violations": [violation.to_dict() for violation in self.violations],
            **self._against_history(routes),
            **self._against_past(),
        }

    def _against_history(self, routes: list[dict[str, Any]]) -> dict[str, Any]:
        if not (history := self.problem.history):
            return {}
        own = EarlierPlan.of(StatedPlan.model_validate({"routes": routes}))
        found = [likeness(plan, own) for plan in history.plans]
        spreads = zip(self.problem.ids, self.problem.spreads, strict=True)
        return {
            "min_spread": min(
                (e.min_spread for e in found if e.min_spread is not None), default=None
            ),
            "max_overlap": max((each.overlap for each in found), default=None),
            "narrow": [
                stop for stop, spread in spreads if spread.is_narrow and not self._is_locked(stop)
            ],
        }

    def _is_locked(self, stop: str) -> bool:
        return bool(self.problem.past and stop in self.problem.past.stops)

    def _against_past(self) -> dict[str, Any]:
        if not ((past := self.problem.past) and past.planned):
            return {}
        vehicles = {stop: route.vehicle or "" for route in self.plan.routes for stop in route.stops}
        changes = changes_between(past.planned.vehicles_by_stop, vehicles)
        return {
            "past_violations": [violation.to_dict() for violation in self.past_violations],
            "changes": [change.to_dict() for change in changes],
        }

    def _route_dict(self, route: Route, stats: RouteStats) -> dict[str, Any]:
        path = {
            "stops": [*route.stops],
            "start_depot": route.start_depot,
            "end_depot": route.end_depot,
        }
        figures = {"length": stats.length, "risk": stats.risk, "peak_cash": stats.peak_cash}
        times = {} if stats.timetable is None else stats.timetable.to_dict()
        for key in ("arrivals", "service_starts") if times and self.unknown else ():
            known = iter(times[key])
            times[key] = [None if stop in self.unknown else next(known) for stop in route.stops]
        vehicle = {} if route.vehicle is None else {"vehicle": route.vehicle}
        rows = list(map(self.problem.rows.get, route.stops))
        columns = {"cash": self.problem.cash, "deliveries": self.problem.deliveries}
        amounts = {
            key: [None if r is None else own.item(r) for r in rows] for key, own in columns.items()
        }
        return {**path, **figures, **amounts, **times, **vehicle}
