"""Evaluate the positions of a trip for one more stop: by a quick bound, and then in full."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import LATENESS
from rctvrp.kernels.core.segments import DurationSegment, concat_loads, concat_timings
from rctvrp.kernels.fleet.breaks import with_trip
from rctvrp.kernels.fleet.costs import (
    OVERTIME,
    TripFigures,
    change_cost,
    penalised_day_cost,
    trip_penalty,
)
from rctvrp.kernels.fleet.data import FleetData
from rctvrp.kernels.fleet.evaluation import (
    figures_of,
    peak_weight,
    waiting_of,
)
from rctvrp.kernels.fleet.overlap import overlap_rise
from rctvrp.kernels.fleet.segments import (
    activity,
    join_loads,
    join_timings,
    load_in,
    released,
    then,
    timing_in,
    visit_load,
    visit_timing,
)
from rctvrp.kernels.fleet.solution import FleetSolution
from rctvrp.kernels.fleet.vehicle_choice import best_base
from rctvrp.kernels.sisr.recreate import BLINK_RATE
from rctvrp.kernels.support.jit import inline, noinline, signed
from rctvrp.kernels.support.rng import Rng, uniform

NOWHERE, IN_TRIP, NEW_TRIP, NEW_DAY = range(4)  # the kinds of insertion


class Insertion(NamedTuple):
    delta: float  # the rise in the penalised cost
    kind: int
    visit: int  # the stop, in one of its windows
    base: int  # the type and the depots that the day then has
    day: int
    after: int  # the node that the stop follows, or the trip that its new trip follows


@inline
def try_positions(
    data: FleetData, solution: FleetSolution, rng: Rng, visit: int, node: int, best: Insertion
) -> Insertion:
    """Try the visit in the node's trip, and give the best insertion so far.

    The positions at which it is not far too late lie together, and most often near the node.
    """
    nodes, own = solution.nodes, data.locations[visit]
    trip = solution.trips[nodes[node].trip]
    base, least = best_base(data, solution, trip, own)
    surcharge = change_cost(data, own, data.bases[base].type)
    if least + surcharge >= best.delta:
        return best
    vehicle, day = data.types[data.bases[base].type], solution.days[trip.day]
    lateness = (best.delta - least + day.penalty) / solution.penalties[LATENESS]
    first, last = own.opens + own.service - lateness, own.closes + lateness
    node = node if first > 0 else trip.start
    while node != trip.start and nodes[node].due >= first:
        node = nodes[node].previous
    if trip.is_anchored and node == trip.start:
        node = nodes[node].next
    to_stop, from_stop = data.distance_to[own.row], data.distance[own.row]
    while node != trip.end and nodes[node].ready <= last:
        here = nodes[node]
        detour = to_stop[here.row] + from_stop[nodes[here.next].row] - here.arc
        more = (
            surcharge + overlap_rise(data, solution, own.row, here)
            if data.has_overlap
            else surcharge
        )
        bound = least + more + vehicle.distance_cost * detour
        if data.timed:
            bound += _least_time_penalty(data, solution, vehicle, day, own, here)
        if bound < best.delta:
            found = Insertion(best.delta - more, signed(IN_TRIP), visit, base, trip.day, node)
            delta = _delta(data, solution, found, detour)
            delta = delta + more if delta < found.delta else math.inf
            if delta < best.delta and (uniform(rng) >= BLINK_RATE or best.kind == NOWHERE):
                best = Insertion(delta, signed(IN_TRIP), visit, base, trip.day, node)
        node = here.next
    return best


@inline
def _least_time_penalty(
    data: FleetData,
    solution: FleetSolution,
    vehicle: np.record,
    day: np.record,
    visit: np.record,
    here: np.record,
) -> float:
    """Give a quick bound on the rise in the day's penalty, if the visit follows the node `here`."""
    there, penalties = solution.nodes[here.next], solution.penalties
    inward = data.travel_to[visit.row, here.row]
    onward = visit.service + data.travel[visit.row, there.row]
    arrival = here.ready + inward
    lateness = max(arrival - visit.closes, max(arrival, visit.opens) + onward - there.due, 0.0)
    overtime = max(day.busy + inward + onward - here.step - vehicle.day_limit, 0.0)
    return max(penalties[LATENESS] * lateness + penalties[OVERTIME] * overtime - day.penalty, 0.0)


@inline
def _delta(data: FleetData, solution: FleetSolution, at: Insertion, detour: float) -> float:
    """Give the rise in the penalised cost, or a bound that is no less than the `delta` to beat."""
    penalties, index, kind = (
        solution.penalties,
        solution.nodes[at.after].trip,
        data.bases[at.base].type,
    )
    trip, day, vehicle = solution.trips[index], solution.days[at.day], data.types[kind]
    timing = _timing(data, solution, at) if data.timed else activity(0.0, 0.0, math.inf)
    leaving = whole = timing
    if data.timed and data.joins_days:
        release = 0.0 if trip.is_anchored else max(trip.release, data.locations[at.visit].release)
        leaving = released(data, release, timing)
        whole = then(data, timing_in(solution.before[index]), leaving)
        whole = then(data, whole, timing_in(solution.after[index]))
    penalty = trip.penalty
    if trip.waiting:  # its penalty weight may be discounted now
        penalty = trip_penalty(data, penalties, data.types[day.type], figures_of(trip))
    old, distance = day.cost + day.penalty + penalty, day.distance + detour
    delta = penalised_day_cost(data, penalties, vehicle, distance, whole) - old
    if delta >= at.delta:
        return delta
    figures = _figures(data, solution, at, timing)
    penalty = trip_penalty(data, penalties, vehicle, figures)
    if delta + penalty < at.delta and (data.has_weights or data.places_waits):
        figures = _walk(data, solution, at, figures, timing.waited)
        penalty = trip_penalty(data, penalties, vehicle, figures)
    if delta + penalty < at.delta and vehicle.break_duration:
        whole = with_trip(data, solution, kind, (day.first, index, trip.next), leaving)
        delta = penalised_day_cost(data, penalties, vehicle, distance, whole) - old
    return delta + penalty


@inline
def _timing(data: FleetData, solution: FleetSolution, at: Insertion) -> DurationSegment:
    """Give the timing of the trip with the visit in it."""
    here, stop = solution.nodes[at.after], data.locations[at.visit].row
    head, tail = (
        timing_in(solution.timings_to[at.after]),
        timing_in(solution.timings_from[here.next]),
    )
    head = concat_timings(data, head, data.travel_to[stop, here.row], visit_timing(data, at.visit))
    return join_timings(data, head, stop, solution.nodes[here.next].row, tail)


@inline
def _figures(
    data: FleetData, solution: FleetSolution, at: Insertion, timing: DurationSegment
) -> TripFigures:
    """Give the figures of the trip with the visit in it, as far as segments have them."""
    node, own = solution.nodes[at.after], data.locations[at.visit]
    trip, here, there = solution.trips[node.trip], node.row, solution.nodes[node.next].row
    risk, peak, forbidden = 0.0, trip.collected + own.cash, trip.forbidden
    if data.tracks_loads:
        head, tail = load_in(solution.loads_to[at.after]), load_in(solution.loads_from[node.next])
        head = concat_loads(data, head, data.exposure_to[own.row, here], visit_load(data, at.visit))
        load = join_loads(data, head, own.row, there, tail)
        risk, peak = load.risk, load.peak
    if data.has_forbidden:
        forbidden += signed(data.forbidden[here, own.row]) + data.forbidden[own.row, there]
        forbidden -= data.forbidden[here, there]
    waiting = timing.waited if data.max_wait == 0 else 0.0
    return TripFigures(risk, peak - trip.overload, 0.0, timing.duration, waiting, forbidden)


@noinline
def _walk(
    data: FleetData, solution: FleetSolution, at: Insertion, figures: TripFigures, waited: float
) -> TripFigures:
    """Add the figures that no segment has, by walking through the trip with the visit in it."""
    stop = data.locations[at.visit].row
    here, own = solution.nodes[at.after], solution.nodes[stop]
    own.next, own.visit, here.next = here.next, at.visit, stop
    weight = peak_weight(data, solution, here.trip) if data.has_weights else 0.0
    waiting, more = waiting_of(data, solution, here.trip, waited)
    here.next = own.next
    risk, peak, _, duration, _, forbidden = figures
    return TripFigures(risk + more, peak, weight, duration, waiting, forbidden)
