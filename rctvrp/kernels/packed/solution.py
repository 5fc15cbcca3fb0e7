"""The packed solution, for plain problems, laid out so that SIMD evaluates eight arcs at once.

With collections on one symmetric matrix, an arc needs only the location that it leads to, the cash
on board along it, and the distance driven at its end. Three arrays, the *arena*, hold these, and
each route takes whole blocks of eight. A committed route is never changed where it lies: an edit
works on a copy in the arena's scratch part.
"""

from typing import Any, NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import LOAD, LOAD_USED, PER_ROUTE, RISK, RISK_USED
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.partition.route_pool import RoutePool, add_to_pool
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed, unsigned
from rctvrp.kernels.support.simd import WIDTH
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats

NOWHERE = 0  # the route of an absent stop; its `risk_taken` is infinite, so it is never scanned
MAX_REMOVED = 64

ROUTE = record(
    risk_taken=float,  # the safer direction's risk, capped at the limit; infinite while modified
    load_taken=float,  # the load, capped at the limit
    seen=int,  # the value of `searches` when it was last a candidate for an insertion
    start=np.int32,  # the position of its first arc
    stops=np.int32,
    length=float,
    load=float,
    risk=float,  # in the direction in which it is stored
    modified=np.bool_,  # whether it has changed since the last commit
    ruined=np.bool_,  # whether the ruin may take no more strings from it until the next commit
)
TOTALS = record(
    cost=float,  # this and the next two are for the committed solution
    risky=int,  # routes over the threshold
    heavy=int,  # routes over the capacity
    delta_cost=float,  # the change in penalised cost since the last commit
    used=int,  # routes with stops
    was_used=int,  # the same at the last commit
    count=int,  # routes in the table, of which any may be empty
    free=int,  # entries in `free`
    modified=int,  # entries in `modified`
    moved=int,  # entries in `moves`
    top=int,  # the first free position after the committed routes
    scratch=int,  # the first free position in the scratch part
    searches=int,  # how often a stop's best insertion has been sought
)


@by_reference
class PackedSolution(NamedTuple):
    visits: Indices  # by position: the location that the arc leads to
    cash: Floats  # by position: the cash on board along the arc
    driven: Floats  # by position: the distance driven at the arc's end
    routes: Records  # ROUTE by route
    saved: Records  # ROUTE: the modified routes at the last commit, in the order of `modified`
    modified: Indices  # the routes that have changed since the last commit
    free: Indices  # the empty routes
    route_of: Indices  # by location: a stop's route, or NOWHERE
    moves: Indices  # since the last commit: pairs of a stop and the route that it left
    encoded: Indices  # room to encode the solution while the arena is compacted
    totals: Records  # TOTALS, one row
    penalties: Floats  # the penalty weights; see `core.costs`
    scratch_start: int  # the first position of the arena's scratch part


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
    """Allocate an array in which each block lies in one cache line."""
    array: Any = np.zeros(size + 2 * WIDTH, kind)
    return array[-array.ctypes.data % 64 // array.itemsize :][:size]


@inline
def least_risk(row: np.record) -> float:
    """Give the safer direction's risk. The two directions' risks add up to cash × length."""
    return min(row.risk, row.load * row.length - row.risk)


@inline
def penalty_of(
    data: ProblemData, solution: PackedSolution, length: float, risk: float, load: float
) -> float:
    over_risk, over_load = max(risk - data.risk_limit, 0.0), max(load - data.load_limit, 0.0)
    weights = solution.penalties
    used = max(weights[RISK_USED] * risk, weights[LOAD_USED] * load)
    return weights[RISK] * over_risk + weights[LOAD] * over_load + length * used


@inline
def row_penalty(data: ProblemData, solution: PackedSolution, row: np.record) -> float:
    return penalty_of(data, solution, row.length, least_risk(row), row.load)


@inline
def penalised_cost(data: ProblemData, solution: PackedSolution, row: np.record) -> float:
    route_penalty = solution.penalties[PER_ROUTE] * (row.stops > 0)
    return row.length + route_penalty + row_penalty(data, solution, row)


@inline
def blocks_for(arcs: int) -> int:
    """Round a number of arcs up to fill whole blocks."""
    return (arcs + WIDTH - 1) & -WIDTH


@inline
def modify(solution: PackedSolution, route: int, stops: int) -> int:
    """Mark the route as modified, and give a position in the scratch part for its new version.

    There is room for `stops` stops, and for all that may have been removed.
    """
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
    """Record that the stop is now in this route, in a way that `roll_back` can undo."""
    at = unsigned(solution.totals[0].moved)
    solution.moves[at], solution.moves[unsigned(at + 1)] = stop, solution.route_of[stop]
    solution.totals[0].moved += 2
    solution.route_of[stop] = route


@inline
def evaluate_route(
    data: ProblemData, solution: PackedSolution, row: np.record, start: int, stops: int
) -> None:
    """Fill in the arcs and the row of a route whose stops lie from the position `start` on."""
    here, length, load, risk = data.depot, 0.0, 0.0, 0.0
    solution.visits[unsigned(start + stops)] = data.depot
    for arc in range(start, start + stops + 1):
        there = solution.visits[unsigned(arc)]
        step = data.distance[here, there]
        length, risk = length + step, risk + load * step
        solution.cash[unsigned(arc)], solution.driven[unsigned(arc)] = load, length
        here, load = there, load + data.locations[there].cash
    row.start, row.stops = start, stops
    row.length, row.load, row.risk = length, load, risk


@inline
def update_route(
    data: ProblemData, solution: PackedSolution, route: int, start: int, stops: int
) -> None:
    """Evaluate a modified route whose stops lie from `start` on, and update the totals."""
    row, totals = solution.routes[unsigned(route)], solution.totals[0]
    before, was_used = penalised_cost(data, solution, row), row.stops > 0
    evaluate_route(data, solution, row, start, stops)
    totals.delta_cost += penalised_cost(data, solution, row) - before
    totals.used += signed(stops > 0) - signed(was_used)


@inline
def empty_route(data: ProblemData, solution: PackedSolution) -> int:
    """Give an empty route that is marked as modified, if possible one that this edit emptied."""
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
    """Undo every edit since the last commit."""
    totals = solution.totals[0]
    for at in range(totals.moved - 2, -1, -2):
        solution.route_of[solution.moves[unsigned(at)]] = solution.moves[unsigned(at + 1)]
    for index in range(totals.modified):
        solution.routes[solution.modified[index]] = solution.saved[index]
        _free_if_empty(solution, solution.modified[index])
    totals.used = totals.was_used
    _end_edit(solution)


@noinline
def commit(data: ProblemData, solution: PackedSolution, route_pool: RoutePool) -> None:
    """Keep the edits, and add the modified routes that are feasible to the pool.

    Each modified route is evaluated afresh, so that rounding errors do not build up.
    """
    totals, visits = solution.totals[0], solution.visits
    for index in range(totals.modified):
        row = solution.routes[solution.modified[index]]
        _add_to_totals(data, solution, solution.saved[index], -1)
        for step in range(row.stops):
            visits[unsigned(totals.top + step)] = visits[unsigned(row.start + step)]
        _commit_route(data, solution, row, row.stops)
        if least_risk(row) <= data.risk_limit and row.load <= data.load_limit:
            stops = visits[row.start : row.start + row.stops]
            add_to_pool(route_pool, stops, least_risk(row) < row.risk, row.length)
        _free_if_empty(solution, solution.modified[index])
    totals.was_used = totals.used
    _end_edit(solution)
    if totals.top > solution.scratch_start - (WIDTH + 1) * len(solution.route_of):
        save_packed(data, solution, solution.encoded)
        load_packed(data, solution, solution.encoded)


@inline
def _commit_route(data: ProblemData, solution: PackedSolution, row: np.record, stops: int) -> None:
    """Evaluate a route whose stops lie at `top`, and make it one of the committed routes."""
    evaluate_route(data, solution, row, solution.totals[0].top, stops)
    solution.totals[0].top += blocks_for(stops + 1) * (stops > 0)
    row.modified, row.ruined = False, False
    row.risk_taken = min(least_risk(row), data.risk_limit)
    row.load_taken = min(row.load, data.load_limit)
    _add_to_totals(data, solution, row, 1)


@inline
def _add_to_totals(data: ProblemData, solution: PackedSolution, row: np.record, sign: int) -> None:
    """Add the route to the committed totals or, with a sign of -1, subtract it."""
    totals = solution.totals[0]
    totals.cost += sign * row.length
    totals.risky += sign * (least_risk(row) > data.risk_limit)
    totals.heavy += sign * (row.load > data.load_limit)


@inline
def _free_if_empty(solution: PackedSolution, route: int) -> None:
    solution.free[unsigned(solution.totals[0].free)] = route
    solution.totals[0].free += solution.routes[route].stops == 0


@inline
def _end_edit(solution: PackedSolution) -> None:
    """Clear the record of changes, and free the scratch part."""
    totals = solution.totals[0]
    totals.delta_cost, totals.modified, totals.moved = 0.0, 0, 0
    totals.scratch = solution.scratch_start


@noinline
def save_packed(data: ProblemData, solution: PackedSolution, encoded: Indices) -> float:
    """Encode a committed solution, with each route in its safer direction, and give its cost."""
    end, cost = 1, 0.0
    for row in solution.routes[1 : solution.totals[0].count]:
        if row.stops:
            encoded[end] = row.stops + 2
            encoded[end + 1] = encoded[end + 2 + row.stops] = data.depot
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
    """Replace the solution by an encoded one, which must have every stop."""
    totals, at = solution.totals[0], 1
    totals.cost, totals.risky, totals.heavy = 0.0, 0, 0
    totals.count, totals.free, totals.top = 1, 0, 0
    while at <= encoded[0]:
        stops = signed(encoded[at]) - 2
        for index in range(stops):
            stop = encoded[unsigned(at + 2 + index)]
            solution.visits[unsigned(totals.top + index)] = stop
            solution.route_of[stop] = totals.count
        _commit_route(data, solution, solution.routes[totals.count], stops)
        totals.count, at = totals.count + 1, at + 3 + stops
    totals.used = totals.was_used = totals.count - 1
    _end_edit(solution)
