"""Pack trips into the days of a set number of vehicles, with as little overtime as can be found.

A day's overtime is the time by which it passes its limit, or that would have to be turned back for
its trips to leave in their windows. Each day is a linked list of trips.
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
WARMTH = 0.02  # the temperature, in durations of a trip

TIMING = record(earliest=float, latest=float, duration=float, depot=int, vehicle=int, next=int)
DAY = record(first=int, busy=float, span=float, overtime=float)


@by_reference
class VehicleSchedule(NamedTuple):
    timings: Records  # TRIP; a duration includes one turnaround, and so does `longest`
    days: Records  # DAY by vehicle
    saved_timings: Records
    saved_days: Records
    removed: Indices
    turnaround: float
    longest: float


def new_schedule(rules: Days, timings: int, vehicles: int) -> VehicleSchedule:
    table, days = np.zeros(timings, TIMING), np.zeros(vehicles, DAY)
    days["first"] = NONE
    longest = limit(rules.max_duration) + rules.turnaround
    removed = np.zeros(timings, np.uint32)
    return VehicleSchedule(
        table, days, table.copy(), days.copy(), removed, rules.turnaround, longest
    )


@noinline
def try_day(
    schedule: VehicleSchedule, vehicle: int, extra: int, before: int
) -> tuple[float, float]:
    """The day's span and overtime, with an extra trip before one of its own. Either may be NONE."""
    earliest, latest, span, time_warp, depot = 0.0, math.inf, 0.0, 0.0, NONE
    following = schedule.days[vehicle].first
    while following != NONE or extra != NONE:
        if extra != NONE and following == before:
            trip, extra = schedule.timings[extra], NONE
        else:
            trip, following = schedule.timings[following], schedule.timings[following].next
        shift = span - time_warp
        waited = max(trip.earliest - shift - latest, 0.0)
        late = max(earliest + shift - trip.latest, 0.0)
        earliest = max(earliest, trip.earliest - shift) - waited
        latest = min(latest, trip.latest - shift) + late
        span, time_warp = span + waited + trip.duration, time_warp + late
        depot = trip.depot if depot == NONE else depot
        if depot != trip.depot:  # no vehicle changes its depot
            span, time_warp = span + 1 + trip.duration, time_warp + 1 + trip.duration
    return span, time_warp + max(span - schedule.longest, 0.0)


@inline
def evaluate_day(schedule: VehicleSchedule, vehicle: int) -> None:
    day = schedule.days[vehicle]
    day.span, day.overtime = try_day(schedule, signed(vehicle), signed(NONE), signed(NONE))


@inline
def attach(schedule: VehicleSchedule, trip: int, vehicle: int, before: int) -> None:
    """The day must be rated afterwards, as after `detach`."""
    day, row = schedule.days[vehicle], schedule.timings[trip]
    _repoint(schedule, signed(vehicle), signed(before), signed(trip))
    row.vehicle, row.next, day.busy = vehicle, before, day.busy + row.duration


@inline
def detach(schedule: VehicleSchedule, trip: int) -> None:
    row = schedule.timings[trip]
    _repoint(schedule, row.vehicle, signed(trip), row.next)
    schedule.days[row.vehicle].busy -= row.duration


@inline
def _repoint(schedule: VehicleSchedule, vehicle: int, old: int, new: int) -> None:
    trip = schedule.days[vehicle].first
    if trip == old:
        schedule.days[vehicle].first = new
    else:
        while schedule.timings[trip].next != old:
            trip = schedule.timings[trip].next
        schedule.timings[trip].next = new


@kernel
def place_all(schedule: VehicleSchedule, rng: Rng, count: int) -> None:
    """Put the first trips of `removed` where each adds least overtime, and then least idling."""
    for trip in schedule.removed[:count]:
        duration = schedule.timings[trip].duration
        least, idlest, vehicle, place = math.inf, math.inf, 0, NONE
        for other, day in enumerate(schedule.days):
            if day.busy + duration - schedule.longest - day.overtime > least:
                continue
            before, noise = day.first, uniform(rng) * duration
            while True:
                span, overtime = try_day(schedule, other, signed(trip), before)
                extra = max(overtime - day.overtime, 0.0)
                idle = span - day.span + noise if day.first != NONE else 1e300
                if extra < least or (extra == least and idle < idlest):
                    least, idlest, vehicle, place = extra, idle, other, before
                if before == NONE:
                    break
                before = schedule.timings[before].next
        attach(schedule, trip, vehicle, place)
        evaluate_day(schedule, vehicle)


@inline
def total_overtime(schedule: VehicleSchedule) -> float:
    total = 0.0
    for day in schedule.days:
        total += day.overtime
    return total


@kernel
def minimise_overtime(schedule: VehicleSchedule, rng: Rng, timings: int, steps: int) -> int:
    """Anneal until no overtime is left. Returns the steps to spare, or -1 if some is."""
    overtime = total_overtime(schedule)
    while overtime > 0 and steps > 0:
        _copy(schedule.timings, schedule.saved_timings, timings, schedule.days, schedule.saved_days)
        count = _remove_some(schedule, rng)
        shuffle(rng, schedule.removed, count)
        place_all(schedule, rng, count)
        heat = WARMTH * schedule.timings[randint(rng, timings)].duration
        if total_overtime(schedule) <= overtime - heat * math.log(1 - uniform(rng)):
            overtime = total_overtime(schedule)
        else:
            _copy(
                schedule.saved_timings,
                schedule.timings,
                timings,
                schedule.saved_days,
                schedule.days,
            )
        steps -= 1
    return steps if overtime == 0 else -1


@inline
def _remove_some(schedule: VehicleSchedule, rng: Rng) -> int:
    """From a day with overtime, and from up to three others."""
    vehicle, count = randint(rng, len(schedule.days)), 0
    while schedule.days[vehicle].overtime == 0:
        vehicle = (vehicle + 1) % len(schedule.days)
    for _ in range(2 + randint(rng, 3)):
        trip, share = schedule.days[vehicle].first, uniform(rng)
        while trip != NONE:
            if uniform(rng) < share and count < MAX_REMOVED:
                detach(schedule, trip)
                schedule.removed[count], count = trip, count + 1
            trip = schedule.timings[trip].next
        evaluate_day(schedule, vehicle)
        vehicle = randint(rng, len(schedule.days))
    return count


@inline
def _copy(
    timings: Records, to_timings: Records, count: int, days: Records, to_days: Records
) -> None:
    for trip in range(count):
        to_timings[trip].vehicle, to_timings[trip].next = timings[trip].vehicle, timings[trip].next
    for vehicle in range(len(days)):
        to_days[vehicle] = days[vehicle]
