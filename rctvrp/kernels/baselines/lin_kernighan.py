"""Lin and Kernighan's (1973) variable-depth search, which finds a short giant tour.

A chain of exchanges starts by breaking the edge (t1, t2). Each step links the loose end t2 to a
near location t3, and breaks the edge (t4, t3) that lets the tour close again. Then t4 is the next
loose end. The chain goes on while it has broken more length than it has linked, and is then undone
back to the step at which closing the tour gained the most.
"""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.baselines.giant_tour import tour_arc
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed
from rctvrp.kernels.support.rng import Rng, randint
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Flags

DEPTH = 30  # steps of a chain, at most
BREADTH = (5, 3, 1)  # how many links are tried at the first steps, and at all later ones
CANDIDATES = 10  # the nearest neighbours, to which a link may lead
KICK_SPAN = 30  # locations in each of the two segments that a kick swaps, at most

STEP = record(t2=int, t3=int, t4=int, gain=float, merit=float, tries=int)
STATE = record(active=int, ahead=float)  # `ahead`: how much shorter the tour is than the best


class Tour(NamedTuple):
    order: Indices  # every location once
    positions: Indices  # by location: its index in `order`
    best: Indices
    active: Indices  # a stack of the locations from which a chain may improve the tour
    is_active: Flags
    chain: Records  # STEP
    state: Records  # STATE, one row


def new_tour(order: Indices) -> Tour:
    state = np.array([(len(order), 0.0)], STATE)
    positions, is_active = np.argsort(order).astype(np.uint32), np.ones(len(order), bool)
    chain = np.zeros(DEPTH + 1, STEP)
    return Tour(order.copy(), positions, order.copy(), order.copy(), is_active, chain, state)


@kernel
def optimise(data: ProblemData, tour: Tour, chains: int) -> bool:
    """Start chains from at most `chains` locations, and say whether the tour is a local optimum.

    If it is, the shorter of it and the best tour becomes both.
    """
    state = tour.state[0]
    for _ in range(chains):
        if state.active == 0:
            _keep_better(tour)
            return True
        state.active -= 1
        t1 = signed(tour.active[state.active])
        tour.is_active[t1] = False
        for step in (1, -1):
            state.ahead += _chain(data, tour, t1, _beside(tour, t1, step))
    return False


@kernel
def kick(data: ProblemData, tour: Tour, rng: Rng) -> None:
    """Swap two short adjacent segments. This is a double bridge, which no chain undoes."""
    size = len(tour.order)
    span = min(KICK_SPAN, (size - 2) // 2)
    if span < 2:
        return
    start = randint(rng, size)
    middle = start + 2 + randint(rng, span - 1)
    end = middle + 2 + randint(rng, span - 1)
    a, b = _at(tour, start), _at(tour, start + 1)
    c, d = _at(tour, middle), _at(tour, middle + 1)
    e, f = _at(tour, end), _at(tour, end + 1)
    tour.state[0].ahead += tour_arc(data, a, b) + tour_arc(data, c, d) + tour_arc(data, e, f)
    tour.state[0].ahead -= tour_arc(data, a, d) + tour_arc(data, e, b) + tour_arc(data, c, f)
    _exchange(tour, a, b, e, f)
    _exchange(tour, a, e, d, c)
    _exchange(tour, e, c, b, f)
    for location in (a, b, c, d, e, f):
        _activate(tour, location)


@noinline
def _chain(data: ProblemData, tour: Tour, t1: int, t2: int) -> float:
    """Run a chain from the edge (t1, t2), and give the length that the tour has lost.

    It backtracks to try other links only while it has found no improvement.
    """
    chain, depth = tour.chain, 0
    _begin_step(chain[0], t2, tour_arc(data, t1, t2))
    best_gain, best_depth = 1e-9 * chain[0].gain, 0
    while True:
        step = chain[depth]
        may_try = depth < DEPTH and step.tries < BREADTH[min(depth, len(BREADTH) - 1)]
        if may_try and _choose_link(data, tour, t1, depth):
            _exchange(tour, t1, step.t2, step.t4, step.t3)
            depth += 1
            _begin_step(chain[depth], step.t4, step.gain + step.merit)
            closed = chain[depth].gain - tour_arc(data, step.t4, t1)
            if closed > best_gain and closed > 1e-9 * chain[depth].gain:
                best_gain, best_depth = closed, depth
        elif depth == best_depth:
            break
        else:
            depth -= 1
            _exchange(tour, t1, chain[depth].t4, chain[depth].t2, chain[depth].t3)
            if best_depth > 0:
                chain[depth].tries = BREADTH[0]
    for step in chain[:depth]:
        for location in (t1, step.t2, step.t3, step.t4):
            _activate(tour, location)
    return best_gain if depth else 0.0


@inline
def _begin_step(step: np.record, t2: int, gain: float) -> None:
    step.t2, step.gain, step.merit, step.tries = t2, gain, math.inf, 0


@inline
def _choose_link(data: ProblemData, tour: Tour, t1: int, depth: int) -> bool:
    """Choose the untried link with the most merit, and say whether there is one.

    A link's merit is the length of the edge that it breaks, less its own length.
    """
    step = tour.chain[depth]
    t2, best = step.t2, -math.inf
    towards_t2 = -1 if _beside(tour, t1, 1) == t2 else 1
    for neighbour in data.neighbours[t2, :CANDIDATES]:
        t3 = signed(neighbour)
        t4, link = _beside(tour, t3, towards_t2), tour_arc(data, t2, t3)
        merit = tour_arc(data, t3, t4) - link
        if link >= step.gain or t3 == t1 or t4 == t2 or not best < merit < step.merit:
            continue
        if not _was_linked(tour, depth, t3, t4):
            best, step.t3, step.t4 = merit, t3, t4
    step.merit = best
    step.tries += 1
    return best > -math.inf


@inline
def _was_linked(tour: Tour, depth: int, a: int, b: int) -> bool:
    """Say whether the chain has added the edge (a, b), which it must then not break."""
    found = False
    for step in tour.chain[:depth]:
        found |= (step.t2 == a and step.t3 == b) or (step.t2 == b and step.t3 == a)
    return found


@noinline
def _exchange(tour: Tour, a: int, b: int, c: int, d: int) -> None:
    """Turn a-b … c-d into a-c … b-d, by reversing the shorter side of the tour."""
    size = len(tour.order)
    if _beside(tour, a, 1) != b:
        a, b, c, d = d, c, b, a
    if 2 * ((signed(tour.positions[c]) - signed(tour.positions[b])) % size) > size:
        b, c = d, a
    low, high = signed(tour.positions[b]), signed(tour.positions[c])
    for _ in range(((high - low) % size + 1) // 2):
        tour.order[low], tour.order[high] = tour.order[high], tour.order[low]
        tour.positions[tour.order[low]], tour.positions[tour.order[high]] = low, high
        low = low + 1 if low < size - 1 else 0
        high = high - 1 if high > 0 else size - 1


@inline
def _keep_better(tour: Tour) -> None:
    """Copy the shorter of the current tour and the best tour over the other."""
    is_better = tour.state[0].ahead >= 0
    source, target = (tour.order, tour.best) if is_better else (tour.best, tour.order)
    for position, location in enumerate(source):
        target[position], tour.positions[location] = location, position
    tour.state[0].ahead = 0.0


@inline
def _at(tour: Tour, position: int) -> int:
    size = len(tour.order)
    return signed(tour.order[position - size if position >= size else position])


@inline
def _beside(tour: Tour, location: int, step: int) -> int:
    """Give the location after this one if `step` is 1, and the one before it if `step` is -1."""
    return _at(tour, signed(tour.positions[location]) + step)


@inline
def _activate(tour: Tour, location: int) -> None:
    if not tour.is_active[location]:
        tour.is_active[location] = True
        tour.active[tour.state[0].active] = location
        tour.state[0].active += 1
