"""Segments: summaries of consecutive visits, which can be concatenated in constant time.

A segment is summarised in both directions at once, so a route that is built from segments is
evaluated both ways.
"""

import math
from typing import NamedTuple

from rctvrp.kernels.core.data import HasFlags, ProblemData
from rctvrp.kernels.support.jit import inline


class LoadSegment(NamedTuple):
    exposure: float
    collected: float
    delivered: float
    risk: float  # of the segment's own cash, within the segment
    peak: float  # the most of that cash on board at once


class DurationSegment(NamedTuple):
    duration: float  # travel and service
    stops: float
    arrivals: float  # the sum of the stops' arrival times, from the segment's start
    earliest: float  # this and `latest` bound the start times that keep the windows best
    latest: float
    waited: float  # with such a start, the time spent waiting for windows to open
    time_warp: float  # and the time that the vehicle would have to go back for closed ones


class Summary(NamedTuple):
    """A segment driven in one direction."""

    distance: float
    forbidden: float  # how many forbidden arcs
    cash: LoadSegment
    timing: DurationSegment


class Segment(NamedTuple):
    first: int
    last: int
    forward: Summary  # from first to last
    backward: Summary  # from last to first


@inline
def no_timing() -> DurationSegment:
    return DurationSegment(0.0, 0.0, 0.0, 0.0, math.inf, 0.0, 0.0)


@inline
def single(data: ProblemData, row: int, stops: float = 1.0) -> Segment:
    """Give the segment of one location. For a depot, `stops` must be 0."""
    location = data.locations[row]
    delivery = location.delivery if data.has_deliveries else 0.0
    cash = LoadSegment(0.0, location.cash, delivery, 0.0, max(location.cash, delivery))
    opens, closes = location.opens, location.closes
    timing = DurationSegment(location.service, stops, 0.0, opens, closes, 0.0, 0.0)
    summary = Summary(0.0, 0.0, cash, timing)
    return Segment(row, row, summary, summary)


@inline
def reverse(segment: Segment) -> Segment:
    return Segment(segment.last, segment.first, segment.backward, segment.forward)


@inline
def concat(data: ProblemData, a: Segment, b: Segment) -> Segment:
    forward = _concat_summaries(data, a.forward, a.last, b.first, b.forward)
    if data.has_matrices:
        backward = _concat_summaries(data, b.backward, b.first, a.last, a.backward)
    else:  # the same arc both ways, which lets the compiler share the work
        backward = _concat_summaries(data, b.backward, a.last, b.first, a.backward)
    return Segment(a.first, b.last, forward, backward)


@inline
def concat3(data: ProblemData, a: Segment, b: Segment, c: Segment) -> Segment:
    return concat(data, concat(data, a, b), c)


@inline
def _concat_summaries(data: ProblemData, a: Summary, here: int, there: int, b: Summary) -> Summary:
    distance = data.distance[here, there]
    exposure = data.exposure[here, there] if data.has_matrices else distance
    forbidden = a.forbidden + b.forbidden
    if data.has_forbidden and data.forbidden[here, there]:
        forbidden += 1.0
    timing = no_timing()
    if data.timed:
        travel = data.travel[here, there] if data.has_matrices else distance
        timing = concat_timings(data, a.timing, travel, b.timing)
    cash = concat_loads(data, a.cash, exposure, b.cash)
    return Summary(distance + (a.distance + b.distance), forbidden, cash, timing)


@inline
def concat_loads(data: HasFlags, a: LoadSegment, arc: float, b: LoadSegment) -> LoadSegment:
    collected = a.collected + b.collected
    risk = a.risk + b.risk + a.collected * (arc + b.exposure)
    exposure = arc + (a.exposure + b.exposure)
    if not data.has_deliveries:
        return LoadSegment(exposure, collected, 0.0, risk, collected)
    risk += b.delivered * (a.exposure + arc)
    peak = max(a.peak + b.delivered, b.peak + a.collected)
    return LoadSegment(exposure, collected, a.delivered + b.delivered, risk, peak)


@inline
def concat_timings(
    data: HasFlags, a: DurationSegment, travel: float, b: DurationSegment
) -> DurationSegment:
    reached = a.duration + travel
    shift, waited, time_warp = reached, 0.0, 0.0
    if data.has_windows:  # Vidal, Crainic, Gendreau and Prins (2013)
        shift += a.waited - a.time_warp
        waited = max(b.earliest - shift - a.latest, 0.0)
        time_warp = max(a.earliest + shift - b.latest, 0.0)
    return DurationSegment(
        reached + b.duration,
        a.stops + b.stops,
        a.arrivals + b.arrivals + b.stops * reached,
        max(a.earliest, b.earliest - shift) - waited,
        min(a.latest, b.latest - shift) + time_warp,
        a.waited + b.waited + waited,
        a.time_warp + b.time_warp + time_warp,
    )
