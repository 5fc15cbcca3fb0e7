"""The edits that moves are made of. After its edits, a move calls `finish_day` for each day."""

import math

from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.evaluation import update_day, update_trip
from rctvrp.kernels.fleet.overlap import set_edge
from rctvrp.kernels.fleet.segments import store_timing, visit_timing
from rctvrp.kernels.fleet.solution import MOVED, REBUILT, FleetSolution, note_day, note_trip
from rctvrp.kernels.support.jit import inline, noinline, signed


@inline
def link(solution: FleetSolution, node: int, following: int) -> None:
    solution.nodes[node].next, solution.nodes[following].previous = following, node


@inline
def serve(data: FleetData, solution: FleetSolution, visit: int, after: int) -> None:
    """Link an unserved stop in after a node. Its trip must then be updated."""
    stop = data.locations[visit].row
    link(solution, stop, solution.nodes[after].next)
    link(solution, after, stop)
    solution.nodes[stop].visit, solution.nodes[stop].trip = visit, solution.nodes[after].trip
    count_unserved(data, solution, stop, signed(-1))


@inline
def unserve(data: FleetData, solution: FleetSolution, stop: int) -> None:
    """Take a stop out of its trip, which must then be updated."""
    node = solution.nodes[stop]
    link(solution, node.previous, node.next)
    node.trip = NONE
    set_edge(solution, node, signed(0))
    count_unserved(data, solution, stop, signed(1))


@inline
def count_unserved(data: FleetData, solution: FleetSolution, stop: int, sign: int) -> None:
    """Add an unserved stop to the totals or, with a sign of -1, subtract it."""
    totals, own = solution.totals[0], data.locations[stop]
    totals.missing += sign * own.importance
    if own.prize < math.inf:
        totals.penalised_cost += sign * data.prize_factor * own.prize


@inline
def has_vehicle(data: FleetData, solution: FleetSolution, vehicle_type: int) -> bool:
    """Say whether a vehicle of the type is unused."""
    return solution.used[vehicle_type] < data.types[vehicle_type].count


@inline
def may_add_day(data: FleetData, solution: FleetSolution) -> bool:
    return solution.totals[0].days < data.max_vehicles and may_add_trip(data, solution)


@inline
def may_add_trip(data: FleetData, solution: FleetSolution) -> bool:
    return solution.totals[0].trips < data.max_routes


@noinline
def add_day(data: FleetData, solution: FleetSolution, base: int) -> int:
    """Put a vehicle to use, as yet without a trip, and give its day."""
    totals = solution.totals[0]
    day = totals.free_day
    own = solution.days[day]
    note_day(solution, day)
    totals.free_day, totals.days, totals.day_rows = (
        own.next,
        totals.days + 1,
        max(totals.day_rows, day),
    )
    own.base, own.type = base, data.bases[base].type
    solution.used[own.type] += 1
    return day


@noinline
def add_trip(data: FleetData, solution: FleetSolution, day: int, previous: int) -> int:
    """Put a trip without stops into a day, after the trip `previous` or else first. Give it."""
    totals = solution.totals[0]
    trip = totals.free_trip
    own = solution.trips[trip]
    totals.free_trip, totals.trips = own.next, totals.trips + 1
    note_trip(solution, trip, REBUILT)
    link_trips(solution, day, trip, trip_after(solution, day, previous))
    link_trips(solution, day, previous, trip)
    link(solution, own.start, own.end)
    own.day, own.stops, solution.nodes[own.start].trip = day, 0, trip
    _set_depots(data, solution, trip)
    return trip


@inline
def trip_after(solution: FleetSolution, day: int, previous: int) -> int:
    return solution.days[day].first if previous == NONE else solution.trips[previous].next


@inline
def link_trips(solution: FleetSolution, day: int, trip: int, following: int) -> None:
    """Let one trip follow another in a day. Either may be NONE, for the day's start or end."""
    if trip == NONE:
        solution.days[day].first = following
    else:
        solution.trips[trip].next = following
    if following != NONE:
        solution.trips[following].previous = trip


@inline
def rebuild(data: FleetData, solution: FleetSolution, trip: int) -> None:
    """Evaluate a trip in which any node may have changed."""
    update_trip(data, solution, trip, solution.trips[trip].start, solution.trips[trip].end)


@inline
def _set_depots(data: FleetData, solution: FleetSolution, trip: int) -> bool:
    """Let the trip start and end where its place in its day requires. Say whether that is new."""
    own = solution.trips[trip]
    base = data.bases[solution.days[own.day].base]
    start, end = solution.nodes[own.start], solution.nodes[own.end]
    depot = base.end_depot if own.next == NONE else base.depot
    if own.stops and start.row == base.depot and end.row == depot:
        return False
    start.row, start.visit, end.row, end.visit = base.depot, base.depot, depot, depot
    start.ready, end.due = data.locations[base.depot].opens, data.locations[depot].closes
    store_timing(solution.timings_to[own.start], visit_timing(data, base.depot))
    store_timing(solution.timings_from[own.end], visit_timing(data, depot))
    return True


@noinline
def finish_day(data: FleetData, solution: FleetSolution, day: int) -> None:
    """Drop the day's empty trips, give the others their depots, and evaluate the day.

    A day without trips frees its vehicle.
    """
    own, totals, trip = solution.days[day], solution.totals[0], solution.days[day].first
    while trip != NONE:
        row = solution.trips[trip]
        following = row.next
        if row.stops == 0:
            link_trips(solution, day, row.previous, following)
            note_trip(solution, trip, MOVED)
            row.day, row.next, totals.free_trip, totals.trips = (
                NONE,
                totals.free_trip,
                trip,
                totals.trips - 1,
            )
        trip = following
    trip = own.first
    while trip != NONE:
        has_moved, solution.trips[trip].day = solution.trips[trip].day != day, day
        if _set_depots(data, solution, trip) or (has_moved and bool(data.has_skills)):
            rebuild(data, solution, trip)
        trip = solution.trips[trip].next
    update_day(data, solution, day)
    if own.first == NONE:
        own.next, totals.free_day, totals.days = totals.free_day, day, totals.days - 1
        solution.used[own.type] -= 1


@noinline
def set_base(data: FleetData, solution: FleetSolution, day: int, base: int) -> None:
    """Give a day another type of vehicle, or other depots."""
    own, trip = solution.days[day], solution.days[day].first
    solution.used[own.type] -= 1
    own.base, own.type = base, data.bases[base].type
    solution.used[own.type] += 1
    while trip != NONE:
        solution.trips[trip].day = NONE  # so that `finish_day` looks at the skills again
        trip = solution.trips[trip].next
    finish_day(data, solution, day)


@noinline
def swap_tails(data: FleetData, solution: FleetSolution, a: int, b: int) -> None:
    """Swap the stops that follow two nodes of different trips."""
    nodes = solution.nodes
    a_trip, b_trip = nodes[a].trip, nodes[b].trip
    a_end, b_end = solution.trips[a_trip].end, solution.trips[b_trip].end
    a_first, a_last, b_first, b_last = (
        nodes[a].next,
        nodes[a_end].previous,
        nodes[b].next,
        nodes[b_end].previous,
    )
    _attach(solution, a, b_first, b_last, b_first != b_end, a_end)
    _attach(solution, b, a_first, a_last, a_first != a_end, b_end)
    update_trip(data, solution, a_trip, a, a_end)
    update_trip(data, solution, b_trip, b, b_end)


@inline
def _attach(
    solution: FleetSolution, node: int, first: int, last: int, has_stops: bool, end: int
) -> None:
    """Put the stops from `first` to `last`, if there are any, between a node and a trip's end."""
    if has_stops:
        link(solution, node, first)
    link(solution, last if has_stops else node, end)
