"""Keep the routes of a working copy packed into vehicle days, where vehicles are limited.

Routes come, go and change their numbers, so it is the stops that remember their vehicle and their
turn in its day. The rota is drawn up anew from each route's first stop.
"""

from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.solution import Solution, ends, prefix, stop_count
from rctvrp.kernels.core.vehicle_days import (
    NONE,
    VehicleSchedule,
    attach,
    detach,
    evaluate_day,
    minimise_overtime,
    new_schedule,
    place_all,
    total_overtime,
    try_day,
)
from rctvrp.kernels.support.jit import inline, noinline, signed
from rctvrp.kernels.support.rng import Rng
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Records, record
from rctvrp.model.days import Days

ASSIGNED = record(vehicle=int, rank=int, overtime=float)


@by_reference
class VehicleAssignment(NamedTuple):
    schedule: VehicleSchedule  # its trips are the routes
    by_stop: Records  # SEAT by place, for the committed plan


def new_assignment(solution: Solution, rules: Days | None) -> VehicleAssignment:
    places = len(solution.placements) if rules and rules.max_vehicles else 0
    vehicles = min((rules and rules.max_vehicles) or 0, places)
    return VehicleAssignment(
        new_schedule(rules or Days(), 2 * places, vehicles), np.zeros(places, ASSIGNED)
    )


@inline
def assignment_of(solution: Solution, assignment: VehicleAssignment, route: int) -> np.record:
    return assignment.by_stop[solution.visits[solution.routes[route].first + 1]]


@noinline
def reassign_modified(
    data: ProblemData, solution: Solution, assignment: VehicleAssignment, rng: Rng
) -> float:
    """Changed routes move if their day has overtime. Returns the overtime that is left."""
    schedule, count = assignment.schedule, signed(0)
    _rebuild(data, solution, assignment)
    for route in solution.modified[: solution.totals[0].modified]:
        if (
            stop_count(solution, route)
            and schedule.days[schedule.timings[route].vehicle].overtime > 0
        ):
            detach(schedule, route)
            schedule.removed[count], count = route, count + 1
    for route in schedule.removed[:count]:
        evaluate_day(schedule, schedule.timings[route].vehicle)
    place_all(schedule, rng, count)
    return total_overtime(schedule)


@noinline
def save_assignment(solution: Solution, assignment: VehicleAssignment) -> None:
    """Let the stops remember the rota, and put the routes' `sequence` in its order."""
    rank = 0
    for vehicle, day in enumerate(assignment.schedule.days):
        route = day.first
        while route != NONE:
            first, last = ends(solution, route)
            for stop in solution.visits[first + 1 : last]:
                own = assignment.by_stop[stop]
                own.vehicle, own.rank, own.overtime = vehicle, rank, day.overtime
            solution.sequence[rank], route, rank = (
                route,
                assignment.schedule.timings[route].next,
                rank + 1,
            )


@noinline
def reassign_all(
    data: ProblemData, solution: Solution, assignment: VehicleAssignment, rng: Rng, steps: int
) -> float:
    """For a committed plan. Returns its overtime."""
    _rebuild(data, solution, assignment)
    minimise_overtime(assignment.schedule, rng, solution.totals[0].count, steps)
    save_assignment(solution, assignment)
    return total_overtime(assignment.schedule)


@noinline
def assign_in_order(
    data: ProblemData, solution: Solution, assignment: VehicleAssignment, rng: Rng
) -> None:
    """Fill one day after the other, as the check does. The routes that remain go where they can."""
    schedule, vehicle, count = assignment.schedule, 0, signed(0)
    _clear(schedule)
    for route in range(solution.totals[0].count):
        _load(data, solution, schedule, route)
        if vehicle < len(schedule.days) and schedule.days[vehicle].first != NONE:
            vehicle += try_day(schedule, vehicle, route, signed(NONE))[1] > 0
        if vehicle < len(schedule.days):
            attach(schedule, route, vehicle, NONE)
            evaluate_day(schedule, vehicle)
        else:
            schedule.removed[count], count = route, count + 1
    place_all(schedule, rng, count)
    save_assignment(solution, assignment)


@noinline
def _rebuild(data: ProblemData, solution: Solution, assignment: VehicleAssignment) -> None:
    schedule = assignment.schedule
    _clear(schedule)
    for route in range(solution.totals[0].count):
        if stop_count(solution, route):
            _load(data, solution, schedule, route)
            own = assignment_of(solution, assignment, route)
            before = schedule.days[own.vehicle].first
            while before != NONE and assignment_of(solution, assignment, before).rank <= own.rank:
                before = schedule.timings[before].next
            attach(schedule, route, own.vehicle, before)
    for vehicle in range(len(schedule.days)):
        evaluate_day(schedule, vehicle)


@inline
def _clear(schedule: VehicleSchedule) -> None:
    for day in schedule.days:
        day.first, day.busy, day.span, day.overtime = NONE, 0.0, 0.0, 0.0


@inline
def _load(data: ProblemData, solution: Solution, schedule: VehicleSchedule, route: int) -> None:
    row, trip = solution.routes[route], schedule.timings[route]
    whole = prefix(data, solution, route, row.last)
    timing = whole.backward.timing if row.reversed else whole.forward.timing
    trip.earliest, trip.latest, trip.depot = timing.earliest, timing.latest, whole.first
    trip.duration = timing.duration + timing.waited + schedule.turnaround
