"""The local search moves. Each looks for the first move of its kind that pays, and makes it.

A changed route is priced by joining the head and the tail that stay to what lies between them.
Every route keeps its depots, and one between two depots keeps a stop, so a chain stays whole.
"""

from typing import NamedTuple

from rctvrp.kernels.baselines.move_evaluation import bar_for, both_pay, pays
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.costs import better_way
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.depots import NO_ROUTE
from rctvrp.kernels.core.edits import extend, replace_string, transpose, turn, visit
from rctvrp.kernels.core.segments import Segment, flip, join, join3, single
from rctvrp.kernels.core.solution import Routes, depots_of, ends, head, stop_count, tail
from rctvrp.kernels.support.jit import inline, routine, unsigned


class Forecast(NamedTuple):
    """Whether a move was made, and the cost and risk that it predicted for its routes."""

    made: bool
    cost: float
    risk: float


NO_MOVE = Forecast(False, 0.0, 0.0)


@routine
def reverse_route(data: Data, routes: Routes, route: int) -> Forecast:
    """Turn a route round if that makes it cheaper or, at the same cost, safer."""
    if not routes.table[route].reversed:
        return NO_MOVE
    first, last = ends(routes, route)
    forecast = _forecast(data, routes, flip(head(data, routes, route, last)))
    turn(data, routes, route, first, last)
    return forecast


@routine
def shift_string(data: Data, routes: Routes, route: int, size: int) -> Forecast:
    """Move a string within its route: relocate for one stop, and Or-opt for more.

    That is, two adjacent parts of the route, one of which is the string, change places.
    """
    first, last = ends(routes, route)
    bar = bar_for(routes, route, NO_ROUTE)
    for start in range(first + 1, last - size + 1):
        string = extend(data, routes, visit(data, routes, start), start + 1, size - 1)
        for step in (1, -1):
            slot = start + size if step == 1 else start - 1
            passed = visit(data, routes, slot)
            while first < slot < last:
                if step == 1:
                    low, middle, high, front, rear = start, start + size, slot + 1, passed, string
                else:
                    low, middle, high, front, rear = slot, start, start + size, string, flip(passed)
                before, after = head(data, routes, route, low - 1), tail(data, routes, route, high)
                changed = join3(data, before, join(data, front, rear), after)
                if pays(data, routes, changed, bar):
                    transpose(data, routes, route, low, middle, high)
                    return _forecast(data, routes, changed)
                slot += step
                passed = join(data, passed, visit(data, routes, slot))
    return NO_MOVE


@routine
def reverse_string(data: Data, routes: Routes, route: int) -> Forecast:
    """2-opt within a route."""
    first, last = ends(routes, route)
    bar = bar_for(routes, route, NO_ROUTE)
    for start in range(first + 1, last - 1):
        before, string = head(data, routes, route, start - 1), visit(data, routes, start)
        for end in range(start + 1, last):
            string = join(data, string, visit(data, routes, end))
            changed = join3(data, before, flip(string), tail(data, routes, route, end + 1))
            if pays(data, routes, changed, bar):
                turn(data, routes, route, start, end)
                return _forecast(data, routes, changed)
    return NO_MOVE


@inline
def swap_strings(data: Data, routes: Routes, a: int, b: int, a_size: int, b_size: int) -> Forecast:
    """Two routes swap strings: relocate for (1, 0), exchange (1, 1), and cross-exchange (2, 2)."""
    (a_first, a_last), (b_first, b_last) = ends(routes, a), ends(routes, b)
    bar = bar_for(routes, a, b)
    if b_size == 0 and stop_count(routes, a) == a_size and _is_open(routes, a):
        return NO_MOVE
    for i in range(a_first + 1, a_last - a_size + 1):
        a_head, a_tail = head(data, routes, a, i - 1), tail(data, routes, a, i + a_size)
        for j in range(b_first + 1, b_last - b_size + 1):
            b_head, b_tail = head(data, routes, b, j - 1), tail(data, routes, b, j + b_size)
            new_a = join(data, extend(data, routes, a_head, j, b_size), a_tail)
            new_b = join(data, extend(data, routes, b_head, i, a_size), b_tail)
            if both_pay(data, routes, new_a, new_b, bar):
                replace_string(data, routes, a, i, a_size, j, b_size)
                replace_string(data, routes, b, j, b_size, i, a_size)
                return _forecast_both(data, routes, new_a, new_b)
    return NO_MOVE


@routine
def swap_tails(data: Data, routes: Routes, a: int, b: int) -> Forecast:
    """2-opt between routes. A head or a tail may be empty, so this also merges routes."""
    (a_first, a_last), (b_first, b_last) = ends(routes, a), ends(routes, b)
    bar = bar_for(routes, a, b)
    a_end, b_end = depots_of(routes, a)[1], depots_of(routes, b)[1]
    for i in range(a_first + 1, a_last + 1):
        a_head, a_tail = head(data, routes, a, i - 1), _tail_to(data, routes, a, i, b_end)
        low = b_first + 1 + (i == a_last and _is_open(routes, b))
        for j in range(low, b_last + 1 - (i == a_first + 1 and _is_open(routes, a))):
            new_a = join(data, a_head, _tail_to(data, routes, b, j, a_end))
            new_b = join(data, head(data, routes, b, j - 1), a_tail)
            if both_pay(data, routes, new_a, new_b, bar):
                replace_string(data, routes, a, i, a_last - i, j, b_last - j)
                replace_string(data, routes, b, j, b_last - j, i, a_last - i)
                return _forecast_both(data, routes, new_a, new_b)
    return NO_MOVE


@inline
def _is_open(routes: Routes, route: int) -> bool:
    start, end = depots_of(routes, route)
    return start != end


@inline
def _tail_to(data: Data, routes: Routes, route: int, slot: int, depot: int) -> Segment:
    """The route's stops from the slot on, and then this depot."""
    last = ends(routes, route)[1]
    if routes.places[last] == depot:
        return tail(data, routes, route, slot)
    rest = single(data, unsigned(depot), 0.0)
    for earlier in range(last - 1, slot - 1, -1):
        rest = join(data, visit(data, routes, earlier), rest)
    return rest


@inline
def _forecast(data: Data, routes: Routes, route: Segment) -> Forecast:
    better = better_way(data, routes.prices, route)
    return Forecast(True, costs.cost(data, better), better.cash.risk)


@inline
def _forecast_both(data: Data, routes: Routes, a: Segment, b: Segment) -> Forecast:
    one, other = _forecast(data, routes, a), _forecast(data, routes, b)
    return Forecast(True, one.cost + other.cost, one.risk + other.risk)
