"""Ruin and recreate under simulated annealing. Limits may be broken, at a penalty."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.costs import KINDS
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.depots import NO_ROUTE, new_balances, repair_depots, shift_depots
from rctvrp.kernels.core.encoding import new_encoding, save_solution
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Solution,
    commit,
    compact,
    reevaluate,
    roll_back,
    total_cost,
)
from rctvrp.kernels.partition.route_pool import RoutePool, add_to_pool, new_route_pool
from rctvrp.kernels.sisr.moves import try_move
from rctvrp.kernels.sisr.pareto import ParetoBuffer, new_pareto_buffer, record_if_nondominated
from rctvrp.kernels.sisr.recreate import Absent, insert_all, new_absent, sort_absent
from rctvrp.kernels.sisr.ruin import remove_strings
from rctvrp.kernels.sisr.tails import swap_tails_near
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed
from rctvrp.kernels.support.rng import Rng, new_rng, randint, uniform
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats
from rctvrp.model.problem import Problem

STATE = record(
    # Settings:
    mean_removed=float,  # stops in each iteration
    longest_string=float,
    reach=int,  # the number of neighbours whose routes an insertion tries
    links=int,  # random moves for each iteration
    swap_rate=float,  # how often an iteration begins with a swap of tails
    feasible_share=float,  # the target share of solutions that keep a limit
    price_step=float,  # the step by which the penalty weights adapt
    tolerated=float,  # the share of routes that may break a limit while it still counts as kept
    # Progress:
    best_cost=float,
    iterations=int,
    accepted=int,
)

SHIFT_RATE = 0.25  # how often depots change: alone, before the ruin or after the recreate step
PENALTY_PERIOD = 100  # iterations between updates of the penalty weights
PARETO_BUFFER_SIZE = 64  # plans
PENALTY_RANGE = 1e-3, 1e12  # as multiples of the initial penalty weights


@by_reference
class Workspace(NamedTuple):
    """Everything that the annealing kernels need beside the problem and the solution."""

    state: Records  # STATE, one row
    best: Indices  # the best feasible plan since `best_cost` was last reset, encoded
    initial_penalties: Floats  # the penalty weights with which the search began
    absent: Absent
    balances: Records  # `depots.BALANCE` by location
    pareto: ParetoBuffer
    route_pool: RoutePool
    rng: Rng


def new_workspace(
    data: ProblemData, solution: Solution, problem: Problem, has_pool: bool, seed: int
) -> Workspace:
    """Allocate a workspace. The caller must fill in the settings in its `state`."""
    state = np.zeros(1, STATE)
    state["best_cost"] = math.inf
    pareto = new_pareto_buffer(new_encoding(data), PARETO_BUFFER_SIZE if problem.preferences else 0)
    route_pool = new_route_pool(len(problem.ids) if has_pool else 0)
    absent = new_absent(len(solution.placements), len(solution.routes))
    arrays = new_encoding(data), solution.penalties.copy(), absent, new_balances(data)
    return Workspace(state, *arrays, pareto, route_pool, new_rng(seed))


@kernel
def complete(data: ProblemData, solution: Solution, work: Workspace, order: Indices) -> None:
    """Insert the unrouted stops among `order`, in that order, and commit the solution."""
    for stop in order:
        if solution.placements[stop].route == UNROUTED:
            work.absent.stops[0] = stop
            reach = data.neighbours.shape[1]
            insert_all(data, solution, work.absent, work.rng, signed(1), math.inf, reach)
            commit(solution)
    _repair_depots(data, solution, work, NO_ROUTE)
    commit(solution)
    reevaluate(data, solution)
    _keep_if_best(solution, work)


@kernel
def anneal(
    data: ProblemData,
    solution: Solution,
    work: Workspace,
    focus: Indices,
    iterations: int,
    temperature: float,
) -> None:
    """Run iterations of ruin and recreate, each around one of the stops in `focus`."""
    reevaluate(data, solution)
    state, absent, rng = work.state[0], work.absent, work.rng
    for _ in range(iterations):
        # The acceptance threshold is drawn first, so that a hopeless recreate step can stop early.
        max_cost = solution.totals[0].penalised_cost - temperature * math.log(1 - uniform(rng))
        seed, count, spared = focus[randint(rng, len(focus))], signed(0), signed(NO_ROUTE)
        # Below 1/3, the iteration only changes depots. Below 2/3 it changes them before the ruin,
        # below 1 after the recreate step, and else not at all.
        shift = uniform(rng) / SHIFT_RATE if len(data.depots) > 1 else math.inf
        if shift < 2 / 3:
            _repair_depots(data, solution, work, shift_depots(data, solution, rng, seed))
        elif uniform(rng) < state.swap_rate:
            swap_tails_near(data, solution, rng, seed)
            _repair_depots(data, solution, work, NO_ROUTE)
        if shift >= 1 / 3:
            count = remove_strings(
                data, solution, rng, absent.stops, seed, state.mean_removed, state.longest_string
            )
        sort_absent(data, absent, rng, count)
        if 2 / 3 <= shift < 1:
            is_repaired = insert_all(data, solution, absent, rng, count, math.inf, state.reach)
            spared = shift_depots(data, solution, rng, seed)
        else:
            is_repaired = insert_all(data, solution, absent, rng, count, max_cost, state.reach)
        if is_repaired and len(work.route_pool.entries):
            _pool_routes(solution, work.route_pool)
        if is_repaired and _accept(data, solution, work, spared, max_cost):
            state.accepted += 1
        else:
            roll_back(solution)
        state.iterations += 1
        if state.iterations % PENALTY_PERIOD == 0:
            _update_penalties(data, solution, work)


@kernel
def random_moves(
    data: ProblemData,
    solution: Solution,
    work: Workspace,
    focus: Indices,
    trials: int,
    temperature: float,
) -> None:
    """Try `trials` random moves, each at one of the stops in `focus`."""
    rng = work.rng
    for _ in range(trials):
        max_delta = -temperature * math.log(1 - uniform(rng))
        max_cost = solution.totals[0].penalised_cost + max_delta
        stop = focus[randint(rng, len(focus))]
        if try_move(data, solution, rng, stop, max_delta):
            compact(solution)
            if not _accept(data, solution, work, signed(NO_ROUTE), max_cost):
                roll_back(solution)


@inline
def _repair_depots(data: ProblemData, solution: Solution, work: Workspace, spared: int) -> None:
    if len(data.depots) > 1:
        repair_depots(data, solution, work.balances, signed(spared))


@inline
def _accept(
    data: ProblemData, solution: Solution, work: Workspace, spared: int, max_cost: float
) -> bool:
    """Repair the depots, and commit if the result is within `max_cost`.

    Say whether it was committed. If not, the caller must roll back.
    """
    _repair_depots(data, solution, work, spared)
    if solution.totals[0].penalised_cost > max_cost:
        return False
    commit(solution)
    _keep_if_best(solution, work)
    return True


@noinline
def _pool_routes(solution: Solution, route_pool: RoutePool) -> None:
    """Add the modified routes that are feasible to the pool."""
    for route in solution.modified[: solution.totals[0].modified]:
        row = solution.routes[route]
        if row.violations == 0:
            stops = solution.visits[row.first + 1 : row.last]
            add_to_pool(route_pool, stops, row.reversed, row.cost)


@inline
def _keep_if_best(solution: Solution, work: Workspace) -> None:
    """Save the solution if it is the cheapest feasible one so far, and offer it to the front."""
    totals, state = solution.totals[0], work.state[0]
    to_beat = state.best_cost * (1 - 1e-12)
    if totals.violations == 0 and totals.cost < to_beat and total_cost(solution) < to_beat:
        state.best_cost = total_cost(solution)
        save_solution(solution, work.best)
    if len(work.pareto.figures):
        record_if_nondominated(solution, work.pareto)


@inline
def update_penalty(
    state: np.record, initial: Floats, penalties: Floats, kind: int, is_kept: bool
) -> None:
    """Move a limit's penalty weight towards the value at which it is kept as often as wanted."""
    weight = penalties[kind] * math.exp(state.price_step * (state.feasible_share - is_kept))
    lowest, highest = initial[kind] * PENALTY_RANGE[0], initial[kind] * PENALTY_RANGE[1]
    penalties[kind] = min(max(weight, lowest), highest)


@noinline
def _update_penalties(data: ProblemData, solution: Solution, work: Workspace) -> None:
    state, count = work.state[0], solution.totals[0].count
    for kind in range(KINDS):
        violations = 0
        for row in solution.routes[:count]:
            violations += row.violations >> kind & 1
        update_penalty(
            work.state[0],
            work.initial_penalties,
            solution.penalties,
            kind,
            violations <= state.tolerated * count,
        )
    reevaluate(data, solution)
