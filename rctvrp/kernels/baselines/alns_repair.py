"""The three insertion heuristics of Ribeiro and Laporte's (2012) adaptive search (ALNS).

They make only feasible insertions. A stop that fits nowhere stays in the request bank.
"""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import cost_bound, is_feasible, penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.edits import NEW_ROUTE, Insertion, insert, reverse_segment
from rctvrp.kernels.core.segments import concat3, single
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Solution,
    commit,
    compact,
    ends,
    prefix,
    roll_back,
    stop_count,
    suffix,
)
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import TopK, push, qualifies
from rctvrp.model.arrays import Floats

UNKNOWN = -math.inf


class Insertions(NamedTuple):
    """The cheapest feasible insertion, by stop and route. The last column is for a new route."""

    deltas: Floats  # infinite if there is none
    offsets: Indices  # of the position that it follows, from the route's first position


def new_insertions(data: ProblemData) -> Insertions:
    shape = len(data.locations), 2 * data.max_routes + 1  # emptied routes stay until a commit
    return Insertions(np.zeros(shape), np.zeros(shape, np.uint32))


@kernel
def insert_by_regret(
    data: ProblemData,
    solution: Solution,
    insertions: Insertions,
    best: TopK,
    bank: Indices,
    span: int,
    max_count: int,
) -> int:
    """Insert up to `max_count` stops, and give how many are left at the front of the request bank.

    Each step looks at the first `span` stops that fit somewhere. It inserts the one with the
    largest regret over its `best` routes, and of equal ones the cheapest. A stop that fits into
    fewer routes has the larger regret. So a `best` of one route gives deep greedy insertion, and a
    `span` of one gives basic greedy insertion.
    """
    count = len(bank)
    for stop in bank:
        insertions.deltas[stop, : solution.totals[0].count + count] = UNKNOWN
        insertions.deltas[stop, NEW_ROUTE] = UNKNOWN
    for _ in range(max_count):
        chosen, route, urgency, seen = -1, 0, (0, 0.0, 0.0), 0
        for index in range(count):
            found = _list_best(data, solution, insertions, best, bank[index])
            if found:
                deltas = best.keys[:found]
                own = -found, deltas.sum() - found * deltas[0], -deltas[0]
                if chosen < 0 or own > urgency:
                    chosen, route, urgency = index, signed(best.items[0]) - 1, own
                seen += 1
                if seen == span:
                    break
        if chosen < 0:
            break
        stop, count = bank[chosen], count - 1
        after = signed(solution.routes[route].first) + signed(insertions.offsets[stop, route])
        target = signed(data.depot) if route == NEW_ROUTE else after
        insert(data, solution, stop, Insertion(0.0, route, target))
        for index in range(count):
            bank[index] = bank[index + (index >= chosen)]
            insertions.deltas[bank[index], solution.placements[stop].route] = UNKNOWN
        bank[count] = stop
    _store_as_driven(data, solution)
    return count


@inline
def _list_best(
    data: ProblemData, solution: Solution, insertions: Insertions, best: TopK, stop: int
) -> int:
    """Put the stop's cheapest routes into `best`, and give how many there are.

    The routes are numbered from 1 there. Each unused vehicle counts as a route 0.
    """
    found, spare = 0, min(data.max_routes - solution.totals[0].used, len(best.keys))
    for column in range(-spare, solution.totals[0].count):
        route = max(column, NEW_ROUTE)
        if insertions.deltas[stop, route] == UNKNOWN:
            _find_insertion(data, solution, insertions, stop, route)
        delta = insertions.deltas[stop, route]
        if delta < math.inf and qualifies(best, found, delta):
            found = push(best, found, route + 1, delta)
    return found


@inline
def _find_insertion(
    data: ProblemData, solution: Solution, insertions: Insertions, stop: int, route: int
) -> None:
    """Store the stop's cheapest feasible insertion into the route in `insertions`."""
    visit, best_cost = single(data, stop), math.inf
    if route == NEW_ROUTE:
        depot = single(data, data.depot, 0.0)
        alone = concat3(data, depot, visit, depot)
        if is_feasible(data, alone):
            best_cost = penalised_cost(data, solution.penalties, alone)
    elif stop_count(solution, route) and _has_room(data, solution, route, stop):
        first, last = ends(solution, route)
        for pos in range(first, last):
            before = prefix(data, solution, route, pos)
            changed = concat3(data, before, visit, suffix(data, solution, route, pos + 1))
            if cost_bound(data, changed) < best_cost and is_feasible(data, changed):
                total = penalised_cost(data, solution.penalties, changed)
                if total < best_cost:
                    best_cost, insertions.offsets[stop, route] = total, pos - first
        best_cost -= solution.routes[route].penalised_cost
    insertions.deltas[stop, route] = best_cost


@inline
def _has_room(data: ProblemData, solution: Solution, route: int, stop: int) -> bool:
    """Say whether the capacity may allow the stop. With deliveries, the position decides."""
    if data.has_deliveries:
        return True
    return solution.routes[route].load + data.locations[stop].cash <= data.load_limit


@noinline
def _store_as_driven(data: ProblemData, solution: Solution) -> None:
    """Store each route in the direction in which it is driven, which is how removals read it."""
    for route in range(solution.totals[0].count):
        if solution.routes[route].reversed and stop_count(solution, route):
            first, last = ends(solution, route)
            reverse_segment(data, solution, route, first, last)
            compact(solution)


@kernel
def conclude(solution: Solution, bank: Indices, keep: bool) -> None:
    """Commit the changes, or roll them back.

    `bank` must have every stop that was in the request bank since the last commit.
    """
    if keep:
        commit(solution)
        return
    for stop in bank:
        solution.placements[stop].route = UNROUTED
    roll_back(solution)
