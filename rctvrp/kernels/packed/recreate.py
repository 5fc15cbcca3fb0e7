"""Put stops back on tracks, each where it costs least. As `recreate`, but eight arcs at a time."""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from rctvrp.kernels.core.costs import LOAD, RISK, TOLL
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.packed.solution import Tracks, charges, empty_track, least_risk, move, touch
from rctvrp.kernels.sisr.recreate import Bank
from rctvrp.kernels.support import simd
from rctvrp.kernels.support.jit import inline, signed, unsigned
from rctvrp.kernels.support.rng import Random, below
from rctvrp.kernels.support.simd import WIDTH, Lanes, if_less
from rctvrp.model.arrays import Floats

SLOTS = 2**20  # a slot is its route × this + its arc
ALONE = 0.0  # the slot on a route of its own


@inline
def insert_on_tracks(
    data: Data, tracks: Tracks, bank: Bank, random: Random, count: int, allowance: float, reach: int
) -> bool:
    """Insert the bank's stops in order, and say whether the price rose by at most the allowance."""
    tally, reach = tracks.tally[0], min(reach, data.neighbours.shape[1])
    for stop in bank.stops[:count]:
        extra, slot = _best_slot(data, tracks, bank, random, stop, reach)
        if tally.rise <= allowance < tally.rise + extra:
            return False
        _insert(data, tracks, stop, slot // SLOTS, slot % SLOTS)
    return tally.rise <= allowance


@inline
def _best_slot(
    data: Data, tracks: Tracks, bank: Bank, random: Random, stop: int, reach: int
) -> tuple[float, int]:
    """The routes that have just changed set a bar, which spares the scan of most others."""
    tally, cash, home = tracks.tally[0], data.places[stop].cash, data.places[stop].home
    alone = 2 * home + tracks.prices[TOLL] + charges(data, tracks, cash * home, cash)
    extras = simd.each(alone if tally.used < data.max_routes else math.inf)
    slots, blinks = simd.each(ALONE), bank.blinks[below(random, len(bank.blinks) // 2) :]
    for route in tracks.touched[: tally.touched]:
        if tracks.table[route].stops:
            extras, slots = _scan(data, tracks, blinks, stop, route, extras, slots)

    bar, ranks, count = simd.least(extras), 0, 0
    most_risk = data.risk_limit - cash * home + bar / tracks.prices[RISK]
    most_load = data.load_limit - cash + bar / tracks.prices[LOAD]
    # A bit for each neighbour. A list would make loads wait for stores, and with `|` in place of
    # the doubling, LLVM would choose the CPU's slow gathers.
    for rank in range(reach - 1, -1, -1):
        track = tracks.table[tracks.homes[data.neighbours[stop, unsigned(rank)]]]
        ranks = 2 * ranks + ((track.risk_taken < most_risk) & (track.load_taken < most_load))
    tally.searches += 1
    while ranks:
        route = tracks.homes[data.neighbours[stop, unsigned(trailing_zeros(ranks))]]
        bank.candidates[unsigned(count)] = route
        count += tracks.table[route].seen != tally.searches
        tracks.table[route].seen, ranks = tally.searches, ranks & (ranks - 1)
    for route in bank.candidates[:count]:
        extras, slots = _scan(data, tracks, blinks, stop, route, extras, slots)
    extra = simd.least(extras)
    return extra, int(simd.least(if_less(extra, extras, math.inf, slots)))


@inline
def _scan(
    data: Data, tracks: Tracks, blinks: Floats, stop: int, route: int, extras: Lanes, slots: Lanes
) -> tuple[Lanes, Lanes]:
    """Each lane keeps the least extra price that it has seen, and its slot."""
    track, cash = tracks.table[route], data.places[stop].cash
    load, row = track.load + cash, signed(stop) * len(data.places)
    fixed = charges(data, tracks, 0.0, load) - charges(data, tracks, least_risk(track), track.load)
    onward, driven = simd.each(data.places[stop].home), simd.each(0.0)
    for first in range(0, track.stops + 1, WIDTH):
        at, arcs = track.start + first, simd.counting() + first
        earlier, onward = onward, simd.gather(data.distance, row, tracks.places, at)
        before, driven = driven, simd.load(tracks.driven, at)
        detour = simd.shifted(earlier, onward) + onward - (driven - simd.shifted(before, driven))
        ahead = track.risk + simd.load(tracks.cash, at) * detour
        ahead = ahead + cash * (onward + (track.length - driven))
        back = load * (track.length + detour) - ahead
        excess = if_less(ahead, back, ahead, back) - data.risk_limit
        extra = detour + fixed + tracks.prices[RISK] * if_less(excess, 0.0, 0.0, excess)
        extra = if_less(track.stops, arcs, math.inf, extra + simd.load(blinks, at & 1023))
        slots = if_less(extra, extras, arcs + route * SLOTS, slots)
        extras = if_less(extra, extras, extra, extras)
    return extras, slots


@inline
def _insert(data: Data, tracks: Tracks, stop: int, route: int, arc: int) -> None:
    tally, cash = tracks.tally[0], data.places[stop].cash
    if route == ALONE:
        route = empty_track(data, tracks)
        tally.used, tally.rise = tally.used + 1, tally.rise + tracks.prices[TOLL]
    track = tracks.table[unsigned(route)]
    source = signed(track.start)
    at, previous = unsigned(source + arc), unsigned(source + arc - (arc > 0))
    out = data.distance[stop, tracks.places[previous] if arc else data.depot]
    onward = data.distance[stop, tracks.places[at]]
    reached, on_board = tracks.driven[previous] * (arc > 0), tracks.cash[at]
    detour = out + onward - (tracks.driven[at] - reached)
    target = source if track.touched else touch(tracks, route, track.stops)

    tally.rise += detour - charges(data, tracks, least_risk(track), track.load)
    track.risk += on_board * detour + cash * (onward + (track.length - tracks.driven[at]))
    track.start, track.stops = target, track.stops + 1
    track.length, track.load = track.length + detour, track.load + cash
    tally.rise += charges(data, tracks, least_risk(track), track.load)
    move(tracks, stop, route)

    places = simd.load(tracks.places, source)
    boards, driven = simd.each(0.0), simd.each(0.0)
    for first in range(0, track.stops + 1, WIDTH):
        arcs = simd.counting() + first
        earlier, places = places, simd.load(tracks.places, source + first)
        later = if_less(arc, arcs, simd.shifted(earlier, places), stop)
        simd.store(tracks.places, target + first, if_less(arcs, arc, places, later))
        before, boards = boards, simd.load(tracks.cash, source + first)
        moved = simd.shifted(before, boards) + cash
        simd.store(tracks.cash, target + first, if_less(arc, arcs, moved, boards))
        before, driven = driven, simd.load(tracks.driven, source + first)
        moved = if_less(arc, arcs, simd.shifted(before, driven) + detour, reached + out)
        simd.store(tracks.driven, target + first, if_less(arcs, arc, driven, moved))
