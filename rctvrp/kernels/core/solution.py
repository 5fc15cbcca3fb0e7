"""The solution: a working copy of a plan, which kernels edit and then commit or roll back.

All routes lie in one set of arrays, the *arena*. Each visit from depot to depot has a position
there, with the route's prefix and suffix. A route is never changed where it lies. An edit builds a
*pending route* at the arena's top, from pieces of old ones, and `update_route` points the route
there. So an edit of two routes needs no buffer, and rolling back only restores pointers.
"""

from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core import costs, segment_rows
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import Segment, concat, single
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats

UNROUTED = 2**32 - 1

ROUTE = record(
    first=np.uint32,  # the positions of its depots
    last=np.uint32,
    penalised_cost=float,  # this and the next four are for the better direction, and 0 if empty
    cost=float,
    risk=float,
    load=float,
    violations=np.uint8,  # see `costs.violated_limits`
    reversed=np.bool_,  # whether the better direction is from last to first
    modified=np.bool_,  # whether it has changed since the last commit
    ruined=np.bool_,  # whether the ruin may take no more strings from it until the next commit
    unsearched=np.uint8,  # a bit for each local-search operator that has yet to look at it
)
PLACEMENT = record(pos=np.uint32, route=np.uint32)
TOTALS = record(
    penalised_cost=float,
    cost=float,
    violations=int,  # routes that break a limit
    used=int,  # routes with stops
    count=int,  # routes in the table; until a commit, some may be empty
    modified=int,
    top=int,  # the arena's first free position
    riskiest=int,  # a route; these two are kept only where the largest risk has a penalty weight
    other_risk=float,  # the largest risk of the routes that a move leaves alone
)


@by_reference
class Solution(NamedTuple):
    visits: Indices  # by position: the location
    prefixes: Floats  # by position: the segment from the route's first depot to here
    suffixes: Floats  # by position: the segment from here to its last depot
    routes: Records  # ROUTE by route
    saved: Records  # ROUTE by route: a modified route as it was at the last commit
    modified: Indices  # the routes that have changed since the last commit
    placements: Records  # PLACEMENT by location: where a stop is; its route may be UNROUTED
    totals: Records  # TOTALS now, and at the last commit
    penalties: Floats  # the penalty weights; see `costs`


def new_solution(data: ProblemData, penalties: Floats) -> Solution:
    size = len(data.locations) + 2
    # Each half of the arena holds the current and the saved routes, which take at most 8
    # positions for each stop, and the pending routes of two more edits.
    positions = 2 * 12 * size
    width = segment_rows.row_width(data)
    return Solution(
        visits=np.zeros(positions, np.uint32),
        prefixes=np.zeros((positions, width)),
        suffixes=np.zeros((positions, width)),
        routes=np.zeros(2 * size, ROUTE),
        saved=np.zeros(2 * size, ROUTE),
        modified=np.zeros(2 * size, np.uint32),
        placements=np.array([(0, UNROUTED)] * size, PLACEMENT),
        totals=np.zeros(2, TOTALS),
        penalties=penalties,
    )


@inline
def prefix(data: ProblemData, solution: Solution, route: int, pos: int) -> Segment:
    """Give the segment from the route's first depot to the position, inclusive."""
    depot = solution.visits[solution.routes[route].first]
    here = solution.visits[unsigned(pos)]
    return segment_rows.load(data, solution.prefixes[unsigned(pos)], depot, here)


@inline
def suffix(data: ProblemData, solution: Solution, route: int, pos: int) -> Segment:
    """Give the segment from the position to the route's last depot, inclusive."""
    depot = solution.visits[solution.routes[route].last]
    here = solution.visits[unsigned(pos)]
    return segment_rows.load(data, solution.suffixes[unsigned(pos)], here, depot)


@inline
def ends(solution: Solution, route: int) -> tuple[int, int]:
    """Give the positions of the route's two depots."""
    return signed(solution.routes[route].first), signed(solution.routes[route].last)


@inline
def depots_of(solution: Solution, route: int) -> tuple[int, int]:
    first, last = ends(solution, route)
    return signed(solution.visits[unsigned(first)]), signed(solution.visits[unsigned(last)])


@inline
def stop_count(solution: Solution, route: int) -> int:
    return signed(solution.routes[route].last) - signed(solution.routes[route].first) - 1


@inline
def put(solution: Solution, location: int) -> None:
    """Append a location to the pending route."""
    solution.visits[solution.totals[0].top] = location
    solution.totals[0].top += 1


@inline
def copy(solution: Solution, first: int, last: int, step: int = 1) -> None:
    """Append the visits from `first` to `last` to the pending route; backwards if `step` is -1."""
    top = solution.totals[0].top
    for pos in range(first, last + step, step):
        solution.visits[unsigned(top)] = solution.visits[unsigned(pos)]
        top += 1
    solution.totals[0].top = top


@inline
def add_route(solution: Solution) -> int:
    """Make room in the table for a route that `update_route` is about to fill."""
    route = solution.totals[0].count
    solution.totals[0].count += 1
    row = solution.routes[route]
    row.first, row.last, row.penalised_cost, row.cost, row.violations = 0, 1, 0.0, 0.0, 0
    row.modified, row.ruined = False, False
    return route


@noinline
def update_route(data: ProblemData, solution: Solution, route: int, first: int) -> None:
    """Replace the route by the pending route, which begins at the position `first`."""
    update_route_inline(data, solution, route, first)


@inline
def update_route_inline(data: ProblemData, solution: Solution, route: int, first: int) -> None:
    """Do the work of `update_route` in the two hottest loops, which a call slows by 2 or 3%."""
    totals, row = solution.totals[0], solution.routes[route]
    if not row.modified:
        solution.saved[route] = row
        solution.modified[totals.modified] = route
        totals.modified += 1
        row.modified = True
    _add_to_totals(solution, route, -1)
    row.first, row.last, row.unsearched = first, totals.top - 1, 0xFF
    _evaluate(data, solution, route, _summarise(data, solution, route))
    _add_to_totals(solution, route, +1)


@inline
def add_lone_route(data: ProblemData, solution: Solution, depot: int, stop: int) -> None:
    """Add a route that serves only this stop."""
    pending = solution.totals[0].top
    put(solution, depot)
    put(solution, stop)
    put(solution, depot)
    update_route(data, solution, add_route(solution), pending)


@inline
def empty_route(data: ProblemData, solution: Solution, route: int) -> None:
    """Take all stops out of the route. The caller must put them elsewhere."""
    pending = solution.totals[0].top
    put(solution, data.depot)
    put(solution, data.depot)
    update_route(data, solution, route, pending)


@inline
def _summarise(data: ProblemData, solution: Solution, route: int) -> Segment:
    """Store the route's prefixes, suffixes and placements, and give its whole segment."""
    first, last = solution.routes[route].first, solution.routes[route].last
    start, end = single(data, solution.visits[first], 0.0), single(data, solution.visits[last], 0.0)
    forward, backward = start, end
    for step in range(1, last - first):  # both passes in one loop, where they overlap in the CPU
        front, rear = unsigned(first + step), unsigned(last - step)
        segment_rows.store(data, solution.prefixes[unsigned(front - 1)], forward)
        segment_rows.store(data, solution.suffixes[unsigned(rear + 1)], backward)
        forward = concat(data, forward, single(data, solution.visits[front]))
        backward = concat(data, single(data, solution.visits[rear]), backward)
        placement = solution.placements[solution.visits[front]]
        placement.pos, placement.route = front, route
    segment_rows.store(data, solution.prefixes[last - 1], forward)
    segment_rows.store(data, solution.suffixes[first + 1], backward)
    whole = concat(data, forward, end)
    segment_rows.store(data, solution.prefixes[last], whole)
    return whole


@inline
def _evaluate(data: ProblemData, solution: Solution, route: int, whole: Segment) -> None:
    """Fill in the route's row from its whole segment, in the better direction."""
    row = solution.routes[route]
    if stop_count(solution, route) == 0:
        row.penalised_cost, row.cost, row.risk, row.load, row.violations = 0.0, 0.0, 0.0, 0.0, 0
        return
    row.reversed = costs.is_better_reversed(data, solution.penalties, whole)
    better = whole.backward if row.reversed else whole.forward
    row.penalised_cost = costs.directed_cost(data, solution.penalties, better)
    row.cost = costs.route_cost(data, better)
    row.risk, row.load = better.cash.risk, better.cash.peak
    row.violations = costs.violated_limits(data, better)


@inline
def _add_to_totals(solution: Solution, route: int, sign: int) -> None:
    """Add the route to the totals or, with a sign of -1, subtract it."""
    totals, row = solution.totals[0], solution.routes[route]
    used = stop_count(solution, route) > 0
    route_penalty = used * solution.penalties[costs.PER_ROUTE]
    totals.penalised_cost += sign * (row.penalised_cost + route_penalty)
    totals.cost += sign * row.cost
    totals.violations += sign * (row.violations > 0)
    totals.used += sign * used


@inline
def _update_placements(solution: Solution, route: int) -> None:
    for pos in range(solution.routes[route].first + 1, solution.routes[route].last):
        placement = solution.placements[solution.visits[unsigned(pos)]]
        placement.pos, placement.route = pos, route


@noinline
def commit(solution: Solution) -> None:
    """Keep the edits, and drop empty routes. The last routes take their numbers."""
    totals = solution.totals[0]
    for route in solution.modified[: totals.modified]:
        solution.routes[route].modified, solution.routes[route].ruined = False, False
    for route in solution.modified[: totals.modified]:
        while route < totals.count and stop_count(solution, route) == 0:
            totals.count -= 1
            solution.routes[route] = solution.routes[totals.count]
            _update_placements(solution, route)
    totals.modified = 0
    solution.totals[1] = totals


@inline
def roll_back(solution: Solution) -> None:
    """Undo every edit since the last commit."""
    for route in solution.modified[: solution.totals[0].modified]:
        solution.routes[route] = solution.saved[route]
        _update_placements(solution, route)
    solution.totals[0] = solution.totals[1]


@inline
def compact(solution: Solution) -> None:
    """Free room in the arena if it is nearly full.

    Call this between edits. It invalidates all positions that were read before.
    """
    half = len(solution.visits) // 2
    top = solution.totals[0].top
    if (top if top < half else top - half) > half - 3 * len(solution.placements):
        _move_to(solution, half if top < half else 0)


@noinline
def _move_to(solution: Solution, top: int) -> None:
    """Copy the routes in use to the arena's other half, first those that a roll-back keeps."""
    for route in range(solution.totals[1].count):
        row = solution.saved[route] if solution.routes[route].modified else solution.routes[route]
        top = _move_route(solution, row, top)
    solution.totals[1].top = top
    for route in range(solution.totals[0].count):
        if solution.routes[route].modified:
            top = _move_route(solution, solution.routes[route], top)
        _update_placements(solution, route)
    solution.totals[0].top = top


@inline
def _move_route(solution: Solution, row: np.record, top: int) -> int:
    """Copy a route to the position `top`, and give the first position after it."""
    first, size = row.first, row.last - row.first + 1
    for step in range(size):
        source, target = unsigned(first + step), unsigned(top + step)
        solution.visits[target] = solution.visits[source]
        for column in range(solution.prefixes.shape[1]):
            solution.prefixes[target, column] = solution.prefixes[source, column]
            solution.suffixes[target, column] = solution.suffixes[source, column]
    row.first, row.last = top, top + size - 1
    return top + size


@kernel
def total_cost(solution: Solution) -> float:
    """Sum the routes' costs afresh.

    The running total loses its precision when a huge arc is added and then removed.
    """
    cost = 0.0
    for row in solution.routes[: solution.totals[0].count]:
        cost += row.cost
    return cost


@noinline
def reevaluate(data: ProblemData, solution: Solution) -> None:
    """Evaluate a committed solution with changed penalty weights, and sum its totals afresh."""
    totals = solution.totals[0]
    totals.penalised_cost, totals.cost, totals.violations, totals.used = 0.0, 0.0, 0, 0
    for route in range(totals.count):
        row = solution.routes[route]
        # With one symmetric matrix and distance as the cost, the weights cannot change the better
        # direction of a feasible route.
        if row.violations or data.has_matrices or data.cumulative:
            _evaluate(data, solution, route, prefix(data, solution, route, row.last))
        _add_to_totals(solution, route, +1)
    solution.totals[1] = totals
