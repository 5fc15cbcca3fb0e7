"""A solution of vehicle days: linked lists of stops within trips, and of trips within days.

A search has two copies. It edits one, and notes the trips and days that it has changed. To commit
or to roll back is then to copy those from one solution to the other.
"""

from typing import NamedTuple

import numpy as np

from rctvrp.kernels.fleet.data import FleetData
from rctvrp.kernels.fleet.segments import LOAD, TIMING
from rctvrp.kernels.support.jit import inline, noinline
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats, Integers

Index = np.uint32

# A stop's node has the number of its row. After those come two for the depots of each trip.
NODE = record(
    previous=Index,
    next=Index,
    trip=Index,  # NONE while the stop is unserved
    row=Index,
    visit=Index,  # the row with the window that it is served in
    position=Index,  # in its trip, from 0 at the depot
    arc=float,  # the distance to the next node
    step=float,  # the travel time to it
    edge=int,  # the bits of that arc in `edges`
    ready=float,  # the earliest time at which the trip can leave this node
    due=float,  # the latest start here that adds no time warp to the rest of the trip
)
TRIP = record(
    start=Index,  # the nodes of its depots
    end=Index,
    day=Index,
    previous=Index,  # in its day
    next=Index,  # in its day, or among the unused trips
    stops=Index,
    column=Index,  # of `allowed`, which says what may be in it
    is_anchored=Index,
    overload=float,  # that of its anchor
    change_cost=float,
    able=int,  # the bits that all its stops have
    distance=float,
    collected=float,
    delivered=float,
    release=float,
    collected_weight=float,
    delivered_weight=float,
    penalty=float,
    # These are the fields of `TripFigures`.
    risk=float,
    peak=float,
    weight=float,
    duration=float,
    waiting=float,
    forbidden=float,
)
DAY = record(
    base=Index,
    type=Index,  # that of its base
    first=Index,  # its first trip; NONE while the day is unused
    trips=Index,
    next=Index,  # among the unused days
    distance=float,
    busy=float,  # its travel, service and turnarounds
    cost=float,
    change_cost=float,
    penalty=float,  # for its own limits
    trip_penalties=float,
)
TOTALS = record(
    penalised_cost=float,  # with the prizes of the optional stops that are unserved
    missing=int,  # the importance of the required stops that are unserved
    violations=int,  # days that break a limit
    days=int,
    trips=int,
    edges=int,  # between stops, before the current ruin
    free_day=Index,  # the first unused one
    free_trip=Index,
    day_rows=Index,  # no day has ever had a higher number
)
CHANGES = record(trips=int, days=int)  # the lengths of the two lists of changes

UNCHANGED, MOVED, REBUILT = 0, 1, 2  # a trip that has only moved still has the same nodes


@by_reference
class FleetSolution(NamedTuple):
    nodes: Records  # NODE
    loads_to: Records  # LOAD by node: from its trip's start to here, inclusive
    loads_from: Records  # LOAD by node: from here to its trip's end
    timings_to: Records  # TIMING by node, likewise
    timings_from: Records
    trips: Records  # TRIP
    before: Records  # TIMING by trip: its day until it can leave
    after: Records  # TIMING by trip: its day from its return on
    days: Records  # DAY
    used: Integers  # by type: the vehicles in use
    shared: Integers  # by a bit of `edges`: the arcs that have it
    totals: Records  # TOTALS, one row
    penalties: Floats  # the penalty weights; see `costs`
    changes: Records  # CHANGES, one row
    changed_trips: Indices
    changed_days: Indices
    trip_states: Indices  # by trip: UNCHANGED, MOVED or REBUILT
    day_states: Indices  # by day: UNCHANGED or REBUILT
    scratch: Floats  # rows of numbers, for placing waits
    sequence: Records  # two rows of TIMING, for placing a break


def new_solution(data: FleetData, penalties: Floats) -> FleetSolution:
    """Allocate a solution. It is ready once one has been loaded into it."""
    rows = len(data.distance)
    trips = len(data.stops) + 3  # one stands for NONE, and a move may add one before it drops one
    nodes = rows + 2 * trips
    return FleetSolution(
        nodes=np.zeros(nodes, NODE),
        loads_to=np.zeros(nodes, LOAD),
        loads_from=np.zeros(nodes, LOAD),
        timings_to=np.zeros(nodes, TIMING),
        timings_from=np.zeros(nodes, TIMING),
        trips=np.zeros(trips, TRIP),
        before=np.zeros(trips, TIMING),
        after=np.zeros(trips, TIMING),
        days=np.zeros(trips, DAY),
        used=np.zeros(len(data.types), int),
        shared=data.locked_edges.copy(),
        totals=np.zeros(1, TOTALS),
        penalties=penalties,
        changes=np.zeros(1, CHANGES),
        changed_trips=np.zeros(trips + 1, Index),
        changed_days=np.zeros(trips + 1, Index),
        trip_states=np.zeros(trips, Index),
        day_states=np.zeros(trips, Index),
        scratch=np.zeros((5, rows + 2)),
        sequence=np.zeros((2, trips), TIMING),
    )


@inline
def note_trip(solution: FleetSolution, trip: int, state: int) -> None:
    """Note that a trip has changed since the last commit."""
    changes, old = solution.changes[0], solution.trip_states[trip]
    solution.changed_trips[Index(changes.trips)] = trip
    changes.trips += old == UNCHANGED
    solution.trip_states[trip] = max(old, state)


@inline
def note_day(solution: FleetSolution, day: int) -> None:
    changes = solution.changes[0]
    solution.changed_days[Index(changes.days)] = day
    changes.days += solution.day_states[day] == UNCHANGED
    solution.day_states[day] = REBUILT


@noinline
def copy_changes(
    data: FleetData,
    noted: FleetSolution,
    source: FleetSolution,
    target: FleetSolution,
    stops: Indices,
) -> None:
    """Copy the trips and days whose changes are `noted`, and forget the notes.

    `stops` must have all those that are served in one solution and not in the other.
    """
    changes = noted.changes[0]
    for stop in stops:
        target.nodes[stop] = source.nodes[stop]
    for trip in noted.changed_trips[: changes.trips]:
        target.trips[trip] = source.trips[trip]
        if data.joins_days:
            target.before[trip], target.after[trip] = source.before[trip], source.after[trip]
        if noted.trip_states[trip] == REBUILT:
            _copy_nodes(data, source, target, trip)
        noted.trip_states[trip] = UNCHANGED
    for day in noted.changed_days[: changes.days]:
        target.days[day] = source.days[day]
        noted.day_states[day] = UNCHANGED
    for index in range(len(source.used)):
        target.used[index] = source.used[index]
    for index in range(len(source.shared)):
        target.shared[index] = source.shared[index]
    target.totals[0] = source.totals[0]
    changes.trips, changes.days = 0, 0


@inline
def _copy_nodes(data: FleetData, source: FleetSolution, target: FleetSolution, trip: int) -> None:
    node = source.trips[trip].start
    for _ in range(source.trips[trip].stops + 2):
        target.nodes[node] = source.nodes[node]
        if data.timed:
            target.timings_to[node] = source.timings_to[node]
            target.timings_from[node] = source.timings_from[node]
        if data.tracks_loads:
            target.loads_to[node] = source.loads_to[node]
            target.loads_from[node] = source.loads_from[node]
        node = source.nodes[node].next
