"""The load and duration segments of `core.segments`, kept apart and in one direction only."""

import math

import numpy as np

from rctvrp.kernels.core.segments import (
    DurationSegment,
    LoadSegment,
    concat_loads,
    concat_timings,
)
from rctvrp.kernels.fleet.data import FleetData
from rctvrp.kernels.support.jit import inline
from rctvrp.kernels.support.tables import record

LOAD = record(exposure=float, collected=float, delivered=float, risk=float, peak=float)
TIMING = record(duration=float, earliest=float, latest=float, waited=float, time_warp=float)


@inline
def visit_load(data: FleetData, visit: int) -> LoadSegment:
    """Give one visit's load. During its service, the larger of its two amounts is on board."""
    own = data.locations[visit]
    return LoadSegment(own.exposure, own.cash, own.delivery, own.risk, max(own.cash, own.delivery))


@inline
def visit_timing(data: FleetData, visit: int) -> DurationSegment:
    own = data.locations[visit]
    return activity(own.service, own.opens, own.closes)


@inline
def activity(duration: float, earliest: float, latest: float) -> DurationSegment:
    """Give the segment of something that takes so long, and starts between these times."""
    return DurationSegment(duration, 0.0, 0.0, earliest, latest, 0.0, 0.0)


@inline
def join_loads(
    data: FleetData, a: LoadSegment, here: int, there: int, b: LoadSegment
) -> LoadSegment:
    return concat_loads(data, a, data.exposure[here, there], b)


@inline
def join_timings(
    data: FleetData, a: DurationSegment, here: int, there: int, b: DurationSegment
) -> DurationSegment:
    return concat_timings(data, a, data.travel[here, there], b)


@inline
def then(data: FleetData, a: DurationSegment, b: DurationSegment) -> DurationSegment:
    """Join two timings at a depot, where the vehicle may wait."""
    return concat_timings(data, a, 0.0, b)


@inline
def turnaround(data: FleetData) -> DurationSegment:
    return activity(data.turnaround, 0.0, math.inf)


@inline
def released(data: FleetData, release: float, trip: DurationSegment) -> DurationSegment:
    """Give the timing of a trip that may not leave before the release."""
    return then(data, activity(0.0, release, math.inf), trip)


@inline
def span(timing: DurationSegment) -> float:
    return timing.duration + timing.waited


@inline
def load_in(row: np.record) -> LoadSegment:
    return LoadSegment(row.exposure, row.collected, row.delivered, row.risk, row.peak)


@inline
def store_load(row: np.record, load: LoadSegment) -> None:
    row.exposure, row.collected, row.delivered, row.risk, row.peak = load


@inline
def timing_in(row: np.record) -> DurationSegment:
    return DurationSegment(
        row.duration, 0.0, 0.0, row.earliest, row.latest, row.waited, row.time_warp
    )


@inline
def store_timing(row: np.record, timing: DurationSegment) -> None:
    row.duration, _, _, row.earliest, row.latest, row.waited, row.time_warp = timing
