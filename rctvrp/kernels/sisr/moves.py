"""Random moves of whole strings and tails, each of which lets a stop be followed by a near one.

Where one insertion shifts every later arrival, these keep the timing within what they move. A move
is made if it raises the plan's price by less than an allowance.
"""

from rctvrp.kernels.core.costs import TOLL, least_cost, price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.edits import (
    cut,
    extend,
    joint_price,
    replace_string,
    transpose,
    turn,
    visit,
    with_tails_swapped,
)
from rctvrp.kernels.core.segments import Segment, flip, join, join3, single
from rctvrp.kernels.core.solution import Routes, ends, head, tail
from rctvrp.kernels.support.jit import inline, signed
from rctvrp.kernels.support.rng import Random, below, uniform

REACH = 10
LONGEST_STRING = 4
CUT_RATE = 0.02
TAIL_RATE = 0.3  # of the moves between routes
TURN_RATE = 0.3  # of the moves within one


@inline
def try_link(data: Data, routes: Routes, random: Random, stop: int, allowance: float) -> bool:
    """Says whether a move was made."""
    other = data.neighbours[stop, below(random, min(REACH, data.neighbours.shape[1]))]
    if below(random, 2):
        stop, other = other, stop
    a, b = signed(routes.positions[stop].route), signed(routes.positions[other].route)
    i, j = signed(routes.positions[stop].slot), signed(routes.positions[other].slot)
    draw, bar = uniform(random), routes.table[a].price + allowance
    if draw < CUT_RATE:
        return _cut(data, routes, a, i, bar - routes.prices[TOLL])
    if a != b:
        bar += routes.table[b].price
        if draw < TAIL_RATE:
            return _swap_tails(data, routes, a, i + 1, b, j, bar)
        return _swap_strings(data, routes, random, a, i, b, j, bar)
    if draw < TURN_RATE:
        start = min(i, j) + below(random, 2)
        return _reverse_string(data, routes, a, start, start + abs(j - i) - 1, bar)
    return j != i + 1 and _shift_string(data, routes, random, a, i, j, bar)


@inline
def _cut(data: Data, routes: Routes, route: int, slot: int, bar: float) -> bool:
    """The stops after the slot become a route of their own."""
    first, last = ends(routes, route)
    depot = single(data, routes.places[first], 0.0)
    if slot + 1 == last or routes.totals[0].used >= data.max_routes:
        return False
    front = join(data, head(data, routes, route, slot), depot)
    rear = join(data, depot, tail(data, routes, route, slot + 1))
    if joint_price(data, routes, front, rear, bar) >= bar:
        return False
    cut(data, routes, route, slot, signed(depot.first))
    return True


@inline
def _swap_tails(data: Data, routes: Routes, a: int, i: int, b: int, j: int, bar: float) -> bool:
    new_a, new_b = with_tails_swapped(data, routes, a, i, b, j)
    if joint_price(data, routes, new_a, new_b, bar) >= bar:
        return False
    m, n = ends(routes, a)[1] + 1 - i, ends(routes, b)[1] + 1 - j
    replace_string(data, routes, a, i, m, j, n)
    replace_string(data, routes, b, j, n, i, m)
    return True


@inline
def _swap_strings(
    data: Data, routes: Routes, random: Random, a: int, i: int, b: int, j: int, bar: float
) -> bool:
    """The string from j takes the place of one after i, or the one up to i of one before j."""
    (a_first, a_last), (b_first, b_last) = ends(routes, a), ends(routes, b)
    moved, displaced = 1 + _short(random, LONGEST_STRING), _short(random, LONGEST_STRING + 1)
    if below(random, 2):
        m, n = min(displaced, a_last - i - 1), min(moved, b_last - j)
        i += 1
    else:
        m, n = min(moved, i - a_first), min(displaced, j - 1 - b_first)
        i, j = i + 1 - m, j - n
    # Built twice, since the compiler keeps only the costs in the loops of the first pair.
    least = least_cost(data, _with_string(data, routes, a, i, m, j, n))
    if least + least_cost(data, _with_string(data, routes, b, j, n, i, m)) >= bar:
        return False
    new_a = _with_string(data, routes, a, i, m, j, n)
    if joint_price(data, routes, new_a, _with_string(data, routes, b, j, n, i, m), bar) >= bar:
        return False
    replace_string(data, routes, a, i, m, j, n)
    replace_string(data, routes, b, j, n, i, m)
    return True


@inline
def _reverse_string(
    data: Data, routes: Routes, route: int, start: int, end: int, bar: float
) -> bool:
    if start == end:
        return False
    string = extend(data, routes, visit(data, routes, start), start + 1, end - start)
    before, after = head(data, routes, route, start - 1), tail(data, routes, route, end + 1)
    if price(data, routes.prices, join3(data, before, flip(string), after)) >= bar:
        return False
    turn(data, routes, route, start, end)
    return True


@inline
def _shift_string(
    data: Data, routes: Routes, random: Random, route: int, i: int, j: int, bar: float
) -> bool:
    """The string from j moves behind i, or the one up to i in front of j."""
    (first, last), size = ends(routes, route), 1 + _short(random, LONGEST_STRING)
    if below(random, 2):
        low, middle, high = (
            (i + 1, j, min(j + size, last)) if i < j else (j, min(j + size, i), i + 1)
        )
    elif i < j:
        low, middle, high = max(i + 1 - size, first + 1), i + 1, j
    else:
        low, middle, high = j, max(i + 1 - size, j + 1), i + 1
    changed = extend(data, routes, head(data, routes, route, low - 1), middle, high - middle)
    changed = extend(data, routes, changed, low, middle - low)
    if price(data, routes.prices, join(data, changed, tail(data, routes, route, high))) >= bar:
        return False
    transpose(data, routes, route, low, middle, high)
    return True


@inline
def _with_string(
    data: Data, routes: Routes, route: int, start: int, size: int, source: int, count: int
) -> Segment:
    """The route as `replace_string` would leave it."""
    front = extend(data, routes, head(data, routes, route, start - 1), source, count)
    return join(data, front, tail(data, routes, route, start + size))


@inline
def _short(random: Random, bound: int) -> int:
    """A whole number in [0, bound), most often a small one."""
    return int(uniform(random) ** 2 * bound)
