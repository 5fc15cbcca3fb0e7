"""The route pool: for each set of stops, the cheapest feasible route that a search has seen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.support.jit import inline, kernel, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.plan import RowPath

MAX_POOLED_STOPS = 23  # so that an entry has 64 bytes
BUCKETS_PER_LOCATION, MAX_BUCKETS = 1024, 2**17

Rows = NDArray[np.uint16]

ENTRY = record(
    key=int,  # the sum of its stops' codes
    cost=float,
    size=np.uint8,  # 0 while the bucket is empty
    is_kept=np.bool_,  # if not, a newer route may take its bucket
    stops=np.dtype((np.uint16, MAX_POOLED_STOPS)),  # in the order in which they are driven
)


@by_reference
class RoutePool(NamedTuple):
    entries: Records  # ENTRY, each in the bucket that its key's last bits name
    codes: Integers  # by location: a random number, for the keys


class RouteBatch(NamedTuple):
    """Entries on their way to another worker, in about a third of their bytes."""

    costs: Floats  # by route
    sizes: NDArray[np.uint8]  # by route: its number of stops
    stops: Rows  # the routes' stops, one route after the other


def new_route_pool(locations: int) -> RoutePool:
    """Make an empty pool. With 0 locations it has no buckets, and ignores every route."""
    buckets = min(2 ** (BUCKETS_PER_LOCATION * locations).bit_length() // 2, MAX_BUCKETS)
    codes = np.random.default_rng(0).integers(2**48, size=locations)
    return RoutePool(np.zeros(buckets, ENTRY), codes)


def entries_for(paths: Sequence[RowPath], codes: Integers, distance: Floats) -> Records:
    entries = np.zeros(len(paths), ENTRY)
    for entry, path in zip(entries, paths, strict=True):
        stops = list(path[1:-1])
        entry["key"], entry["size"] = codes[stops].sum(), len(stops)
        entry["cost"], entry["stops"][: len(stops)] = distance[path[:-1], path[1:]].sum(), stops
    return entries


def stops_of(entries: Records) -> Rows:
    """Give the entries' stops in one array, one entry after the other."""
    return entries["stops"][np.arange(MAX_POOLED_STOPS) < entries["size"][:, None]]


def batch_of(entries: Records) -> RouteBatch:
    return RouteBatch(entries["cost"].copy(), entries["size"].copy(), stops_of(entries))


def add_batch(route_pool: RoutePool, batch: RouteBatch) -> None:
    # Copies, since Ray delivers read-only arrays, for which the kernel would be compiled again.
    costs, sizes, stops = batch
    _add_all(route_pool, costs.copy(), sizes.astype(int), stops.astype(np.uint32))


@kernel
def _add_all(route_pool: RoutePool, costs: Floats, sizes: Integers, stops: Indices) -> None:
    start = 0
    for index, size in enumerate(sizes):
        add_to_pool(route_pool, stops[start : start + size], False, costs[index])
        start += size


def reduced_costs(entries: Records, duals: Floats) -> Floats:
    """Give each entry's cost less the duals of its stops, or infinity for an empty bucket."""
    _reduce(entries, duals, reduced := np.empty(len(entries)))
    return reduced


@kernel
def _reduce(entries: Records, duals: Floats, reduced: Floats) -> None:
    for index, entry in enumerate(entries):
        rest = entry.cost if entry.size else np.inf
        for step in range(entry.size):
            rest -= duals[entry.stops[unsigned(step)]]
        reduced[unsigned(index)] = rest


@inline
def add_to_pool(route_pool: RoutePool, stops: Indices, is_reversed: bool, cost: float) -> None:
    """Add a route, unless its bucket holds the same stops at no higher cost, or a kept route."""
    if not (len(route_pool.entries) and 0 < len(stops) <= MAX_POOLED_STOPS):
        return
    key = 0
    for stop in stops:
        key += route_pool.codes[stop]
    entry = route_pool.entries[unsigned(key & (len(route_pool.entries) - 1))]
    if cost < entry.cost if entry.key == key else not entry.is_kept:
        entry.key, entry.cost, entry.size = key, cost, len(stops)
        for index, stop in enumerate(stops):
            entry.stops[unsigned(len(stops) - 1 - index if is_reversed else index)] = stop
