"""Evaluate a trip for one stop alone: in a gap of a day, or with a vehicle that is unused."""

import math

from rctvrp.kernels.core.segments import DurationSegment
from rctvrp.kernels.fleet.breaks import trip_timing, with_trip
from rctvrp.kernels.fleet.costs import (
    TripFigures,
    change_cost,
    penalised_day_cost,
    trip_penalty,
)
from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.edits import (
    has_vehicle,
    may_add_day,
    trip_after,
)
from rctvrp.kernels.fleet.positions import NEW_DAY, NEW_TRIP, Insertion
from rctvrp.kernels.fleet.segments import (
    activity,
    join_loads,
    join_timings,
    released,
    then,
    timing_in,
    turnaround,
    visit_load,
    visit_timing,
)
from rctvrp.kernels.fleet.solution import FleetSolution
from rctvrp.kernels.fleet.workspace import FleetWorkspace, is_first_look
from rctvrp.kernels.support.jit import inline, noinline, signed, unsigned
from rctvrp.kernels.support.rng import Rng, randint
from rctvrp.kernels.support.tables import Indices


@noinline
def try_new_trips(
    data: FleetData,
    solution: FleetSolution,
    work: FleetWorkspace,
    visit: int,
    near: Indices,
    best: Insertion,
) -> Insertion:
    """Try the visit in the days of the nodes `near` and of the anchors, and with each type."""
    stop = data.locations[visit].row
    work.counters[0].looks += 1
    for number in range(len(near) + len(data.anchors) if data.joins_days else 0):
        node = near[number] if number < len(near) else data.anchors[number - len(near)]
        index = solution.trips[solution.nodes[node].trip].day
        day = solution.days[index]
        has_room = day.trips < data.types[day.type].max_trips and data.allowed[stop, day.type]
        if (
            has_room
            and is_first_look(work, day.first)
            and _may_pay(data, stop, day.base, False, best)
        ):
            is_anchored = solution.trips[day.first].is_anchored
            previous = day.first if is_anchored else NONE
            for _ in range(signed(day.trips) + 1 - is_anchored):
                best = _better(
                    data,
                    solution,
                    Insertion(0.0, signed(NEW_TRIP), visit, day.base, index, previous),
                    best,
                )
                previous = trip_after(solution, index, previous)
    count = len(data.bases) if may_add_day(data, solution) else 0
    base = unsigned(randint(work.rng, len(data.bases)))  # so that ties are broken at random
    for _ in range(count):
        if _is_free(data, solution, stop, base) and _may_pay(data, stop, base, True, best):
            best = _better(data, solution, _new_day(visit, base), best)
        base = unsigned(base + 1 if base + 1 < count else 0)
    return best


@inline
def draw_new_day(data: FleetData, solution: FleetSolution, rng: Rng, best: Insertion) -> Insertion:
    """Give the stop a vehicle of a random type, which would seldom pay for one stop alone."""
    base = unsigned(randint(rng, len(data.bases)))
    is_possible = may_add_day(data, solution) and _is_free(data, solution, best.visit, base)
    return _new_day(best.visit, base) if is_possible else best


@inline
def _new_day(visit: int, base: int) -> Insertion:
    return Insertion(0.0, signed(NEW_DAY), visit, base, NONE, NONE)


@inline
def _is_free(data: FleetData, solution: FleetSolution, stop: int, base: int) -> bool:
    """Say whether the base has an unused vehicle that may serve the stop."""
    kind = data.bases[base].type
    return has_vehicle(data, solution, kind) and bool(data.allowed[stop, kind])


@inline
def _may_pay(data: FleetData, stop: int, base: int, is_new: bool, best: Insertion) -> bool:
    """Say whether the trip's distance, and the vehicle if it is new, cost less than the best."""
    given = data.bases[base]
    vehicle, end = data.types[given.type], given.end_depot if is_new else given.depot
    distance = data.distance_to[stop, given.depot] + data.distance[stop, end]
    return bool(vehicle.distance_cost * distance + is_new * vehicle.fixed_cost < best.delta)


@noinline
def _better(data: FleetData, solution: FleetSolution, new: Insertion, best: Insertion) -> Insertion:
    """Work out the rise in the penalised cost for a new trip, and give it if it beats the best."""
    own, day, given = data.locations[new.visit], solution.days[new.day], data.bases[new.base]
    vehicle, stop, depot = data.types[given.type], own.row, given.depot
    end = given.end_depot if new.day == NONE else depot
    load = join_loads(data, visit_load(data, depot), depot, stop, visit_load(data, new.visit))
    load = join_loads(data, load, stop, end, visit_load(data, end))
    timing = join_timings(
        data, visit_timing(data, depot), depot, stop, visit_timing(data, new.visit)
    )
    timing = join_timings(data, timing, stop, end, visit_timing(data, end))
    forbidden = 0.0
    if data.has_forbidden:
        forbidden += signed(data.forbidden[depot, stop]) + data.forbidden[stop, end]
    weight, waiting = max(own.weight, own.delivery_weight), max(timing.waited - data.max_wait, 0.0)
    figures = TripFigures(load.risk, load.peak, weight, timing.duration, waiting, forbidden)
    whole = _day_with(data, solution, new, released(data, max(own.release, vehicle.ready), timing))
    distance = day.distance + data.distance_to[stop, depot] + data.distance[stop, end]
    delta = penalised_day_cost(data, solution.penalties, vehicle, distance, whole)
    delta += trip_penalty(data, solution.penalties, vehicle, figures) - day.cost - day.penalty
    delta += change_cost(data, own, given.type)
    _, kind, visit, base, index, after = new
    return Insertion(delta, kind, visit, base, index, after) if delta < best.delta else best


@inline
def _day_with(
    data: FleetData, solution: FleetSolution, new: Insertion, timing: DurationSegment
) -> DurationSegment:
    """Give the timing of the day with the new trip in it."""
    kind, previous = data.bases[new.base].type, new.after
    vehicle, following = data.types[kind], trip_after(solution, new.day, previous)
    if vehicle.break_duration:
        return with_trip(
            data, solution, kind, (solution.days[new.day].first, following, following), timing
        )
    before, after = activity(0.0, vehicle.opens, math.inf), activity(0.0, 0.0, vehicle.closes)
    if data.timed and previous != NONE:
        before, after = timing_in(solution.before[previous]), timing_in(solution.after[previous])
        before = then(data, before, trip_timing(data, solution, previous))
        before = then(data, before, turnaround(data))
    elif data.timed and following != NONE:
        after = timing_in(solution.after[following])
        after = then(data, trip_timing(data, solution, following), after)
        after = then(data, turnaround(data), after)
    return then(data, then(data, before, timing), after)
