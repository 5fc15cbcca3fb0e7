"""Destruction and repair that follow a trail: a sparse matrix of pheromone on directed arcs."""

from typing import NamedTuple

from rctvrp.kernels.baselines.perturb import destroy_route
from rctvrp.kernels.core.costs import is_feasible
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import Segment, concat, concat3, single
from rctvrp.kernels.core.solution import (
    UNROUTED,
    Solution,
    add_route,
    commit,
    compact,
    put,
    update_route,
)
from rctvrp.kernels.support.jit import inline, kernel, signed
from rctvrp.kernels.support.rng import Rng, randint, uniform
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats

MAX_APPEAL = 16.0  # so that a very near stop cannot outweigh the trail
START_APPEAL, HOME_APPEAL = 1.0, 0.1  # of an arc from the depot, and of one to it


class Trail(NamedTuple):
    """Pheromone in compressed sparse rows. The arcs from a location lie side by side."""

    offsets: Indices  # by location, and one more: the index of its first arc
    ends: Indices  # by arc: the location that it leads to
    levels: Floats  # by arc


class Ant(NamedTuple):
    """How an ant chooses. An arc's weight is (`floor` + its pheromone) × its appeal."""

    floor: float
    q0: float  # the probability of taking the heaviest arc, and not one drawn by weight
    scales: Floats  # by location: the length of an arc from it whose appeal is 1
    pheromone: Floats  # by location: scratch space for one row of the trail, otherwise all 0


@kernel
def destroy_along(
    data: ProblemData, solution: Solution, rng: Rng, trail: Trail, count: int
) -> bool:
    """Remove up to `count` routes that the trail links, and say whether any was removed.

    The first is a route in which the trail differs from the solution. Each further one is linked
    to the removed stops by an arc of the trail. Arcs are drawn by their pheromone.
    """
    for removed in range(count):
        total, drawn = 0.0, -1
        for start in data.stops:
            for arc in range(trail.offsets[start], trail.offsets[start + 1]):
                stop = _linked_stop(data, solution, start, trail.ends[arc], removed == 0)
                if stop >= 0:
                    total += trail.levels[arc]
                    if uniform(rng) * total <= trail.levels[arc]:
                        drawn = stop
        if drawn < 0:
            return removed > 0
        destroy_route(data, solution, signed(solution.placements[drawn].route))
    return True


@inline
def _linked_stop(
    data: ProblemData, solution: Solution, start: int, end: int, is_first: bool
) -> int:
    """Give the stop whose route this arc of the trail would remove next, or -1 for none."""
    one, other = solution.placements[start], solution.placements[end]
    if is_first:
        before, after = solution.visits[one.pos - 1], solution.visits[one.pos + 1]
        return -1 if end in (before, after) else signed(start)
    if end == data.depot or (one.route == UNROUTED) == (other.route == UNROUTED):
        return -1
    return signed(end if one.route == UNROUTED else start)


@kernel
def repair_by_ant(
    data: ProblemData, solution: Solution, rng: Rng, trail: Trail, ant: Ant, stops: Indices
) -> None:
    """Let an ant build routes until all of `stops` are served. It reorders them as it goes.

    On a road matrix a stop may be infeasible alone, and it then gets a route all the same.
    """
    depot, done = single(data, data.depot, 0.0), 0
    while done < len(stops):
        route, pending = depot, solution.totals[0].top
        put(solution, data.depot)
        while done < len(stops):
            index = done + _choose(data, rng, trail, ant, route, stops[done:])
            if index < done:
                break
            stops[done], stops[index] = stops[index], stops[done]
            route = concat(data, route, single(data, stops[done]))
            put(solution, stops[done])
            done += 1
        put(solution, data.depot)
        update_route(data, solution, add_route(solution), pending)
        commit(solution)
        compact(solution)


@inline
def _choose(
    data: ProblemData, rng: Rng, trail: Trail, ant: Ant, route: Segment, stops: Indices
) -> int:
    """Give the index of the route's next stop, or -1 for the way home."""
    here, depot = route.last, single(data, data.depot, 0.0)
    is_new, is_greedy = here == data.depot, uniform(rng) < ant.q0
    for arc in range(trail.offsets[here], trail.offsets[here + 1]):
        ant.pheromone[trail.ends[arc]] = trail.levels[arc]
    choice = randint(rng, len(stops)) if is_new else -1
    total = heaviest = 0.0 if is_new else (ant.floor + ant.pheromone[data.depot]) * HOME_APPEAL
    for index, stop in enumerate(stops):
        appeal = START_APPEAL if is_new else _appeal(ant.scales[here], data.distance[here, stop])
        weight = (ant.floor + ant.pheromone[stop]) * appeal
        if is_greedy and weight <= heaviest:
            continue
        if is_feasible(data, concat3(data, route, single(data, stop), depot)):
            total, heaviest = total + weight, weight
            if is_greedy or uniform(rng) * total < weight:
                choice = index
    for arc in range(trail.offsets[here], trail.offsets[here + 1]):
        ant.pheromone[trail.ends[arc]] = 0.0
    return choice


@inline
def _appeal(scale: float, length: float) -> float:
    """Give an arc's heuristic value η, which falls with the square of its length."""
    return (scale / length) ** 2 if scale**2 < MAX_APPEAL * length**2 else MAX_APPEAL
