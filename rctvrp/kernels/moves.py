"""The local search moves. Each looks for the first move of its kind that pays, and makes it.

A changed route is priced by joining the head and the tail that stay to what lies between them.
"""

from typing import NamedTuple

from rctvrp.kernels import pricing
from rctvrp.kernels.data import Data
from rctvrp.kernels.edits import cost_less, extend, replace_string, transpose, turn, visit
from rctvrp.kernels.jit import inline, routine
from rctvrp.kernels.pricing import least_cost, price
from rctvrp.kernels.routes import Routes, ends, head, tail
from rctvrp.kernels.segments import Segment, flip, join, join3

SAVING = 1 - 1e-9  # what a price must fall to, lest rounding errors make moves go in circles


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
    bar = SAVING * routes.table[route].price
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
                if least_cost(data, changed) < bar and price(data, routes.prices, changed) < bar:
                    transpose(data, routes, route, low, middle, high)
                    return _forecast(data, routes, changed)
                slot += step
                passed = join(data, passed, visit(data, routes, slot))
    return NO_MOVE


@routine
def reverse_string(data: Data, routes: Routes, route: int) -> Forecast:
    """2-opt within a route."""
    first, last = ends(routes, route)
    bar = SAVING * routes.table[route].price
    for start in range(first + 1, last - 1):
        before, string = head(data, routes, route, start - 1), visit(data, routes, start)
        for end in range(start + 1, last):
            string = join(data, string, visit(data, routes, end))
            changed = join3(data, before, flip(string), tail(data, routes, route, end + 1))
            if least_cost(data, changed) < bar and price(data, routes.prices, changed) < bar:
                turn(data, routes, route, start, end)
                return _forecast(data, routes, changed)
    return NO_MOVE


@inline
def swap_strings(data: Data, routes: Routes, a: int, b: int, a_size: int, b_size: int) -> Forecast:
    """Two routes swap strings: relocate for (1, 0), exchange (1, 1), and cross-exchange (2, 2)."""
    (a_first, a_last), (b_first, b_last) = ends(routes, a), ends(routes, b)
    bar = SAVING * (routes.table[a].price + routes.table[b].price)
    for i in range(a_first + 1, a_last - a_size + 1):
        a_head, a_tail = head(data, routes, a, i - 1), tail(data, routes, a, i + a_size)
        for j in range(b_first + 1, b_last - b_size + 1):
            b_head, b_tail = head(data, routes, b, j - 1), tail(data, routes, b, j + b_size)
            new_a = join(data, extend(data, routes, a_head, j, b_size), a_tail)
            new_b = join(data, extend(data, routes, b_head, i, a_size), b_tail)
            if cost_less(data, routes, new_a, new_b, bar):
                replace_string(data, routes, a, i, a_size, j, b_size)
                replace_string(data, routes, b, j, b_size, i, a_size)
                return _forecast_both(data, routes, new_a, new_b)
    return NO_MOVE


@routine
def swap_tails(data: Data, routes: Routes, a: int, b: int) -> Forecast:
    """2-opt between routes. A head or a tail may be empty, so this also merges routes."""
    (a_first, a_last), (b_first, b_last) = ends(routes, a), ends(routes, b)
    bar = SAVING * (routes.table[a].price + routes.table[b].price)
    for i in range(a_first + 1, a_last + 1):
        a_head, a_tail = head(data, routes, a, i - 1), tail(data, routes, a, i)
        for j in range(b_first + 1, b_last + 1):
            new_a = join(data, a_head, tail(data, routes, b, j))
            new_b = join(data, head(data, routes, b, j - 1), a_tail)
            if cost_less(data, routes, new_a, new_b, bar):
                replace_string(data, routes, a, i, a_last + 1 - i, j, b_last + 1 - j)
                replace_string(data, routes, b, j, b_last + 1 - j, i, a_last + 1 - i)
                return _forecast_both(data, routes, new_a, new_b)
    return NO_MOVE


@inline
def _forecast(data: Data, routes: Routes, route: Segment) -> Forecast:
    better = route.back if pricing.is_better_reversed(data, routes.prices, route) else route.ahead
    return Forecast(True, pricing.cost(data, better), better.cash.risk)


@inline
def _forecast_both(data: Data, routes: Routes, a: Segment, b: Segment) -> Forecast:
    one, other = _forecast(data, routes, a), _forecast(data, routes, b)
    return Forecast(True, one.cost + other.cost, one.risk + other.risk)
