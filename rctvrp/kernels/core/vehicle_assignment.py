"""Keep the routes of a working copy packed into vehicle days, where vehicles are limited.

Routes come, go and change their numbers, so it is the stops that remember their vehicle and their
turn in its day. The rota is drawn up anew from each route's first stop.
"""

from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.solution import Routes, ends, head, stop_count
from rctvrp.kernels.core.vehicle_days import (
    NONE,
    Rota,
    link,
    new_rota,
    place_all,
    rate_day,
    squeeze,
    total_overtime,
    try_day,
    unlink,
)
from rctvrp.kernels.support.jit import inline, routine, signed
from rctvrp.kernels.support.rng import Random
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Records, record
from rctvrp.model.days import Days

SEAT = record(vehicle=int, turn=int, overtime=float)


@by_reference
class Crews(NamedTuple):
    rota: Rota  # its trips are the routes
    seats: Records  # SEAT by place, for the committed plan


def new_crews(routes: Routes, rules: Days | None) -> Crews:
    places = len(routes.positions) if rules and rules.max_vehicles else 0
    vehicles = min((rules and rules.max_vehicles) or 0, places)
    return Crews(new_rota(rules or Days(), 2 * places, vehicles), np.zeros(places, SEAT))


@inline
def seat_of(routes: Routes, crews: Crews, route: int) -> np.record:
    return crews.seats[routes.places[routes.table[route].first + 1]]


@routine
def fit(data: Data, routes: Routes, crews: Crews, random: Random) -> float:
    """Changed routes move if their day has overtime. Returns the overtime that is left."""
    rota, count = crews.rota, signed(0)
    _draw_up(data, routes, crews)
    for route in routes.touched[: routes.totals[0].touched]:
        if stop_count(routes, route) and rota.days[rota.trips[route].vehicle].overtime > 0:
            unlink(rota, route)
            rota.removed[count], count = route, count + 1
    for route in rota.removed[:count]:
        rate_day(rota, rota.trips[route].vehicle)
    place_all(rota, random, count)
    return total_overtime(rota)


@routine
def seat(routes: Routes, crews: Crews) -> None:
    """Let the stops remember the rota, and put the routes' `sequence` in its order."""
    turn = 0
    for vehicle, day in enumerate(crews.rota.days):
        route = day.first
        while route != NONE:
            first, last = ends(routes, route)
            for stop in routes.places[first + 1 : last]:
                own = crews.seats[stop]
                own.vehicle, own.turn, own.overtime = vehicle, turn, day.overtime
            routes.sequence[turn], route, turn = route, crews.rota.trips[route].next, turn + 1


@routine
def repack(data: Data, routes: Routes, crews: Crews, random: Random, steps: int) -> float:
    """For a committed plan. Returns its overtime."""
    _draw_up(data, routes, crews)
    squeeze(crews.rota, random, routes.totals[0].count, steps)
    seat(routes, crews)
    return total_overtime(crews.rota)


@routine
def seat_in_order(data: Data, routes: Routes, crews: Crews, random: Random) -> None:
    """Fill one day after the other, as the check does. The routes that remain go where they can."""
    rota, vehicle, count = crews.rota, 0, signed(0)
    _clear(rota)
    for route in range(routes.totals[0].count):
        _load(data, routes, rota, route)
        if vehicle < len(rota.days) and rota.days[vehicle].first != NONE:
            vehicle += try_day(rota, vehicle, route, signed(NONE))[1] > 0
        if vehicle < len(rota.days):
            link(rota, route, vehicle, NONE)
            rate_day(rota, vehicle)
        else:
            rota.removed[count], count = route, count + 1
    place_all(rota, random, count)
    seat(routes, crews)


@routine
def _draw_up(data: Data, routes: Routes, crews: Crews) -> None:
    rota = crews.rota
    _clear(rota)
    for route in range(routes.totals[0].count):
        if stop_count(routes, route):
            _load(data, routes, rota, route)
            own = seat_of(routes, crews, route)
            before = rota.days[own.vehicle].first
            while before != NONE and seat_of(routes, crews, before).turn <= own.turn:
                before = rota.trips[before].next
            link(rota, route, own.vehicle, before)
    for vehicle in range(len(rota.days)):
        rate_day(rota, vehicle)


@inline
def _clear(rota: Rota) -> None:
    for day in rota.days:
        day.first, day.busy, day.span, day.overtime = NONE, 0.0, 0.0, 0.0


@inline
def _load(data: Data, routes: Routes, rota: Rota, route: int) -> None:
    row, trip = routes.table[route], rota.trips[route]
    whole = head(data, routes, route, row.last)
    clock = whole.back.clock if row.reversed else whole.ahead.clock
    trip.earliest, trip.latest, trip.depot = clock.earliest, clock.latest, whole.first
    trip.duration = clock.duration + clock.waited + rota.turnaround
