"""The seven removal heuristics of Ribeiro and Laporte's (2012) adaptive search (ALNS)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.core.costs import penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.edits import replace_string
from rctvrp.kernels.core.segments import concat
from rctvrp.kernels.core.solution import UNROUTED, Solution, compact, ends, prefix, suffix
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed
from rctvrp.kernels.support.rng import Rng, randint, uniform
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats

BY_RELATEDNESS = "shaw-arrival", "shaw-distance", "request-graph"  # to a stop that was removed
REMOVALS = *BY_RELATEDNESS, "random", "worst", "neighbour-graph", "cluster"
SHAW_ARRIVAL, SHAW_DISTANCE, REQUEST_GRAPH, RANDOM, WORST, NEIGHBOUR_GRAPH, CLUSTER = range(7)


class Memory(NamedTuple):
    """What the removal heuristics know of earlier solutions, and their working arrays."""

    neighbour_graph: Floats  # by arc: the lowest value of a solution that had it
    request_graph: NDArray[np.int16]  # by pair: how many of the best plans have it in one route
    arrivals: Floats  # by stop: its arrival time when it was last routed
    listed: Indices  # stops to choose from
    keys: Floats  # by index in `listed`: the stop's rank key
    parents: Indices  # by index in `listed`: the stop's parent in a spanning tree


def new_memory(data: ProblemData) -> Memory:
    size = len(data.locations)
    graphs = np.full((size, size), math.inf), np.zeros((size, size), np.int16)
    listed = np.zeros(size, np.uint32)
    return Memory(*graphs, np.zeros(size), listed, np.zeros(size), listed.copy())


@kernel
def remember_arcs(solution: Solution, memory: Memory, value: float) -> None:
    """Enter a solution with this objective value in the neighbour graph."""
    for row in solution.routes[: solution.totals[0].count]:
        for pos in range(row.first, row.last):
            arc = solution.visits[pos], solution.visits[pos + 1]
            memory.neighbour_graph[arc] = min(memory.neighbour_graph[arc], value)


@kernel
def remove(
    data: ProblemData,
    solution: Solution,
    memory: Memory,
    rng: Rng,
    bank: Indices,
    removal: int,
    goal: int,
    power: float,
) -> int:
    """Remove stops until the request bank has at least `goal`, and give how many it has.

    The stops that were already unrouted come first in the bank. The higher `power` is, the likelier
    it is that the stop which ranks first is the one removed.
    """
    count = 0
    for stop in data.stops:
        bank[count] = stop
        count += solution.placements[stop].route == UNROUTED
    if removal == SHAW_ARRIVAL:
        _store_arrivals(data, solution, memory)
    route = -1
    while count < goal:
        related = signed(bank[randint(rng, count)]) if count else -1
        if removal == CLUSTER:
            route = _nearest_route(data, solution, rng, related, route)
            size = _cluster(data, solution, memory, rng, route)
        else:
            rule = RANDOM if related < 0 and removal <= REQUEST_GRAPH else removal
            routed = _list_routed(data, solution, memory, rng, rule, related)
            memory.listed[0], size = _draw(memory, rng, rule, routed, power), 1
        for stop in memory.listed[:size]:
            placement = solution.placements[stop]
            pos, source, placement.route = signed(placement.pos), signed(placement.route), UNROUTED
            replace_string(data, solution, source, pos, signed(1), pos, signed(0))
            compact(solution)
            bank[count] = stop
            count += 1
    return count


@inline
def _store_arrivals(data: ProblemData, solution: Solution, memory: Memory) -> None:
    for row in solution.routes[: solution.totals[0].count]:
        time = 0.0
        for pos in range(row.first + 1, row.last):
            here, there = solution.visits[pos - 1], solution.visits[pos]
            time += data.locations[here].service + data.travel[here, there]
            memory.arrivals[there] = time


@inline
def _list_routed(
    data: ProblemData, solution: Solution, memory: Memory, rng: Rng, rule: int, related: int
) -> int:
    """List the routed stops with their keys, and give their number. The lowest key ranks first."""
    size = 0
    for stop in data.stops:
        pos, route = signed(solution.placements[stop].pos), signed(solution.placements[stop].route)
        if route == UNROUTED:
            continue
        key = 0.0
        if rule == SHAW_ARRIVAL:
            key = abs(memory.arrivals[stop] - memory.arrivals[related])
        elif rule == SHAW_DISTANCE:
            key = data.distance[related, stop]
        elif rule == REQUEST_GRAPH:  # its many ties are broken at random
            key = uniform(rng) - memory.request_graph[related, stop]
        elif rule == WORST:
            front = prefix(data, solution, route, pos - 1)
            without = concat(data, front, suffix(data, solution, route, pos + 1))
            cost = penalised_cost(data, solution.penalties, without)
            key = cost - solution.routes[route].penalised_cost
        elif rule == NEIGHBOUR_GRAPH:
            before, after = solution.visits[pos - 1], solution.visits[pos + 1]
            key = -memory.neighbour_graph[before, stop] - memory.neighbour_graph[stop, after]
        memory.listed[size], memory.keys[size] = stop, key
        size += 1
    return size


@inline
def _draw(memory: Memory, rng: Rng, rule: int, size: int, power: float) -> int:
    """Draw the listed stop of rank ⌊y^power × size⌋, for a random y between 0 and 1."""
    if rule == RANDOM:
        return memory.listed[randint(rng, size)]
    return select(memory.listed, memory.keys, size, int(uniform(rng) ** power * size))


@noinline
def select(items: Indices, keys: Floats, size: int, rank: int) -> int:
    """Give the item that sorting by key would put at this rank (Hoare's Find)."""
    low, high = 0, size - 1
    while low < high:
        pivot, i, j = keys[rank], low, high
        while i <= j:
            while keys[i] < pivot:
                i += 1
            while pivot < keys[j]:
                j -= 1
            if i <= j:
                keys[i], keys[j], items[i], items[j] = keys[j], keys[i], items[j], items[i]
                i, j = i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high
    return items[rank]


@inline
def _nearest_route(data: ProblemData, solution: Solution, rng: Rng, related: int, last: int) -> int:
    """Give the route, other than `last`, with the stop that is nearest to the stop `related`.

    Give `last` if there is no other route, and a random route if there is no related stop.
    """
    if related < 0:
        return randint(rng, solution.totals[0].count)
    nearest, min_gap = last, math.inf
    for stop in data.stops:
        route = signed(solution.placements[stop].route)
        if route != UNROUTED and route != last and data.distance[related, stop] < min_gap:
            nearest, min_gap = route, data.distance[related, stop]
    return nearest


@inline
def _cluster(data: ProblemData, solution: Solution, memory: Memory, rng: Rng, route: int) -> int:
    """Split the route's stops into two clusters, list one of them, and give its size.

    The clusters are the two sides of the longest edge of a minimum spanning tree. That is where
    Kruskal's algorithm would stop.
    """
    first, last = ends(solution, route)
    size, listed, gaps, parents = last - first - 1, memory.listed, memory.keys, memory.parents
    for i in range(size):
        listed[i], gaps[i], parents[i] = solution.visits[first + 1 + i], math.inf, 0
    cut, gaps[0] = 0, -1.0
    for done in range(1, size):  # Prim's algorithm, which lists each stop after its parent
        nearest = done
        for i in range(done, size):
            gap = data.distance[listed[done - 1], listed[i]]
            if gap < gaps[i]:
                gaps[i], parents[i] = gap, done - 1
            nearest = i if gaps[i] < gaps[nearest] else nearest
        listed[done], listed[nearest] = listed[nearest], listed[done]
        gaps[done], gaps[nearest] = gaps[nearest], gaps[done]
        parents[done], parents[nearest] = parents[nearest], parents[done]
        cut = done if gaps[done] > gaps[cut] else cut
    sides, count, wanted = gaps, 0, randint(rng, 2) if cut else 1
    for i in range(size):
        sides[i] = 1.0 if i == cut else sides[parents[i]] if i else 0.0
        listed[count] = listed[i]
        count += sides[i] == wanted
    return count
