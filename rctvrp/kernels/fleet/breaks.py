"""Find the best place for a day's break: before its trips, after them, or between two."""

import math

import numpy as np

from rctvrp.kernels.core.segments import DurationSegment
from rctvrp.kernels.fleet.costs import penalised_day_cost
from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.segments import (
    activity,
    released,
    span,
    store_timing,
    then,
    timing_in,
    turnaround,
)
from rctvrp.kernels.fleet.solution import FleetSolution
from rctvrp.kernels.support.jit import inline, noinline, signed

TRIPS, HEADS = 0, 1  # the rows of `solution.sequence`: each trip, and the day up to its return


@inline
def trip_timing(data: FleetData, solution: FleetSolution, trip: int) -> DurationSegment:
    own = solution.trips[trip]
    return released(data, own.release, timing_in(solution.timings_to[own.end]))


@inline
def list_trips(data: FleetData, solution: FleetSolution, count: int, first: int, until: int) -> int:
    """Append the trips from `first` on, but not `until`, to the sequence. Give its new length."""
    while first != until and first != NONE:
        count = _append(solution, count, trip_timing(data, solution, first))
        first = solution.trips[first].next
    return count


@inline
def _append(solution: FleetSolution, count: int, timing: DurationSegment) -> int:
    store_timing(solution.sequence[TRIPS, count], timing)
    return count + 1


@inline
def with_trip(
    data: FleetData,
    solution: FleetSolution,
    vehicle_type: int,
    trips: tuple[int, int, int],
    timing: DurationSegment,
) -> DurationSegment:
    """Time a day with its break and a new or changed trip.

    `trips` are the day's first, the one in whose place the trip comes, and the one that follows it.
    """
    first, until, rest = trips
    count = _append(solution, list_trips(data, solution, signed(0), first, until), timing)
    return with_break(data, solution, vehicle_type, list_trips(data, solution, count, rest, NONE))


@noinline
def with_break(
    data: FleetData, solution: FleetSolution, vehicle_type: int, count: int
) -> DurationSegment:
    """Give the cheapest timing of a day that has the trips of the sequence, and its break."""
    vehicle, sequence = data.types[vehicle_type], solution.sequence
    head = activity(0.0, vehicle.opens, math.inf)
    for index in range(count):
        head = then(
            data,
            then(data, head, turnaround(data)) if index else head,
            timing_in(sequence[TRIPS, index]),
        )
        store_timing(sequence[HEADS, index], head)
    tail = activity(0.0, 0.0, vehicle.closes)
    whole = then(data, head, tail)
    whole = _with_time_warp(whole, max(span(whole) - vehicle.break_after, 0.0))
    best = released(data, vehicle.break_opens + vehicle.break_duration, whole)
    best = _cheaper(
        data, solution, vehicle, best, then(data, whole, activity(0.0, 0.0, vehicle.break_closes))
    )
    for index in range(count - 1, 0, -1):
        if best.time_warp == 0 and span(best) == span(whole):
            break
        head, tail = (
            timing_in(sequence[HEADS, index - 1]),
            then(data, timing_in(sequence[TRIPS, index]), tail),
        )
        late = _around_break(data, vehicle, then(data, head, turnaround(data)), tail)
        tail = then(data, turnaround(data), tail)
        early = _around_break(data, vehicle, head, tail)
        best = _cheaper(
            data, solution, vehicle, best, _cheaper(data, solution, vehicle, early, late)
        )
    return best


@inline
def _around_break(
    data: FleetData, vehicle: np.record, a: DurationSegment, b: DurationSegment
) -> DurationSegment:
    """Join two stretches of work over the break. Neither may be too long, with its idle time."""
    longest, length = vehicle.break_after, vehicle.break_duration
    earliest = max(vehicle.break_opens, b.earliest + span(b) - longest - length, data.now)
    latest = min(vehicle.break_closes, a.latest + longest)
    excess = max(span(a) - longest, 0.0) + max(span(b) - longest, 0.0) + max(earliest - latest, 0.0)
    rest = activity(length, min(earliest, latest), latest)
    return _with_time_warp(then(data, then(data, a, rest), b), excess)


@inline
def _with_time_warp(timing: DurationSegment, more: float) -> DurationSegment:
    duration, stops, arrivals, earliest, latest, waited, time_warp = timing
    return DurationSegment(duration, stops, arrivals, earliest, latest, waited, time_warp + more)


@inline
def _cheaper(
    data: FleetData,
    solution: FleetSolution,
    vehicle: np.record,
    a: DurationSegment,
    b: DurationSegment,
) -> DurationSegment:
    first = penalised_day_cost(data, solution.penalties, vehicle, 0.0, a)
    return a if first <= penalised_day_cost(data, solution.penalties, vehicle, 0.0, b) else b
