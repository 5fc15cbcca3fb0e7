"""Pack routes into a fixed number of vehicle days, with as little overtime as can be found.

A day's overtime is the time by which it exceeds its limit, plus the time warp that its routes need
to leave within their windows. Each day is a linked list of routes.
"""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.data import limit
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed
from rctvrp.kernels.support.rng import Rng, randint, shuffle, uniform
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.days import Days

NONE = -1
MAX_REMOVED = 12
TEMPERATURE = 0.02  # as a share of a random route's duration

# A route's earliest and latest departure, its duration with one turnaround, and the day's next.
TIMING = record(earliest=float, latest=float, duration=float, vehicle=int, next=int)
# A day's first route, the sum of its routes' durations, and its length with the waits between.
DAY = record(first=int, busy=float, span=float, overtime=float)


@by_reference
class VehicleSchedule(NamedTuple):
    timings: Records  # TIMING by route
    days: Records  # DAY by vehicle
    saved_timings: Records  # the routes' vehicles and order before a step, to undo it
    saved_days: Records  # the days before that step
    removed: Indices  # the routes that wait for a vehicle
    turnaround: float
    longest: float  # the limit on a day's span; like a duration, it includes one turnaround


def new_schedule(rules: Days, routes: int, vehicles: int) -> VehicleSchedule:
    timings, days = np.zeros(routes, TIMING), np.zeros(vehicles, DAY)
    days["first"] = NONE
    removed, turnaround = np.zeros(routes, np.uint32), rules.turnaround
    longest = limit(rules.max_duration) + turnaround
    return VehicleSchedule(timings, days, timings.copy(), days.copy(), removed, turnaround, longest)


@noinline
def try_day(
    schedule: VehicleSchedule, vehicle: int, extra: int, before: int
) -> tuple[float, float]:
    """Give the day's span and overtime if the route `extra` were inserted before `before`.

    If `before` is NONE, the route goes last. If `extra` is NONE, the day is evaluated as it is.
    """
    earliest, latest, span, time_warp = 0.0, math.inf, 0.0, 0.0
    following = schedule.days[vehicle].first
    while following != NONE or extra != NONE:
        if extra != NONE and following == before:
            timing, extra = schedule.timings[extra], NONE
        else:
            timing, following = schedule.timings[following], schedule.timings[following].next
        shift = span - time_warp
        waited = max(timing.earliest - shift - latest, 0.0)
        late = max(earliest + shift - timing.latest, 0.0)
        earliest = max(earliest, timing.earliest - shift) - waited
        latest = min(latest, timing.latest - shift) + late
        span, time_warp = span + waited + timing.duration, time_warp + late
    return span, time_warp + max(span - schedule.longest, 0.0)


@inline
def evaluate_day(schedule: VehicleSchedule, vehicle: int) -> None:
    day = schedule.days[vehicle]
    day.span, day.overtime = try_day(schedule, signed(vehicle), signed(NONE), signed(NONE))


@inline
def attach(schedule: VehicleSchedule, route: int, vehicle: int, before: int) -> None:
    """Insert the route into the vehicle's day. The caller must then call `evaluate_day`."""
    day, timing = schedule.days[vehicle], schedule.timings[route]
    _repoint(schedule, signed(vehicle), signed(before), signed(route))
    timing.vehicle, timing.next, day.busy = vehicle, before, day.busy + timing.duration


@inline
def detach(schedule: VehicleSchedule, route: int) -> None:
    """Take the route out of its day. The caller must then call `evaluate_day`."""
    timing = schedule.timings[route]
    _repoint(schedule, timing.vehicle, signed(route), timing.next)
    schedule.days[timing.vehicle].busy -= timing.duration


@inline
def _repoint(schedule: VehicleSchedule, vehicle: int, old: int, new: int) -> None:
    """Make the link in the vehicle's list that points to `old` point to `new`."""
    route = schedule.days[vehicle].first
    if route == old:
        schedule.days[vehicle].first = new
    else:
        while schedule.timings[route].next != old:
            route = schedule.timings[route].next
        schedule.timings[route].next = new


@kernel
def place_all(schedule: VehicleSchedule, rng: Rng, count: int) -> None:
    """Insert the first `count` routes of `removed`, each where it adds the least overtime.

    Ties go to the position that lengthens a day least, with some noise. An empty day comes last.
    """
    for route in schedule.removed[:count]:
        duration = schedule.timings[route].duration
        best_extra, best_idle, vehicle, successor = math.inf, math.inf, 0, NONE
        for other, day in enumerate(schedule.days):
            if day.busy + duration - schedule.longest - day.overtime > best_extra:
                continue
            before, noise = day.first, uniform(rng) * duration
            while True:
                span, overtime = try_day(schedule, other, signed(route), before)
                extra = max(overtime - day.overtime, 0.0)
                idle = span - day.span + noise if day.first != NONE else 1e300
                if extra < best_extra or (extra == best_extra and idle < best_idle):
                    best_extra, best_idle, vehicle, successor = extra, idle, other, before
                if before == NONE:
                    break
                before = schedule.timings[before].next
        attach(schedule, route, vehicle, successor)
        evaluate_day(schedule, vehicle)


@inline
def total_overtime(schedule: VehicleSchedule) -> float:
    total = 0.0
    for day in schedule.days:
        total += day.overtime
    return total


@kernel
def minimise_overtime(schedule: VehicleSchedule, rng: Rng, routes: int, steps: int) -> int:
    """Anneal until no overtime is left. Give the unused steps, or -1 if overtime remains."""
    timings, days, overtime = schedule.timings, schedule.days, total_overtime(schedule)
    while overtime > 0 and steps > 0:
        _copy(timings, schedule.saved_timings, routes, days, schedule.saved_days)
        count = _remove_some(schedule, rng)
        shuffle(rng, schedule.removed, count)
        place_all(schedule, rng, count)
        temperature = TEMPERATURE * timings[randint(rng, routes)].duration
        if total_overtime(schedule) <= overtime - temperature * math.log(1 - uniform(rng)):
            overtime = total_overtime(schedule)
        else:
            _copy(schedule.saved_timings, timings, routes, schedule.saved_days, days)
        steps -= 1
    return steps if overtime == 0 else -1


@inline
def _remove_some(schedule: VehicleSchedule, rng: Rng) -> int:
    """Remove random routes from a day with overtime and up to three others. Give how many."""
    vehicle, count = randint(rng, len(schedule.days)), 0
    while schedule.days[vehicle].overtime == 0:
        vehicle = (vehicle + 1) % len(schedule.days)
    for _ in range(2 + randint(rng, 3)):
        route, share = schedule.days[vehicle].first, uniform(rng)
        while route != NONE:
            if uniform(rng) < share and count < MAX_REMOVED:
                detach(schedule, route)
                schedule.removed[count], count = route, count + 1
            route = schedule.timings[route].next
        evaluate_day(schedule, vehicle)
        vehicle = randint(rng, len(schedule.days))
    return count


@inline
def _copy(source: Records, target: Records, routes: int, days: Records, to_days: Records) -> None:
    """Copy the routes' vehicles and order from one table of timings to another, and the days."""
    for route in range(routes):
        target[route].vehicle, target[route].next = source[route].vehicle, source[route].next
    for vehicle in range(len(days)):
        to_days[vehicle] = days[vehicle]
