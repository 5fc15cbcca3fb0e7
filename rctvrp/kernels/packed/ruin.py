"""Take strings of stops off tracks, and swap tracks' ends. As `ruin` and `tails` do for routes."""

from rctvrp.kernels.core.data import Data
from rctvrp.kernels.packed.solution import MOST_REMOVED, NOWHERE, Tracks, move, relay, touch
from rctvrp.kernels.sisr.ruin import LONG_ROUTE, draw_cut, draw_strings
from rctvrp.kernels.sisr.tails import REACH
from rctvrp.kernels.support.jit import inline, routine, signed, unsigned
from rctvrp.kernels.support.rng import Random, below, uniform
from rctvrp.kernels.support.tables import Indices

STRIDE_RATE = 0.5  # how often neighbours are passed over, so that routes farther apart trade stops
WIDEST_STRIDE = 28


@inline
def ruin_tracks(
    data: Data,
    tracks: Tracks,
    random: Random,
    removed: Indices,
    seed: int,
    mean_removed: float,
    longest: float,
) -> int:
    """Returns how many stops it has removed."""
    longest = min(longest, len(data.stops) / tracks.tally[0].used)
    strings, count, stop = draw_strings(random, mean_removed, longest), signed(0), seed
    stride = 1 + below(random, WIDEST_STRIDE) if uniform(random) < STRIDE_RATE else 1
    for rank in range(0, data.neighbours.shape[1] + 1, stride):
        if rank > 0:
            stop = data.neighbours[seed, unsigned(rank - 1)]
        route = tracks.homes[stop]
        track = tracks.table[route]
        if route == NOWHERE or track.ruined:
            continue
        size = min(1 + int(uniform(random) * min(track.stops, longest)), MOST_REMOVED - count)
        start, gap, kept = draw_cut(random, _index_of(tracks, stop), signed(track.stops), size)
        source, target, left = track.start, touch(tracks, signed(route), track.stops), 0
        for index in range(track.stops):
            place = tracks.places[unsigned(source + index)]
            goes = (unsigned(index - start) < size + kept) & (unsigned(index - gap) >= kept)
            tracks.places[unsigned(target + left)] = removed[unsigned(count + index - left)] = place
            left += not goes
        for place in removed[count : count + size]:
            move(tracks, place, NOWHERE)
        relay(data, tracks, signed(route), target, left)
        track.ruined, count, strings = left < LONG_ROUTE * longest, count + size, strings - 1
        if strings == 0 or count == MOST_REMOVED:
            break
    return count


@inline
def _index_of(tracks: Tracks, stop: int) -> int:
    start, index = tracks.table[tracks.homes[stop]].start, 0
    while tracks.places[unsigned(start + index)] != stop:
        index += 1
    return index


@routine
def swap_track_ends(data: Data, tracks: Tracks, random: Random, stop: int) -> None:
    """Make the stop adjacent to a near one: exchange their routes' ends, or reverse a part."""
    other = data.neighbours[stop, below(random, min(REACH, data.neighbours.shape[1]))]
    a, b = signed(tracks.homes[stop]), signed(tracks.homes[other])
    a_first, a_cut, a_last, a_step = _direction(tracks, random, stop)
    if a == b:
        b_cut = tracks.table[b].start + _index_of(tracks, other)
        if (b_cut - a_cut) * a_step < 0:
            a_cut, b_cut = b_cut, a_cut
        start = touch(tracks, a, tracks.table[a].stops)
        end = _copy(tracks, a, start, a_first, a_cut, a_step)
        end = _copy(tracks, a, end, b_cut, a_cut + a_step, -a_step)
        end = _copy(tracks, a, end, b_cut + a_step, a_last, a_step)
    else:
        b_first, b_cut, b_last, b_step = _direction(tracks, random, other)
        stops = tracks.table[a].stops + tracks.table[b].stops
        start = touch(tracks, a, stops)
        end = _copy(
            tracks, a, _copy(tracks, a, start, a_first, a_cut, a_step), b_cut, b_last, b_step
        )
        relay(data, tracks, a, start, end - start)
        start = touch(tracks, b, stops)
        end = _copy(tracks, b, start, b_first, b_cut - b_step, b_step)
        end = _copy(tracks, b, end, a_cut + a_step, a_last, a_step)
    relay(data, tracks, b, start, end - start)


@inline
def _direction(tracks: Tracks, random: Random, stop: int) -> tuple[int, int, int, int]:
    """Where the stop's track begins, has the stop and ends, and the step, which is drawn."""
    track = tracks.table[tracks.homes[stop]]
    first, last = signed(track.start), signed(track.start + track.stops - 1)
    cut = first + _index_of(tracks, stop)
    return (first, cut, last, 1) if below(random, 2) else (last, cut, first, -1)


@inline
def _copy(tracks: Tracks, route: int, end: int, first: int, last: int, step: int) -> int:
    for index in range((last - first) * step + 1):
        stop = tracks.places[unsigned(end)] = tracks.places[unsigned(first + step * index)]
        end += 1
        if tracks.homes[stop] != route:
            move(tracks, stop, route)
    return end
