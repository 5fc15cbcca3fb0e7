"""Random changes that inserting stop by stop does not find: of tails, trips and vehicles."""

import math

from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.edits import (
    add_day,
    add_trip,
    finish_day,
    has_vehicle,
    link,
    link_trips,
    may_add_day,
    may_add_trip,
    set_base,
    swap_tails,
    trip_after,
)
from rctvrp.kernels.fleet.evaluation import update_day, update_trip
from rctvrp.kernels.fleet.solution import FleetSolution
from rctvrp.kernels.support.jit import inline, noinline, unsigned
from rctvrp.kernels.support.rng import Rng, randint, uniform

REACH = 10  # the number of nearest stops from which the neighbour is drawn
# A draw below these changes a day's vehicle, splits a trip, or moves whole trips. The rest swaps
# tails or reverses stops. The first kinds need a repair, so they are rare without a ruin.
BEFORE_RUIN, ALONE = (0.1, 0.25, 0.37), (0.01, 0.03, 0.23)
FAR_RATE = 0.3  # how often a trip moves to any day, and not to that of a neighbour
MAX_LATENESS = 3  # of a swap of tails that is worth evaluating, in `min_lateness`


@noinline
def make_move(
    data: FleetData, solution: FleetSolution, rng: Rng, stop: int, max_delta: float
) -> bool:
    """Make a random move at a stop, unless it would surely cost over `max_delta`. Say whether."""
    nodes = solution.nodes
    other = data.neighbours[stop, randint(rng, min(REACH, data.neighbours.shape[1]))]
    if nodes[stop].trip == NONE:
        return False
    if nodes[other].trip == NONE:
        other = stop
    if randint(rng, 2):
        stop, other = other, stop
    vehicles, splits, trips = BEFORE_RUIN if max_delta == math.inf else ALONE
    a, b, draw = nodes[stop].trip, nodes[other].trip, uniform(rng)
    if draw < vehicles:
        return _change_base(data, solution, rng, solution.trips[a].day, solution.trips[b].day)
    if draw < splits:
        return _split(data, solution, rng, stop if randint(rng, 2) else nodes[stop].previous, b)
    if draw < trips and data.joins_days:
        far = nodes[data.stops[randint(rng, len(data.stops))]].trip
        return _move_trips(
            data, solution, rng, a, far if far != NONE and uniform(rng) < FAR_RATE else b
        )
    if a == b:
        return _reverse(data, solution, rng, stop, other, max_delta)
    return _swap_tails(data, solution, rng, stop, nodes[other].previous, max_delta)


@inline
def _finish_days(data: FleetData, solution: FleetSolution, a: int, b: int) -> bool:
    finish_day(data, solution, a)
    if a != b:
        finish_day(data, solution, b)
    return True


@inline
def _least_delta(data: FleetData, solution: FleetSolution, node: int, following: int) -> float:
    """Give about the least that the day's cost rises if another node comes to follow this one."""
    here = solution.nodes[node]
    day = solution.days[solution.trips[here.trip].day]
    detour = data.distance[here.row, solution.nodes[following].row] - here.arc
    return data.types[day.type].distance_cost * detour - day.penalty - day.trip_penalties


@inline
def _swap_tails(
    data: FleetData, solution: FleetSolution, rng: Rng, a: int, b: int, max_delta: float
) -> bool:
    """Swap what follows two nodes of different trips: in those trips, or in their whole days."""
    nodes = solution.nodes
    after_a, after_b = nodes[a].next, nodes[b].next
    if (
        _least_delta(data, solution, a, after_b) + _least_delta(data, solution, b, after_a)
        > max_delta
    ):
        return False
    is_late = _is_late(data, solution, a, after_b) or _is_late(data, solution, b, after_a)
    if is_late and max_delta < math.inf:
        return False
    a_trip, b_trip = nodes[a].trip, nodes[b].trip
    a_day, b_day = solution.trips[a_trip].day, solution.trips[b_trip].day
    swap_tails(data, solution, a, b)
    if a_day != b_day and randint(rng, 2):
        _swap_later_trips(solution, a_day, a_trip, b_day, b_trip)
    return _finish_days(data, solution, a_day, b_day)


@inline
def _is_late(data: FleetData, solution: FleetSolution, a: int, b: int) -> bool:
    here, there = solution.nodes[a], solution.nodes[b]
    arrival = here.ready + data.travel[here.row, there.row]
    return bool(data.has_windows) and arrival > there.due + MAX_LATENESS * data.min_lateness


@inline
def _swap_later_trips(solution: FleetSolution, a_day: int, a: int, b_day: int, b: int) -> None:
    after_a, after_b = trip_after(solution, a_day, a), trip_after(solution, b_day, b)
    link_trips(solution, a_day, a, after_b)
    link_trips(solution, b_day, b, after_a)


@inline
def _reverse(
    data: FleetData, solution: FleetSolution, rng: Rng, a: int, b: int, max_delta: float
) -> bool:
    """Reverse the stops between two of one trip so that they become adjacent, or the whole trip."""
    nodes, trip = solution.nodes, solution.nodes[a].trip
    if nodes[a].position > nodes[b].position:
        a, b = b, a
    if randint(rng, 2):
        a, b = nodes[a].previous, nodes[b].previous
    if a == b or nodes[a].next == b:
        a, b = solution.trips[trip].start, nodes[solution.trips[trip].end].previous
        if max_delta < math.inf and (data.has_windows or not data.tracks_loads):
            return False
    first, after = nodes[a].next, nodes[b].next
    rate = data.types[solution.days[solution.trips[trip].day].type].distance_cost
    detour = data.distance[nodes[first].row, nodes[after].row] - nodes[b].arc
    if _least_delta(data, solution, a, b) + rate * detour > max_delta:
        return False
    node, following = first, after
    while node != after:
        onward = nodes[node].next
        link(solution, node, following)
        node, following = onward, node
    link(solution, a, b)
    update_trip(data, solution, trip, a, after)
    update_day(data, solution, solution.trips[trip].day)
    return True


@inline
def _split(data: FleetData, solution: FleetSolution, rng: Rng, node: int, near: int) -> bool:
    """Make the stops after a node a trip of their own, in a day nearby or with another vehicle."""
    trip = solution.nodes[node].trip
    day = target = solution.trips[trip].day
    previous, draw = trip, uniform(rng)
    if not may_add_trip(data, solution):
        return False
    if draw < 0.25 or solution.days[day].trips >= data.types[solution.days[day].type].max_trips:
        base = unsigned(randint(rng, len(data.bases)))
        if not (may_add_day(data, solution) and has_vehicle(data, solution, data.bases[base].type)):
            return False
        target, previous = add_day(data, solution, base), NONE
    elif draw < 0.5:
        target = solution.trips[near].day
        previous = _draw_gap(solution, rng, target)
    added = add_trip(data, solution, target, previous)
    swap_tails(data, solution, node, solution.trips[added].start)
    return _finish_days(data, solution, day, target)


@inline
def _draw_gap(solution: FleetSolution, rng: Rng, day: int) -> int:
    """Draw a trip of the day after which another may go, or NONE for its start."""
    previous = NONE
    for _ in range(randint(rng, solution.days[day].trips + 1)):
        previous = trip_after(solution, day, previous)
    return previous


@inline
def _move_trips(data: FleetData, solution: FleetSolution, rng: Rng, a: int, b: int) -> bool:
    """Move trip a into b's day, swap the two trips or the rests of their days, or merge them."""
    trips, draw = solution.trips, randint(rng, 4)
    a_day, b_day = trips[a].day, trips[b].day
    if draw == 0 or a == b:
        previous = _draw_gap(solution, rng, b_day)
        if previous == a:
            return False
        link_trips(solution, a_day, trips[a].previous, trips[a].next)
        link_trips(solution, b_day, a, trip_after(solution, b_day, previous))
        link_trips(solution, b_day, previous, a)
    elif draw == 1:
        swap_tails(data, solution, trips[a].start, trips[b].start)
    elif draw == 2 and a_day != b_day:
        _swap_later_trips(
            solution, a_day, trips[a].previous, b_day, _draw_gap(solution, rng, b_day)
        )
    else:
        swap_tails(data, solution, solution.nodes[trips[a].end].previous, trips[b].start)
    return _finish_days(data, solution, a_day, b_day)


@inline
def _change_base(data: FleetData, solution: FleetSolution, rng: Rng, day: int, near: int) -> bool:
    """Give a day a vehicle of a random type and depot. If none is unused, swap with another day."""
    old, base = solution.days[day].base, unsigned(randint(rng, len(data.bases)))
    if near != day and solution.days[near].base != old and randint(rng, 2):
        base = solution.days[near].base
        set_base(data, solution, near, old)
    elif base == old:
        return False
    elif data.bases[base].type != data.bases[old].type and not has_vehicle(
        data, solution, data.bases[base].type
    ):
        rows = solution.totals[0].day_rows
        other = unsigned(1 + randint(rng, rows))
        for _ in range(rows):
            if (
                solution.days[other].first != NONE
                and solution.days[other].type == data.bases[base].type
            ):
                break
            other = unsigned(other % rows + 1)
        else:
            return False
        set_base(data, solution, other, old)
    set_base(data, solution, day, base)
    return True


@inline
def keeps_anchors(data: FleetData, solution: FleetSolution) -> bool:
    """Say whether each anchor still begins the day of its own vehicle."""
    for anchor in data.anchors:
        node = solution.nodes[anchor]
        trip = solution.trips[node.trip]
        is_first = node.previous == trip.start and trip.previous == NONE
        if not is_first or data.types[solution.days[trip.day].type].anchor != anchor:
            return False
    return True
