"""Encoded solutions: a whole solution as one array of numbers.

The first number says how many follow. Then each route has its size, and its locations from depot to
depot.
"""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.solution import UNROUTED, Solution, add_route, commit, put, update_route
from rctvrp.kernels.support.jit import inline, kernel
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.plan import RowPath, as_chain


def new_encoding(data: ProblemData) -> Indices:
    """Allocate an array that can hold any solution of the problem."""
    return np.zeros(4 * len(data.locations) + 1, np.uint32)


def encode(paths: Iterable[Sequence[int]]) -> Indices:
    body = list(chain.from_iterable((len(path), *path) for path in paths))
    return np.array([len(body), *body], np.uint32)


def decode(encoded: Indices) -> tuple[RowPath, ...]:
    body, start, paths = encoded[1 : encoded[0] + 1].tolist(), 0, []
    while start < len(body):
        paths.append(tuple(body[start + 1 : start + 1 + body[start]]))
        start += 1 + body[start]
    return tuple(paths)


def paths_of(data: ProblemData, encoded: Indices) -> tuple[RowPath, ...]:
    """Decode a whole plan, with its routes in an order in which they can be driven."""
    return as_chain(decode(encoded), int(data.depot)) if data.chained else decode(encoded)


@kernel
def save_solution(solution: Solution, encoded: Indices) -> None:
    """Encode a committed solution, with each route in its better direction."""
    end = 1
    for route in range(solution.totals[0].count):
        row = solution.routes[route]
        size = row.last - row.first + 1
        encoded[end] = size
        for step in range(size):
            pos = row.last - step if row.reversed else row.first + step
            encoded[end + 1 + step] = solution.visits[pos]
        end += 1 + size
    encoded[0] = end - 1


@inline
def _clear(solution: Solution) -> None:
    totals = solution.totals[0]
    totals.penalised_cost, totals.cost, totals.violations, totals.used = 0.0, 0.0, 0, 0
    totals.count, totals.modified, totals.top = 0, 0, 0
    solution.totals[1] = totals
    for placement in solution.placements:
        placement.route = UNROUTED


@kernel
def load_solution(data: ProblemData, solution: Solution, encoded: Indices) -> None:
    """Replace the solution by an encoded one. Stops that it lacks are left unrouted."""
    _clear(solution)
    start = 1
    while start <= encoded[0]:
        first = solution.totals[0].top
        for location in encoded[start + 1 : start + 1 + encoded[start]]:
            put(solution, location)
        update_route(data, solution, add_route(solution), first)
        start += 1 + encoded[start]
    commit(solution)
