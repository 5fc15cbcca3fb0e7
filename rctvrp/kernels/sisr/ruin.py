"""Take stops out of a plan: strings of neighbours, after Christiaens and Vanden Berghe (2020)."""

from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Routes,
    copy,
    ends,
    finish_inline,
    make_room,
    stop_count,
)
from rctvrp.kernels.support.jit import inline, routine, signed
from rctvrp.kernels.support.rng import Random, below, uniform
from rctvrp.kernels.support.tables import Indices

GAP_RATE = 0.5  # how often a run of stops inside the string stays in the route
GAP_GROWTH = 0.9
LONG_ROUTE = 3  # in longest strings; such a route may lose another


@routine
def remove_strings(
    data: Data,
    routes: Routes,
    random: Random,
    removed: Indices,
    seed: int,
    mean_removed: float,
    longest: float,
) -> int:
    """Remove a string from each of a few routes near the seed. Returns how many stops."""
    longest = min(longest, len(data.stops) / routes.totals[0].used)
    strings = draw_strings(random, mean_removed, longest)
    count, stop = signed(0), seed
    for rank in range(data.neighbours.shape[1] + 1):
        if rank > 0:
            stop = data.neighbours[seed, rank - 1]
        route = routes.positions[stop].route
        if route == UNROUTED or routes.table[route].ruined:
            continue
        size = 1 + int(uniform(random) * min(stop_count(routes, route), longest))
        count = _remove_string(data, routes, random, removed, count, stop, size)
        routes.table[route].ruined = stop_count(routes, route) < LONG_ROUTE * longest
        strings -= 1
        if strings == 0:
            break
    return count


@inline
def draw_strings(random: Random, mean_removed: float, longest: float) -> int:
    return int(1 + uniform(random) * max(4 * mean_removed / (1 + longest) - 1, 1.0))


@inline
def draw_cut(random: Random, index: int, stops: int, size: int) -> tuple[int, int, int]:
    """Where a string around the stop starts, and the start and length of a run that stays."""
    spare, kept = stops - size, 0
    if size > 1 and spare > 0 and uniform(random) < GAP_RATE:
        kept = 1
        while kept < spare and uniform(random) < GAP_GROWTH:
            kept += 1
    span = size + kept
    lowest, highest = max(0, index - span + 1), min(index, stops - span)
    start = lowest + below(random, highest - lowest + 1)
    return start, start + 1 + below(random, size - 1) if kept else start, kept


@inline
def _remove_string(
    data: Data, routes: Routes, random: Random, removed: Indices, count: int, stop: int, size: int
) -> int:
    slot, route = signed(routes.positions[stop].slot), routes.positions[stop].route
    first, last = ends(routes, route)
    start, gap, kept = draw_cut(random, slot - first - 1, stop_count(routes, route), size)
    start, gap, span = first + 1 + start, first + 1 + gap, size + kept
    for step in range(size):
        place = routes.places[start + step + (kept if start + step >= gap else 0)]
        removed[count + step] = place
        routes.positions[place].route = UNROUTED
    draft = routes.totals[0].top
    copy(routes, first, start - 1)
    copy(routes, gap, gap + kept - 1)
    copy(routes, start + span, last)
    finish_inline(data, routes, signed(route), draft)
    make_room(routes)
    return count + size
