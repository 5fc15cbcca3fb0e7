"""The outcome of a plan's check."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from rctvrp.model.check.objective import Costs
from rctvrp.model.check.routes import RouteStats, Violation
from rctvrp.model.plan import Plan, Route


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
    those that lie between two routes.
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
    unknown: frozenset[str]  # the plan's ids that the problem lacks

    @property
    def rank(self) -> tuple[float, ...]:
        """Give what plans of one problem are compared by. The lower rank is the better."""
        return *self.counts, self.cost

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
        return {**path, **figures, **times, **vehicle}
