"""Work out the segments and the figures of a trip or a day that an edit has changed."""

import math

import numpy as np

from rctvrp.kernels.core.costs import FORBIDDEN
from rctvrp.kernels.core.segments import DurationSegment
from rctvrp.kernels.fleet.breaks import list_trips, trip_timing, with_break
from rctvrp.kernels.fleet.costs import (
    DAY_KINDS,
    OVERLAP,
    TRIP_KINDS,
    TripFigures,
    change_cost,
    day_cost,
    day_excess,
    day_penalty,
    trip_excess,
    trip_penalty,
)
from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.overlap import overlap_excess, set_edge
from rctvrp.kernels.fleet.segments import (
    activity,
    join_loads,
    join_timings,
    load_in,
    span,
    store_load,
    store_timing,
    then,
    timing_in,
    turnaround,
    visit_load,
    visit_timing,
)
from rctvrp.kernels.fleet.solution import MOVED, REBUILT, FleetSolution, note_day, note_trip
from rctvrp.kernels.fleet.waits import place_waits
from rctvrp.kernels.support.jit import inline, noinline, signed, unsigned
from rctvrp.model.arrays import Integers


@noinline
def update_trip(data: FleetData, solution: FleetSolution, trip: int, first: int, last: int) -> None:
    """Evaluate a trip that has changed only between the nodes `first` and `last`."""
    own = solution.trips[trip]
    note_trip(solution, trip, REBUILT)
    _add_up(data, solution, trip)
    own.risk, own.peak, own.duration, own.waiting = 0.0, own.collected, 0.0, 0.0
    if data.tracks_loads:
        _update_loads(data, solution, trip, first, last)
        own.risk, own.peak = solution.loads_to[own.end].risk, solution.loads_to[own.end].peak
    own.peak -= own.overload
    if data.timed:
        _update_timings(data, solution, trip, first, last)
        whole = solution.timings_to[own.end]
        own.duration, (own.waiting, risk) = (
            whole.duration,
            waiting_of(data, solution, trip, whole.waited),
        )
        own.risk += risk
    own.weight = peak_weight(data, solution, trip) if data.has_weights else 0.0


@inline
def _add_up(data: FleetData, solution: FleetSolution, trip: int) -> None:
    """Number the trip's nodes, and sum what does not depend on their order."""
    own, nodes = solution.trips[trip], solution.nodes
    vehicle_type, node, position = solution.days[own.day].type, nodes[own.start], 0
    distance, collected, delivered, forbidden = 0.0, 0.0, 0.0, 0
    first, release = data.locations[nodes[node.next].row], data.types[vehicle_type].ready
    own.is_anchored, own.overload, own.change_cost = first.is_anchor, first.overload, 0.0
    own.column = vehicle_type + first.is_anchor * len(data.types)
    own.collected_weight, own.delivered_weight, own.able = 0.0, 0.0, -1
    while True:
        index, following = node.next, nodes[node.next]
        node.trip, node.position, node.arc = trip, position, data.distance[node.row, following.row]
        distance += node.arc
        if data.has_forbidden:
            forbidden += data.forbidden[node.row, following.row]
        if data.has_overlap:
            set_edge(solution, node, data.edges[node.row, following.row])
        if index == own.end:
            break
        node, position, visit = following, position + 1, data.locations[index]
        collected, delivered = collected + visit.cash, delivered + visit.delivery
        release = max(release, visit.release)
        if data.has_skills:
            forbidden += not data.allowed[index, own.column]
            own.change_cost += change_cost(data, visit, vehicle_type)
            own.able &= visit.able
        if data.has_weights:
            own.collected_weight += visit.weight
            own.delivered_weight += visit.delivery_weight
    own.stops, own.distance, own.forbidden = position, distance, forbidden
    own.collected, own.delivered, own.release = (
        collected,
        delivered,
        0.0 if own.is_anchored else release,
    )


@inline
def _update_loads(
    data: FleetData, solution: FleetSolution, trip: int, first: int, last: int
) -> None:
    own, nodes = solution.trips[trip], solution.nodes
    ahead, behind = load_in(solution.loads_to[first]), load_in(solution.loads_from[last])
    while first != own.end:
        here, first = nodes[first].row, nodes[first].next
        ahead = join_loads(
            data, ahead, here, nodes[first].row, visit_load(data, nodes[first].visit)
        )
        store_load(solution.loads_to[first], ahead)
    while last != own.start:
        there, last = nodes[last].row, nodes[last].previous
        behind = join_loads(
            data, visit_load(data, nodes[last].visit), nodes[last].row, there, behind
        )
        store_load(solution.loads_from[last], behind)


@inline
def _update_timings(
    data: FleetData, solution: FleetSolution, trip: int, first: int, last: int
) -> None:
    own, nodes = solution.trips[trip], solution.nodes
    ahead, behind = timing_in(solution.timings_to[first]), timing_in(solution.timings_from[last])
    while first != own.end:
        here, first = nodes[first].row, nodes[first].next
        ahead = join_timings(
            data, ahead, here, nodes[first].row, visit_timing(data, nodes[first].visit)
        )
        store_timing(solution.timings_to[first], ahead)
        nodes[first].ready = ahead.earliest + span(ahead) - ahead.time_warp
    while last != own.start:
        there, last = nodes[last].row, nodes[last].previous
        behind = join_timings(
            data, visit_timing(data, nodes[last].visit), nodes[last].row, there, behind
        )
        store_timing(solution.timings_from[last], behind)
        nodes[last].due, nodes[last].step = behind.latest, data.travel[nodes[last].row, there]


@inline
def waiting_of(
    data: FleetData, solution: FleetSolution, trip: int, waited: float
) -> tuple[float, float]:
    """Give how much of a trip's waiting is not allowed, and the risk of its waiting."""
    if data.places_waits and waited > (
        0.0 if data.standing_exposure or data.has_spread else data.max_wait
    ):
        return place_waits(data, solution, trip)
    return waited if data.max_wait == 0 else 0.0, 0.0


@noinline
def peak_weight(data: FleetData, solution: FleetSolution, trip: int) -> float:
    """Give the most weight on board: all deliveries, plus the most that the trip has gained."""
    node, deliveries, gain, most = solution.trips[trip].start, 0.0, 0.0, 0.0
    while node != solution.trips[trip].end:
        visit = data.locations[solution.nodes[node].visit]
        deliveries, gain = (
            deliveries + visit.delivery_weight,
            gain + visit.weight - visit.delivery_weight,
        )
        most, node = max(most, gain), solution.nodes[node].next
    return deliveries + most


@inline
def figures_of(trip: np.record) -> TripFigures:
    return TripFigures(
        trip.risk, trip.peak, trip.weight, trip.duration, trip.waiting, trip.forbidden
    )


@inline
def penalised_cost_of(day: np.record) -> float:
    return day.cost + day.penalty + day.trip_penalties + day.change_cost


@noinline
def update_day(data: FleetData, solution: FleetSolution, day: int) -> None:
    """Evaluate a day whose trips are evaluated, and keep the totals right."""
    own, totals, penalties = solution.days[day], solution.totals[0], solution.penalties
    vehicle, trip, last = data.types[own.type], own.first, own.first
    note_day(solution, day)
    totals.penalised_cost -= penalised_cost_of(own)
    totals.violations -= own.penalty + own.trip_penalties > 0
    own.distance, own.cost, own.penalty, own.trips, own.trip_penalties = 0.0, 0.0, 0.0, 0, 0.0
    own.busy, own.change_cost = -data.turnaround, 0.0
    if trip == NONE:
        return
    while trip != NONE:
        row = solution.trips[trip]
        note_trip(solution, trip, MOVED)
        row.penalty = trip_penalty(data, penalties, vehicle, figures_of(row))
        own.distance, own.trips = own.distance + row.distance, own.trips + 1
        own.trip_penalties += row.penalty
        own.change_cost += row.change_cost
        own.busy += row.duration + data.turnaround
        last, trip = trip, row.next
    own.trip_penalties += penalties[FORBIDDEN] * max(signed(own.trips) - vehicle.max_trips, 0)
    if data.timed and data.joins_days:
        _update_gaps(data, solution, vehicle, own.first, last)
    timing = day_timing(data, solution, day)
    own.cost = day_cost(vehicle, own.distance, timing)
    own.penalty = day_penalty(data, penalties, vehicle, own.distance, timing)
    totals.penalised_cost += penalised_cost_of(own)
    totals.violations += own.penalty + own.trip_penalties > 0


@inline
def _update_gaps(
    data: FleetData, solution: FleetSolution, vehicle: np.record, first: int, last: int
) -> None:
    """Store for each trip of a day the timings of the day before it, and after it."""
    before, after = activity(0.0, vehicle.opens, math.inf), activity(0.0, 0.0, vehicle.closes)
    while True:
        store_timing(solution.before[first], before)
        store_timing(solution.after[last], after)
        if solution.trips[first].next == NONE:
            return
        before = then(
            data, then(data, before, trip_timing(data, solution, first)), turnaround(data)
        )
        after = then(data, turnaround(data), then(data, trip_timing(data, solution, last), after))
        first, last = solution.trips[first].next, solution.trips[last].previous


@inline
def day_timing(data: FleetData, solution: FleetSolution, day: int) -> DurationSegment:
    """Give the timing of an evaluated day."""
    own = solution.days[day]
    if not data.timed:
        return activity(0.0, 0.0, math.inf)
    if not data.joins_days:
        return timing_in(solution.timings_to[solution.trips[own.first].end])
    if data.types[own.type].break_duration:
        return with_break(
            data, solution, own.type, list_trips(data, solution, signed(0), own.first, NONE)
        )
    first = then(
        data, timing_in(solution.before[own.first]), trip_timing(data, solution, own.first)
    )
    return then(data, first, timing_in(solution.after[own.first]))


@inline
def count_broken(data: FleetData, solution: FleetSolution, broken: Integers) -> None:
    """Count for each kind of penalty the days or the trips that break its limit."""
    broken[:] = 0
    broken[OVERLAP] = overlap_excess(data, solution)
    for index in range(solution.totals[0].day_rows + 1):
        day = solution.days[index]
        if day.penalty + day.trip_penalties == 0:
            continue
        vehicle, trip = data.types[day.type], day.first
        excess = day_excess(
            data, vehicle, day.distance, day_timing(data, solution, unsigned(index))
        )
        for number in range(len(DAY_KINDS)):
            broken[DAY_KINDS[number]] += excess[number] > 0
        broken[FORBIDDEN] += day.trips > vehicle.max_trips
        while trip != NONE:
            amounts = trip_excess(data, vehicle, figures_of(solution.trips[trip]))
            for number in range(len(TRIP_KINDS)):
                broken[TRIP_KINDS[number]] += amounts[number] > 0
            trip = solution.trips[trip].next
