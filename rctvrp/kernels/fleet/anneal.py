"""Ruin and recreate under simulated annealing, for vehicle days."""

import math

from rctvrp.kernels.fleet.costs import DAY_KINDS, KINDS, OVERLAP
from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.encoding import save_solution
from rctvrp.kernels.fleet.evaluation import count_broken, penalised_cost_of, update_day
from rctvrp.kernels.fleet.moves import keeps_anchors, make_move
from rctvrp.kernels.fleet.overlap import overlap_excess
from rctvrp.kernels.fleet.recreate import insert_all
from rctvrp.kernels.fleet.ruin import (
    add_unserved_near,
    draw_missing,
    put_loaded_first,
    remove_misfits,
    remove_strings,
)
from rctvrp.kernels.fleet.solution import FleetSolution, copy_changes
from rctvrp.kernels.fleet.vehicle_choice import choose_types
from rctvrp.kernels.fleet.workspace import FleetWorkspace, add_absent
from rctvrp.kernels.sisr.anneal import PENALTY_PERIOD, update_penalty
from rctvrp.kernels.sisr.pareto import claim_row
from rctvrp.kernels.sisr.recreate import sort_absent
from rctvrp.kernels.support.jit import inline, kernel, noinline, unsigned
from rctvrp.kernels.support.rng import randint, uniform
from rctvrp.kernels.support.tables import Indices

SEEDS, SEED_STEP = (
    16,
    2,
)  # the stops from which seeds are drawn, and the iterations until they move on
OPTIMISM = 0.7, 3.0  # its range; see `insert_all`. A draw below 1 counts as 1


@kernel
def complete(
    data: FleetData, solution: FleetSolution, work: FleetWorkspace, order: Indices, optimism: float
) -> None:
    """Commit a loaded solution, and insert the unserved stops among `order`, in that order."""
    copy_changes(data, solution, solution, work.committed, data.stops)
    for stop in order:
        if solution.nodes[stop].trip == NONE:
            add_absent(work, stop)
            insert_all(data, solution, work, math.inf, optimism)
            _settle(data, solution, work, True)
    _reevaluate(data, solution, work)
    _keep_if_best(data, solution, work)


@kernel
def anneal(
    data: FleetData,
    solution: FleetSolution,
    work: FleetWorkspace,
    focus: Indices,
    iterations: int,
    temperature: float,
) -> None:
    """Run iterations of ruin and recreate, each around one of the stops in `focus`."""
    _reevaluate(data, solution, work)
    state = work.state[0]
    for _ in range(iterations):
        for _ in range(state.links):
            max_delta = -temperature * math.log(1 - uniform(work.rng))
            max_cost = _cost(data, solution) + max_delta
            if make_move(data, solution, work.rng, _draw_seed(work, focus), max_delta):
                _decide(data, solution, work, keeps_anchors(data, solution), max_cost)
        # The acceptance threshold is drawn first, so that a hopeless recreate step can stop early.
        max_cost = _cost(data, solution) - temperature * math.log(1 - uniform(work.rng))
        is_repaired = _ruin_and_recreate(data, solution, work, _draw_seed(work, focus), max_cost)
        state.accepted += _decide(data, solution, work, is_repaired, max_cost)
        state.iterations += 1
        if state.iterations % PENALTY_PERIOD == 0:
            _update_penalties(data, solution, work)


@inline
def _cost(data: FleetData, solution: FleetSolution) -> float:
    """Give the penalised cost, with the one penalty that belongs to no single day."""
    overlap = solution.penalties[OVERLAP] * overlap_excess(data, solution)
    return solution.totals[0].penalised_cost + overlap


@inline
def _draw_seed(work: FleetWorkspace, focus: Indices) -> int:
    """Draw from a few stops that slowly move through `focus`, whose arcs stay in the cache."""
    index = work.state[0].iterations // SEED_STEP + randint(work.rng, SEEDS)
    return focus[unsigned(index) % unsigned(len(focus))]


@inline
def _ruin_and_recreate(
    data: FleetData, solution: FleetSolution, work: FleetWorkspace, seed: int, max_cost: float
) -> bool:
    """Change the solution around the seed. Give False if that was given up as too dear."""
    rng, has_types, has_missing = work.rng, len(data.types) > 1, solution.totals[0].missing > 0
    solution.totals[0].edges = solution.shared[0]
    if has_missing and randint(rng, 2):
        seed = draw_missing(data, solution, work)
    if uniform(rng) < work.state[0].swap_rate:
        make_move(data, solution, rng, seed, math.inf)
        if not keeps_anchors(data, solution):
            return False
        if data.has_skills:
            remove_misfits(data, solution, work)
    remove_strings(data, solution, work, seed)
    if has_missing or data.has_prizes:
        add_unserved_near(data, solution, work, seed)
    sort_absent(data, work.absent, rng, work.counters[0].absent)
    if len(data.anchors):
        put_loaded_first(data, work)
    if has_types:
        choose_types(data, solution)
    optimism = max(OPTIMISM[0] + (OPTIMISM[1] - OPTIMISM[0]) * uniform(rng), 1.0)
    is_repaired = insert_all(data, solution, work, math.inf if has_missing else max_cost, optimism)
    if is_repaired and has_types:
        choose_types(data, solution)
    return is_repaired


@noinline
def _decide(
    data: FleetData,
    solution: FleetSolution,
    work: FleetWorkspace,
    is_repaired: bool,
    max_cost: float,
) -> bool:
    """Commit the changes if they serve more, or as much within `max_cost`. Say whether they do."""
    new, old, counters = solution.totals[0], work.committed.totals[0], work.counters[0]
    if new.missing == old.missing:
        is_good = _cost(data, solution) + counters.toll * (new.days - old.days) <= max_cost
    else:
        is_no_worse = new.violations <= old.violations and overlap_excess(
            data, solution
        ) <= overlap_excess(data, work.committed)
        is_allowed = counters.max_delta == math.inf or is_no_worse
        is_good = new.missing < old.missing and is_allowed
    _settle(data, solution, work, is_repaired and is_good)
    if is_repaired and is_good:
        _keep_if_best(data, solution, work)
    return is_repaired and is_good


@inline
def _settle(
    data: FleetData, solution: FleetSolution, work: FleetWorkspace, is_accepted: bool
) -> None:
    """Commit the changes or roll them back, and forget the absent stops."""
    stops = work.absent.stops[: work.counters[0].absent]
    if is_accepted:
        copy_changes(data, solution, solution, work.committed, stops)
    else:
        copy_changes(data, solution, work.committed, solution, stops)
    for stop in stops:
        work.absent.listed[stop] = False
    work.counters[0].absent = 0


@noinline
def _keep_if_best(data: FleetData, solution: FleetSolution, work: FleetWorkspace) -> None:
    """Save the solution if it is the best feasible one so far, and offer it to the front."""
    totals, state, counters = solution.totals[0], work.state[0], work.counters[0]
    if totals.violations or (totals.missing and not data.partial) or overlap_excess(data, solution):
        return
    counts = totals.missing, totals.days * data.counts_vehicles
    best = counters.best_missing, counters.best_days * data.counts_vehicles
    # At the same cost, the plan with fewer vehicles is the better one under any objective.
    to_beat = state.best_cost * (1 + 1e-12 if totals.days < counters.best_days else 1 - 1e-12)
    may_be_cheaper = counts == best and totals.penalised_cost < to_beat
    is_ahead = state.best_cost == math.inf or counts < best
    if is_ahead or (may_be_cheaper and _total_cost(data, solution, 1.0) < to_beat):
        state.best_cost = _total_cost(data, solution, 1.0)
        counters.best_missing, counters.best_days = totals.missing, totals.days
        save_solution(data, solution, work.best)
    if len(work.pareto.figures):
        risk = 0.0
        for trip in solution.trips:
            risk = max(risk, trip.risk) if trip.day != NONE else risk
        row = claim_row(work.pareto, _total_cost(data, solution, 1.0), risk)
        if row >= 0:
            save_solution(data, solution, work.pareto.encodings[row])


@noinline
def _total_cost(data: FleetData, solution: FleetSolution, prize_factor: float) -> float:
    """Sum the penalised cost afresh, as a huge penalty costs the running total its precision."""
    cost = 0.0
    for day in solution.days[: solution.totals[0].day_rows + 1]:
        cost += penalised_cost_of(day)
    if data.has_prizes:
        for stop in data.stops:
            if solution.nodes[stop].trip == NONE and data.locations[stop].prize < math.inf:
                cost += prize_factor * data.locations[stop].prize
    return cost


@noinline
def _reevaluate(data: FleetData, solution: FleetSolution, work: FleetWorkspace) -> None:
    """Evaluate a committed solution with changed penalty weights."""
    for index in range(solution.totals[0].day_rows + 1):
        day = solution.days[index]
        if day.penalty + day.trip_penalties > 0 or (
            day.first != NONE and data.risk_limit < math.inf
        ):
            update_day(data, solution, unsigned(index))
    solution.totals[0].penalised_cost = _total_cost(data, solution, data.prize_factor)
    _settle(data, solution, work, True)


@noinline
def _update_penalties(data: FleetData, solution: FleetSolution, work: FleetWorkspace) -> None:
    """Raise the weight of each limit that too many days break, and lower the others."""
    state, counters, penalties = work.state[0], work.counters[0], solution.penalties
    if counters.max_delta < math.inf:
        return
    count_broken(data, solution, work.broken)
    for kind in range(KINDS):
        is_kept = work.broken[kind] <= state.tolerated * solution.totals[0].days
        update_penalty(state, work.initial_penalties, penalties, kind, is_kept)
    for kind in DAY_KINDS:
        penalties[kind] = min(penalties[kind], counters.max_penalty * work.initial_penalties[kind])
    _reevaluate(data, solution, work)
