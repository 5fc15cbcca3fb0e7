"""Encoded solutions: all vehicle days as one array of numbers.

The first number says how many follow. Each day then has its base, its number of trips, and for each
trip its number of stops and their visits.
"""

from collections.abc import Iterable
from itertools import chain, islice

import numpy as np

from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.edits import (
    add_day,
    add_trip,
    count_unserved,
    finish_day,
    has_vehicle,
    link,
    may_add_day,
    may_add_trip,
    rebuild,
    serve,
)
from rctvrp.kernels.fleet.solution import REBUILT, FleetSolution, note_day, note_trip
from rctvrp.kernels.support.jit import inline, kernel, signed, unsigned
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.plan import RowDay


def new_encoding(data: FleetData) -> Indices:
    """Allocate an array that can hold any solution of the problem."""
    return np.zeros(4 * len(data.distance) + 1, np.uint32)


def encode(data: FleetData, days: Iterable[RowDay]) -> Indices:
    """Encode days. One whose type cannot use its depot gets the type's first depot."""
    bases = {(kind, depot): n for n, (kind, depot, *_) in enumerate(data.bases.tolist())}
    firsts = {kind: base for (kind, _), base in reversed(bases.items())}
    body, later = list[int](), data.locations["later"]
    for day in days:
        body += bases.get((day.type, day.paths[0][0]), firsts[day.type]), len(day.paths)
        windows = iter(day.windows)
        for path in day.paths:
            visits = list(path[1:-1])
            for index, window in enumerate(islice(windows, len(visits))):
                for _ in range(window):
                    visits[index] = later[visits[index]]
            body += len(visits), *visits
    return np.array([len(body), *body], np.uint32)


def decode(data: FleetData, encoded: Indices) -> tuple[RowDay, ...]:
    body, days = iter(encoded[1 : encoded[0] + 1].tolist()), []
    has_windows = len(data.locations) > len(data.distance)
    for base in body:
        kind, depot, end_depot, _ = data.bases[base].tolist()
        trips, windows = [list(islice(body, next(body))) for _ in range(next(body))], ()
        if has_windows:
            windows = tuple(data.locations["window"][[*chain(*trips)]].tolist())
            trips = [data.locations["row"][visits].tolist() for visits in trips]
        paths = [(depot, *stops, depot) for stops in trips[:-1]] + [(depot, *trips[-1], end_depot)]
        days.append(RowDay(kind, tuple(paths), windows))
    return tuple(days)


@kernel
def save_solution(data: FleetData, solution: FleetSolution, encoded: Indices) -> None:
    end = 1
    for day in solution.days[: solution.totals[0].day_rows + 1]:
        trip = day.first
        if trip != NONE:
            encoded[end], encoded[end + 1], end = day.base, day.trips, end + 2
        while trip != NONE:
            own, node = solution.trips[trip], solution.trips[trip].start
            encoded[end] = own.stops
            for index in range(own.stops):
                node = solution.nodes[node].next
                encoded[end + 1 + index] = solution.nodes[node].visit
            end, trip = end + 1 + signed(own.stops), own.next
    encoded[0] = end - 1


@kernel
def load_solution(data: FleetData, solution: FleetSolution, encoded: Indices) -> None:
    """Replace the solution by the encoded days. It must then be committed.

    A stop that an earlier day serves is passed over, and so is a day that the fleet has no vehicle
    left for.
    """
    _clear(data, solution)
    at = 1
    while at <= encoded[0]:
        base, trips, at = encoded[at], encoded[at + 1], at + 2
        is_used = may_add_day(data, solution) and has_vehicle(data, solution, data.bases[base].type)
        day, trip = add_day(data, solution, base) if is_used else NONE, NONE
        for _ in range(trips):
            visits, at = encoded[at + 1 : at + 1 + encoded[at]], at + 1 + encoded[at]
            if is_used and may_add_trip(data, solution):
                trip = _load_trip(data, solution, day, trip, visits)
        if is_used:
            finish_day(data, solution, day)


@inline
def _load_trip(
    data: FleetData, solution: FleetSolution, day: int, previous: int, visits: Indices
) -> int:
    """Add a trip with those of the stops that are still unserved, if any. Give the day's last."""
    trip = previous
    for visit in visits:
        if solution.nodes[data.locations[visit].row].trip == NONE:
            trip = add_trip(data, solution, day, previous) if trip == previous else trip
            serve(data, solution, visit, solution.nodes[solution.trips[trip].end].previous)
    if trip != previous:
        rebuild(data, solution, trip)
    return trip


@inline
def _clear(data: FleetData, solution: FleetSolution) -> None:
    """Leave every stop unserved, and link the unused trips and days."""
    totals, rows = solution.totals[0], len(data.distance)
    totals.penalised_cost, totals.missing, totals.violations, totals.edges = 0.0, 0, 0, 0
    totals.days, totals.trips, totals.free_day, totals.free_trip, totals.day_rows = 0, 0, 1, 1, 0
    solution.used[:] = 0
    for bit in range(len(solution.shared)):
        solution.shared[bit] = data.locked_edges[bit]
    for stop in data.stops:
        solution.nodes[stop].trip, solution.nodes[stop].row = NONE, stop
        solution.nodes[stop].edge = 0
        count_unserved(data, solution, stop, signed(1))
    for index in range(len(solution.trips)):
        trip, day = solution.trips[index], solution.days[index]
        trip.start, trip.end, trip.day, trip.stops = rows + 2 * index, rows + 2 * index + 1, NONE, 0
        trip.next, day.next, day.first, day.trips = index + 1, index + 1, NONE, 0
        day.distance, day.cost, day.penalty, day.trip_penalties = 0.0, 0.0, 0.0, 0.0
        day.change_cost = 0.0
        link(solution, trip.start, trip.end)
        note_trip(solution, unsigned(index), REBUILT)
        note_day(solution, unsigned(index))
