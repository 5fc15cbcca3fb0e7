"""SISR's ruin step: remove strings of nearby stops (Christiaens and Vanden Berghe 2020)."""

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Solution,
    compact,
    copy,
    ends,
    stop_count,
    update_route_inline,
)
from rctvrp.kernels.support.jit import inline, noinline, signed
from rctvrp.kernels.support.rng import Rng, randint, uniform
from rctvrp.kernels.support.tables import Indices

GAP_RATE = 0.5  # how often some stops inside the string stay in the route (a "split string")
GAP_GROWTH = 0.9  # the chance that one more stop stays
LONG_ROUTE = 3  # a route with this many times the longest string left may lose another string


@noinline
def remove_strings(
    data: ProblemData,
    solution: Solution,
    rng: Rng,
    removed: Indices,
    seed: int,
    mean_removed: float,
    longest: float,
) -> int:
    """Remove a string from each of a few routes near the seed, and give the number of stops."""
    longest = min(longest, len(data.stops) / solution.totals[0].used)
    strings = draw_strings(rng, mean_removed, longest)
    count, stop = signed(0), seed
    for rank in range(data.neighbours.shape[1] + 1):
        if rank > 0:
            stop = data.neighbours[seed, rank - 1]
        route = solution.placements[stop].route
        if route == UNROUTED or solution.routes[route].ruined:
            continue
        size = 1 + int(uniform(rng) * min(stop_count(solution, route), longest))
        count = _remove_string(data, solution, rng, removed, count, stop, size)
        solution.routes[route].ruined = stop_count(solution, route) < LONG_ROUTE * longest
        strings -= 1
        if strings == 0:
            break
    return count


@inline
def draw_strings(rng: Rng, mean_removed: float, longest: float) -> int:
    """Draw how many strings to remove, so that about `mean_removed` stops go on average."""
    return int(1 + uniform(rng) * max(4 * mean_removed / (1 + longest) - 1, 1.0))


@inline
def draw_cut(rng: Rng, index: int, stops: int, size: int) -> tuple[int, int, int]:
    """Draw a string that loses `size` stops, around the one at `index` in a route of `stops`.

    Give the string's start, and the start and length of the stretch inside it that stays.
    """
    spare, kept = stops - size, 0
    if size > 1 and spare > 0 and uniform(rng) < GAP_RATE:
        kept = 1
        while kept < spare and uniform(rng) < GAP_GROWTH:
            kept += 1
    span = size + kept
    lowest, highest = max(0, index - span + 1), min(index, stops - span)
    start = lowest + randint(rng, highest - lowest + 1)
    return start, start + 1 + randint(rng, size - 1) if kept else start, kept


@inline
def _remove_string(
    data: ProblemData,
    solution: Solution,
    rng: Rng,
    removed: Indices,
    count: int,
    stop: int,
    size: int,
) -> int:
    """Move `size` stops around this one from their route to `removed`, and give the new count."""
    pos, route = signed(solution.placements[stop].pos), solution.placements[stop].route
    first, last = ends(solution, route)
    start, gap, kept = draw_cut(rng, pos - first - 1, stop_count(solution, route), size)
    start, gap, span = first + 1 + start, first + 1 + gap, size + kept
    for step in range(size):
        location = solution.visits[start + step + (kept if start + step >= gap else 0)]
        removed[count + step] = location
        solution.placements[location].route = UNROUTED
    pending = solution.totals[0].top
    copy(solution, first, start - 1)
    copy(solution, gap, gap + kept - 1)
    copy(solution, start + span, last)
    update_route_inline(data, solution, signed(route), pending)
    compact(solution)
    return count + size
