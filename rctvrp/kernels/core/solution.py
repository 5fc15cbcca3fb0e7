"""The working copy of a plan, which kernels edit and can roll back.

Routes lie in one arena, a slot for each place from depot to depot, with the summary of the route
up to the slot and from it. A route is never changed where it lies. An edit drafts the new route
at the arena's top, from pieces of old ones, and `finish` points the route there. So an edit of
two routes needs no buffer, and rolling back only restores pointers.
"""

from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core import costs, segment_rows
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.segments import Segment, join, single
from rctvrp.kernels.support.jit import inline, kernel, routine, signed, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats

UNROUTED = 2**32 - 1

ROUTE = record(
    first=np.uint32,  # the slots of its depots
    last=np.uint32,
    price=float,  # this and the following are for the better direction; all zero if empty
    cost=float,
    risk=float,
    load=float,
    broken=np.uint8,  # see `costs.broken_limits`
    reversed=np.bool_,  # whether the better direction is from last to first
    touched=np.bool_,  # whether it has changed since the last commit
    ruined=np.bool_,  # whether it has lost enough strings since then
    unsearched=np.uint8,  # a bit for each operator of the descent that has yet to look at it
)
POSITION = record(slot=np.uint32, route=np.uint32)
TOTALS = record(
    price=float,
    cost=float,
    broken=int,  # routes that break a limit
    used=int,  # routes with stops
    count=int,  # routes in the table; until a commit, some may be empty
    touched=int,
    top=int,  # the arena's first free slot
    riskiest=int,  # a route; these two are kept only where the largest risk has a price
    other_risk=float,  # the largest of the routes that a move leaves alone
)


@by_reference
class Routes(NamedTuple):
    places: Indices  # by slot
    heads: Floats  # by slot: the segment from the route's first depot to here
    tails: Floats  # by slot: the segment from here to its last depot
    table: Records  # ROUTE by route
    saved: Records  # for touched routes, their rows at the last commit
    touched: Indices
    sequence: Indices  # the routes in the order in which a stored plan has them
    positions: Records  # POSITION by place
    totals: Records  # TOTALS now, and at the last commit
    prices: Floats


def new_routes(data: Data, prices: Floats) -> Routes:
    size = len(data.places) + 2
    # Each half of the arena holds the current and the saved routes at their most (8 slots a stop),
    # and the drafts of two more edits.
    slots = 2 * 12 * size
    width = segment_rows.row_width(data)
    return Routes(
        places=np.zeros(slots, np.uint32),
        heads=np.zeros((slots, width)),
        tails=np.zeros((slots, width)),
        table=np.zeros(2 * size, ROUTE),
        saved=np.zeros(2 * size, ROUTE),
        touched=np.zeros(2 * size, np.uint32),
        sequence=np.arange(2 * size, dtype=np.uint32),
        positions=np.array([(0, UNROUTED)] * size, POSITION),
        totals=np.zeros(2, TOTALS),
        prices=prices,
    )


@inline
def head(data: Data, routes: Routes, route: int, slot: int) -> Segment:
    depot = routes.places[routes.table[route].first]
    return segment_rows.load(
        data, routes.heads[unsigned(slot)], depot, routes.places[unsigned(slot)]
    )


@inline
def tail(data: Data, routes: Routes, route: int, slot: int) -> Segment:
    depot = routes.places[routes.table[route].last]
    return segment_rows.load(
        data, routes.tails[unsigned(slot)], routes.places[unsigned(slot)], depot
    )


@inline
def ends(routes: Routes, route: int) -> tuple[int, int]:
    """The slots of the route's depots."""
    return signed(routes.table[route].first), signed(routes.table[route].last)


@inline
def depots_of(routes: Routes, route: int) -> tuple[int, int]:
    first, last = ends(routes, route)
    return signed(routes.places[unsigned(first)]), signed(routes.places[unsigned(last)])


@inline
def stop_count(routes: Routes, route: int) -> int:
    return signed(routes.table[route].last) - signed(routes.table[route].first) - 1


@inline
def put(routes: Routes, place: int) -> None:
    """Add a place to the draft."""
    routes.places[routes.totals[0].top] = place
    routes.totals[0].top += 1


@inline
def copy(routes: Routes, first: int, last: int, step: int = 1) -> None:
    """Add the places of some slots to the draft; with a step of -1, from a later one back."""
    top = routes.totals[0].top
    for slot in range(first, last + step, step):
        routes.places[unsigned(top)] = routes.places[unsigned(slot)]
        top += 1
    routes.totals[0].top = top


@inline
def add_route(routes: Routes) -> int:
    """Make room in the table for a route that `finish` is about to fill."""
    route = routes.totals[0].count
    routes.totals[0].count += 1
    row = routes.table[route]
    row.first, row.last, row.price, row.cost, row.broken = 0, 1, 0.0, 0.0, 0
    row.touched, row.ruined = False, False
    return route


@routine
def finish(data: Data, routes: Routes, route: int, first: int) -> None:
    """Make the draft, which began at the slot `first`, the route."""
    finish_inline(data, routes, route, first)


@inline
def finish_inline(data: Data, routes: Routes, route: int, first: int) -> None:
    """For the two hottest loops, which a call would slow by 2 or 3%."""
    totals, row = routes.totals[0], routes.table[route]
    if not row.touched:
        routes.saved[route] = row
        routes.touched[totals.touched] = route
        totals.touched += 1
        row.touched = True
    _count(routes, route, -1)
    row.first, row.last, row.unsearched = first, totals.top - 1, 0xFF
    _rate(data, routes, route, _summarise(data, routes, route))
    _count(routes, route, +1)


@inline
def add_lone_route(data: Data, routes: Routes, depot: int, stop: int) -> None:
    draft = routes.totals[0].top
    put(routes, depot)
    put(routes, stop)
    put(routes, depot)
    finish(data, routes, add_route(routes), draft)


@inline
def empty_route(data: Data, routes: Routes, route: int) -> None:
    draft = routes.totals[0].top
    put(routes, data.depot)
    put(routes, data.depot)
    finish(data, routes, route, draft)


@inline
def _summarise(data: Data, routes: Routes, route: int) -> Segment:
    first, last = routes.table[route].first, routes.table[route].last
    start, end = single(data, routes.places[first], 0.0), single(data, routes.places[last], 0.0)
    forward, backward = start, end
    for step in range(1, last - first):  # both passes in one loop, where they overlap in the CPU
        ahead, back = unsigned(first + step), unsigned(last - step)
        segment_rows.store(data, routes.heads[unsigned(ahead - 1)], forward)
        segment_rows.store(data, routes.tails[unsigned(back + 1)], backward)
        forward = join(data, forward, single(data, routes.places[ahead]))
        backward = join(data, single(data, routes.places[back]), backward)
        position = routes.positions[routes.places[ahead]]
        position.slot, position.route = ahead, route
    segment_rows.store(data, routes.heads[last - 1], forward)
    segment_rows.store(data, routes.tails[first + 1], backward)
    whole = join(data, forward, end)
    segment_rows.store(data, routes.heads[last], whole)
    return whole


@inline
def _rate(data: Data, routes: Routes, route: int, whole: Segment) -> None:
    row = routes.table[route]
    if stop_count(routes, route) == 0:
        row.price, row.cost, row.risk, row.load, row.broken = 0.0, 0.0, 0.0, 0.0, 0
        return
    row.reversed = costs.is_better_reversed(data, routes.prices, whole)
    better = whole.back if row.reversed else whole.ahead
    row.price = costs.one_way_price(data, routes.prices, better)
    row.cost, row.risk, row.load = costs.cost(data, better), better.cash.risk, better.cash.peak
    row.broken = costs.broken_limits(data, better)


@inline
def _count(routes: Routes, route: int, sign: int) -> None:
    totals, row = routes.totals[0], routes.table[route]
    used = stop_count(routes, route) > 0
    totals.price += sign * (row.price + used * routes.prices[costs.TOLL])
    totals.cost += sign * row.cost
    totals.broken += sign * (row.broken > 0)
    totals.used += sign * used


@inline
def _point_at(routes: Routes, route: int) -> None:
    for slot in range(routes.table[route].first + 1, routes.table[route].last):
        position = routes.positions[routes.places[unsigned(slot)]]
        position.slot, position.route = slot, route


@routine
def commit(routes: Routes) -> None:
    """Keep the edits, and drop empty routes. The last routes take their numbers."""
    totals = routes.totals[0]
    for route in routes.touched[: totals.touched]:
        routes.table[route].touched, routes.table[route].ruined = False, False
    for route in routes.touched[: totals.touched]:
        while route < totals.count and stop_count(routes, route) == 0:
            totals.count -= 1
            routes.table[route] = routes.table[totals.count]
            _point_at(routes, route)
    totals.touched = 0
    routes.totals[1] = totals


@inline
def roll_back(routes: Routes) -> None:
    for route in routes.touched[: routes.totals[0].touched]:
        routes.table[route] = routes.saved[route]
        _point_at(routes, route)
    routes.totals[0] = routes.totals[1]


@inline
def make_room(routes: Routes) -> None:
    """Call between edits. Slots that were read before it are void."""
    half = len(routes.places) // 2
    top = routes.totals[0].top
    if (top if top < half else top - half) > half - 3 * len(routes.positions):
        _move_to(routes, half if top < half else 0)


@routine
def _move_to(routes: Routes, top: int) -> None:
    """Copy what is alive to the other half of the arena: first what a roll-back would keep."""
    for route in range(routes.totals[1].count):
        touched = routes.table[route].touched
        top = _move_route(routes, routes.saved[route] if touched else routes.table[route], top)
    routes.totals[1].top = top
    for route in range(routes.totals[0].count):
        if routes.table[route].touched:
            top = _move_route(routes, routes.table[route], top)
        _point_at(routes, route)
    routes.totals[0].top = top


@inline
def _move_route(routes: Routes, row: np.record, top: int) -> int:
    first, size = row.first, row.last - row.first + 1
    for step in range(size):
        source, target = unsigned(first + step), unsigned(top + step)
        routes.places[target] = routes.places[source]
        for column in range(routes.heads.shape[1]):
            routes.heads[target, column] = routes.heads[source, column]
            routes.tails[target, column] = routes.tails[source, column]
    row.first, row.last = top, top + size - 1
    return top + size


@kernel
def total_cost(routes: Routes) -> float:
    """Summed afresh: a huge arc that came and went has taken the running total's digits."""
    cost = 0.0
    for row in routes.table[: routes.totals[0].count]:
        cost += row.cost
    return cost


@routine
def reprice(data: Data, routes: Routes) -> None:
    """Rate a committed plan at changed prices. Summing afresh also clears rounding errors."""
    totals = routes.totals[0]
    totals.price, totals.cost, totals.broken, totals.used = 0.0, 0.0, 0, 0
    for route in range(totals.count):
        row = routes.table[route]
        if row.broken or data.general or data.cumulative:  # else no price can turn it round
            _rate(data, routes, route, head(data, routes, route, row.last))
        _count(routes, route, +1)
    routes.totals[1] = totals
