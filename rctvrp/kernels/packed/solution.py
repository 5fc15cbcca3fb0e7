"""The working copy for plain problems, laid out so that eight arcs are priced at once.

With collections on one symmetric matrix, an arc needs only the place that it leads to, the cash on
board along it, and the distance driven at its end. A track is these for a route, in whole blocks.
Committed tracks are never changed: an edit works on a copy in the arena's scratch part.
"""

from typing import Any, NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import LOAD, PER_ROUTE, RISK
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.partition.route_pool import RoutePool, add_to_pool
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed, unsigned
from rctvrp.kernels.support.simd import WIDTH
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats

NOWHERE = 0  # the track of a stop that has been removed; it has no room
MAX_REMOVED = 64

ROUTE = record(
    risk_taken=float,  # the better direction's, up to the limit; infinite once it is touched
    load_taken=float,
    seen=int,  # the last search that has looked at it
    start=np.int32,
    stops=np.int32,
    length=float,
    load=float,
    risk=float,  # in the direction in which it is stored
    modified=np.bool_,
    ruined=np.bool_,
)
TOTALS = record(
    cost=float,  # this and the next two are for the committed plan
    risky=int,  # routes over the threshold
    heavy=int,  # and over the capacity
    delta_cost=float,  # of the price, since the last commit
    used=int,
    was_used=int,
    count=int,  # of rows in the table, of which any may be empty
    free=int,  # empty rows, listed in `free`
    modified=int,
    moved=int,
    top=int,  # of the committed tracks in the arena
    scratch=int,
    searches=int,
)


@by_reference
class PackedSolution(NamedTuple):
    visits: Indices  # these three are the arena, by arc
    cash: Floats
    driven: Floats
    routes: Records  # TRACK
    saved: Records  # the touched rows as they were, in the order of `modified`
    modified: Indices
    free: Indices
    route_of: Indices  # by place: its track
    moves: Indices  # since the last commit: a stop and the track that it left, and so on
    encoded: Indices
    totals: Records  # TALLY, one row
    penalties: Floats
    scratch_start: int


def new_packed_solution(data: ProblemData, penalties: Floats) -> PackedSolution:
    size = len(data.locations) + 1
    committed, edits = 3 * WIDTH * size, 2 * MAX_REMOVED + 4
    # One edit may cut the same long route once for each stop that it removes, and each cut takes
    # fresh room in the scratch part.
    scratch = MAX_REMOVED * size + WIDTH * (size + edits * (MAX_REMOVED // WIDTH + 2))
    arena = committed + scratch
    routes = np.zeros(size + edits, ROUTE)
    routes[NOWHERE]["risk_taken"] = np.inf
    return PackedSolution(
        visits=_aligned(arena, np.uint32),
        cash=_aligned(arena, float),
        driven=_aligned(arena, float),
        routes=routes,
        saved=np.zeros(edits, ROUTE),
        modified=np.zeros(edits, np.uint32),
        free=np.zeros(size + edits, np.uint32),
        route_of=np.zeros(size, np.uint32),
        moves=np.zeros(2 * (size + edits), np.uint32),
        encoded=np.zeros(4 * size, np.uint32),
        totals=np.zeros(1, TOTALS),
        penalties=penalties,
        scratch_start=committed,
    )


def _aligned(size: int, kind: type) -> Any:
    """So that a block lies in one line of the cache."""
    array: Any = np.zeros(size + 2 * WIDTH, kind)
    return array[-array.ctypes.data % 64 // array.itemsize :][:size]


@inline
def least_risk(row: np.record) -> float:
    """The risks of the two directions add up to the cash × the length."""
    return min(row.risk, row.load * row.length - row.risk)


@inline
def penalty_of(data: ProblemData, solution: PackedSolution, risk: float, load: float) -> float:
    over_risk, over_load = max(risk - data.risk_limit, 0.0), max(load - data.load_limit, 0.0)
    return solution.penalties[RISK] * over_risk + solution.penalties[LOAD] * over_load


@inline
def penalised_cost(data: ProblemData, solution: PackedSolution, row: np.record) -> float:
    toll = solution.penalties[PER_ROUTE] * (row.stops > 0)
    return row.length + toll + penalty_of(data, solution, least_risk(row), row.load)


@inline
def blocks_for(arcs: int) -> int:
    """Rounded up to whole blocks."""
    return (arcs + WIDTH - 1) & -WIDTH


@inline
def modify(solution: PackedSolution, route: int, stops: int) -> int:
    """Returns where its changed track may go, with room for so many stops and all the removed."""
    totals, row = solution.totals[0], solution.routes[unsigned(route)]
    if not row.modified:
        solution.saved[unsigned(totals.modified)] = row
        solution.modified[unsigned(totals.modified)] = route
        totals.modified += 1
        row.modified, row.risk_taken = True, np.inf
    start = totals.scratch
    totals.scratch += blocks_for(stops + 1) + MAX_REMOVED
    return start


@inline
def move(solution: PackedSolution, stop: int, route: int) -> None:
    at = unsigned(solution.totals[0].moved)
    solution.moves[at], solution.moves[unsigned(at + 1)] = stop, solution.route_of[stop]
    solution.totals[0].moved += 2
    solution.route_of[stop] = route


@inline
def evaluate_route(
    data: ProblemData, solution: PackedSolution, row: np.record, start: int, stops: int
) -> None:
    """Work out the track whose stops lie at `start`."""
    here, length, load, risk = data.depot, 0.0, 0.0, 0.0
    solution.visits[unsigned(start + stops)] = data.depot
    for arc in range(start, start + stops + 1):
        there = solution.visits[unsigned(arc)]
        step = data.distance[here, there]
        length, risk = length + step, risk + load * step
        solution.cash[unsigned(arc)], solution.driven[unsigned(arc)] = load, length
        here, load = there, load + data.locations[there].cash
    row.start, row.stops, row.length, row.load, row.risk = (
        start,
        stops,
        length,
        load,
        risk,
    )


@inline
def update_route(
    data: ProblemData, solution: PackedSolution, route: int, start: int, stops: int
) -> None:
    """As `evaluate_route`, for a route that has been touched."""
    row, totals = solution.routes[unsigned(route)], solution.totals[0]
    before, was_used = penalised_cost(data, solution, row), row.stops > 0
    evaluate_route(data, solution, row, start, stops)
    totals.delta_cost += penalised_cost(data, solution, row) - before
    totals.used += signed(stops > 0) - signed(was_used)


@inline
def empty_route(data: ProblemData, solution: PackedSolution) -> int:
    """One that the edit has emptied, or else another. It is touched."""
    totals = solution.totals[0]
    for route in solution.modified[: totals.modified]:
        if solution.routes[route].stops == 0:
            return signed(route)
    if totals.free:
        totals.free -= 1
        fresh = signed(solution.free[totals.free])
    else:
        fresh, totals.count = totals.count, totals.count + 1
        evaluate_route(data, solution, solution.routes[fresh], totals.scratch, 0)
    evaluate_route(data, solution, solution.routes[fresh], modify(solution, fresh, 0), 0)
    return fresh


@inline
def roll_back(solution: PackedSolution) -> None:
    totals = solution.totals[0]
    for at in range(totals.moved - 2, -1, -2):
        solution.route_of[solution.moves[unsigned(at)]] = solution.moves[unsigned(at + 1)]
    for index in range(totals.modified):
        solution.routes[solution.modified[index]] = solution.saved[index]
        _free_if_empty(solution, solution.modified[index])
    totals.used = totals.was_used
    _forget(solution)


@noinline
def commit(data: ProblemData, solution: PackedSolution, route_pool: RoutePool) -> None:
    """Each touched track is worked out afresh, so no rounding error stays."""
    totals = solution.totals[0]
    for index in range(totals.modified):
        row = solution.routes[solution.modified[index]]
        _count(data, solution, solution.saved[index], -1)
        for step in range(row.stops):
            solution.visits[unsigned(totals.top + step)] = solution.visits[
                unsigned(row.start + step)
            ]
        _settle(data, solution, row, row.stops)
        if least_risk(row) <= data.risk_limit and row.load <= data.load_limit:
            stops = solution.visits[row.start : row.start + row.stops]
            add_to_pool(route_pool, stops, least_risk(row) < row.risk, row.length)
        _free_if_empty(solution, solution.modified[index])
    totals.was_used = totals.used
    _forget(solution)
    if totals.top > solution.scratch_start - (WIDTH + 1) * len(solution.route_of):
        save_packed(data, solution, solution.encoded)
        load_packed(data, solution, solution.encoded)


@inline
def _settle(data: ProblemData, solution: PackedSolution, row: np.record, stops: int) -> None:
    """Its stops lie at the top of the committed tracks."""
    evaluate_route(data, solution, row, solution.totals[0].top, stops)
    solution.totals[0].top += blocks_for(stops + 1) * (stops > 0)
    row.modified, row.ruined = False, False
    row.risk_taken = min(least_risk(row), data.risk_limit)
    row.load_taken = min(row.load, data.load_limit)
    _count(data, solution, row, 1)


@inline
def _count(data: ProblemData, solution: PackedSolution, row: np.record, sign: int) -> None:
    totals = solution.totals[0]
    totals.cost += sign * row.length
    totals.risky += sign * (least_risk(row) > data.risk_limit)
    totals.heavy += sign * (row.load > data.load_limit)


@inline
def _free_if_empty(solution: PackedSolution, route: int) -> None:
    solution.free[unsigned(solution.totals[0].free)] = route
    solution.totals[0].free += solution.routes[route].stops == 0


@inline
def _forget(solution: PackedSolution) -> None:
    totals = solution.totals[0]
    totals.delta_cost, totals.modified, totals.moved, totals.scratch = (
        0.0,
        0,
        0,
        solution.scratch_start,
    )


@noinline
def save_packed(data: ProblemData, solution: PackedSolution, encoded: Indices) -> float:
    """Store a committed plan flat, each route in its safer direction. Returns its cost."""
    end, cost = 1, 0.0
    for row in solution.routes[1 : solution.totals[0].count]:
        if row.stops:
            encoded[end], encoded[end + 1], encoded[end + 2 + row.stops] = (
                row.stops + 2,
                data.depot,
                data.depot,
            )
            first, step = signed(row.start), 1
            if least_risk(row) < row.risk:
                first, step = first + row.stops - 1, -1
            for index in range(row.stops):
                encoded[unsigned(end + 2 + index)] = solution.visits[unsigned(first + step * index)]
            end, cost = end + 3 + row.stops, cost + row.length
    encoded[0] = end - 1
    return cost


@kernel
def load_packed(data: ProblemData, solution: PackedSolution, encoded: Indices) -> None:
    """Replace the plan by one that has every stop."""
    totals, at = solution.totals[0], 1
    totals.cost, totals.risky, totals.heavy, totals.count, totals.free, totals.top = (
        0.0,
        0,
        0,
        1,
        0,
        0,
    )
    while at <= encoded[0]:
        stops = signed(encoded[at]) - 2
        for index in range(stops):
            stop = encoded[unsigned(at + 2 + index)]
            solution.visits[unsigned(totals.top + index)], solution.route_of[stop] = (
                stop,
                totals.count,
            )
        _settle(data, solution, solution.routes[totals.count], stops)
        totals.count, at = totals.count + 1, at + 3 + stops
    totals.used = totals.was_used = totals.count - 1
    _forget(solution)
