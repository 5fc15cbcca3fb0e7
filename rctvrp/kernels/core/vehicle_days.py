"""Pack trips into the days of a set number of vehicles, with as little overtime as can be found.

A day's overtime is the time by which it passes its limit, or that would have to be turned back for
its trips to leave in their windows. Each day is a linked list of trips.
"""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.data import limit
from rctvrp.kernels.support.jit import inline, kernel, routine, signed
from rctvrp.kernels.support.rng import Random, below, shuffle, uniform
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.days import Days

NONE = -1
MOST_REMOVED = 12
WARMTH = 0.02  # the temperature, in durations of a trip

TRIP = record(earliest=float, latest=float, duration=float, depot=int, vehicle=int, next=int)
DAY = record(first=int, busy=float, span=float, overtime=float)


@by_reference
class Rota(NamedTuple):
    trips: Records  # TRIP; a duration includes one turnaround, and so does `longest`
    days: Records  # DAY by vehicle
    saved_trips: Records
    saved_days: Records
    removed: Indices
    turnaround: float
    longest: float


def new_rota(rules: Days, trips: int, vehicles: int) -> Rota:
    table, days = np.zeros(trips, TRIP), np.zeros(vehicles, DAY)
    days["first"] = NONE
    longest = limit(rules.max_duration) + rules.turnaround
    removed = np.zeros(trips, np.uint32)
    return Rota(table, days, table.copy(), days.copy(), removed, rules.turnaround, longest)


@routine
def try_day(rota: Rota, vehicle: int, extra: int, before: int) -> tuple[float, float]:
    """The day's span and overtime, with an extra trip before one of its own. Either may be NONE."""
    earliest, latest, span, warp, depot = 0.0, math.inf, 0.0, 0.0, NONE
    following = rota.days[vehicle].first
    while following != NONE or extra != NONE:
        if extra != NONE and following == before:
            trip, extra = rota.trips[extra], NONE
        else:
            trip, following = rota.trips[following], rota.trips[following].next
        shift = span - warp
        waited = max(trip.earliest - shift - latest, 0.0)
        late = max(earliest + shift - trip.latest, 0.0)
        earliest = max(earliest, trip.earliest - shift) - waited
        latest = min(latest, trip.latest - shift) + late
        span, warp = span + waited + trip.duration, warp + late
        depot = trip.depot if depot == NONE else depot
        if depot != trip.depot:  # no vehicle changes its depot
            span, warp = span + 1 + trip.duration, warp + 1 + trip.duration
    return span, warp + max(span - rota.longest, 0.0)


@inline
def rate_day(rota: Rota, vehicle: int) -> None:
    day = rota.days[vehicle]
    day.span, day.overtime = try_day(rota, signed(vehicle), signed(NONE), signed(NONE))


@inline
def link(rota: Rota, trip: int, vehicle: int, before: int) -> None:
    """The day must be rated afterwards, as after `unlink`."""
    day, row = rota.days[vehicle], rota.trips[trip]
    _repoint(rota, signed(vehicle), signed(before), signed(trip))
    row.vehicle, row.next, day.busy = vehicle, before, day.busy + row.duration


@inline
def unlink(rota: Rota, trip: int) -> None:
    row = rota.trips[trip]
    _repoint(rota, row.vehicle, signed(trip), row.next)
    rota.days[row.vehicle].busy -= row.duration


@inline
def _repoint(rota: Rota, vehicle: int, old: int, new: int) -> None:
    trip = rota.days[vehicle].first
    if trip == old:
        rota.days[vehicle].first = new
    else:
        while rota.trips[trip].next != old:
            trip = rota.trips[trip].next
        rota.trips[trip].next = new


@kernel
def place_all(rota: Rota, random: Random, count: int) -> None:
    """Put the first trips of `removed` where each adds least overtime, and then least idling."""
    for trip in rota.removed[:count]:
        duration = rota.trips[trip].duration
        least, idlest, vehicle, place = math.inf, math.inf, 0, NONE
        for other, day in enumerate(rota.days):
            if day.busy + duration - rota.longest - day.overtime > least:
                continue
            before, noise = day.first, uniform(random) * duration
            while True:
                span, overtime = try_day(rota, other, signed(trip), before)
                extra = max(overtime - day.overtime, 0.0)
                idle = span - day.span + noise if day.first != NONE else 1e300
                if extra < least or (extra == least and idle < idlest):
                    least, idlest, vehicle, place = extra, idle, other, before
                if before == NONE:
                    break
                before = rota.trips[before].next
        link(rota, trip, vehicle, place)
        rate_day(rota, vehicle)


@inline
def total_overtime(rota: Rota) -> float:
    total = 0.0
    for day in rota.days:
        total += day.overtime
    return total


@kernel
def squeeze(rota: Rota, random: Random, trips: int, steps: int) -> int:
    """Anneal until no overtime is left. Returns the steps to spare, or -1 if some is."""
    overtime = total_overtime(rota)
    while overtime > 0 and steps > 0:
        _copy(rota.trips, rota.saved_trips, trips, rota.days, rota.saved_days)
        count = _remove_some(rota, random)
        shuffle(random, rota.removed, count)
        place_all(rota, random, count)
        heat = WARMTH * rota.trips[below(random, trips)].duration
        if total_overtime(rota) <= overtime - heat * math.log(1 - uniform(random)):
            overtime = total_overtime(rota)
        else:
            _copy(rota.saved_trips, rota.trips, trips, rota.saved_days, rota.days)
        steps -= 1
    return steps if overtime == 0 else -1


@inline
def _remove_some(rota: Rota, random: Random) -> int:
    """From a day with overtime, and from up to three others."""
    vehicle, count = below(random, len(rota.days)), 0
    while rota.days[vehicle].overtime == 0:
        vehicle = (vehicle + 1) % len(rota.days)
    for _ in range(2 + below(random, 3)):
        trip, share = rota.days[vehicle].first, uniform(random)
        while trip != NONE:
            if uniform(random) < share and count < MOST_REMOVED:
                unlink(rota, trip)
                rota.removed[count], count = trip, count + 1
            trip = rota.trips[trip].next
        rate_day(rota, vehicle)
        vehicle = below(random, len(rota.days))
    return count


@inline
def _copy(trips: Records, to_trips: Records, count: int, days: Records, to_days: Records) -> None:
    for trip in range(count):
        to_trips[trip].vehicle, to_trips[trip].next = trips[trip].vehicle, trips[trip].next
    for vehicle in range(len(days)):
        to_days[vehicle] = days[vehicle]
