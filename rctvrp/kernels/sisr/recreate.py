"""Put stops back into a plan, each where it costs least."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import LOAD, RISK, TOLL, WAITING, discount_waiting, least_cost, price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.edits import NEW_ROUTE, Slot, insert
from rctvrp.kernels.core.segments import join3, single
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Routes,
    head,
    stop_count,
    tail,
)
from rctvrp.kernels.support.jit import inline, routine, signed, unsigned
from rctvrp.kernels.support.rng import Random, shuffle, uniform
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Flags, Floats

BLINK_RATE = 0.01  # how often a better slot is passed over, so that repairs differ
NARROW_RATE = 0.7  # with windows, how often the narrowest go in first


@by_reference
class Bank(NamedTuple):
    """Stops that wait to be inserted, and room to work on them."""

    stops: Indices
    keys: Floats  # what they are sorted by
    candidates: Indices  # routes worth a scan
    listed: Flags  # by route: whether it is among the candidates
    blinks: Floats  # for tracks: mostly 0, and at the blink rate a charge that rules a slot out


def new_bank(routes: Routes) -> Bank:
    stops, table = len(routes.positions), len(routes.table)
    return Bank(
        np.zeros(stops, np.uint32),
        np.zeros(stops),
        np.zeros(table + 1, np.uint32),
        np.zeros(table, bool),
        np.where(np.random.default_rng(0).random(2100) < BLINK_RATE, 1e250, 0.0),
    )


@routine
def sort_bank(data: Data, bank: Bank, random: Random, count: int) -> None:
    """At random, or with the most cash, the farthest, the nearest or the narrowest first."""
    shuffle(random, bank.stops, count)
    draw = 11 * uniform(random)
    by_window = bool(data.has_windows) and uniform(random) < NARROW_RATE
    if draw < 4 and not by_window:
        return
    for i in range(count):
        stop = bank.stops[i]
        place = data.places[stop]
        key = (
            -(place.cash + place.delivery) if draw < 8 else -place.home if draw < 10 else place.home
        )
        if by_window:
            key = (place.closes - place.opens) * (1 + uniform(random))
        while i > 0 and bank.keys[i - 1] > key:
            bank.keys[i], bank.stops[i] = bank.keys[i - 1], bank.stops[i - 1]
            i -= 1
        bank.keys[i], bank.stops[i] = key, stop


@routine
def insert_all(
    data: Data, routes: Routes, bank: Bank, random: Random, count: int, ceiling: float, reach: int
) -> bool:
    """Insert the bank's stops in order, and say whether the price stayed under the ceiling.

    Gives up when an insertion lifts the price through the ceiling. A price that starts above it
    may still fall, since on roads a stop can be a short cut or a way round a forbidden arc.

    Where no vehicle may wait, the ruin has left gaps in time. They are cheap until the last stop,
    or each would seek the longest detour, and it is the cost that must stay under the ceiling.
    """
    totals, has_gaps = routes.totals[0], bool(data.has_windows) and not data.waiting
    for index, stop in enumerate(bank.stops[:count]):
        full_price = routes.prices[WAITING]
        if has_gaps and index < count - 1:
            discount_waiting(data, routes.prices)
        slot = _best_slot(data, routes, bank, random, stop, reach)
        routes.prices[WAITING] = full_price
        if not has_gaps and totals.price <= ceiling < totals.price + slot.extra:
            return False
        cost = totals.cost
        insert(data, routes, stop, slot)
        if has_gaps and cost <= ceiling < totals.cost:
            return False
    return totals.price <= ceiling


@inline
def _best_slot(
    data: Data, routes: Routes, bank: Bank, random: Random, stop: int, reach: int
) -> Slot:
    best = Slot(math.inf, NEW_ROUTE, signed(data.depot))
    if routes.totals[0].used < data.max_routes:
        for row in data.depots:
            depot = single(data, row, 0.0)
            alone = join3(data, depot, single(data, stop), depot)
            extra = price(data, routes.prices, alone) + routes.prices[TOLL]
            if extra < best.extra:
                best = Slot(extra, NEW_ROUTE, signed(row))
    for route in bank.candidates[: _list_candidates(data, routes, bank, stop, reach)]:
        bank.listed[route] = False
        if _least_charge(data, routes, route, stop) < best.extra:
            best = _scan(data, routes, random, route, stop, best)
    return best


@inline
def _list_candidates(data: Data, routes: Routes, bank: Bank, stop: int, reach: int) -> int:
    """The routes that have just changed, which have room, then those of the nearest stops."""
    count = 0
    for route in routes.touched[: routes.totals[0].touched]:
        if stop_count(routes, route) > 0:
            bank.candidates[count], bank.listed[route] = route, True
            count += 1
    for neighbour in data.neighbours[stop, :reach]:
        route = routes.positions[neighbour].route
        if route != UNROUTED:
            bank.candidates[unsigned(count)] = route
            count += not bank.listed[route]
            bank.listed[route] = True
    if count == 0:
        for route in range(routes.totals[0].count):
            bank.candidates[count] = route
            count += stop_count(routes, route) > 0
    return count


@inline
def _least_charge(data: Data, routes: Routes, route: int, stop: int) -> float:
    """About the least that a route pays for the stop's cash, which must at least be driven home.

    Most routes are nearly full, and this spares their scan. A stop can be a short cut on roads, so
    it is not trusted for routes that have just changed or that break a limit.
    """
    row, place = routes.table[route], data.places[stop]
    if row.touched or row.broken or (data.has_deliveries and row.load > 0):
        return -math.inf
    risk = max(row.risk + place.cash * place.home - data.risk_limit, 0.0)
    load = max(row.load + place.cash - data.load_limit, 0.0)
    return routes.prices[RISK] * risk + routes.prices[LOAD] * load


@inline
def _scan(data: Data, routes: Routes, random: Random, route: int, stop: int, best: Slot) -> Slot:
    row, visit = routes.table[route], single(data, stop)
    base = row.price
    if data.has_windows and row.broken:  # at the price of waiting that applies just now
        base = price(data, routes.prices, head(data, routes, route, row.last))
    for slot in range(row.first, row.last):
        before = head(data, routes, route, unsigned(slot))
        after = tail(data, routes, route, unsigned(slot + 1))
        changed = join3(data, before, visit, after)
        if least_cost(data, changed) - base < best.extra:
            extra = price(data, routes.prices, changed) - base
            if extra < best.extra and (uniform(random) >= BLINK_RATE or best.extra == math.inf):
                best = Slot(extra, signed(route), signed(slot))
    return best
