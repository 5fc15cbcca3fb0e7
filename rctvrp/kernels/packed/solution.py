"""The working copy for plain problems, laid out so that eight arcs are priced at once.

With collections on one symmetric matrix, an arc needs only the place that it leads to, the cash on
board along it, and the distance driven at its end. A track is these for a route, in whole blocks.
Committed tracks are never changed: an edit works on a copy in the arena's scratch part.
"""

from typing import Any, NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import LOAD, RISK, TOLL
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.partition.route_pool import Catalogue, note
from rctvrp.kernels.support.jit import inline, kernel, routine, signed, unsigned
from rctvrp.kernels.support.simd import WIDTH
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats

NOWHERE = 0  # the track of a stop that has been removed; it has no room
MOST_REMOVED = 64

TRACK = record(
    risk_taken=float,  # the better direction's, up to the limit; infinite once it is touched
    load_taken=float,
    seen=int,  # the last search that has looked at it
    start=np.int32,
    stops=np.int32,
    length=float,
    load=float,
    risk=float,  # in the direction in which it is stored
    touched=np.bool_,
    ruined=np.bool_,
)
TALLY = record(
    cost=float,  # this and the next two are for the committed plan
    risky=int,  # routes over the threshold
    heavy=int,  # and over the capacity
    rise=float,  # of the price, since the last commit
    used=int,
    was_used=int,
    count=int,  # of rows in the table, of which any may be empty
    free=int,  # empty rows, listed in `free`
    touched=int,
    moved=int,
    top=int,  # of the committed tracks in the arena
    scratch=int,
    searches=int,
)


@by_reference
class Tracks(NamedTuple):
    places: Indices  # these three are the arena, by arc
    cash: Floats
    driven: Floats
    table: Records  # TRACK
    saved: Records  # the touched rows as they were, in the order of `touched`
    touched: Indices
    free: Indices
    homes: Indices  # by place: its track
    moves: Indices  # since the last commit: a stop and the track that it left, and so on
    flat: Indices
    tally: Records  # TALLY, one row
    prices: Floats
    scratch_start: int


def new_tracks(data: Data, prices: Floats) -> Tracks:
    size = len(data.places) + 1
    committed, edits = 3 * WIDTH * size, 2 * MOST_REMOVED + 4
    # One edit may cut the same long route once for each stop that it removes, and each cut takes
    # fresh room in the scratch part.
    scratch = MOST_REMOVED * size + WIDTH * (size + edits * (MOST_REMOVED // WIDTH + 2))
    arena = committed + scratch
    table = np.zeros(size + edits, TRACK)
    table[NOWHERE]["risk_taken"] = np.inf
    return Tracks(
        places=_aligned(arena, np.uint32),
        cash=_aligned(arena, float),
        driven=_aligned(arena, float),
        table=table,
        saved=np.zeros(edits, TRACK),
        touched=np.zeros(edits, np.uint32),
        free=np.zeros(size + edits, np.uint32),
        homes=np.zeros(size, np.uint32),
        moves=np.zeros(2 * (size + edits), np.uint32),
        flat=np.zeros(4 * size, np.uint32),
        tally=np.zeros(1, TALLY),
        prices=prices,
        scratch_start=committed,
    )


def _aligned(size: int, kind: type) -> Any:
    """So that a block lies in one line of the cache."""
    array: Any = np.zeros(size + 2 * WIDTH, kind)
    return array[-array.ctypes.data % 64 // array.itemsize :][:size]


@inline
def least_risk(track: np.record) -> float:
    """The risks of the two directions add up to the cash × the length."""
    return min(track.risk, track.load * track.length - track.risk)


@inline
def charges(data: Data, tracks: Tracks, risk: float, load: float) -> float:
    over_risk, over_load = max(risk - data.risk_limit, 0.0), max(load - data.load_limit, 0.0)
    return tracks.prices[RISK] * over_risk + tracks.prices[LOAD] * over_load


@inline
def price_of(data: Data, tracks: Tracks, track: np.record) -> float:
    toll = tracks.prices[TOLL] * (track.stops > 0)
    return track.length + toll + charges(data, tracks, least_risk(track), track.load)


@inline
def blocks_for(arcs: int) -> int:
    """Rounded up to whole blocks."""
    return (arcs + WIDTH - 1) & -WIDTH


@inline
def touch(tracks: Tracks, route: int, stops: int) -> int:
    """Returns where its changed track may go, with room for so many stops and all the removed."""
    tally, track = tracks.tally[0], tracks.table[unsigned(route)]
    if not track.touched:
        tracks.saved[unsigned(tally.touched)] = track
        tracks.touched[unsigned(tally.touched)] = route
        tally.touched += 1
        track.touched, track.risk_taken = True, np.inf
    start = tally.scratch
    tally.scratch += blocks_for(stops + 1) + MOST_REMOVED
    return start


@inline
def move(tracks: Tracks, stop: int, route: int) -> None:
    at = unsigned(tracks.tally[0].moved)
    tracks.moves[at], tracks.moves[unsigned(at + 1)] = stop, tracks.homes[stop]
    tracks.tally[0].moved += 2
    tracks.homes[stop] = route


@inline
def lay(data: Data, tracks: Tracks, track: np.record, start: int, stops: int) -> None:
    """Work out the track whose stops lie at `start`."""
    here, length, load, risk = data.depot, 0.0, 0.0, 0.0
    tracks.places[unsigned(start + stops)] = data.depot
    for arc in range(start, start + stops + 1):
        there = tracks.places[unsigned(arc)]
        step = data.distance[here, there]
        length, risk = length + step, risk + load * step
        tracks.cash[unsigned(arc)], tracks.driven[unsigned(arc)] = load, length
        here, load = there, load + data.places[there].cash
    track.start, track.stops, track.length, track.load, track.risk = (
        start,
        stops,
        length,
        load,
        risk,
    )


@inline
def relay(data: Data, tracks: Tracks, route: int, start: int, stops: int) -> None:
    """As `lay`, for a route that has been touched."""
    track, tally = tracks.table[unsigned(route)], tracks.tally[0]
    before, was_used = price_of(data, tracks, track), track.stops > 0
    lay(data, tracks, track, start, stops)
    tally.rise += price_of(data, tracks, track) - before
    tally.used += signed(stops > 0) - signed(was_used)


@inline
def empty_track(data: Data, tracks: Tracks) -> int:
    """One that the edit has emptied, or else another. It is touched."""
    tally = tracks.tally[0]
    for route in tracks.touched[: tally.touched]:
        if tracks.table[route].stops == 0:
            return signed(route)
    if tally.free:
        tally.free -= 1
        fresh = signed(tracks.free[tally.free])
    else:
        fresh, tally.count = tally.count, tally.count + 1
        lay(data, tracks, tracks.table[fresh], tally.scratch, 0)
    lay(data, tracks, tracks.table[fresh], touch(tracks, fresh, 0), 0)
    return fresh


@inline
def roll_back(tracks: Tracks) -> None:
    tally = tracks.tally[0]
    for at in range(tally.moved - 2, -1, -2):
        tracks.homes[tracks.moves[unsigned(at)]] = tracks.moves[unsigned(at + 1)]
    for index in range(tally.touched):
        tracks.table[tracks.touched[index]] = tracks.saved[index]
        _free_if_empty(tracks, tracks.touched[index])
    tally.used = tally.was_used
    _forget(tracks)


@routine
def commit(data: Data, tracks: Tracks, catalogue: Catalogue) -> None:
    """Each touched track is worked out afresh, so no rounding error stays."""
    tally = tracks.tally[0]
    for index in range(tally.touched):
        track = tracks.table[tracks.touched[index]]
        _count(data, tracks, tracks.saved[index], -1)
        for step in range(track.stops):
            tracks.places[unsigned(tally.top + step)] = tracks.places[unsigned(track.start + step)]
        _settle(data, tracks, track, track.stops)
        if least_risk(track) <= data.risk_limit and track.load <= data.load_limit:
            stops = tracks.places[track.start : track.start + track.stops]
            note(catalogue, stops, least_risk(track) < track.risk, track.length)
        _free_if_empty(tracks, tracks.touched[index])
    tally.was_used = tally.used
    _forget(tracks)
    if tally.top > tracks.scratch_start - (WIDTH + 1) * len(tracks.homes):
        write_tracks(data, tracks, tracks.flat)
        read_tracks(data, tracks, tracks.flat)


@inline
def _settle(data: Data, tracks: Tracks, track: np.record, stops: int) -> None:
    """Its stops lie at the top of the committed tracks."""
    lay(data, tracks, track, tracks.tally[0].top, stops)
    tracks.tally[0].top += blocks_for(stops + 1) * (stops > 0)
    track.touched, track.ruined = False, False
    track.risk_taken = min(least_risk(track), data.risk_limit)
    track.load_taken = min(track.load, data.load_limit)
    _count(data, tracks, track, 1)


@inline
def _count(data: Data, tracks: Tracks, track: np.record, sign: int) -> None:
    tally = tracks.tally[0]
    tally.cost += sign * track.length
    tally.risky += sign * (least_risk(track) > data.risk_limit)
    tally.heavy += sign * (track.load > data.load_limit)


@inline
def _free_if_empty(tracks: Tracks, route: int) -> None:
    tracks.free[unsigned(tracks.tally[0].free)] = route
    tracks.tally[0].free += tracks.table[route].stops == 0


@inline
def _forget(tracks: Tracks) -> None:
    tally = tracks.tally[0]
    tally.rise, tally.touched, tally.moved, tally.scratch = 0.0, 0, 0, tracks.scratch_start


@routine
def write_tracks(data: Data, tracks: Tracks, flat: Indices) -> float:
    """Store a committed plan flat, each route in its safer direction. Returns its cost."""
    end, cost = 1, 0.0
    for track in tracks.table[1 : tracks.tally[0].count]:
        if track.stops:
            flat[end], flat[end + 1], flat[end + 2 + track.stops] = (
                track.stops + 2,
                data.depot,
                data.depot,
            )
            first, step = signed(track.start), 1
            if least_risk(track) < track.risk:
                first, step = first + track.stops - 1, -1
            for index in range(track.stops):
                flat[unsigned(end + 2 + index)] = tracks.places[unsigned(first + step * index)]
            end, cost = end + 3 + track.stops, cost + track.length
    flat[0] = end - 1
    return cost


@kernel
def read_tracks(data: Data, tracks: Tracks, flat: Indices) -> None:
    """Replace the plan by one that has every stop."""
    tally, at = tracks.tally[0], 1
    tally.cost, tally.risky, tally.heavy, tally.count, tally.free, tally.top = 0.0, 0, 0, 1, 0, 0
    while at <= flat[0]:
        stops = signed(flat[at]) - 2
        for index in range(stops):
            stop = flat[unsigned(at + 2 + index)]
            tracks.places[unsigned(tally.top + index)], tracks.homes[stop] = stop, tally.count
        _settle(data, tracks, tracks.table[tally.count], stops)
        tally.count, at = tally.count + 1, at + 3 + stops
    tally.used = tally.was_used = tally.count - 1
    _forget(tracks)
