"""Exchange routes of a plan for known ones, by a beam search over chains of ejections.

A chain begins by breaking one route, whose stops become orphans. Each step covers an orphan with a
known route, and breaks the routes that this takes stops from. With no orphan left, it is a plan.
Its gain is the reduced cost of the broken routes less that of the new ones, and must stay positive.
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

ORPHAN = 2**16 - 1
OFFERS_PER_CHAIN = 40
SEEN_SLOTS = 2**16

CHAIN = record(
    gain=float,
    key=int,  # the sum of its orphans' codes
    orphans=np.int32,
    spare=np.int32,  # the routes that the plan may still add
    parent=np.int32,  # of an offer: the chain that it extends, and by which route
    route=np.int32,
    branch=np.int32,  # of a chain: the orphan that the fewest open routes cover
)
SEEN = record(key=int, gain=float)


@by_reference
class Pieces(NamedTuple):
    routes: Records  # ENTRY, with reduced costs and stops numbered from 0; the plan's come first
    homes: Rows  # by stop: its route in the plan
    covers: Integers  # by stop: a bit for each other route that has it
    seen: Records  # SEEN: the best gain with which each set of orphans was reached
    offers: Records  # CHAIN


@by_reference
class Beam(NamedTuple):
    chains: Records  # CHAIN
    owners: Rows  # by chain and stop: its route, or ORPHAN
    open: Integers  # by chain: a bit for each route that shares no stop with the chain's


def new_pieces(plan: Records, known: Records, width: int) -> Pieces:
    routes, homes = np.concatenate([plan, known]), np.empty(plan["size"].sum(), np.uint16)
    homes[stops_of(plan)] = np.repeat(np.arange(len(plan)), plan["size"])
    covers = np.zeros((len(homes), WIDTH * (len(routes) // (64 * WIDTH) + 1)), np.int64)
    _mark_covers(routes, len(plan), covers)
    offers = np.zeros(OFFERS_PER_CHAIN * width, CHAIN)
    return Pieces(routes, homes, covers, np.zeros(SEEN_SLOTS, SEEN), offers)


def new_beam(pieces: Pieces, width: int) -> Beam:
    stops, words = pieces.covers.shape
    owners, is_open = np.empty((width, stops), np.uint16), np.empty((width, words), np.int64)
    return Beam(np.zeros(width, CHAIN), owners, is_open)


def begin(pieces: Pieces, beam: Beam, count: int, spare: int, random: np.random.Generator) -> None:
    """A chain for each of the plan's `count` routes."""
    chains, own = beam.chains[:count], pieces.routes[:count]
    chains["gain"], chains["key"], chains["orphans"] = own["cost"], own["key"], own["size"]
    chains["branch"] = own["stops"][np.arange(count), random.integers(own["size"])]
    chains["spare"], beam.open[:count] = spare + 1, -1
    beam.owners[:count] = np.where(pieces.homes == np.c_[:count], ORPHAN, pieces.homes)


@kernel
def _mark_covers(routes: Records, first: int, covers: Integers) -> None:
    for index in range(first, len(routes)):
        for step in range(routes[index].size):
            covers[routes[index].stops[step], index >> 6] |= 1 << (index & 63)


@kernel
def extend(pieces: Pieces, beam: Beam, count: int) -> int:
    """List the ways to cover each chain's branch that keep a gain. Returns how many."""
    offered = 0
    for parent in range(count):
        if beam.chains[parent].orphans == 0:
            continue
        covers = pieces.covers[beam.chains[parent].branch]
        for word in range(len(covers)):
            bits = covers[word] & beam.open[parent, word]
            while bits and offered < len(pieces.offers):
                offer = pieces.offers[unsigned(offered)]
                _weigh(pieces, beam, parent, 64 * word + trailing_zeros(bits), offer)
                offered += offer.gain > 0 and offer.spare >= (offer.orphans > 0)
                bits &= bits - 1
    return offered


@inline
def _weigh(pieces: Pieces, beam: Beam, parent: int, index: int, offer: np.record) -> None:
    chain, route = beam.chains[unsigned(parent)], pieces.routes[unsigned(index)]
    offer.gain, offer.key = chain.gain - route.cost, chain.key - route.key
    offer.orphans, offer.spare = chain.orphans - signed(route.size), chain.spare - 1
    offer.parent, offer.route = parent, index
    for step in range(route.size):
        owner = beam.owners[unsigned(parent), route.stops[unsigned(step)]]
        is_new = owner != ORPHAN
        for earlier in range(step if is_new else 0):
            is_new &= pieces.homes[route.stops[unsigned(earlier)]] != owner
        if is_new:
            broken = pieces.routes[owner]
            offer.gain, offer.key = offer.gain + broken.cost, offer.key + broken.key
            offer.orphans, offer.spare = offer.orphans + signed(broken.size), offer.spare + 1


@kernel
def admit(pieces: Pieces, old: Beam, new: Beam, order: Integers) -> int:
    """Fill the new beam with offers in this order, but for repeats and dead ends."""
    count = 0
    for index in order:
        offer = pieces.offers[index]
        seen = pieces.seen[unsigned(offer.key & (SEEN_SLOTS - 1))]
        if count < len(new.chains) and (seen.key != offer.key or seen.gain < offer.gain):
            new.chains[unsigned(count)] = offer
            _apply(pieces, old, new, count)
            if _find_branch(pieces, new, count):
                seen.key, seen.gain, count = offer.key, offer.gain * (1 + 1e-9), count + 1
    return count


@inline
def _apply(pieces: Pieces, old: Beam, new: Beam, index: int) -> None:
    chain, owners, is_open = new.chains[index], new.owners[index], new.open[index]
    route, parent = pieces.routes[chain.route], unsigned(chain.parent)
    for stop in range(len(owners)):
        owners[unsigned(stop)] = old.owners[parent, unsigned(stop)]
    for word in range(len(is_open)):
        is_open[unsigned(word)] = old.open[parent, unsigned(word)]
    for step in range(route.size):
        stop = route.stops[unsigned(step)]
        if owners[stop] != ORPHAN:
            broken = pieces.routes[owners[stop]]
            for other in range(broken.size):
                owners[broken.stops[unsigned(other)]] = ORPHAN
        owners[stop] = chain.route
        for word in range(len(is_open)):
            is_open[unsigned(word)] &= ~pieces.covers[stop, unsigned(word)]


@inline
def _find_branch(pieces: Pieces, beam: Beam, index: int) -> bool:
    """Says whether every orphan can still be covered."""
    owners, is_open, fewest = beam.owners[index], beam.open[index], ORPHAN
    for stop in range(len(owners)):
        if owners[unsigned(stop)] == ORPHAN:
            ways = 0
            for word in range(len(is_open)):
                ways += count_ones(is_open[unsigned(word)] & pieces.covers[stop, unsigned(word)])
            if ways == 0:
                return False
            if ways < fewest:
                fewest, beam.chains[index].branch = ways, stop
    return True
