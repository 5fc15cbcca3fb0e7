"""Swaps of tails (2-opt* and 2-opt), which inserting stop by stop does not find."""

import math

from rctvrp.kernels.core.costs import WAITING, discount_waiting, penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.edits import with_tails_swapped
from rctvrp.kernels.core.solution import Solution, compact, copy, ends, update_route
from rctvrp.kernels.support.jit import inline, noinline, signed
from rctvrp.kernels.support.rng import Rng, randint

REACH = 10  # the number of nearest stops from which the neighbour is drawn


@noinline
def swap_tails_near(data: ProblemData, solution: Solution, rng: Rng, stop: int) -> None:
    """Make the stop adjacent to a neighbour: swap their routes' tails, or reverse a segment."""
    other = data.neighbours[stop, randint(rng, min(REACH, data.neighbours.shape[1]))]
    if data.has_windows:
        stop, other = _best_pair(data, solution, rng, stop, other)
    a, b = signed(solution.placements[stop].route), signed(solution.placements[other].route)
    a_cut, b_cut = signed(solution.placements[stop].pos), signed(solution.placements[other].pos)
    a_first, a_last, a_step = _direction(data, solution, rng, a)
    pending = solution.totals[0].top
    if a == b:
        if (b_cut - a_cut) * a_step < 0:
            a_cut, b_cut = b_cut, a_cut
        copy(solution, a_first, a_cut, a_step)
        copy(solution, b_cut, a_cut + a_step, -a_step)
        copy(solution, b_cut + a_step, a_last, a_step)
    else:
        b_first, b_last, b_step = _direction(data, solution, rng, b)
        copy(solution, a_first, a_cut, a_step)
        copy(solution, b_cut, b_last, b_step)
        update_route(data, solution, a, pending)
        pending = solution.totals[0].top
        copy(solution, b_first, b_cut - b_step, b_step)
        copy(solution, a_cut + a_step, a_last, a_step)
    update_route(data, solution, b, pending)
    compact(solution)


@inline
def _direction(data: ProblemData, solution: Solution, rng: Rng, route: int) -> tuple[int, int, int]:
    """Give the positions of the route's depots and the step, in a random direction if allowed."""
    first, last = ends(solution, route)
    return (first, last, 1) if not data.reversible or randint(rng, 2) else (last, first, -1)


@inline
def _best_pair(
    data: ProblemData, solution: Solution, rng: Rng, stop: int, other: int
) -> tuple[int, int]:
    """Give the stop and a neighbour, in the order in which their swap of tails is the cheapest.

    Several neighbours are tried, since few swaps come near to keeping the windows.
    """
    best, best_delta, penalties = (stop, other), math.inf, solution.penalties
    full_penalty = discount_waiting(data, penalties)
    for near in data.neighbours[stop, : 2 * REACH]:
        here, there = (stop, near) if randint(rng, 2) else (near, stop)
        a, b = solution.placements[here].route, solution.placements[there].route
        i, j = signed(solution.placements[here].pos), signed(solution.placements[there].pos)
        if a != b:
            new_a, new_b = with_tails_swapped(data, solution, signed(a), i + 1, signed(b), j)
            delta = penalised_cost(data, penalties, new_a) - solution.routes[a].penalised_cost
            delta += penalised_cost(data, penalties, new_b) - solution.routes[b].penalised_cost
            if delta < best_delta:
                best, best_delta = (here, there), delta
    penalties[WAITING] = full_penalty
    return best
