"""Give a day another, unused vehicle at its depot, where that is cheaper or has the room."""

import math

import numpy as np

from rctvrp.kernels.core.costs import LOAD, RISK
from rctvrp.kernels.fleet.costs import (
    WEIGHT,
    trip_penalty,
)
from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.edits import (
    has_vehicle,
    set_base,
)
from rctvrp.kernels.fleet.evaluation import (
    figures_of,
)
from rctvrp.kernels.fleet.solution import FleetSolution
from rctvrp.kernels.support.jit import inline, noinline


@inline
def _least_penalty(
    data: FleetData, solution: FleetSolution, vehicle: np.record, trip: np.record, visit: np.record
) -> float:
    """Give the penalty for the trip's cash and weight with the stop, wherever that is put."""
    if visit.is_loaded:  # it may lower them
        return 0.0
    load = max(
        trip.peak, trip.collected + visit.cash - trip.overload, trip.delivered + visit.delivery
    )
    penalty = solution.penalties[LOAD] * max(load - vehicle.load_limit, 0.0)
    if data.has_weights:
        collected = trip.collected_weight + visit.weight
        weight = max(trip.weight, collected, trip.delivered_weight + visit.delivery_weight)
        penalty += solution.penalties[WEIGHT] * max(weight - vehicle.weight_limit, 0.0)
    if data.tracks_loads:
        risk = trip.risk + (visit.cash + visit.delivery) * visit.depot_exposure
        excess = risk - min(vehicle.risk_limit, data.risk_limit)
        penalty += solution.penalties[RISK] * max(excess, 0.0)
    return penalty


@inline
def _rise(data: FleetData, day: np.record, vehicle: np.record) -> float:
    """Give what the day's distance and the vehicle itself would cost more with this type."""
    own = data.types[day.type]
    return (
        vehicle.fixed_cost
        - own.fixed_cost
        + (vehicle.distance_cost - own.distance_cost) * day.distance
    )


@inline
def best_base(
    data: FleetData, solution: FleetSolution, trip: np.record, visit: np.record
) -> tuple[int, float]:
    """Choose the vehicle for a trip that gets the stop.

    Give its base, and a bound on the rise in the penalised cost, without the detour.
    """
    day = solution.days[trip.day]
    if data.has_skills and trip.able and not trip.able & visit.able:
        return day.base, math.inf
    best, least = day.base, _least_penalty(data, solution, data.types[day.type], trip, visit)
    if data.has_skills and not data.allowed[visit.row, trip.column]:
        least = math.inf
    base = data.bases[day.base].other if least > 0 else day.base
    while base != day.base:
        kind = data.bases[base].type
        rise = _rise(data, day, data.types[kind])
        if rise < least and has_vehicle(data, solution, kind) and data.allowed[visit.row, kind]:
            rise += _least_penalty(data, solution, data.types[kind], trip, visit)
            if rise < least and (not data.has_skills or _may_serve(data, solution, trip.day, kind)):
                best, least = base, rise
        base = data.bases[base].other
    return best, least - trip.penalty


@noinline
def _may_serve(data: FleetData, solution: FleetSolution, day: int, vehicle_type: int) -> bool:
    """Say whether a type has the skills for all stops of a day."""
    trip = solution.days[day].first
    while trip != NONE:
        stop = solution.nodes[solution.trips[trip].start].next
        for _ in range(solution.trips[trip].stops):
            if not data.allowed[stop, vehicle_type]:
                return False
            stop = solution.nodes[stop].next
        trip = solution.trips[trip].next
    return True


@noinline
def choose_types(data: FleetData, solution: FleetSolution) -> None:
    """Give each changed day the cheapest vehicle."""
    for index in solution.changed_days[: solution.changes[0].days]:
        old = solution.days[index].base
        best = old if solution.days[index].first == NONE else _cheapest_base(data, solution, index)
        if best != old:
            cost = solution.totals[0].penalised_cost
            set_base(data, solution, index, best)
            if solution.totals[0].penalised_cost > cost:  # its times or its range do not suit
                set_base(data, solution, index, old)


@inline
def _cheapest_base(data: FleetData, solution: FleetSolution, index: int) -> int:
    day = solution.days[index]
    best, least, base = day.base, day.trip_penalties, data.bases[day.base].other
    while base != day.base:
        kind = data.bases[base].type
        vehicle, trip = data.types[kind], day.first
        rise = _rise(data, day, vehicle)
        if rise < least and has_vehicle(data, solution, kind):
            while trip != NONE:
                own = solution.trips[trip]
                rise += trip_penalty(data, solution.penalties, vehicle, figures_of(own))
                trip = own.next
            if rise < least and (not data.has_skills or _may_serve(data, solution, index, kind)):
                best, least = base, rise
        base = data.bases[base].other
    return best
