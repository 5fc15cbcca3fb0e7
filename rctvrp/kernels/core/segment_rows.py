"""A segment in memory: a row of just those figures that the problem uses.

What both directions have in common is there once, unless the matrix makes them differ. Where
routes are not driven both ways, a stored segment cannot be flipped.
"""

import math

import numpy as np

from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.segments import Cash, Clock, Segment, Summary, single
from rctvrp.kernels.support.jit import inline
from rctvrp.model.arrays import Floats

WIDEST = 28


def row_width(data: Data) -> int:
    return store(data, np.zeros(WIDEST), single(data, data.depot))


@inline
def store(data: Data, row: Floats, segment: Segment) -> int:
    """Returns how many numbers it took."""
    end = _store_own(data, row, _store_common(data, row, 0, segment.ahead), segment.ahead)
    if data.two_way:
        if data.general:
            end = _store_common(data, row, end, segment.back)
        end = _store_own(data, row, end, segment.back)
    return end


@inline
def load(data: Data, row: Floats, first: int, last: int) -> Segment:
    common, at = _load_common(data, row, 0)
    ahead, at = _load_own(data, row, at, common)
    if not data.two_way:
        return Segment(first, last, ahead, ahead)
    if data.general:
        common, at = _load_common(data, row, at)
    return Segment(first, last, ahead, _load_own(data, row, at, common)[0])


@inline
def _store_common(data: Data, row: Floats, at: int, summary: Summary) -> int:
    cash, clock = summary.cash, summary.clock
    at = _put(row, at, summary.distance, cash.collected)
    if data.general:
        at = _put(row, at, summary.forbidden, cash.exposure)
    if data.has_deliveries:
        at = _put(row, at, cash.delivered, cash.peak)
    if data.timed:
        row[at], at = clock.duration, at + 1
    if data.cumulative:
        row[at], at = clock.stops, at + 1
    return at


@inline
def _load_common(data: Data, row: Floats, at: int) -> tuple[Summary, int]:
    distance, collected, at = _take(row, at)
    forbidden, exposure, delivered, peak, duration, stops = 0.0, distance, 0.0, collected, 0.0, 0.0
    if data.general:
        forbidden, exposure, at = _take(row, at)
    if data.has_deliveries:
        delivered, peak, at = _take(row, at)
    if data.timed:
        duration, at = row[at], at + 1
    if data.cumulative:
        stops, at = row[at], at + 1
    cash = Cash(exposure, collected, delivered, 0.0, peak)
    clock = Clock(duration, stops, 0.0, 0.0, math.inf, 0.0, 0.0)
    return Summary(distance, forbidden, cash, clock), at


@inline
def _store_own(data: Data, row: Floats, at: int, summary: Summary) -> int:
    clock = summary.clock
    row[at], at = summary.cash.risk, at + 1
    if data.cumulative:
        row[at], at = clock.arrivals, at + 1
    if data.has_windows:
        at = _put(row, _put(row, at, clock.earliest, clock.latest), clock.waited, clock.warp)
    return at


@inline
def _load_own(data: Data, row: Floats, at: int, common: Summary) -> tuple[Summary, int]:
    exposure, collected, delivered, _, peak = common.cash
    duration, stops, arrivals, earliest, latest, waited, warp = common.clock
    risk, at = row[at], at + 1
    if data.cumulative:
        arrivals, at = row[at], at + 1
    if data.has_windows:
        earliest, latest, at = _take(row, at)
        waited, warp, at = _take(row, at)
    cash = Cash(exposure, collected, delivered, risk, peak)
    clock = Clock(duration, stops, arrivals, earliest, latest, waited, warp)
    return Summary(common.distance, common.forbidden, cash, clock), at


@inline
def _put(row: Floats, at: int, a: float, b: float) -> int:
    row[at], row[at + 1] = a, b
    return at + 2


@inline
def _take(row: Floats, at: int) -> tuple[float, float, int]:
    return row[at], row[at + 1], at + 2
