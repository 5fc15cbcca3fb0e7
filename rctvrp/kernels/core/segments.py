"""The one piece of arithmetic: summaries of pieces of routes, which join in constant time.

A segment is summarised in both directions at once, so whatever is built from segments is priced
both ways round.
"""

import math
from typing import NamedTuple

from rctvrp.kernels.core.data import Data
from rctvrp.kernels.support.jit import inline


class Cash(NamedTuple):
    exposure: float
    collected: float
    delivered: float
    risk: float  # of the segment's own cash, within the segment
    peak: float


class Clock(NamedTuple):
    duration: float  # travel and service
    stops: float
    arrivals: float  # the sum of the stops' arrival times, from the segment's start
    earliest: float  # the start times that keep the windows best
    latest: float
    waited: float  # from then on, the time spent waiting for windows to open
    warp: float  # and the time that would have to be turned back for those that have closed


class Summary(NamedTuple):
    """A segment driven in one direction."""

    distance: float
    forbidden: float  # how many forbidden arcs
    cash: Cash
    clock: Clock


class Segment(NamedTuple):
    first: int
    last: int
    ahead: Summary  # from first to last
    back: Summary  # from last to first


@inline
def no_clock() -> Clock:
    return Clock(0.0, 0.0, 0.0, 0.0, math.inf, 0.0, 0.0)


@inline
def single(data: Data, row: int, stops: float = 1.0) -> Segment:
    """One place. A depot counts as no stop."""
    place = data.places[row]
    delivery = place.delivery if data.has_deliveries else 0.0
    cash = Cash(0.0, place.cash, delivery, 0.0, max(place.cash, delivery))
    clock = Clock(place.service, stops, 0.0, place.opens, place.closes, 0.0, 0.0)
    summary = Summary(0.0, 0.0, cash, clock)
    return Segment(row, row, summary, summary)


@inline
def flip(segment: Segment) -> Segment:
    return Segment(segment.last, segment.first, segment.back, segment.ahead)


@inline
def join(data: Data, a: Segment, b: Segment) -> Segment:
    ahead = _join_summaries(data, a.ahead, a.last, b.first, b.ahead)
    if data.general:
        back = _join_summaries(data, b.back, b.first, a.last, a.back)
    else:  # the same arc both ways, which lets the compiler share the work
        back = _join_summaries(data, b.back, a.last, b.first, a.back)
    return Segment(a.first, b.last, ahead, back)


@inline
def join3(data: Data, a: Segment, b: Segment, c: Segment) -> Segment:
    return join(data, join(data, a, b), c)


@inline
def _join_summaries(data: Data, a: Summary, here: int, there: int, b: Summary) -> Summary:
    distance = data.distance[here, there]
    exposure = data.exposure[here, there] if data.general else distance
    forbidden = a.forbidden + b.forbidden
    if data.has_forbidden and data.forbidden[here, there]:
        forbidden += 1.0
    clock = no_clock()
    if data.timed:
        travel = data.travel[here, there] if data.general else distance
        clock = _join_clocks(data, a.clock, travel, b.clock)
    cash = _join_cash(data, a.cash, exposure, b.cash)
    return Summary(distance + (a.distance + b.distance), forbidden, cash, clock)


@inline
def _join_cash(data: Data, a: Cash, arc: float, b: Cash) -> Cash:
    collected = a.collected + b.collected
    risk = a.risk + b.risk + a.collected * (arc + b.exposure)
    exposure = arc + (a.exposure + b.exposure)
    if not data.has_deliveries:
        return Cash(exposure, collected, 0.0, risk, collected)
    risk += b.delivered * (a.exposure + arc)
    peak = max(a.peak + b.delivered, b.peak + a.collected)
    return Cash(exposure, collected, a.delivered + b.delivered, risk, peak)


@inline
def _join_clocks(data: Data, a: Clock, travel: float, b: Clock) -> Clock:
    reached = a.duration + travel
    shift, waited, warp = reached, 0.0, 0.0
    if data.has_windows:  # Vidal, Crainic, Gendreau and Prins (2013)
        shift += a.waited - a.warp
        waited = max(b.earliest - shift - a.latest, 0.0)
        warp = max(a.earliest + shift - b.latest, 0.0)
    return Clock(
        reached + b.duration,
        a.stops + b.stops,
        a.arrivals + b.arrivals + b.stops * reached,
        max(a.earliest, b.earliest - shift) - waited,
        min(a.latest, b.latest - shift) + warp,
        a.waited + b.waited + waited,
        a.warp + b.warp + warp,
    )
