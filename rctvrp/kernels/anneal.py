"""Ruin and recreate under annealing, with limits that may be broken at a price."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.chance import Random, below, uniform
from rctvrp.kernels.data import Data, Indices, Records, record
from rctvrp.kernels.flat import new_flat, write_flat
from rctvrp.kernels.jit import inline, kernel, routine, signed
from rctvrp.kernels.links import try_link
from rctvrp.kernels.pricing import KINDS
from rctvrp.kernels.recreate import Bank, insert_all, new_bank, sort_bank
from rctvrp.kernels.routes import (
    UNROUTED,
    Routes,
    commit,
    make_room,
    reprice,
    roll_back,
    total_cost,
)
from rctvrp.kernels.ruin import remove_strings
from rctvrp.kernels.tails import swap_tails_near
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
    iterations=int,
    accepted=int,
)

PRICING_PERIOD = 100  # iterations between changes of the prices
PRICE_RANGE = 1e-3, 1e12  # as multiples of the natural prices


class Annealer(NamedTuple):
    state: Records  # STATE, one row
    best: Indices  # the best feasible plan since `best_cost` was last reset, flat
    natural_prices: Floats
    bank: Bank
    random: Random


def new_annealer(data: Data, routes: Routes, random: Random, **settings: float) -> Annealer:
    state = np.zeros(1, STATE)
    for name, value in (settings | {"best_cost": math.inf}).items():
        state[name] = value
    return Annealer(state, new_flat(data), routes.prices.copy(), new_bank(routes), random)


@kernel
def complete(data: Data, routes: Routes, annealer: Annealer, order: Indices) -> None:
    """Insert those of the stops that are unrouted, in the order given."""
    for stop in order:
        if routes.positions[stop].route == UNROUTED:
            annealer.bank.stops[0] = stop
            reach = data.neighbours.shape[1]
            insert_all(data, routes, annealer.bank, annealer.random, signed(1), math.inf, reach)
            commit(routes)
    reprice(data, routes)
    _keep_if_best(routes, annealer)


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
        ceiling = routes.totals[0].price - temperature * math.log(1 - uniform(random))
        seed = focus[below(random, len(focus))]
        if uniform(random) < state.swap_rate:
            swap_tails_near(data, routes, random, seed)
        count = remove_strings(
            data, routes, random, bank.stops, seed, state.mean_removed, state.longest_string
        )
        sort_bank(data, bank, random, count)
        if insert_all(data, routes, bank, random, count, ceiling, state.reach):
            commit(routes)
            state.accepted += 1
            _keep_if_best(routes, annealer)
        else:
            roll_back(routes)
        state.iterations += 1
        if state.iterations % PRICING_PERIOD == 0:
            _adapt_prices(data, routes, annealer)


@kernel
def relink(
    data: Data, routes: Routes, annealer: Annealer, focus: Indices, trials: int, temperature: float
) -> None:
    """Each trial is one move at one of the stops in `focus`."""
    random = annealer.random
    for _ in range(trials):
        allowance = -temperature * math.log(1 - uniform(random))
        if try_link(data, routes, random, focus[below(random, len(focus))], allowance):
            commit(routes)
            make_room(routes)
            _keep_if_best(routes, annealer)


@inline
def _keep_if_best(routes: Routes, annealer: Annealer) -> None:
    totals, state = routes.totals[0], annealer.state[0]
    bar = state.best_cost * (1 - 1e-12)
    if totals.broken == 0 and totals.cost < bar and total_cost(routes) < bar:
        state.best_cost = total_cost(routes)
        write_flat(routes, annealer.best)


@routine
def _adapt_prices(data: Data, routes: Routes, annealer: Annealer) -> None:
    """Steer each price to where its limit is kept for the wanted share of the time."""
    state, count = annealer.state[0], routes.totals[0].count
    for kind in range(KINDS):
        broken = 0
        for row in routes.table[:count]:
            broken += row.broken >> kind & 1
        change = state.feasible_share - (broken <= state.tolerated * count)
        natural = annealer.natural_prices[kind]
        price = routes.prices[kind] * math.exp(state.price_step * change)
        routes.prices[kind] = min(max(price, natural * PRICE_RANGE[0]), natural * PRICE_RANGE[1])
    reprice(data, routes)
