"""The feasible routes that a search has passed: for each set of stops, the cheapest order seen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.support.jit import inline, kernel, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.plan import Path

MOST_STOPS = 23  # so that an entry has 64 bytes
SLOTS_PER_PLACE, MOST_SLOTS = 1024, 2**17

Rows = NDArray[np.uint16]

ENTRY = record(
    key=int,  # the sum of its stops' codes
    cost=float,
    size=np.uint8,  # 0 while the slot is empty
    is_kept=np.bool_,  # else a newer route may take its slot
    stops=np.dtype((np.uint16, MOST_STOPS)),  # in the order in which they are driven
)


@by_reference
class Catalogue(NamedTuple):
    entries: Records  # ENTRY, each in the slot that its key's last bits name
    codes: Integers  # a random number for each place


class Parcel(NamedTuple):
    """Entries on their way to another worker, in about a third of their bytes."""

    costs: Floats
    sizes: NDArray[np.uint8]
    stops: Rows


def new_catalogue(places: int) -> Catalogue:
    """One for no places notes nothing."""
    slots = min(2 ** (SLOTS_PER_PLACE * places).bit_length() // 2, MOST_SLOTS)
    return Catalogue(np.zeros(slots, ENTRY), np.random.default_rng(0).integers(2**48, size=places))


def entries_for(paths: Sequence[Path], codes: Integers, distance: Floats) -> Records:
    entries = np.zeros(len(paths), ENTRY)
    for entry, path in zip(entries, paths, strict=True):
        stops = list(path[1:-1])
        entry["key"], entry["size"] = codes[stops].sum(), len(stops)
        entry["cost"], entry["stops"][: len(stops)] = distance[path[:-1], path[1:]].sum(), stops
    return entries


def stops_of(entries: Records) -> Rows:
    """Those of the first, then those of the second, and so on."""
    return entries["stops"][np.arange(MOST_STOPS) < entries["size"][:, None]]


def parcel_of(entries: Records) -> Parcel:
    return Parcel(entries["cost"].copy(), entries["size"].copy(), stops_of(entries))


def take_in(catalogue: Catalogue, parcel: Parcel) -> None:
    # Copies, since Ray delivers read-only arrays, for which the kernel would be compiled again.
    costs, sizes, stops = parcel
    _note_all(catalogue, costs.copy(), sizes.astype(int), stops.astype(np.uint32))


@kernel
def _note_all(catalogue: Catalogue, costs: Floats, sizes: Integers, stops: Indices) -> None:
    start = 0
    for index, size in enumerate(sizes):
        note(catalogue, stops[start : start + size], False, costs[index])
        start += size


def reduced_costs(entries: Records, values: Floats) -> Floats:
    """Each entry's cost, less the values of its stops. An empty slot's is infinite."""
    _reduce(entries, values, reduced := np.empty(len(entries)))
    return reduced


@kernel
def _reduce(entries: Records, values: Floats, reduced: Floats) -> None:
    for index, entry in enumerate(entries):
        rest = entry.cost if entry.size else np.inf
        for step in range(entry.size):
            rest -= values[entry.stops[unsigned(step)]]
        reduced[unsigned(index)] = rest


@inline
def note(catalogue: Catalogue, stops: Indices, is_reversed: bool, cost: float) -> None:
    if not (len(catalogue.entries) and 0 < len(stops) <= MOST_STOPS):
        return
    key = 0
    for stop in stops:
        key += catalogue.codes[stop]
    entry = catalogue.entries[unsigned(key & (len(catalogue.entries) - 1))]
    if cost < entry.cost if entry.key == key else not entry.is_kept:
        entry.key, entry.cost, entry.size = key, cost, len(stops)
        for index, stop in enumerate(stops):
            entry.stops[unsigned(len(stops) - 1 - index if is_reversed else index)] = stop
