"""Random moves of whole strings and tails, most of which make a stop adjacent to a neighbour.

An insertion shifts every later arrival, whereas these moves keep the timing within what they move.
A move is made only if it raises the penalised cost by less than `max_delta`. Each function for a
move says whether it made it, which it does if the new routes cost less than `to_beat`.
"""

from rctvrp.kernels.core.costs import PER_ROUTE, cost_bound, penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.edits import (
    extend,
    pair_cost,
    replace_string,
    reverse_segment,
    split_route,
    swap_adjacent_segments,
    visit,
    with_tails_swapped,
)
from rctvrp.kernels.core.segments import Segment, concat, concat3, reverse, single
from rctvrp.kernels.core.solution import Solution, ends, prefix, suffix
from rctvrp.kernels.support.jit import inline, signed
from rctvrp.kernels.support.rng import Rng, randint, uniform

REACH = 10  # the number of nearest stops from which the neighbour is drawn
LONGEST_STRING = 4
SPLIT_RATE = 0.02
TAIL_RATE = 0.3  # of the moves between routes
REVERSAL_RATE = 0.3  # of the moves within one route


@inline
def try_move(data: ProblemData, solution: Solution, rng: Rng, stop: int, max_delta: float) -> bool:
    """Try one random move between the stop and a neighbour, and say whether it was made."""
    other = data.neighbours[stop, randint(rng, min(REACH, data.neighbours.shape[1]))]
    if randint(rng, 2):
        stop, other = other, stop
    a, b = signed(solution.placements[stop].route), signed(solution.placements[other].route)
    i, j = signed(solution.placements[stop].pos), signed(solution.placements[other].pos)
    draw, to_beat = uniform(rng), solution.routes[a].penalised_cost + max_delta
    if draw < SPLIT_RATE:
        return _split(data, solution, a, i, to_beat - solution.penalties[PER_ROUTE])
    if a != b:
        to_beat += solution.routes[b].penalised_cost
        if draw < TAIL_RATE:
            return _swap_tails(data, solution, a, i + 1, b, j, to_beat)
        return _swap_strings(data, solution, rng, a, i, b, j, to_beat)
    if draw < REVERSAL_RATE:
        start = min(i, j) + randint(rng, 2)
        return _reverse_string(data, solution, a, start, start + abs(j - i) - 1, to_beat)
    return j != i + 1 and _shift_string(data, solution, rng, a, i, j, to_beat)


@inline
def _split(data: ProblemData, solution: Solution, route: int, pos: int, to_beat: float) -> bool:
    """Try to make the stops after the position a route of their own."""
    first, last = ends(solution, route)
    depot = single(data, solution.visits[first], 0.0)
    if pos + 1 == last or solution.totals[0].used >= data.max_routes:
        return False
    front = concat(data, prefix(data, solution, route, pos), depot)
    rear = concat(data, depot, suffix(data, solution, route, pos + 1))
    if pair_cost(data, solution, front, rear, to_beat) >= to_beat:
        return False
    split_route(data, solution, route, pos, signed(depot.first))
    return True


@inline
def _swap_tails(
    data: ProblemData, solution: Solution, a: int, i: int, b: int, j: int, to_beat: float
) -> bool:
    """Try to swap route a's tail from position i on with route b's from j on."""
    new_a, new_b = with_tails_swapped(data, solution, a, i, b, j)
    if pair_cost(data, solution, new_a, new_b, to_beat) >= to_beat:
        return False
    m, n = ends(solution, a)[1] + 1 - i, ends(solution, b)[1] + 1 - j
    replace_string(data, solution, a, i, m, j, n)
    replace_string(data, solution, b, j, n, i, m)
    return True


@inline
def _swap_strings(
    data: ProblemData, solution: Solution, rng: Rng, a: int, i: int, b: int, j: int, to_beat: float
) -> bool:
    """Try to swap two strings, so that the stop at i is followed by the one at j.

    Either the string from j on replaces one after i, or the string up to i replaces one before j.
    """
    (a_first, a_last), (b_first, b_last) = ends(solution, a), ends(solution, b)
    moved, displaced = 1 + _draw_small(rng, LONGEST_STRING), _draw_small(rng, LONGEST_STRING + 1)
    if randint(rng, 2):
        m, n = min(displaced, a_last - i - 1), min(moved, b_last - j)
        i += 1
    else:
        m, n = min(moved, i - a_first), min(displaced, j - 1 - b_first)
        i, j = i + 1 - m, j - n
    # The routes are built twice. For this bound, the compiler keeps only the arithmetic of costs.
    bound = cost_bound(data, _with_string(data, solution, a, i, m, j, n))
    if bound + cost_bound(data, _with_string(data, solution, b, j, n, i, m)) >= to_beat:
        return False
    new_a = _with_string(data, solution, a, i, m, j, n)
    new_b = _with_string(data, solution, b, j, n, i, m)
    if pair_cost(data, solution, new_a, new_b, to_beat) >= to_beat:
        return False
    replace_string(data, solution, a, i, m, j, n)
    replace_string(data, solution, b, j, n, i, m)
    return True


@inline
def _reverse_string(
    data: ProblemData, solution: Solution, route: int, start: int, end: int, to_beat: float
) -> bool:
    """Try to reverse the stops from the position `start` to `end`."""
    if start == end:
        return False
    string = extend(data, solution, visit(data, solution, start), start + 1, end - start)
    before, after = prefix(data, solution, route, start - 1), suffix(data, solution, route, end + 1)
    changed = concat3(data, before, reverse(string), after)
    if penalised_cost(data, solution.penalties, changed) >= to_beat:
        return False
    reverse_segment(data, solution, route, start, end)
    return True


@inline
def _shift_string(
    data: ProblemData, solution: Solution, rng: Rng, route: int, i: int, j: int, to_beat: float
) -> bool:
    """Try to move the string from j on to just after i, or the one up to i to just before j."""
    (first, last), size = ends(solution, route), 1 + _draw_small(rng, LONGEST_STRING)
    if randint(rng, 2):
        end = min(j + size, last if i < j else i)
        low, middle, high = (i + 1, j, end) if i < j else (j, end, i + 1)
    elif i < j:
        low, middle, high = max(i + 1 - size, first + 1), i + 1, j
    else:
        low, middle, high = j, max(i + 1 - size, j + 1), i + 1
    changed = extend(data, solution, prefix(data, solution, route, low - 1), middle, high - middle)
    changed = extend(data, solution, changed, low, middle - low)
    whole = concat(data, changed, suffix(data, solution, route, high))
    if penalised_cost(data, solution.penalties, whole) >= to_beat:
        return False
    swap_adjacent_segments(data, solution, route, low, middle, high)
    return True


@inline
def _with_string(
    data: ProblemData,
    solution: Solution,
    route: int,
    start: int,
    size: int,
    source: int,
    count: int,
) -> Segment:
    """Give the route's segment as `replace_string` would leave it."""
    front = extend(data, solution, prefix(data, solution, route, start - 1), source, count)
    return concat(data, front, suffix(data, solution, route, start + size))


@inline
def _draw_small(rng: Rng, bound: int) -> int:
    """Draw a whole number from [0, bound), most often a small one."""
    return int(uniform(rng) ** 2 * bound)
