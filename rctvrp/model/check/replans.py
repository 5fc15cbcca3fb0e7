"""The check of a whole day of which a part is locked.

A rule that was broken in the locked part, or that can no longer be kept, is listed among the past
violations. Those do not make the plan infeasible.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from rctvrp.model.check import locked_trips
from rctvrp.model.check.audit import shortened, time_faults
from rctvrp.model.check.days import DaySchedule, day_faults, is_day, schedule_day, timing_of
from rctvrp.model.check.plan_check import PlanCheck
from rctvrp.model.check.routes import (
    RouteStats,
    Violation,
    safe_first,
    violations_at_any_time,
    with_margin,
)
from rctvrp.model.check.unpredictability import too_alike
from rctvrp.model.check.verdict import Break
from rctvrp.model.fleet import VehicleType
from rctvrp.model.history import edges_of
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.replanning.past import LockedTrip, Past
from rctvrp.model.units import tell_excess
from rctvrp.model.windows import ALL_DAY, Window
from rctvrp.model.words import some_of


class ReplanCheck(PlanCheck):
    def __init__(
        self, problem: Problem, plan: Plan, past: Past, keeps_departures: bool = False
    ) -> None:
        self.past, self.locked = past, dict[int, LockedTrip]()  # by the index of its route
        self.turnaround = problem.days.turnaround if problem.days else 0.0
        faults = list(self._match(problem, plan))
        super().__init__(problem, plan, keeps_departures)
        self.violations += faults

    def _match(self, problem: Problem, plan: Plan) -> Iterator[Violation]:
        """Find each locked trip's route, and give a violation for a vehicle that lacks one."""
        days = defaultdict(list)
        for index, route in enumerate(plan.routes):
            if (
                route.vehicle
                and route.stops
                and problem.rows.keys() >= {*route.stops, route.end_depot}
            ):
                days[problem.vehicles.spelling_of(route.vehicle)].append(index)
        for name, day in self.past.days.items():
            own, count = days[name], len(day.trips)
            pairs = list(zip(own, day.trips, strict=False))
            if len(pairs) < count or not all(_begins_with(plan.routes[i], t) for i, t in pairs):
                stops = some_of([stop for trip in day.trips for stop in trip.stops])
                yield Violation("locked", f"vehicle {name} must keep its locked visits: {stops}")
                continue
            self.locked |= pairs
            if day.is_over and own[count:]:
                yield Violation(
                    "locked", f"vehicle {name} can make no further trip", own[count] + 1
                )

    def _leaves(self, index: int) -> Window:
        first, last = super()._leaves(index)
        return max(first, self.past.ready(self.routes[index].vehicle, self.turnaround)), last

    def _chooses_its_end(self, index: int) -> bool:
        return index not in self.locked or self.locked[index].is_under_way

    def _note(self, kind: str, cause: str, index: int, stop: str | None = None) -> None:
        day = self.past.days.get(self.routes[index].vehicle or "")
        super()._note(kind, cause, index, stop)
        if index in self.locked and (stop in self.locked[index].stops or (day and day.is_over)):
            self.past_violations.append(self.violations.pop())

    def _note_past(self, kind: str, cause: str, index: int, stop: str | None = None) -> None:
        super()._note(kind, cause, index, stop)
        self.past_violations.append(self.violations.pop())

    def _check_route(self, index: int) -> RouteStats:
        problem, route, path, trip = (
            self.problem,
            self.routes[index],
            self.paths[index],
            self.locked.get(index),
        )
        for stop in route.stops:
            if stop in self.past.loaded and not (trip and stop in trip.loaded):
                carrier = self.past.loaded[stop]
                cause = f"the delivery for {stop} is on board the trip that vehicle {carrier} is on"
                self._note("loaded", cause, index, stop)
        if trip is None:
            return super()._check_route(index)
        if trip.is_under_way:
            self._check_joiners(index, trip)
            self.options[index] = self._go_on(index, trip)
        else:
            self.options[index] = [locked_trips.ended(problem, trip, path)]
        self._check_limits(index, trip, stats := self.options[index][0])
        return stats

    def _check_joiners(self, index: int, trip: LockedTrip) -> None:
        """Check that the open stops of a trip under way need nothing that it has not taken."""
        problem = self.problem
        for row in self.paths[index][len(trip.stops) + 1 : -1]:
            if not locked_trips.may_join(problem, trip, row):
                stop = problem.ids[row]
                cause = f"before {stop} was loaded or released"
                self._note(
                    "loaded",
                    f"it left at {problem.tell_time(trip.departure)}, {cause}",
                    index,
                    stop,
                )

    def _go_on(self, index: int, trip: LockedTrip) -> list[RouteStats]:
        """Give the timetables of a trip under way, and note the windows that it must miss."""
        problem, path, day = (
            self.problem,
            self.paths[index],
            self.past.days[self.routes[index].vehicle or ""],
        )
        vehicle = day.remaining(self.types[index])
        if options := locked_trips.going_on(problem, trip, path, vehicle.hours or ALL_DAY):
            threshold = vehicle.risk_threshold
            return safe_first(
                problem, options, None if threshold is None else max(threshold, day.max_risk)
            )
        stats = locked_trips.without_windows(problem, trip, path)
        faults = time_faults(
            problem, path, stats, replace(vehicle, max_duration=None), len(trip.stops) + 1
        )
        kind, cause, stop = next(
            faults, ("window", "it cannot keep the hours of its open stops", None)
        )
        self._note(kind, cause, index, stop)
        return [stats]

    def _check_limits(self, index: int, trip: LockedTrip, stats: RouteStats) -> None:
        """Check the whole trip. Its open part may not make a limit that is broken any worse."""
        problem, path, vehicle, last = (
            self.problem,
            self.paths[index],
            self.types[index],
            len(trip.stops),
        )
        day, driven = (
            self.past.days[self.routes[index].vehicle or ""],
            path[:-1] if trip.broke_down else path,
        )
        weights, cash = locked_trips.weights_of(problem, trip, driven), stats.on_board
        is_excused = {
            "risk": not exceeds(with_margin(problem, stats.risk), day.max_risk),
            "capacity": not _adds_to_excess(
                [with_margin(problem, each) for each in cash[last:]], vehicle.capacity
            ),
            "weight": not _adds_to_excess(weights[last:], vehicle.max_weight),
        }
        name, weight = self.names[index], max(weights)
        for each in violations_at_any_time(
            problem, driven, stats, weight, vehicle, index + 1, name
        ):
            is_past = not trip.is_under_way or each.stop in trip.stops or is_excused.get(each.kind)
            (self.past_violations if is_past else self.violations).append(each)
        end = len(driven) if not trip.is_under_way else last + 1
        for kind, cause, stop in time_faults(
            problem, path, stats, replace(vehicle, max_duration=None), 0, end
        ):
            self._note_past(kind, cause, index, stop)

    def _check_times(self, name: str, vehicle: VehicleType, day: list[int]) -> DaySchedule:
        """Check the rest of a day, in which all locked trips count as one."""
        if not (count := sum(index in self.locked for index in day)):
            return super()._check_times(name, vehicle, day)
        locked, last, begins = self.past.days[name], day[count - 1], self.locked[day[0]].departure
        self.timings[last] = [
            each._replace(
                earliest=begins, latest=begins, duration=each.earliest + each.duration - begins
            )
            for each in self.timings[last]
        ]
        remaining, known = locked.remaining(vehicle), len(self.violations)
        schedule = super()._check_times(
            name, VehicleType("") if locked.is_over else remaining, day[count - 1 :]
        )
        if (
            len(day) == count
            and (limit := vehicle.max_duration) is not None
            and exceeds(schedule.duration, limit)
        ):
            excess = tell_excess(self.problem, "minutes", schedule.duration, limit)
            self._note(
                "shift",
                f"its vehicle's day of {excess}",
                last,
            )
        if locked.rest:
            self.breaks.append(Break(name, *locked.rest))
        if len(self.violations) == known:
            self._report_day(vehicle, day, locked.trips[-1].broke_down)
        return schedule

    def _report_day(self, vehicle: VehicleType, day: list[int], broke_down: bool) -> None:
        """Note the rules on turnarounds, trips and the break that the locked part has broken."""
        problem, vehicle = self.problem, replace(vehicle, max_duration=None)
        if broke_down:
            vehicle = replace(vehicle, break_duration=None, break_hours=None, break_after=None)
        exact = [timing_of(self.routes[index].start_depot, self.trips[index]) for index in day]
        exact = [each._replace(latest=each.earliest) for each in exact]
        if not is_day(problem, vehicle, [[shortened(problem, each)] for each in exact]):
            options = [[each] for each in exact]
            schedule = schedule_day(problem, vehicle, options)
            for kind, cause, position in day_faults(problem, vehicle, options, schedule):
                self._note_past(kind, cause, day[position])

    def _leaving_at(self, index: int, option: int, departure: float) -> RouteStats:
        is_fixed = index in self.locked
        return (
            self.options[index][option]
            if is_fixed
            else super()._leaving_at(index, option, departure)
        )

    def _most_vehicles(self) -> float:
        return super()._most_vehicles() - sum(not day.trips for day in self.past.days.values())

    def _check_overlap(self) -> None:
        unavoidable = edges_of(self.past.unavoidable_routes)
        for plan, shared, why in too_alike(self.problem, self.routes):
            is_past = shared <= sum(edge in plan.edges for edge in unavoidable)
            (self.past_violations if is_past else self.violations).append(Violation("overlap", why))


def _adds_to_excess(loads: Sequence[float], limit: float | None) -> bool:
    """Say whether the loads are ever over the limit, and ever rise."""
    return exceeds(max(loads), limit) and any(exceeds(b, a) for a, b in pairwise(loads))


def _begins_with(route: Route, trip: LockedTrip) -> bool:
    if trip.is_under_way:
        return (route.start_depot, route.stops[: len(trip.stops)]) == (trip.start_depot, trip.stops)
    return (route.start_depot, route.stops, route.end_depot) == (
        trip.start_depot,
        trip.stops,
        trip.end_depot,
    )
