"""The independent check. It drives each route arc by arc, and shares no code with the kernels."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

from rctvrp.model.days import Days
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.timetable import Timetable, draw_up, first_missed_window
from rctvrp.model.vehicles import as_job, day_faults, share_out


@dataclass(frozen=True)
class Violation:
    kind: str
    message: str
    route: int | None = None  # counted from 1
    stop: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, "message": self.message, "route": self.route, "stop": self.stop}


@dataclass(frozen=True)
class Trip:
    """The figures of one route. The tuples have an entry for each place, both depots included."""

    distances: tuple[float, ...]  # driven so far, on arrival
    risks: tuple[float, ...]  # run so far, on arrival
    on_board: tuple[float, ...]  # cash on leaving; at the last depot, what is handed in
    times: tuple[float, ...]  # travel and service since departure, on arrival
    timetable: Timetable | None = None  # from `check`, for a problem in which time matters

    @property
    def length(self) -> float:
        return self.distances[-1]

    @property
    def risk(self) -> float:
        return self.risks[-1]

    @property
    def peak_cash(self) -> float:
        return max(self.on_board)

    @property
    def duration(self) -> float:
        return self.times[-1]


@dataclass(frozen=True)
class Verdict:
    plan: Plan
    trips: tuple[Trip, ...]  # one for each of the plan's routes
    cost: float
    violations: tuple[Violation, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def max_risk(self) -> float:
        return max((trip.risk for trip in self.trips), default=0.0)

    @property
    def vehicles(self) -> int:
        """A route that names none has its own."""
        routes = [route for route in self.plan.routes if route.stops]
        return len({route.vehicle or index for index, route in enumerate(routes)})

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": "feasible" if self.feasible else "infeasible",
            "cost": self.cost,
            "max_risk": self.max_risk,
            "vehicles": self.vehicles,
            "routes": [
                {
                    "stops": list(route.stops),
                    "start_depot": route.start_depot,
                    "end_depot": route.end_depot,
                    "length": trip.length,
                    "risk": trip.risk,
                    "peak_cash": trip.peak_cash,
                }
                | ({} if trip.timetable is None else trip.timetable.to_dict())
                | ({} if route.vehicle is None else {"vehicle": route.vehicle})
                for route, trip in zip(self.plan.routes, self.trips, strict=True)
            ],
            "violations": [violation.to_dict() for violation in self.violations],
        }


def check(problem: Problem, plan: Plan) -> Verdict:
    """Score anybody's plan, and list every rule that it breaks."""
    trips, violations = [], list(_plan_violations(problem, plan))
    for number, route in enumerate(plan.routes, 1):
        path = known_path(problem, route)
        trip = drive(problem, path)
        if (problem.is_timed or problem.days) and len(path) == len(route.stops) + 2:
            trip = replace(trip, timetable=draw_up(problem, path, trip.times))
        trips.append(trip)
        violations += route_violations(problem, path, trip, number)
    cost = math.fsum(trip_cost(problem, trip) for trip in trips)
    verdict = Verdict(plan, tuple(trips), cost, tuple(violations))
    return _with_days(problem, problem.days, verdict) if problem.days else verdict


def _with_days(problem: Problem, days: Days, verdict: Verdict) -> Verdict:
    """Each route with a vehicle, and with the times that its vehicle's day gives it."""
    routes, trips, violations = [*verdict.plan.routes], [*verdict.trips], [*verdict.violations]
    jobs = {
        index: as_job(route.start_depot, trip.timetable)
        for index, (route, trip) in enumerate(zip(routes, trips, strict=True))
        if trip.timetable
    }
    vehicles = share_out(problem, jobs, [route.vehicle for route in routes])
    for vehicle, indices in vehicles.items():
        day = [jobs[index] for index in indices]
        for index, departure in zip(indices, days.departures(day), strict=True):
            routes[index] = replace(routes[index], vehicle=vehicle)
            path, trip = known_path(problem, routes[index]), trips[index]
            trips[index] = replace(trip, timetable=draw_up(problem, path, trip.times, departure))
        for kind, cause, position in day_faults(problem, day):
            number = indices[position] + 1
            violations.append(Violation(kind, f"route {number}: {cause}", number))
    if len(vehicles) > (days.max_vehicles or math.inf):
        message = f"{len(vehicles)} vehicles are more than the limit of {days.max_vehicles}"
        violations.append(Violation("fleet", message))
    plan = replace(verdict.plan, routes=tuple(routes))
    return Verdict(plan, tuple(trips), verdict.cost, tuple(violations))


def known_path(problem: Problem, route: Route) -> list[int]:
    """The route's rows, without ids that the problem lacks. A route with no stops stays home."""
    if not route.stops and route.start_depot == route.end_depot:
        return []
    places = (route.start_depot, *route.stops, route.end_depot)
    return [problem.rows[place] for place in places if place in problem.rows]


def drive(problem: Problem, path: Sequence[int]) -> Trip:
    # What is still to be delivered is summed from the end, so it falls to exactly zero.
    to_deliver = [*accumulate(map(problem.deliveries.item, path[:0:-1]), initial=0.0)][::-1]
    collected = accumulate(map(problem.cash.item, path))
    on_board = [a + b for a, b in zip(collected, to_deliver, strict=False)] or [0.0]
    distance, exposure = problem.distances.item, problem.arc_exposures.item
    travel, service = problem.arc_times.item, problem.service.item
    distances, risks, times = [0.0], [0.0], [0.0]
    for cash, (here, there) in zip(on_board, pairwise(path), strict=False):
        distances.append(distances[-1] + distance(here, there))
        risks.append(risks[-1] + cash * exposure(here, there))
        times.append(times[-1] + service(here) + travel(here, there))
    return Trip(tuple(distances), tuple(risks), tuple(on_board), tuple(times))


def trip_cost(problem: Problem, trip: Trip) -> float:
    return trip.length if problem.objective == "distance" else sum(trip.times[1:-1])


def route_violations(
    problem: Problem, path: Sequence[int], trip: Trip, number: int = 1
) -> Iterator[Violation]:
    waits = problem.waiting and problem.max_day is not None and path
    span = draw_up(problem, path, trip.times).duration if waits else trip.duration
    for kind, figure, value, limit in (
        ("risk", "risk", trip.risk, problem.risk_threshold),
        ("capacity", "cash on board", trip.peak_cash, problem.capacity),
        ("duration", "duration", trip.duration, problem.max_route_duration),
        ("shift", "time away", span, problem.max_day),
    ):
        if exceeds(value, limit):
            message = f"route {number}: {figure} {value:.12g} is over the limit of {limit:.12g}"
            yield Violation(kind, message, number)
    if problem.forbidden is not None:
        for here, there in pairwise(path):
            if problem.forbidden[here, there]:
                start, end = problem.ids[here], problem.ids[there]
                message = f"route {number}: the arc from {start} to {end} is forbidden"
                yield Violation("forbidden-arc", message, number, end)
    if (missed := first_missed_window(problem, path)) is not None:
        message = f"route {number}: no departure time keeps the windows up to {missed}"
        yield Violation("window", message, number, missed)


def _plan_violations(problem: Problem, plan: Plan) -> Iterator[Violation]:
    yield from _depot_violations(problem, plan)
    visits = defaultdict(list)
    for number, route in enumerate(plan.routes, 1):
        for stop in route.stops:
            visits[stop].append(number)
            if stop not in problem.rows or stop in problem.depots:
                message = f"route {number}: {stop} is not a stop of this problem"
                yield Violation("unknown-stop", message, number, stop)
    for stop in (problem.ids[row] for row in problem.stop_rows):
        if not visits[stop]:
            yield Violation("missing-stop", f"stop {stop} is not visited", stop=stop)
        elif len(visits[stop]) > 1:
            routes = ", ".join(map(str, visits[stop]))
            message = f"stop {stop} is visited more than once (routes {routes})"
            yield Violation("repeated-stop", message, visits[stop][1], stop)
    used = sum(1 for route in plan.routes if route.stops)
    if problem.max_routes is not None and used > problem.max_routes:
        yield Violation("fleet", f"{used} routes are more than the limit of {problem.max_routes}")


def _depot_violations(problem: Problem, plan: Plan) -> Iterator[Violation]:
    here = problem.chain_start
    for number, route in enumerate(plan.routes, 1):
        start, end = route.start_depot, route.end_depot
        for depot in dict.fromkeys((start, end)):
            if depot not in problem.depots:
                yield Violation("depot", f"route {number}: {depot} is not a depot", number, depot)
        if not problem.is_chained:
            if start != end:
                yield Violation("depot", f"route {number} does not return to its own depot", number)
        elif start != here:
            message = f"route {number} starts at {start}, but the vehicle is at {here}"
            yield Violation("chain", message, number, start)
        elif start != end and not route.stops:
            yield Violation("chain", f"route {number} changes depots without a stop", number)
        here = end
