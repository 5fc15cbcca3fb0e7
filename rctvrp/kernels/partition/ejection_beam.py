"""Replace routes of a plan by routes of the pool, with a beam search over ejection chains.

A chain begins by ejecting one route, which leaves its stops uncovered. Each step covers one such
stop with a route of the pool, and ejects the routes that this one overlaps. A chain without
uncovered stops is a plan. Its gain is the reduced cost of the ejected routes less that of the new
ones, and must stay positive.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from rctvrp.kernels.partition.route_pool import Rows, stops_of
from rctvrp.kernels.support.jit import inline, kernel, signed, unsigned
from rctvrp.kernels.support.simd import WIDTH, count_ones
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Records, record
from rctvrp.model.arrays import Integers

UNCOVERED = 2**16 - 1
EXTENSIONS_PER_CHAIN = 40
SEEN_BUCKETS = 2**16

CHAIN = record(
    gain=float,
    key=int,  # the sum of its uncovered stops' codes
    uncovered=np.int32,  # how many stops
    spare=np.int32,  # the routes that the plan may still add
    parent=np.int32,  # of an extension: the chain that it extends, and by which route
    route=np.int32,
    branch=np.int32,  # of a chain: the uncovered stop that the fewest open routes cover
)
SEEN = record(key=int, gain=float)


@by_reference
class Columns(NamedTuple):
    """The routes that a search chooses from, and its scratch space."""

    routes: Records  # ENTRY, with reduced costs and stops numbered from 0; the plan's come first
    route_of: Rows  # by stop: its route in the plan
    covers: Integers  # by stop: a bit for each other route that has it
    seen: Records  # SEEN: the best gain with which each set of uncovered stops was reached
    extensions: Records  # CHAIN: the candidates for the next beam


@by_reference
class Beam(NamedTuple):
    """The ejection chains of one depth."""

    chains: Records  # CHAIN: one row for each ejection chain
    owners: Rows  # by chain and stop: its route, or UNCOVERED
    open: Integers  # by chain: a bit for each route that overlaps none of the chain's new ones


def new_columns(plan: Records, known: Records, width: int) -> Columns:
    routes, route_of = np.concatenate([plan, known]), np.empty(plan["size"].sum(), np.uint16)
    route_of[stops_of(plan)] = np.repeat(np.arange(len(plan)), plan["size"])
    covers = np.zeros((len(route_of), WIDTH * (len(routes) // (64 * WIDTH) + 1)), np.int64)
    _mark_covers(routes, len(plan), covers)
    extensions = np.zeros(EXTENSIONS_PER_CHAIN * width, CHAIN)
    return Columns(routes, route_of, covers, np.zeros(SEEN_BUCKETS, SEEN), extensions)


def new_beam(columns: Columns, width: int) -> Beam:
    stops, words = columns.covers.shape
    owners, is_open = np.empty((width, stops), np.uint16), np.empty((width, words), np.int64)
    return Beam(np.zeros(width, CHAIN), owners, is_open)


def begin(columns: Columns, beam: Beam, count: int, spare: int, rng: np.random.Generator) -> None:
    """Start one chain for each of the plan's `count` routes, by ejecting that route."""
    chains, own = beam.chains[:count], columns.routes[:count]
    chains["gain"], chains["key"], chains["uncovered"] = own["cost"], own["key"], own["size"]
    chains["branch"] = own["stops"][np.arange(count), rng.integers(own["size"])]
    chains["spare"], beam.open[:count] = spare + 1, -1
    beam.owners[:count] = np.where(columns.route_of == np.c_[:count], UNCOVERED, columns.route_of)


@kernel
def _mark_covers(routes: Records, first: int, covers: Integers) -> None:
    for index in range(first, len(routes)):
        for step in range(routes[index].size):
            covers[routes[index].stops[step], index >> 6] |= 1 << (index & 63)


@kernel
def extend(columns: Columns, beam: Beam, count: int) -> int:
    """List the extensions that cover a chain's `branch` and keep a gain, and give how many."""
    made = 0
    for parent in range(count):
        if beam.chains[parent].uncovered == 0:
            continue
        covers = columns.covers[beam.chains[parent].branch]
        for word in range(len(covers)):
            bits = covers[word] & beam.open[parent, word]
            while bits and made < len(columns.extensions):
                extension = columns.extensions[unsigned(made)]
                _evaluate(columns, beam, parent, 64 * word + trailing_zeros(bits), extension)
                made += extension.gain > 0 and extension.spare >= (extension.uncovered > 0)
                bits &= bits - 1
    return made


@inline
def _evaluate(columns: Columns, beam: Beam, parent: int, index: int, extension: np.record) -> None:
    """Fill in `extension` for adding the route `index` to the chain `parent`."""
    chain, route = beam.chains[unsigned(parent)], columns.routes[unsigned(index)]
    extension.gain, extension.key = chain.gain - route.cost, chain.key - route.key
    extension.uncovered, extension.spare = chain.uncovered - signed(route.size), chain.spare - 1
    extension.parent, extension.route = parent, index
    for step in range(route.size):
        owner = beam.owners[unsigned(parent), route.stops[unsigned(step)]]
        is_new = owner != UNCOVERED
        for earlier in range(step if is_new else 0):
            is_new &= columns.route_of[route.stops[unsigned(earlier)]] != owner
        if is_new:
            ejected = columns.routes[owner]
            extension.gain += ejected.cost
            extension.key += ejected.key
            extension.uncovered += signed(ejected.size)
            extension.spare += 1


@kernel
def admit(columns: Columns, old: Beam, new: Beam, order: Integers) -> int:
    """Fill the new beam with extensions in this order, and give how many it took.

    An extension is skipped if its uncovered stops were reached before with as much gain, or if one
    of them can no longer be covered.
    """
    count = 0
    for index in order:
        extension = columns.extensions[index]
        seen = columns.seen[unsigned(extension.key & (SEEN_BUCKETS - 1))]
        if count < len(new.chains) and (seen.key != extension.key or seen.gain < extension.gain):
            new.chains[unsigned(count)] = extension
            _apply(columns, old, new, count)
            if _find_branch(columns, new, count):
                seen.key, seen.gain, count = extension.key, extension.gain * (1 + 1e-9), count + 1
    return count


@inline
def _apply(columns: Columns, old: Beam, new: Beam, index: int) -> None:
    """Work out a new chain's owners and open routes from those of its parent."""
    chain, owners, is_open = new.chains[index], new.owners[index], new.open[index]
    route, parent = columns.routes[chain.route], unsigned(chain.parent)
    for stop in range(len(owners)):
        owners[unsigned(stop)] = old.owners[parent, unsigned(stop)]
    for word in range(len(is_open)):
        is_open[unsigned(word)] = old.open[parent, unsigned(word)]
    for step in range(route.size):
        stop = route.stops[unsigned(step)]
        if owners[stop] != UNCOVERED:
            ejected = columns.routes[owners[stop]]
            for other in range(ejected.size):
                owners[ejected.stops[unsigned(other)]] = UNCOVERED
        owners[stop] = chain.route
        for word in range(len(is_open)):
            is_open[unsigned(word)] &= ~columns.covers[stop, unsigned(word)]


@inline
def _find_branch(columns: Columns, beam: Beam, index: int) -> bool:
    """Choose the chain's `branch`, and say whether every uncovered stop can still be covered."""
    owners, is_open, fewest = beam.owners[index], beam.open[index], UNCOVERED
    for stop in range(len(owners)):
        if owners[unsigned(stop)] == UNCOVERED:
            ways = 0
            for word in range(len(is_open)):
                ways += count_ones(is_open[unsigned(word)] & columns.covers[stop, unsigned(word)])
            if ways == 0:
                return False
            if ways < fewest:
                fewest, beam.chains[index].branch = ways, stop
    return True
