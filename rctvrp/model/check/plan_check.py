"""The check of a whole plan: its routes, the stops that they serve, and the vehicles' days."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rctvrp.model.check.days import DaySchedule, day_faults, schedule_day, timing_of
from rctvrp.model.check.objective import costs_of, leading_counts
from rctvrp.model.check.routes import (
    RouteStats,
    Violation,
    describe_missed_windows,
    evaluate_route,
    known_path,
    leaving_at,
    objective_of,
    route_violations,
    schedules,
)
from rctvrp.model.check.unpredictability import too_alike, too_near
from rctvrp.model.check.vehicles import Assignment, assign_vehicles
from rctvrp.model.check.verdict import Break, Verdict
from rctvrp.model.check.visits import plan_violations
from rctvrp.model.daytime import daytime
from rctvrp.model.fleet import UNKNOWN, VehicleType
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.units import tell_excess
from rctvrp.model.windows import ALL_DAY, Window


class PlanCheck:
    """Checks the routes one by one, and then each vehicle's day."""

    def __init__(self, problem: Problem, plan: Plan, keeps_departures: bool = False) -> None:
        """With `keeps_departures`, a route leaves when its record says, if that says so."""
        self.keeps_departures = keeps_departures
        self.problem, self.plan, fleet = problem, plan, problem.vehicles
        self.routes = [
            replace(route, vehicle=fleet.spelling_of(route.vehicle))
            if problem.fleet and route.vehicle
            else route
            for route in plan.routes
        ]
        self.names = route_names(self.routes)
        self.paths = [known_path(problem, route) for route in self.routes]
        self.types = [fleet.type_of(route.vehicle) or UNKNOWN for route in self.routes]
        self.violations = list(plan_violations(problem, self.routes, self.names))
        self.past_violations: list[Violation] = []  # those that no plan can mend any more
        self.breaks: list[Break] = []
        has_vehicles = any(route.vehicle is not None for route in self.routes)
        self.has_days = bool(
            problem.days or daytime(problem) or (has_vehicles and not problem.is_chained)
        )
        self.options: dict[int, list[RouteStats]] = {}  # of each route that has a timetable
        self.trips = [self._check_route(index) for index in range(len(self.routes))]

    def _check_route(self, index: int) -> RouteStats:
        problem, path, vehicle = self.problem, self.paths[index], self.types[index]
        stats = evaluate_route(problem, path)
        if self._is_driven(index) and (problem.is_timed or self.has_days):
            self.options[index] = schedules(problem, path, stats, vehicle, self._leaves(index))
            stats = self.options[index][0] if problem.is_timed or problem.days else stats
            self._check_departure(index, stats)
        self.violations += route_violations(
            problem, path, stats, vehicle, index + 1, self.names[index]
        )
        return stats

    def _leaves(self, index: int) -> Window:
        """Give the times between which a route must leave, whatever its windows."""
        record = self.routes[index].record
        return record.leaves if record and self.keeps_departures else ALL_DAY

    def _check_departure(self, index: int, stats: RouteStats) -> None:
        (first, last), at = self._leaves(index), self.problem.tell_time
        if (times := stats.timetable) and (
            exceeds(first, times.departure) or exceeds(times.departure, last)
        ):
            when = (
                f"from {at(first)} on"
                if last == math.inf
                else f"at {at((first + last) / 2)}, as stated,"
            )
            self._note("departure", f"it cannot leave {when} and keep all hours", index)

    def _check_history(self) -> None:
        for index, stats in enumerate(self.trips):
            if self.problem.has_spread and stats.timetable:
                for stop, cause in too_near(self.problem, self.paths[index], stats.timetable):
                    self._note("spread", cause, index, stop)
        self._check_overlap()

    def _check_overlap(self) -> None:
        self.violations += [
            Violation("overlap", why) for *_, why in too_alike(self.problem, self.routes)
        ]

    def _is_driven(self, index: int) -> bool:
        """Say whether a route has a way, which leads past any stops that the problem lacks."""
        route = self.routes[index]
        return (
            bool(self.paths[index])
            and {route.start_depot, route.end_depot} <= self.problem.rows.keys()
        )

    def verdict(self) -> Verdict:
        problem, days = self.problem, self._assign()
        if self.has_days:
            durations = [self._check_day(*day).duration for day in days.items()]
        else:
            durations = [self.trips[index].time_away for (index,) in days.values()]
        if len(days) > (most := self._most_vehicles()):
            message = f"{len(days)} vehicles are more than the limit of {most}"
            self.violations.append(Violation("fleet", message))
        self._check_history()
        served = {row for path in self.paths for row in path}
        left_out = [row for row in problem.stop_rows if row not in served]
        driven = [
            (self.types[day[0]], self._distance(day), time)
            for day, time in zip(days.values(), durations, strict=True)
        ]
        costs = costs_of(problem, driven, left_out)
        parts = (
            costs
            if problem.objective == "cost"
            else (objective_of(problem, each) for each in self.trips)
        )
        order = _driving_order(days, len(self.routes))
        numbers: dict[int | None, int] = {old + 1: new for new, old in enumerate(order, 1)}
        unserved = self.plan.unserved
        if problem.may_leave_out:
            unserved = (
                *(each.stop for each in problem.unserved),
                *(problem.ids[row] for row in left_out),
            )
        types = [
            None if self.types[i] is UNKNOWN else self.types[i].id for i in order if problem.fleet
        ]
        return Verdict(
            plan=Plan(tuple(self.routes[index] for index in order), unserved),
            trips=tuple(self.trips[index] for index in order),
            cost=math.fsum(parts),
            violations=tuple(
                replace(each, route=numbers.get(each.route)) for each in self.violations
            ),
            costs=costs,
            breaks=tuple(self.breaks),
            counts=leading_counts(problem, left_out, len(days)),
            vehicle_types=tuple(types),
            working_time=math.fsum(durations),
            problem=problem,
            past_violations=tuple(
                replace(each, route=numbers.get(each.route)) for each in self.past_violations
            ),
        )

    def _assign(self) -> Assignment:
        """Give each vehicle's routes. Without vehicle days, each route has its own vehicle."""
        if not self.has_days:
            return {str(index): [index] for index, route in enumerate(self.routes) if route.stops}
        self.timings = {
            index: [timing_of(self.routes[index].start_depot, each) for each in options]
            for index, options in self.options.items()
            if self.routes[index].vehicle is not None or self.types[index] is not UNKNOWN
        }
        return assign_vehicles(self.problem, self.timings, [route.vehicle for route in self.routes])

    def _most_vehicles(self) -> float:
        return self.problem.max_vehicles or math.inf

    def _distance(self, day: Sequence[int]) -> float:
        return math.fsum(self.trips[index].length for index in day)

    def _note(self, kind: str, cause: str, index: int, stop: str | None = None) -> None:
        self.violations.append(Violation(kind, f"{self.names[index]}: {cause}", index + 1, stop))

    def _check_day(self, name: str, day: list[int]) -> DaySchedule:
        schedule = self._check_times(name, vehicle := self.types[day[0]], day)
        if self.problem.fleet and vehicle is not UNKNOWN:
            self._check_vehicle(name, vehicle, day)
        return schedule

    def _check_times(self, name: str, vehicle: VehicleType, day: list[int]) -> DaySchedule:
        """Check a day's times, and give its routes the times that the day has for them."""
        problem = self.problem
        start = 0.0 if vehicle.hours else (daytime(problem) or (0.0,))[0]
        timings = [self.timings[index] for index in day]
        schedule = schedule_day(problem, vehicle, timings, start, problem.now)
        for index, option, departure in zip(
            day, schedule.options, schedule.departures, strict=True
        ):
            if problem.days:
                self.routes[index] = replace(self.routes[index], vehicle=name)
            if self.trips[index].timetable:
                self.trips[index] = self._leaving_at(index, option, departure)
        if (begins := schedule.break_start) is not None:
            self.breaks.append(Break(name, begins, begins + (vehicle.break_duration or 0.0)))
        for kind, cause, position in day_faults(problem, vehicle, timings, schedule):
            self._note(kind, cause, index := day[position])
            timetable = self.trips[index].timetable
            if (
                kind == "vehicle"
                and timetable
                and timetable.departure_interval
                and not problem.has_spread
            ):
                for stop, delay in describe_missed_windows(
                    problem, self.paths[index], self.trips[index]
                ):
                    self._note(kind, delay, index, stop)
        return schedule

    def _leaving_at(self, index: int, option: int, departure: float) -> RouteStats:
        return leaving_at(self.problem, self.options[index][option], departure)

    def _chooses_its_end(self, index: int) -> bool:
        """Say whether the plan decides at which depot a route ends."""
        return True

    def _check_vehicle(self, name: str, vehicle: VehicleType, day: list[int]) -> None:
        """Check that the fleet has the vehicle, and that its day keeps to its depots and range."""
        first, limit = self.routes[day[0]], vehicle.max_distance
        if self.problem.vehicles.type_of(name) is None:
            self._note("fleet", "it names no vehicle, and the fleet has none left for it", day[0])
        if vehicle.depot not in (None, first.start_depot):
            cause = f"its vehicle's depot is {vehicle.depot}, not {first.start_depot}"
            self._note("depot", cause, day[0], first.start_depot)
        for index in filter(self._chooses_its_end, day):
            route = self.routes[index]
            end = vehicle.end_depot if index == day[-1] else None
            if route.end_depot != (end or route.start_depot):
                cause = (
                    f"its vehicle must end its day at {end}"
                    if end
                    else "it does not return to its own depot"
                )
                self._note("depot", cause, index)
        if limit is not None and exceeds(distance := self._distance(day), limit):
            excess = tell_excess(self.problem, "distance", distance, limit)
            self._note("distance", f"its vehicle's distance of {excess}", day[-1])


def route_names(routes: Sequence[Route]) -> list[str]:
    """Give what messages call each route: its number, and the user's own names for it."""
    names, trips = [], Counter[str | None]()
    for number, route in enumerate(routes, 1):
        trips[route.vehicle] += 1
        own = route.label
        if route.vehicle is not None:
            vehicle = f"vehicle {route.vehicle}" if route.vehicle.isdigit() else route.vehicle
            own = f"{vehicle}, {own or f'trip {trips[route.vehicle]}'}"
        name = f"route {number}"
        names.append(name if own in (None, name) else f"{name} ({own})")
    return names


def _driving_order(days: Assignment, count: int) -> list[int]:
    """Order the routes so that each vehicle's are listed in the order that it drives them."""
    moves = {new: old for day in days.values() for new, old in zip(sorted(day), day, strict=True)}
    return [moves.get(index, index) for index in range(count)]
