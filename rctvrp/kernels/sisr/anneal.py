"""Ruin and recreate under annealing, with limits that may be broken at a price."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import KINDS
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.depots import NO_ROUTE, mend_depots, new_junctions, shift_depots
from rctvrp.kernels.core.encoding import new_flat, write_flat
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Routes,
    commit,
    make_room,
    reprice,
    roll_back,
    total_cost,
)
from rctvrp.kernels.core.vehicle_assignment import Crews, fit, repack, seat, seat_in_order, seat_of
from rctvrp.kernels.partition.route_pool import Catalogue, note
from rctvrp.kernels.sisr.moves import try_link
from rctvrp.kernels.sisr.pareto import Finds, catch
from rctvrp.kernels.sisr.recreate import Bank, insert_all, new_bank, sort_bank
from rctvrp.kernels.sisr.ruin import remove_strings
from rctvrp.kernels.sisr.tails import swap_tails_near
from rctvrp.kernels.support.jit import inline, kernel, routine, signed
from rctvrp.kernels.support.rng import Random, below, uniform
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats

STATE = record(
    # Settings:
    mean_removed=float,
    longest_string=float,
    reach=int,
    swap_rate=float,
    feasible_share=float,
    price_step=float,
    tolerated=float,
    # Progress:
    best_cost=float,
    overtime=float,  # of the vehicles' days, for the committed plan
    overtime_price=float,
    iterations=int,
    accepted=int,
)

SHIFT_RATE = 0.25  # how often depots change: alone, before the ruin or after the repair
PRICING_PERIOD = 100  # iterations between changes of the prices
REPACKING_STEPS = 30  # in each such period, while there is overtime
PRICE_RANGE = 1e-3, 1e12  # as multiples of the natural prices


@by_reference
class Annealer(NamedTuple):
    state: Records  # STATE, one row
    best: Indices  # the best feasible plan since `best_cost` was last reset, flat
    natural_prices: Floats
    bank: Bank
    junctions: Records
    finds: Finds
    catalogue: Catalogue
    crews: Crews
    random: Random


def new_annealer(
    data: Data,
    routes: Routes,
    finds: Finds,
    catalogue: Catalogue,
    crews: Crews,
    random: Random,
    **settings: float,
) -> Annealer:
    state = np.zeros(1, STATE)
    for name, value in (
        settings | {"best_cost": math.inf, "overtime_price": data.speed or 1}
    ).items():
        state[name] = value
    prices, bank = routes.prices.copy(), new_bank(routes)
    best, junctions = new_flat(data), new_junctions(data)
    return Annealer(state, best, prices, bank, junctions, finds, catalogue, crews, random)


@kernel
def complete(data: Data, routes: Routes, annealer: Annealer, order: Indices) -> None:
    """Insert those of the stops that are unrouted, in the order given."""
    for stop in order:
        if routes.positions[stop].route == UNROUTED:
            annealer.bank.stops[0] = stop
            reach = data.neighbours.shape[1]
            insert_all(data, routes, annealer.bank, annealer.random, signed(1), math.inf, reach)
            commit(routes)
    _mend(data, routes, annealer, NO_ROUTE)
    commit(routes)
    reprice(data, routes)
    if data.has_crews:
        seat_in_order(data, routes, annealer.crews, annealer.random)
    _settle(data, routes, annealer, 10 * REPACKING_STEPS)


@kernel
def anneal(
    data: Data,
    routes: Routes,
    annealer: Annealer,
    focus: Indices,
    iterations: int,
    temperature: float,
) -> None:
    """Each iteration ruins the plan around one of the stops in `focus`."""
    reprice(data, routes)
    state, bank, random = annealer.state[0], annealer.bank, annealer.random
    for _ in range(iterations):
        # Drawn first, the highest acceptable price lets a hopeless repair stop early.
        ceiling = _price(data, routes, annealer) - temperature * math.log(1 - uniform(random))
        seed, count, spared = focus[below(random, len(focus))], signed(0), signed(NO_ROUTE)
        shift = uniform(random) / SHIFT_RATE if len(data.depots) > 1 else math.inf
        if shift < 2 / 3:
            _mend(data, routes, annealer, shift_depots(data, routes, random, seed))
        elif uniform(random) < state.swap_rate:
            swap_tails_near(data, routes, random, seed)
            _mend(data, routes, annealer, NO_ROUTE)
        if shift >= 1 / 3:
            count = remove_strings(
                data, routes, random, bank.stops, seed, state.mean_removed, state.longest_string
            )
        sort_bank(data, bank, random, count)
        if 2 / 3 <= shift < 1:
            is_repaired = insert_all(data, routes, bank, random, count, math.inf, state.reach)
            spared = shift_depots(data, routes, random, seed)
        else:
            is_repaired = insert_all(data, routes, bank, random, count, ceiling, state.reach)
        if is_repaired and len(annealer.catalogue.entries):
            _note_routes(routes, annealer.catalogue)
        if is_repaired and _accept(data, routes, annealer, spared, ceiling):
            state.accepted += 1
        else:
            roll_back(routes)
        state.iterations += 1
        if state.iterations % PRICING_PERIOD == 0:
            _adapt_prices(data, routes, annealer)
            if data.has_crews and state.overtime > 0:
                _settle(data, routes, annealer, REPACKING_STEPS)


@kernel
def relink(
    data: Data, routes: Routes, annealer: Annealer, focus: Indices, trials: int, temperature: float
) -> None:
    """Each trial is one move at one of the stops in `focus`."""
    random = annealer.random
    for _ in range(trials):
        allowance = -temperature * math.log(1 - uniform(random))
        ceiling, stop = _price(data, routes, annealer) + allowance, focus[below(random, len(focus))]
        if data.has_crews:  # a move may be worth as much as its day's overtime
            own = seat_of(routes, annealer.crews, signed(routes.positions[stop].route))
            allowance += _charge(data, annealer, own.overtime) * uniform(random) ** 2
        if try_link(data, routes, random, stop, allowance):
            make_room(routes)
            if not _accept(data, routes, annealer, signed(NO_ROUTE), ceiling):
                roll_back(routes)


@inline
def _mend(data: Data, routes: Routes, annealer: Annealer, spared: int) -> None:
    if len(data.depots) > 1:
        mend_depots(data, routes, annealer.junctions, signed(spared))


@inline
def _accept(data: Data, routes: Routes, annealer: Annealer, spared: int, ceiling: float) -> bool:
    """Mend the edited plan, and commit it if its price is under the ceiling."""
    _mend(data, routes, annealer, spared)
    if routes.totals[0].price > ceiling:
        return False
    if data.has_crews:
        overtime = fit(data, routes, annealer.crews, annealer.random)
        if routes.totals[0].price + _charge(data, annealer, overtime) > ceiling:
            return False
        seat(routes, annealer.crews)
    commit(routes)
    _settle(data, routes, annealer, signed(0))
    return True


@routine
def _note_routes(routes: Routes, catalogue: Catalogue) -> None:
    for route in routes.touched[: routes.totals[0].touched]:
        row = routes.table[route]
        if row.broken == 0:
            note(catalogue, routes.places[row.first + 1 : row.last], row.reversed, row.cost)


@inline
def _settle(data: Data, routes: Routes, annealer: Annealer, steps: int) -> None:
    state = annealer.state[0]
    if data.has_crews:
        state.overtime = repack(data, routes, annealer.crews, annealer.random, signed(steps))
    if state.overtime == 0:
        _keep_if_best(routes, annealer)


@inline
def _price(data: Data, routes: Routes, annealer: Annealer) -> float:
    """Of the committed plan."""
    return routes.totals[0].price + _charge(data, annealer, annealer.state[0].overtime)


@inline
def _charge(data: Data, annealer: Annealer, overtime: float) -> float:
    if not data.has_crews or overtime == 0:
        return 0.0
    return annealer.state[0].overtime_price * (overtime + data.least_lateness)


@inline
def _keep_if_best(routes: Routes, annealer: Annealer) -> None:
    totals, state = routes.totals[0], annealer.state[0]
    bar = state.best_cost * (1 - 1e-12)
    if totals.broken == 0 and totals.cost < bar and total_cost(routes) < bar:
        state.best_cost = total_cost(routes)
        write_flat(routes, annealer.best)
    if len(annealer.finds.figures):
        catch(routes, annealer.finds)


@inline
def _steered(annealer: Annealer, price: float, is_kept: bool) -> float:
    """Towards where the limit is kept for the wanted share of the time."""
    state = annealer.state[0]
    return price * math.exp(state.price_step * (state.feasible_share - is_kept))


@inline
def steer_price(annealer: Annealer, prices: Floats, kind: int, is_kept: bool) -> None:
    natural, price = annealer.natural_prices[kind], _steered(annealer, prices[kind], is_kept)
    prices[kind] = min(max(price, natural * PRICE_RANGE[0]), natural * PRICE_RANGE[1])


@routine
def _adapt_prices(data: Data, routes: Routes, annealer: Annealer) -> None:
    state, count = annealer.state[0], routes.totals[0].count
    for kind in range(KINDS):
        broken = 0
        for row in routes.table[:count]:
            broken += row.broken >> kind & 1
        steer_price(annealer, routes.prices, kind, broken <= state.tolerated * count)
    if data.has_crews:
        price = _steered(annealer, state.overtime_price, state.overtime == 0)
        state.overtime_price = min(max(price, 1e-2 * data.speed), 1e3 * data.speed) or 1.0
    reprice(data, routes)
