"""The check of a whole plan: its routes, the stops that they serve, and the vehicles' days."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rctvrp.model.check.routes import (
    RouteStats,
    Violation,
    describe_missed_windows,
    evaluate_route,
    known_path,
    objective_of,
    route_violations,
)
from rctvrp.model.check.timetable import make_timetable
from rctvrp.model.check.vehicles import Assignment, assign_vehicles, day_faults, timing_of
from rctvrp.model.days import Days
from rctvrp.model.daytime import daytime
from rctvrp.model.errors import notify
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.words import some_of


@dataclass(frozen=True)
class Verdict:
    """The outcome of `check`: a plan's cost and figures, and every rule that it breaks.

    The plan is `feasible` if it has no `violations`. `trips` has each route's length, risk, cash on
    board and times. With vehicle days, `plan` has a vehicle for each route, and lists each
    vehicle's routes in driving order.
    """

    plan: Plan
    trips: tuple[RouteStats, ...]  # one for each of the plan's routes
    cost: float
    violations: tuple[Violation, ...]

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
        return {
            "status": "feasible" if self.feasible else "infeasible",
            "cost": self.cost,
            "max_risk": self.max_risk,
            "vehicles": self.vehicles,
            "routes": list(map(_route_dict, self.plan.routes, self.trips)),
            "violations": [violation.to_dict() for violation in self.violations],
        }


def _route_dict(route: Route, stats: RouteStats) -> dict[str, Any]:
    path = {"stops": [*route.stops], "start_depot": route.start_depot, "end_depot": route.end_depot}
    figures = {"length": stats.length, "risk": stats.risk, "peak_cash": stats.peak_cash}
    times = {} if stats.timetable is None else stats.timetable.to_dict()
    vehicle = {} if route.vehicle is None else {"vehicle": route.vehicle}
    return {**path, **figures, **times, **vehicle}


def check(problem: Problem, plan: Plan) -> Verdict:
    """Evaluate any plan for the problem, and list every rule that it breaks."""
    names = _names(plan)
    trips, violations = [], list(_plan_violations(problem, plan, names))
    for number, (route, name) in enumerate(zip(plan.routes, names, strict=True), 1):
        path = known_path(problem, route)
        stats = evaluate_route(problem, path)
        if (problem.is_timed or problem.days) and len(path) == len(route.stops) + 2:
            stats = replace(stats, timetable=make_timetable(problem, path, stats.times))
        trips.append(stats)
        violations += route_violations(problem, path, stats, number, name)
    cost = math.fsum(objective_of(problem, stats) for stats in trips)
    verdict = Verdict(plan, tuple(trips), cost, tuple(violations))
    has_vehicles = any(route.vehicle is not None for route in plan.routes)
    if problem.days or daytime(problem) or (has_vehicles and not problem.is_chained):
        return _with_days(problem, verdict, names)
    return verdict


def _names(plan: Plan) -> list[str]:
    """Give what messages call each route: its number, and the user's own names for it."""
    names, trips = [], Counter[str | None]()
    for number, route in enumerate(plan.routes, 1):
        trips[route.vehicle] += 1
        own = route.label
        if route.vehicle is not None:
            vehicle = f"vehicle {route.vehicle}" if route.vehicle.isdigit() else route.vehicle
            own = f"{vehicle}, {own or f'trip {trips[route.vehicle]}'}"
        name = f"route {number}"
        names.append(name if own in (None, name) else f"{name} ({own})")
    return names


def _with_days(problem: Problem, verdict: Verdict, names: Sequence[str]) -> Verdict:
    """Check each vehicle's day, and give its routes the times that the day has for them."""
    routes, trips, violations = [*verdict.plan.routes], [*verdict.trips], [*verdict.violations]
    paths = [known_path(problem, route) for route in routes]
    timings = {}
    for index, (route, path, stats) in enumerate(zip(routes, paths, trips, strict=True)):
        if len(path) == len(route.stops) + 2:  # the route is driven, and all its ids are known
            own = stats.timetable or make_timetable(problem, path, stats.times)
            timings[index] = timing_of(route.start_depot, own)
    days = assign_vehicles(problem, timings, [route.vehicle for route in routes])
    rules, (start, _) = problem.days or Days(), daytime(problem) or (0, 0)
    for vehicle, indices in days.items():
        day = [timings[index] for index in indices]
        for index, departure in zip(indices, rules.departures(day, start), strict=True):
            if problem.days:
                routes[index] = replace(routes[index], vehicle=vehicle)
            if trips[index].timetable:
                times = make_timetable(problem, paths[index], trips[index].times, departure)
                trips[index] = replace(trips[index], timetable=times)
        for kind, cause, position in day_faults(problem, day):
            index = indices[position]
            violations.append(Violation(kind, f"{names[index]}: {cause}", index + 1))
            timetable = trips[index].timetable
            if kind == "vehicle" and timetable and timetable.departure_interval:
                for stop, delay in describe_missed_windows(problem, paths[index], timetable):
                    violations.append(Violation(kind, f"{names[index]}: {delay}", index + 1, stop))
    if len(days) > (problem.max_vehicles or math.inf):
        message = f"{len(days)} vehicles are more than the limit of {problem.max_vehicles}"
        violations.append(Violation("fleet", message))
    plan = replace(verdict.plan, routes=tuple(routes))
    return _in_driving_order(Verdict(plan, tuple(trips), verdict.cost, tuple(violations)), days)


def _in_driving_order(verdict: Verdict, days: Assignment) -> Verdict:
    """Reorder the routes so that each vehicle's are listed in the order that it drives them."""
    moves = {new: old for day in days.values() for new, old in zip(sorted(day), day, strict=True)}
    order = [moves.get(index, index) for index in range(len(verdict.trips))]
    numbers: dict[int | None, int] = {old + 1: new + 1 for new, old in enumerate(order)}
    plan = replace(verdict.plan, routes=tuple(verdict.plan.routes[index] for index in order))
    violations = tuple(replace(each, route=numbers.get(each.route)) for each in verdict.violations)
    return Verdict(plan, tuple(verdict.trips[index] for index in order), verdict.cost, violations)


def tell_of_late_service(problem: Problem, verdict: Verdict) -> None:
    """Warn a planner of service that ends after closing, as windows bound only its start."""
    if problem.sheet_info is None or problem.windows is None:
        return
    late = []
    for route, stats in zip(verdict.plan.routes, verdict.trips, strict=True):
        starts = stats.timetable.service_starts[1:] if stats.timetable else ()
        for stop, start in zip(route.stops, starts, strict=False):
            row = problem.rows[stop]
            end, closes = start + problem.service[row], problem.windows[row, 1]
            if not exceeds(start, closes) and exceeds(end, closes):
                late.append(f"{stop} (until {problem.tell_time(end)})")
    if late:
        notify(f"service starts in time, but ends after closing, at {some_of(late)}")


def _plan_violations(problem: Problem, plan: Plan, names: Sequence[str]) -> Iterator[Violation]:
    """Give the violations that concern depots, the stops served and the number of routes."""
    yield from _depot_violations(problem, plan, names)
    visits = defaultdict(list)
    for number, route in enumerate(plan.routes, 1):
        for stop in route.stops:
            visits[stop].append(number)
            if stop not in problem.rows or stop in problem.depots:
                message = f"{names[number - 1]}: {stop} is not a stop of this problem"
                yield Violation("unknown-stop", message, number, stop)
    for stop in (problem.ids[row] for row in problem.stop_rows):
        if not visits[stop]:
            yield Violation("missing-stop", f"stop {stop} is not visited", stop=stop)
        elif len(visits[stop]) > 1:
            routes = " and ".join(names[number - 1] for number in visits[stop])
            message = f"stop {stop} is visited more than once, by {routes}"
            yield Violation("repeated-stop", message, visits[stop][1], stop)
    used = sum(1 for route in plan.routes if route.stops)
    if problem.max_routes is not None and used > problem.max_routes:
        yield Violation("fleet", f"{used} routes are more than the limit of {problem.max_routes}")


def _depot_violations(problem: Problem, plan: Plan, names: Sequence[str]) -> Iterator[Violation]:
    here = problem.chain_start
    for number, (route, name) in enumerate(zip(plan.routes, names, strict=True), 1):
        start, end = route.start_depot, route.end_depot
        for depot in dict.fromkeys((start, end)):
            if depot not in problem.depots:
                yield Violation("depot", f"{name}: {depot} is not a depot", number, depot)
        if not problem.is_chained:
            if start != end:
                yield Violation("depot", f"{name} does not return to its own depot", number)
        elif start != here:
            message = f"{name} starts at {start}, but the vehicle is at {here}"
            yield Violation("chain", message, number, start)
        elif start != end and not route.stops:
            yield Violation("chain", f"{name} changes depots without a stop", number)
        here = end
