"""Remove strings and swap tails in a packed solution, as `sisr.ruin` and `sisr.tails` do."""

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.packed.solution import (
    MAX_REMOVED,
    NOWHERE,
    PackedSolution,
    modify,
    move,
    update_route,
)
from rctvrp.kernels.sisr.ruin import LONG_ROUTE, draw_cut, draw_strings
from rctvrp.kernels.sisr.tails import REACH
from rctvrp.kernels.support.jit import inline, noinline, signed, unsigned
from rctvrp.kernels.support.rng import Rng, randint, uniform
from rctvrp.kernels.support.tables import Indices

STRIDE_RATE = 0.5  # how often neighbours are passed over, so that routes farther apart trade stops
MAX_STRIDE = 28


@inline
def remove_packed_strings(
    data: ProblemData,
    solution: PackedSolution,
    rng: Rng,
    removed: Indices,
    seed: int,
    mean_removed: float,
    longest: float,
) -> int:
    """Remove a string from each of a few routes near the seed, and give the number of stops."""
    longest = min(longest, len(data.stops) / solution.totals[0].used)
    strings, count, stop = draw_strings(rng, mean_removed, longest), signed(0), seed
    stride = 1 + randint(rng, MAX_STRIDE) if uniform(rng) < STRIDE_RATE else 1
    for rank in range(0, data.neighbours.shape[1] + 1, stride):
        if rank > 0:
            stop = data.neighbours[seed, unsigned(rank - 1)]
        route = solution.route_of[stop]
        row = solution.routes[route]
        if route == NOWHERE or row.ruined:
            continue
        size = min(1 + int(uniform(rng) * min(row.stops, longest)), MAX_REMOVED - count)
        start, gap, kept = draw_cut(rng, _index_of(solution, stop), signed(row.stops), size)
        source, target, remaining = row.start, modify(solution, signed(route), row.stops), 0
        for index in range(row.stops):
            location = solution.visits[unsigned(source + index)]
            is_removed = (unsigned(index - start) < size + kept) & (unsigned(index - gap) >= kept)
            # Writing to both avoids a branch. The wrong one is overwritten or never read.
            solution.visits[unsigned(target + remaining)] = location
            removed[unsigned(count + index - remaining)] = location
            remaining += not is_removed
        for location in removed[count : count + size]:
            move(solution, location, NOWHERE)
        update_route(data, solution, signed(route), target, remaining)
        row.ruined, count, strings = remaining < LONG_ROUTE * longest, count + size, strings - 1
        if strings == 0 or count == MAX_REMOVED:
            break
    return count


@inline
def _index_of(solution: PackedSolution, stop: int) -> int:
    """Give the number of stops before this one in its route."""
    start, index = solution.routes[solution.route_of[stop]].start, 0
    while solution.visits[unsigned(start + index)] != stop:
        index += 1
    return index


@noinline
def swap_packed_tails(data: ProblemData, solution: PackedSolution, rng: Rng, stop: int) -> None:
    """Make the stop adjacent to a neighbour: swap their routes' tails, or reverse a segment."""
    other = data.neighbours[stop, randint(rng, min(REACH, data.neighbours.shape[1]))]
    a, b = signed(solution.route_of[stop]), signed(solution.route_of[other])
    a_first, a_cut, a_last, a_step = _direction(solution, rng, stop)
    if a == b:
        b_cut = solution.routes[b].start + _index_of(solution, other)
        if (b_cut - a_cut) * a_step < 0:
            a_cut, b_cut = b_cut, a_cut
        start = modify(solution, a, solution.routes[a].stops)
        end = _copy(solution, a, start, a_first, a_cut, a_step)
        end = _copy(solution, a, end, b_cut, a_cut + a_step, -a_step)
        end = _copy(solution, a, end, b_cut + a_step, a_last, a_step)
    else:
        b_first, b_cut, b_last, b_step = _direction(solution, rng, other)
        stops = solution.routes[a].stops + solution.routes[b].stops
        start = modify(solution, a, stops)
        end = _copy(solution, a, start, a_first, a_cut, a_step)
        end = _copy(solution, a, end, b_cut, b_last, b_step)
        update_route(data, solution, a, start, end - start)
        start = modify(solution, b, stops)
        end = _copy(solution, b, start, b_first, b_cut - b_step, b_step)
        end = _copy(solution, b, end, a_cut + a_step, a_last, a_step)
    update_route(data, solution, b, start, end - start)


@inline
def _direction(solution: PackedSolution, rng: Rng, stop: int) -> tuple[int, int, int, int]:
    """Draw a direction for the stop's route.

    Give the positions of its first stop, this stop and its last stop, and the step between them.
    """
    row = solution.routes[solution.route_of[stop]]
    first, last = signed(row.start), signed(row.start + row.stops - 1)
    cut = first + _index_of(solution, stop)
    return (first, cut, last, 1) if randint(rng, 2) else (last, cut, first, -1)


@inline
def _copy(solution: PackedSolution, route: int, end: int, first: int, last: int, step: int) -> int:
    """Append the stops from `first` to `last` to the route at `end`, and give the new end."""
    for index in range((last - first) * step + 1):
        stop = solution.visits[unsigned(end)] = solution.visits[unsigned(first + step * index)]
        end += 1
        if solution.route_of[stop] != route:
            move(solution, stop, route)
    return end
