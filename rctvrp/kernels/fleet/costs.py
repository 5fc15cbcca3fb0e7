"""The cost of a vehicle day, and the penalties for breaking its limits and those of its trips."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import DURATION, FORBIDDEN, LATENESS, LOAD, RISK, WAITING
from rctvrp.kernels.core.segments import DurationSegment
from rctvrp.kernels.fleet.data import ANY, FleetData
from rctvrp.kernels.fleet.segments import span
from rctvrp.kernels.support.jit import inline, signed
from rctvrp.model.arrays import Floats

WEIGHT, OVERTIME, RANGE, OVERLAP = 6, 7, 8, 9  # the kinds of penalty beyond those of `core.costs`
KINDS = 10
EDGES_IN_A_TRIP = 30  # so many edges too many weigh as much as breaking another limit by its size
TRIP_KINDS, DAY_KINDS = (
    (RISK, LOAD, WEIGHT, DURATION, WAITING, FORBIDDEN),
    (LATENESS, OVERTIME, RANGE),
)


class TripFigures(NamedTuple):
    """What the limits on one trip apply to."""

    risk: float
    peak: float  # the most cash on board
    weight: float  # the most weight on board
    duration: float  # travel and service
    waiting: float  # beyond what is allowed
    forbidden: float  # how many forbidden arcs, and stops whose skills the vehicle lacks


def unit_cost(data: FleetData) -> float:
    """Give about what a unit of distance costs, with the time that it takes."""
    rates = data.types["distance_cost"] + data.types["time_cost"] / (data.speed or 1)
    return float(rates.mean())


def lone_trip_cost(data: FleetData) -> float:
    """Give about what it costs to send a vehicle to one stop. It is never 0."""
    depots = np.unique(data.bases["depot"])
    both_ways = (data.distance[depots] + data.distance_to[depots]).min(axis=0)[data.stops]
    length = float(both_ways.mean()) or float(data.distance.max()) or 1.0
    return (unit_cost(data) * length + float(data.types["fixed_cost"].mean())) or length


def initial_penalties(data: FleetData) -> Floats:
    """Give weights at which exceeding a limit by its own size costs about one lone trip."""

    def typical(name: str) -> float:
        limits = data.types[name][data.types[name] < math.inf]
        return float(limits.mean()) if len(limits) else math.inf

    travel = float(data.travel[data.bases["depot"][0], data.stops].mean())
    sizes = np.ones(KINDS)
    sizes[[RISK, LOAD]] = min(typical("risk_limit"), data.risk_limit), typical("load_limit")
    sizes[[WEIGHT, RANGE]] = typical("weight_limit"), typical("distance_limit")
    sizes[OVERLAP] = EDGES_IN_A_TRIP
    sizes[[DURATION, LATENESS, WAITING, OVERTIME]] = travel
    return lone_trip_cost(data) / np.where((sizes > 1e-60) & (sizes < math.inf), sizes, 1.0)


@inline
def trip_excess(
    data: FleetData, vehicle: np.record, trip: TripFigures
) -> tuple[float, float, float, float, float, float]:
    """Give the amount by which the trip breaks each limit of `TRIP_KINDS`."""
    return (
        max(trip.risk - min(vehicle.risk_limit, data.risk_limit), 0.0),
        max(trip.peak - vehicle.load_limit, 0.0),
        max(trip.weight - vehicle.weight_limit, 0.0),
        max(trip.duration - data.duration_limit, 0.0),
        _at_least_a_step(data, trip.waiting),
        trip.forbidden,
    )


@inline
def trip_penalty(
    data: FleetData, penalties: Floats, vehicle: np.record, trip: TripFigures
) -> float:
    risk, load, weight, duration, waiting, forbidden = trip_excess(data, vehicle, trip)
    total = penalties[LOAD] * load + penalties[FORBIDDEN] * forbidden
    if data.tracks_loads:
        total += penalties[RISK] * risk
    if data.has_weights:
        total += penalties[WEIGHT] * weight
    if data.timed:
        total += penalties[DURATION] * duration + penalties[WAITING] * waiting
    return total


@inline
def change_cost(data: FleetData, visit: np.record, vehicle_type: int) -> float:
    """Give what it costs that a stop does not get the vehicle that was planned for it."""
    return data.change_cost if ANY < visit.home != signed(vehicle_type) else 0.0


@inline
def day_cost(vehicle: np.record, distance: float, timing: DurationSegment) -> float:
    return vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * span(timing)


@inline
def day_excess(
    data: FleetData, vehicle: np.record, distance: float, timing: DurationSegment
) -> tuple[float, float, float]:
    """Give the amount by which the day breaks each limit of `DAY_KINDS`."""
    return (
        _at_least_a_step(data, timing.time_warp),
        _at_least_a_step(data, span(timing) - vehicle.day_limit),
        max(distance - vehicle.distance_limit, 0.0),
    )


@inline
def day_penalty(
    data: FleetData, penalties: Floats, vehicle: np.record, distance: float, timing: DurationSegment
) -> float:
    lateness, overtime, extra = day_excess(data, vehicle, distance, timing)
    total = penalties[RANGE] * extra
    if data.timed:
        total += penalties[LATENESS] * lateness + penalties[OVERTIME] * overtime
    return total


@inline
def penalised_day_cost(
    data: FleetData, penalties: Floats, vehicle: np.record, distance: float, timing: DurationSegment
) -> float:
    """Give the day's cost plus its own penalties, without those of its trips."""
    penalty = day_penalty(data, penalties, vehicle, distance, timing)
    return day_cost(vehicle, distance, timing) + penalty


@inline
def _at_least_a_step(data: FleetData, time: float) -> float:
    """Add to any excess of time, so that a near miss has a real penalty too."""
    return time + data.min_lateness if time > 0 else 0.0
