"""Enumerate the cheapest feasible route for every set of stops, by a labelling algorithm.

A label is a route's suffix, from a stop to the depot. Labels are extended at the front, because no
visit there can repair a limit that the suffix breaks, whatever the matrix. A label is dropped if
another one with the same stops and the same first stop dominates it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.core import costs, segment_rows
from rctvrp.kernels.core.costs import violated_limits
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import Segment, Summary, concat, single
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, are_equal_rows, record
from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.plan import RowPath

LABEL = record(
    key=int,  # a hash of its stops
    cost=float,  # of the route that starts with it, if that is the cheapest for its stops, or inf
    first=np.uint32,
    parent=np.uint32,  # the label without its first stop; label 0 is the depot alone
    sibling=np.uint32,  # the next label in its bucket, or 0
    dominated=np.bool_,
)
COUNTS = record(made=int, extended=int)


@by_reference
class Labels(NamedTuple):
    table: Records  # LABEL; shorter ones come first, so dominance is known before an extension
    members: Integers  # by label: a bit for each location
    summaries: Floats  # by label
    buckets: Indices  # by key: a first label
    keys: Integers  # by location: a random number, for the hash
    counts: Records  # COUNTS, one row


def new_labels(data: ProblemData, memory: float) -> Labels:
    """Make room for as many labels as fit in `memory` bytes. Pages are claimed only when used."""
    size, width = len(data.locations), segment_rows.row_width(data)
    words = size // 64 + 1
    capacity = min(int(memory / (LABEL.itemsize + 8 * (words + width) + 4)) + 2 * size, 2**31)
    table, members = np.zeros(capacity, LABEL), np.zeros((capacity, words), np.int64)
    summaries, buckets = np.zeros((capacity, width)), np.zeros(min(capacity, 2**size), np.uint32)
    keys = np.random.default_rng(0).integers(2**62, size=size)
    labels = Labels(table, members, summaries, buckets, keys, np.array([(1, 0)], COUNTS))
    labels.table[0] = 0, math.inf, data.depot, 0, 0, False
    segment_rows.store(data, labels.summaries[0], single(data, data.depot, 0.0))
    return labels


def members_of(labels: Labels, chosen: Integers, stops: Indices) -> NDArray[np.uint8]:
    """Give a matrix by chosen label and stop, which is 1 where the label has the stop."""
    octets = labels.members[chosen].astype("<i8").view(np.uint8)
    return np.unpackbits(octets, axis=1, bitorder="little")[:, stops]


def path_of(labels: Labels, label: int) -> RowPath:
    stops, depot = [], int(labels.table[0].first)
    while label:
        stops.append(int(labels.table[label].first))
        label = labels.table[label].parent
    return (depot, *stops, depot)


@kernel
def extend_labels(data: ProblemData, labels: Labels, effort: int) -> bool:
    """Try about `effort` extensions. Give False when all are done, or there is no more room."""
    counts = labels.counts[0]
    for _ in range(effort // len(data.stops) + 1):
        if counts.extended == counts.made or counts.made + len(data.stops) > len(labels.table):
            return False
        label = counts.extended
        counts.extended += 1
        if labels.table[label].dominated:
            continue
        end = _load(data, labels, label)
        for stop in data.stops:
            if not labels.members[label, stop >> 6] >> (stop & 63) & 1:
                longer = concat(data, single(data, stop), end)
                if violated_limits(data, longer.forward) == 0:
                    _add(data, labels, label, longer)
    return True


@kernel
def sum_over_stops(labels: Labels, values: Floats, sums: Floats) -> None:
    """Fill `sums` with the sum of each label's stops' values."""
    sums[0] = 0.0
    for label in range(1, len(sums)):
        sums[label] = sums[labels.table[label].parent] + values[labels.table[label].first]


@inline
def _add(data: ProblemData, labels: Labels, parent: int, segment: Segment) -> None:
    """Add the label that extends `parent` to this segment, unless another label dominates it."""
    label, stop = labels.counts[0].made, signed(segment.first)
    for word in range(labels.members.shape[1]):
        labels.members[label, word] = labels.members[parent, word]
    labels.members[label, stop >> 6] |= 1 << (stop & 63)
    key = labels.table[parent].key ^ labels.keys[stop]
    route = concat(data, single(data, data.depot, 0.0), segment).forward
    cost = math.inf if violated_limits(data, route) else costs.route_cost(data, route)
    bucket, cheapest = key % len(labels.buckets), 0
    other = signed(labels.buckets[bucket])
    while other:
        row = labels.table[other]
        if row.key == key and are_equal_rows(labels.members, label, other):
            cheapest = other if row.cost < math.inf else cheapest
            if row.first == stop:
                summary = _load(data, labels, other).forward
                if _dominates(data, summary, segment.forward):
                    return
                row.dominated |= _dominates(data, segment.forward, summary)
        other = signed(row.sibling)
    if cost < labels.table[cheapest].cost:
        labels.table[cheapest].cost = math.inf
    else:
        cost = math.inf
    row = labels.table[label]
    row.key, row.cost, row.first, row.parent = key, cost, stop, parent
    row.sibling, labels.buckets[bucket] = labels.buckets[bucket], label
    segment_rows.store(data, labels.summaries[label], segment)
    labels.counts[0].made += 1


@inline
def _load(data: ProblemData, labels: Labels, label: int) -> Segment:
    return segment_rows.load(data, labels.summaries[label], labels.table[label].first, data.depot)


@inline
def _dominates(data: ProblemData, a: Summary, b: Summary) -> bool:
    """Say whether `a` is at least as good as `b` in the cost and in everything that has a limit."""
    dominates = costs.route_cost(data, a) <= costs.route_cost(data, b)
    if data.duration_limit < math.inf:
        dominates &= a.timing.duration <= b.timing.duration
    if data.day_limit < math.inf:
        own, theirs = a.timing.duration + a.timing.waited, b.timing.duration + b.timing.waited
        dominates &= own <= theirs and a.timing.earliest + own <= b.timing.earliest + theirs
    if data.has_windows:
        dominates &= a.timing.latest >= b.timing.latest
        if not data.waiting:
            dominates &= a.timing.earliest <= b.timing.earliest
    if data.risk_limit < math.inf:
        dominates &= a.cash.risk <= b.cash.risk and a.cash.exposure <= b.cash.exposure
    if data.has_deliveries:
        dominates &= a.cash.peak <= b.cash.peak
    return dominates
