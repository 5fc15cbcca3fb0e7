"""What moves are made of: strings of a route as segments, and the edits that rearrange them."""

from typing import NamedTuple

from rctvrp.kernels.core.costs import least_cost, price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.segments import Segment, join, single
from rctvrp.kernels.core.solution import (
    Routes,
    add_lone_route,
    add_route,
    copy,
    ends,
    finish,
    finish_inline,
    head,
    make_room,
    put,
    tail,
)
from rctvrp.kernels.support.jit import inline, routine, signed, unsigned


@inline
def visit(data: Data, routes: Routes, slot: int) -> Segment:
    return single(data, routes.places[unsigned(slot)])


@inline
def extend(data: Data, routes: Routes, segment: Segment, start: int, size: int) -> Segment:
    for step in range(size):
        segment = join(data, segment, visit(data, routes, start + step))
    return segment


@inline
def with_tails_swapped(
    data: Data, routes: Routes, a: int, i: int, b: int, j: int
) -> tuple[Segment, Segment]:
    """The two routes, if they swapped what they have from the slots i and j on."""
    return (
        join(data, head(data, routes, a, i - 1), tail(data, routes, b, j)),
        join(data, head(data, routes, b, j - 1), tail(data, routes, a, i)),
    )


@inline
def joint_price(data: Data, routes: Routes, a: Segment, b: Segment, bar: float) -> float:
    """Or the bar, if the routes' costs alone reach it."""
    if least_cost(data, a) + least_cost(data, b) >= bar:
        return bar
    return price(data, routes.prices, a) + price(data, routes.prices, b)


@routine
def replace_string(
    data: Data, routes: Routes, route: int, start: int, size: int, source: int, count: int
) -> None:
    """Put the places of `count` slots from `source` on in the place of a string."""
    first, last = ends(routes, route)
    draft = routes.totals[0].top
    copy(routes, first, start - 1)
    copy(routes, source, source + count - 1)
    copy(routes, start + size, last)
    finish(data, routes, signed(route), draft)


@routine
def transpose(data: Data, routes: Routes, route: int, low: int, middle: int, high: int) -> None:
    """The slots from `low` and those from `middle`, up to `high` but without it, change places."""
    first, last = ends(routes, route)
    draft = routes.totals[0].top
    copy(routes, first, low - 1)
    copy(routes, middle, high - 1)
    copy(routes, low, middle - 1)
    copy(routes, high, last)
    finish(data, routes, route, draft)


@routine
def turn(data: Data, routes: Routes, route: int, start: int, end: int) -> None:
    """Reverse the slots from `start` to `end`."""
    first, last = ends(routes, route)
    draft = routes.totals[0].top
    copy(routes, first, start - 1)
    copy(routes, end, start, -1)
    copy(routes, end + 1, last)
    finish(data, routes, route, draft)


@routine
def cut(data: Data, routes: Routes, route: int, slot: int, depot: int) -> None:
    """Call at the depot after the slot. The stops that follow become a route of their own."""
    first, last = ends(routes, route)
    draft = routes.totals[0].top
    copy(routes, first, slot)
    put(routes, depot)
    finish(data, routes, route, draft)
    draft = routes.totals[0].top
    put(routes, depot)
    copy(routes, slot + 1, last)
    finish(data, routes, add_route(routes), draft)


NEW_ROUTE = -1


class Slot(NamedTuple):
    extra: float  # what the plan's price rises by
    route: int
    after: int  # for a new route, its depot


@inline
def insert(data: Data, routes: Routes, stop: int, slot: Slot) -> None:
    draft, route = routes.totals[0].top, slot.route
    if route == NEW_ROUTE:
        add_lone_route(data, routes, slot.after, stop)
    else:
        copy(routes, routes.table[route].first, slot.after)
        put(routes, stop)
        copy(routes, slot.after + 1, routes.table[route].last)
        finish_inline(data, routes, route, draft)
    make_room(routes)
