"""Assign a solution's routes to vehicles, where the number of vehicles is limited.

Route numbers change at every commit, so each stop stores its vehicle and its route's rank in the
schedule. The schedule is rebuilt from the first stop of each route.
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

# A stop's vehicle, its route's rank among all routes, and the overtime of that vehicle's day.
ASSIGNED = record(vehicle=int, rank=int, overtime=float)


@by_reference
class VehicleAssignment(NamedTuple):
    schedule: VehicleSchedule  # indexed by the solution's route numbers
    by_stop: Records  # ASSIGNED by location, for the committed solution


def new_assignment(solution: Solution, rules: Days | None) -> VehicleAssignment:
    locations = len(solution.placements) if rules and rules.max_vehicles else 0
    vehicles = min((rules and rules.max_vehicles) or 0, locations)
    schedule = new_schedule(rules or Days(), 2 * locations, vehicles)
    return VehicleAssignment(schedule, np.zeros(locations, ASSIGNED))


@inline
def assignment_of(solution: Solution, assignment: VehicleAssignment, route: int) -> np.record:
    """Give the `ASSIGNED` row of the route's first stop."""
    return assignment.by_stop[solution.visits[solution.routes[route].first + 1]]


@noinline
def reassign_modified(
    data: ProblemData, solution: Solution, assignment: VehicleAssignment, rng: Rng
) -> float:
    """Reassign each modified route whose day has overtime, and give the overtime that is left."""
    schedule, days, count = assignment.schedule, assignment.schedule.days, signed(0)
    _rebuild(data, solution, assignment)
    for route in solution.modified[: solution.totals[0].modified]:
        if stop_count(solution, route) and days[schedule.timings[route].vehicle].overtime > 0:
            detach(schedule, route)
            schedule.removed[count], count = route, count + 1
    for route in schedule.removed[:count]:
        evaluate_day(schedule, schedule.timings[route].vehicle)
    place_all(schedule, rng, count)
    return total_overtime(schedule)


@noinline
def save_assignment(solution: Solution, assignment: VehicleAssignment) -> None:
    """Copy each route's vehicle and rank to its stops, and order the routes by vehicle."""
    rank = 0
    for vehicle, day in enumerate(assignment.schedule.days):
        route = day.first
        while route != NONE:
            first, last = ends(solution, route)
            for stop in solution.visits[first + 1 : last]:
                assigned = assignment.by_stop[stop]
                assigned.vehicle, assigned.rank, assigned.overtime = vehicle, rank, day.overtime
            solution.sequence[rank] = route
            route, rank = assignment.schedule.timings[route].next, rank + 1


@noinline
def reassign_all(
    data: ProblemData, solution: Solution, assignment: VehicleAssignment, rng: Rng, steps: int
) -> float:
    """Reassign a committed solution's routes in up to `steps` steps, and give its overtime."""
    _rebuild(data, solution, assignment)
    minimise_overtime(assignment.schedule, rng, solution.totals[0].count, steps)
    save_assignment(solution, assignment)
    return total_overtime(assignment.schedule)


@noinline
def assign_in_order(
    data: ProblemData, solution: Solution, assignment: VehicleAssignment, rng: Rng
) -> None:
    """Fill one day after the other, as the check does. Remaining routes go where they fit best."""
    schedule, vehicle, count = assignment.schedule, 0, signed(0)
    _clear(schedule)
    for route in range(solution.totals[0].count):
        _load_timing(data, solution, schedule, route)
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
    """Rebuild the schedule from the vehicle and rank of each route's first stop."""
    schedule = assignment.schedule
    _clear(schedule)
    for route in range(solution.totals[0].count):
        if stop_count(solution, route):
            _load_timing(data, solution, schedule, route)
            assigned = assignment_of(solution, assignment, route)
            before = schedule.days[assigned.vehicle].first
            while (
                before != NONE and assignment_of(solution, assignment, before).rank <= assigned.rank
            ):
                before = schedule.timings[before].next
            attach(schedule, route, assigned.vehicle, before)
    for vehicle in range(len(schedule.days)):
        evaluate_day(schedule, vehicle)


@inline
def _clear(schedule: VehicleSchedule) -> None:
    for day in schedule.days:
        day.first, day.busy, day.span, day.overtime = NONE, 0.0, 0.0, 0.0


@inline
def _load_timing(
    data: ProblemData, solution: Solution, schedule: VehicleSchedule, route: int
) -> None:
    """Copy the route's departure window, depot and duration into the schedule."""
    row, timing = solution.routes[route], schedule.timings[route]
    whole = prefix(data, solution, route, row.last)
    driven = whole.backward.timing if row.reversed else whole.forward.timing
    timing.earliest, timing.latest, timing.depot = driven.earliest, driven.latest, whole.first
    timing.duration = driven.duration + driven.waited + schedule.turnaround
