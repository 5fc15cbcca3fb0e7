"""Store a segment as a row of numbers, with only those that the problem's features need.

What both directions have in common is stored once, unless the matrices make them differ. If the
problem is not `reversible`, only the forward direction is stored, so a loaded segment cannot be
reversed.
"""

import math

import numpy as np

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import DurationSegment, LoadSegment, Segment, Summary, single
from rctvrp.kernels.support.jit import inline
from rctvrp.model.arrays import Floats

MAX_WIDTH = 28  # an upper bound on the numbers in a row


def row_width(data: ProblemData) -> int:
    return store(data, np.zeros(MAX_WIDTH), single(data, data.depot))


@inline
def store(data: ProblemData, row: Floats, segment: Segment) -> int:
    """Write the segment into the row, and give how many numbers that took."""
    end = _store_directed(data, row, _store_common(data, row, 0, segment.forward), segment.forward)
    if data.reversible:
        if data.has_matrices:
            end = _store_common(data, row, end, segment.backward)
        end = _store_directed(data, row, end, segment.backward)
    return end


@inline
def load(data: ProblemData, row: Floats, first: int, last: int) -> Segment:
    """Read the segment between the locations `first` and `last` from the row."""
    common, at = _load_common(data, row, 0)
    forward, at = _load_directed(data, row, at, common)
    if not data.reversible:
        return Segment(first, last, forward, forward)
    if data.has_matrices:
        common, at = _load_common(data, row, at)
    return Segment(first, last, forward, _load_directed(data, row, at, common)[0])


@inline
def _store_common(data: ProblemData, row: Floats, at: int, summary: Summary) -> int:
    """Write what one symmetric matrix makes equal in both directions. Give the next index."""
    cash, timing = summary.cash, summary.timing
    at = _put(row, at, summary.distance, cash.collected)
    if data.has_matrices:
        at = _put(row, at, summary.forbidden, cash.exposure)
    if data.has_deliveries:
        at = _put(row, at, cash.delivered, cash.peak)
    if data.timed:
        row[at], at = timing.duration, at + 1
    if data.cumulative:
        row[at], at = timing.stops, at + 1
    return at


@inline
def _load_common(data: ProblemData, row: Floats, at: int) -> tuple[Summary, int]:
    distance, collected, at = _take(row, at)
    forbidden, exposure, delivered, peak, duration, stops = 0.0, distance, 0.0, collected, 0.0, 0.0
    if data.has_matrices:
        forbidden, exposure, at = _take(row, at)
    if data.has_deliveries:
        delivered, peak, at = _take(row, at)
    if data.timed:
        duration, at = row[at], at + 1
    if data.cumulative:
        stops, at = row[at], at + 1
    cash = LoadSegment(exposure, collected, delivered, 0.0, peak)
    timing = DurationSegment(duration, stops, 0.0, 0.0, math.inf, 0.0, 0.0)
    return Summary(distance, forbidden, cash, timing), at


@inline
def _store_directed(data: ProblemData, row: Floats, at: int, summary: Summary) -> int:
    """Write what always depends on the direction. Give the next index."""
    timing = summary.timing
    row[at], at = summary.cash.risk, at + 1
    if data.cumulative:
        row[at], at = timing.arrivals, at + 1
    if data.has_windows:
        at = _put(row, at, timing.earliest, timing.latest)
        at = _put(row, at, timing.waited, timing.time_warp)
    return at


@inline
def _load_directed(data: ProblemData, row: Floats, at: int, common: Summary) -> tuple[Summary, int]:
    exposure, collected, delivered, _, peak = common.cash
    duration, stops, arrivals, earliest, latest, waited, time_warp = common.timing
    risk, at = row[at], at + 1
    if data.cumulative:
        arrivals, at = row[at], at + 1
    if data.has_windows:
        earliest, latest, at = _take(row, at)
        waited, time_warp, at = _take(row, at)
    cash = LoadSegment(exposure, collected, delivered, risk, peak)
    timing = DurationSegment(duration, stops, arrivals, earliest, latest, waited, time_warp)
    return Summary(common.distance, common.forbidden, cash, timing), at


@inline
def _put(row: Floats, at: int, a: float, b: float) -> int:
    row[at], row[at + 1] = a, b
    return at + 2


@inline
def _take(row: Floats, at: int) -> tuple[float, float, int]:
    return row[at], row[at + 1], at + 2
