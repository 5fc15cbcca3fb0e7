"""Enumerate the cheapest feasible route for every set of stops.

A label is the end of a route: from a stop to the depot. Labels grow at the front, where no limit
that they have broken can be mended, whatever the matrix. Of labels with the same stops and the
same first stop, those that another one beats in every figure are dropped.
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
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.plan import RowPath

LABEL = record(
    key=int,  # a hash of its stops
    cost=float,  # of the route that starts with it; infinite unless that is its stops' cheapest
    first=np.uint32,
    parent=np.uint32,  # the label without its first stop; label 0 is the depot alone
    sibling=np.uint32,  # the next label in its bucket, or 0
    beaten=np.bool_,
)
COUNTS = record(made=int, extended=int)


@by_reference
class Labels(NamedTuple):
    table: Records  # LABEL; shorter ones come first, so none is extended before its rivals exist
    members: Integers  # by label: a bit for each place
    summaries: Floats  # by label
    buckets: Indices  # by key: a first label
    keys: Integers  # by place
    counts: Records  # COUNTS, one row


def new_labels(data: ProblemData, memory: float) -> Labels:
    """Room for as many labels as fit in `memory` bytes, which are claimed only as they are used."""
    size, width = len(data.locations), segment_rows.row_width(data)
    words = size // 64 + 1
    most = min(int(memory / (LABEL.itemsize + 8 * (words + width) + 4)) + 2 * size, 2**31)
    labels = Labels(
        np.zeros(most, LABEL),
        np.zeros((most, words), np.int64),
        np.zeros((most, width)),
        np.zeros(min(most, 2**size), np.uint32),
        np.random.default_rng(0).integers(2**62, size=size),
        np.array([(1, 0)], COUNTS),
    )
    labels.table[0] = 0, math.inf, data.depot, 0, 0, False
    segment_rows.store(data, labels.summaries[0], single(data, data.depot, 0.0))
    return labels


def members_of(labels: Labels, chosen: Integers, stops: Indices) -> NDArray[np.uint8]:
    """By label and stop: 1 if the label has the stop."""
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
    """Try about `effort` extensions. False when all are done, or there is no more room."""
    counts = labels.counts[0]
    for _ in range(effort // len(data.stops) + 1):
        if counts.extended == counts.made or counts.made + len(data.stops) > len(labels.table):
            return False
        label = counts.extended
        counts.extended += 1
        if labels.table[label].beaten:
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
    """For each label, the sum of its stops' values."""
    sums[0] = 0.0
    for label in range(1, len(sums)):
        sums[label] = sums[labels.table[label].parent] + values[labels.table[label].first]


@inline
def _add(data: ProblemData, labels: Labels, parent: int, segment: Segment) -> None:
    label, stop = labels.counts[0].made, signed(segment.first)
    for word in range(labels.members.shape[1]):
        labels.members[label, word] = labels.members[parent, word]
    labels.members[label, stop >> 6] |= 1 << (stop & 63)
    key = labels.table[parent].key ^ labels.keys[stop]
    route = concat(data, single(data, data.depot, 0.0), segment).forward
    cost = math.inf if violated_limits(data, route) else costs.route_cost(data, route)
    bucket, holder = key % len(labels.buckets), 0
    rival = signed(labels.buckets[bucket])
    while rival:
        row = labels.table[rival]
        if row.key == key and _have_same_stops(labels, label, rival):
            holder = rival if row.cost < math.inf else holder
            if row.first == stop:
                summary = _load(data, labels, rival).forward
                if _beats(data, summary, segment.forward):
                    return
                row.beaten |= _beats(data, segment.forward, summary)
        rival = signed(row.sibling)
    if cost < labels.table[holder].cost:
        labels.table[holder].cost = math.inf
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
def _have_same_stops(labels: Labels, a: int, b: int) -> bool:
    same = True
    for word in range(labels.members.shape[1]):
        same &= labels.members[a, word] == labels.members[b, word]
    return same


@inline
def _beats(data: ProblemData, a: Summary, b: Summary) -> bool:
    beats = costs.route_cost(data, a) <= costs.route_cost(data, b)
    if data.duration_limit < math.inf:
        beats &= a.timing.duration <= b.timing.duration
    if data.day_limit < math.inf:
        own, other = a.timing.duration + a.timing.waited, b.timing.duration + b.timing.waited
        beats &= own <= other and a.timing.earliest + own <= b.timing.earliest + other
    if data.has_windows:
        beats &= a.timing.latest >= b.timing.latest
        if not data.waiting:
            beats &= a.timing.earliest <= b.timing.earliest
    if data.risk_limit < math.inf:
        beats &= a.cash.risk <= b.cash.risk and a.cash.exposure <= b.cash.exposure
    if data.has_deliveries:
        beats &= a.cash.peak <= b.cash.peak
    return beats
