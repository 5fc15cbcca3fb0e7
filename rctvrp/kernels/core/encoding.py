"""A stored plan is flat: its length, then each route's size and places from depot to depot."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.solution import UNROUTED, Routes, add_route, commit, finish, put
from rctvrp.kernels.support.jit import inline, kernel
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.plan import Path, as_chain


def new_flat(data: Data) -> Indices:
    return np.zeros(4 * len(data.places) + 1, np.uint32)


def flatten(paths: Iterable[Sequence[int]]) -> Indices:
    body = list(chain.from_iterable((len(path), *path) for path in paths))
    return np.array([len(body), *body], np.uint32)


def unflatten(flat: Indices) -> tuple[Path, ...]:
    body, start, paths = flat[1 : flat[0] + 1].tolist(), 0, []
    while start < len(body):
        paths.append(tuple(body[start + 1 : start + 1 + body[start]]))
        start += 1 + body[start]
    return tuple(paths)


def paths_of(data: Data, flat: Indices) -> tuple[Path, ...]:
    """Of a whole plan, in an order in which they can be driven."""
    return as_chain(unflatten(flat), int(data.depot)) if data.chained else unflatten(flat)


@kernel
def write_flat(routes: Routes, flat: Indices) -> None:
    """Store a committed plan, each route in its better direction."""
    end = 1
    for route in routes.sequence[: routes.totals[0].count]:
        row = routes.table[route]
        size = row.last - row.first + 1
        flat[end] = size
        for step in range(size):
            slot = row.last - step if row.reversed else row.first + step
            flat[end + 1 + step] = routes.places[slot]
        end += 1 + size
    flat[0] = end - 1


@inline
def _clear(routes: Routes) -> None:
    totals = routes.totals[0]
    totals.price, totals.cost, totals.broken, totals.used = 0.0, 0.0, 0, 0
    totals.count, totals.touched, totals.top = 0, 0, 0
    routes.totals[1] = totals
    for position in routes.positions:
        position.route = UNROUTED


@kernel
def read_flat(data: Data, routes: Routes, flat: Indices) -> None:
    """Replace the plan. Stops that the new one lacks are left unrouted."""
    _clear(routes)
    start = 1
    while start <= flat[0]:
        first = routes.totals[0].top
        for place in flat[start + 1 : start + 1 + flat[start]]:
            put(routes, place)
        finish(data, routes, add_route(routes), first)
        start += 1 + flat[start]
    commit(routes)
