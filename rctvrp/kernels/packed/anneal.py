"""The annealing loop of `sisr.anneal`, for plain problems in a packed solution."""

import math

from rctvrp.kernels.core.costs import LOAD, RISK
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.packed.recreate import insert_all_packed
from rctvrp.kernels.packed.ruin import remove_packed_strings, swap_packed_tails
from rctvrp.kernels.packed.solution import PackedSolution, commit, roll_back, save_packed
from rctvrp.kernels.sisr.anneal import PENALTY_PERIOD, Workspace, update_penalty
from rctvrp.kernels.sisr.recreate import sort_absent
from rctvrp.kernels.support.jit import inline, kernel
from rctvrp.kernels.support.rng import randint, uniform
from rctvrp.kernels.support.tables import Indices

# A change in cost below this share of the temperature means that the iteration has only rebuilt the
# same solution, as most acceptable ones do. Only one in four of those is committed.
NO_CHANGE = 1e-10


@kernel
def anneal_packed(
    data: ProblemData,
    solution: PackedSolution,
    work: Workspace,
    focus: Indices,
    iterations: int,
    temperature: float,
) -> None:
    """Run iterations of ruin and recreate, each around one of the stops in `focus`."""
    state, absent, rng, totals = work.state[0], work.absent, work.rng, solution.totals[0]
    for _ in range(iterations):
        max_delta = -temperature * math.log(1 - uniform(rng))
        seed = focus[randint(rng, len(focus))]
        if uniform(rng) < state.swap_rate:
            swap_packed_tails(data, solution, rng, seed)
        count = remove_packed_strings(
            data, solution, rng, absent.stops, seed, state.mean_removed, state.longest_string
        )
        sort_absent(data, absent, rng, count)
        is_repaired = insert_all_packed(data, solution, absent, rng, count, max_delta, state.reach)
        is_changed = abs(totals.delta_cost) > NO_CHANGE * temperature
        if is_repaired and (is_changed or randint(rng, 4) == 0):
            commit(data, solution, work.route_pool)
            state.accepted += 1
            _keep_if_best(data, solution, work)
        else:
            roll_back(solution)
        state.iterations += 1
        if state.iterations % PENALTY_PERIOD == 0:
            tolerated = state.tolerated * totals.used
            update_penalty(
                work.state[0],
                work.initial_penalties,
                solution.penalties,
                RISK,
                totals.risky <= tolerated,
            )
            update_penalty(
                work.state[0],
                work.initial_penalties,
                solution.penalties,
                LOAD,
                totals.heavy <= tolerated,
            )


@inline
def _keep_if_best(data: ProblemData, solution: PackedSolution, work: Workspace) -> None:
    """Save the committed solution if it is feasible and the cheapest so far."""
    state, totals = work.state[0], solution.totals[0]
    to_beat = state.best_cost * (1 - 1e-12)
    if totals.risky + totals.heavy == 0 and totals.cost < to_beat:
        totals.cost = 0.0  # summed afresh, as a huge arc may have cost it its precision
        for row in solution.routes[1 : totals.count]:
            totals.cost += row.length
        if totals.cost < to_beat:
            state.best_cost = save_packed(data, solution, work.best)
