"""Random moves of whole strings and tails, each of which lets a stop be followed by a near one.

Where one insertion shifts every later arrival, these keep the timing within what they move. A move
is made if it raises the plan's price by less than an allowance.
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

REACH = 10
LONGEST_STRING = 4
CUT_RATE = 0.02
TAIL_RATE = 0.3  # of the moves between routes
TURN_RATE = 0.3  # of the moves within one


@inline
def try_move(data: ProblemData, solution: Solution, rng: Rng, stop: int, max_delta: float) -> bool:
    """Says whether a move was made."""
    other = data.neighbours[stop, randint(rng, min(REACH, data.neighbours.shape[1]))]
    if randint(rng, 2):
        stop, other = other, stop
    a, b = signed(solution.placements[stop].route), signed(solution.placements[other].route)
    i, j = signed(solution.placements[stop].pos), signed(solution.placements[other].pos)
    draw, to_beat = uniform(rng), solution.routes[a].penalised_cost + max_delta
    if draw < CUT_RATE:
        return _cut(data, solution, a, i, to_beat - solution.penalties[PER_ROUTE])
    if a != b:
        to_beat += solution.routes[b].penalised_cost
        if draw < TAIL_RATE:
            return _swap_tails(data, solution, a, i + 1, b, j, to_beat)
        return _swap_strings(data, solution, rng, a, i, b, j, to_beat)
    if draw < TURN_RATE:
        start = min(i, j) + randint(rng, 2)
        return _reverse_string(data, solution, a, start, start + abs(j - i) - 1, to_beat)
    return j != i + 1 and _shift_string(data, solution, rng, a, i, j, to_beat)


@inline
def _cut(data: ProblemData, solution: Solution, route: int, pos: int, to_beat: float) -> bool:
    """The stops after the slot become a route of their own."""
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
    """The string from j takes the place of one after i, or the one up to i of one before j."""
    (a_first, a_last), (b_first, b_last) = ends(solution, a), ends(solution, b)
    moved, displaced = 1 + _short(rng, LONGEST_STRING), _short(rng, LONGEST_STRING + 1)
    if randint(rng, 2):
        m, n = min(displaced, a_last - i - 1), min(moved, b_last - j)
        i += 1
    else:
        m, n = min(moved, i - a_first), min(displaced, j - 1 - b_first)
        i, j = i + 1 - m, j - n
    # Built twice, since the compiler keeps only the costs in the loops of the first pair.
    least = cost_bound(data, _with_string(data, solution, a, i, m, j, n))
    if least + cost_bound(data, _with_string(data, solution, b, j, n, i, m)) >= to_beat:
        return False
    new_a = _with_string(data, solution, a, i, m, j, n)
    if (
        pair_cost(data, solution, new_a, _with_string(data, solution, b, j, n, i, m), to_beat)
        >= to_beat
    ):
        return False
    replace_string(data, solution, a, i, m, j, n)
    replace_string(data, solution, b, j, n, i, m)
    return True


@inline
def _reverse_string(
    data: ProblemData, solution: Solution, route: int, start: int, end: int, to_beat: float
) -> bool:
    if start == end:
        return False
    string = extend(data, solution, visit(data, solution, start), start + 1, end - start)
    before, after = prefix(data, solution, route, start - 1), suffix(data, solution, route, end + 1)
    if (
        penalised_cost(data, solution.penalties, concat3(data, before, reverse(string), after))
        >= to_beat
    ):
        return False
    reverse_segment(data, solution, route, start, end)
    return True


@inline
def _shift_string(
    data: ProblemData, solution: Solution, rng: Rng, route: int, i: int, j: int, to_beat: float
) -> bool:
    """The string from j moves behind i, or the one up to i in front of j."""
    (first, last), size = ends(solution, route), 1 + _short(rng, LONGEST_STRING)
    if randint(rng, 2):
        low, middle, high = (
            (i + 1, j, min(j + size, last)) if i < j else (j, min(j + size, i), i + 1)
        )
    elif i < j:
        low, middle, high = max(i + 1 - size, first + 1), i + 1, j
    else:
        low, middle, high = j, max(i + 1 - size, j + 1), i + 1
    changed = extend(data, solution, prefix(data, solution, route, low - 1), middle, high - middle)
    changed = extend(data, solution, changed, low, middle - low)
    if (
        penalised_cost(
            data, solution.penalties, concat(data, changed, suffix(data, solution, route, high))
        )
        >= to_beat
    ):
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
    """The route as `replace_string` would leave it."""
    front = extend(data, solution, prefix(data, solution, route, start - 1), source, count)
    return concat(data, front, suffix(data, solution, route, start + size))


@inline
def _short(rng: Rng, bound: int) -> int:
    """A whole number in [0, bound), most often a small one."""
    return int(uniform(rng) ** 2 * bound)
