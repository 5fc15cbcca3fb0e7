"""List the elementary routes within a limit on reduced cost, the cheapest for each set of stops.

Paths grow from the depot, the shorter ones first. One is kept only if a label of the other
direction completes it within the limit, and if no path with the same stops and the same end
dominates it.
"""

from typing import NamedTuple

import numpy as np

from rctvrp.kernels.pricing.graph import Graph, Path, arrived, keeps_limits, with_resources
from rctvrp.kernels.pricing.label_search import best_completion
from rctvrp.kernels.pricing.labelling import DONE, FULL, GOING
from rctvrp.kernels.pricing.labels import NONE, Labels
from rctvrp.kernels.support.jit import inline, kernel, signed, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, are_equal_rows, record
from rctvrp.model.arrays import Floats, Integers

PATH = record(
    cost=float,  # reduced
    length=float,  # its true cost
    risk=float,
    carried=float,
    load=float,
    key=int,  # a hash of its stops, and of what it counts for in the rows that were branched on
    parent=np.uint32,
    sibling=np.uint32,  # the next path in its bucket, or 0
    vertex=np.int16,
    depth=np.int16,
    is_dominated=np.bool_,
    is_route=np.bool_,  # it can go straight to the depot within the limit
)
COUNTS = record(made=int, extended=int)


@by_reference
class Paths(NamedTuple):
    table: Records  # PATH. The first is the depot alone
    members: Integers  # by path: a bit for each vertex
    states: Integers
    buckets: Indices
    arc_keys: Integers  # by arc: what it adds to a path's key
    lengths: Floats  # by arc: its true cost
    counts: Records  # COUNTS, one row


def new_paths(lengths: Floats, arc_keys: Integers, words: int, size: int) -> Paths:
    members, counts = np.zeros((size, len(lengths) // 64 + 1), int), np.array([(1, 0)], COUNTS)
    states, buckets = np.zeros((size, words), int), np.zeros(size, np.uint32)
    return Paths(np.zeros(size, PATH), members, states, buckets, arc_keys, lengths, counts)


@kernel
def enumerate_paths(
    graph: Graph, paths: Paths, others: Labels, cost_limit: float, effort: int
) -> int:
    """Extend up to `effort` paths, and give the status."""
    counts = paths.counts[0]
    for _ in range(effort):
        if counts.extended == counts.made:
            return DONE
        if counts.made + len(graph.degrees) > len(paths.table):
            return FULL
        index, counts.extended = counts.extended, counts.extended + 1
        own = paths.table[index]
        if own.is_dominated:
            continue
        path, here = (
            Path(own.cost, own.risk, own.carried, own.load, signed(0)),
            unsigned(own.vertex),
        )
        for there in graph.heads[here, : graph.degrees[here]]:
            longer = with_resources(graph, path, here, there)
            if _has(paths, index, there) or not keeps_limits(graph, longer):
                continue
            memory, state = 0, paths.states[index]
            for bit in range(graph.sizes[there]):
                memory |= _has(paths, index, graph.neighbours[there, bit]) << bit
            if (
                best_completion(
                    graph, others, path, state, (here, there), memory, cost_limit, True
                )[1]
                == NONE
            ):
                continue
            if there == 0:
                own.is_route = True
            else:
                _add(
                    paths,
                    index,
                    there,
                    arrived(graph, longer, memory, there, state, paths.states[counts.made]),
                )
    return GOING


@inline
def _has(paths: Paths, index: int, vertex: int) -> int:
    return paths.members[index, vertex >> 6] >> (vertex & 63) & 1


@inline
def _add(paths: Paths, parent: int, vertex: int, path: Path) -> None:
    index, before = paths.counts[0].made, paths.table[parent]
    for word in range(paths.members.shape[1]):
        paths.members[index, word] = paths.members[parent, word]
    paths.members[index, vertex >> 6] |= 1 << (vertex & 63)
    key, length = (
        before.key + paths.arc_keys[before.vertex, vertex],
        before.length + paths.lengths[before.vertex, vertex],
    )
    bucket = ((key >> 1) + vertex) % len(paths.buckets)
    other = paths.buckets[bucket]
    while other:
        own = paths.table[other]
        if own.key == key and own.vertex == vertex and are_equal_rows(paths.members, index, other):
            if own.length <= length and own.risk <= path.risk:
                return
            own.is_dominated |= length <= own.length and path.risk <= own.risk
        other = own.sibling
    own = paths.table[index]
    own.cost, own.length, own.risk, own.carried, own.load = (
        path.cost,
        length,
        path.risk,
        path.carried,
        path.load,
    )
    own.key, own.parent, own.vertex, own.depth = key, parent, vertex, before.depth + 1
    own.sibling, paths.buckets[bucket] = paths.buckets[bucket], index
    paths.counts[0].made += 1
