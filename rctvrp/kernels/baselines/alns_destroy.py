"""The seven removals of Ribeiro and Laporte's (2012) adaptive search."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.core.costs import price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.edits import replace_string
from rctvrp.kernels.core.segments import join
from rctvrp.kernels.core.solution import UNROUTED, Routes, ends, head, make_room, tail
from rctvrp.kernels.support.jit import inline, kernel, routine, signed
from rctvrp.kernels.support.rng import Random, below, uniform
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats

REMOVALS = (
    *("shaw-arrival", "shaw-distance", "request-graph"),
    *("random", "worst", "neighbour-graph", "cluster"),
)
SHAW_ARRIVAL, SHAW_DISTANCE, REQUEST_GRAPH, RANDOM, WORST, NEIGHBOUR_GRAPH, CLUSTER = range(7)


class Memory(NamedTuple):
    """What removals know of earlier plans, and room to work in."""

    neighbour_graph: Floats  # by arc: the least value of a plan that had it
    request_graph: NDArray[np.int16]  # by pair: how many of the best plans have it in one route
    arrivals: Floats  # by stop, when it was last in a whole plan
    listed: Indices  # stops to choose from
    keys: Floats  # by place in that list
    parents: Indices  # likewise, in a spanning tree


def new_memory(data: Data) -> Memory:
    size = len(data.places)
    graphs = np.full((size, size), math.inf), np.zeros((size, size), np.int16)
    listed = np.zeros(size, np.uint32)
    return Memory(*graphs, np.zeros(size), listed, np.zeros(size), listed.copy())


@kernel
def remember_arcs(routes: Routes, memory: Memory, value: float) -> None:
    for row in routes.table[: routes.totals[0].count]:
        for slot in range(row.first, row.last):
            arc = routes.places[slot], routes.places[slot + 1]
            memory.neighbour_graph[arc] = min(memory.neighbour_graph[arc], value)


@kernel
def remove(
    data: Data,
    routes: Routes,
    memory: Memory,
    random: Random,
    bank: Indices,
    removal: int,
    goal: int,
    power: float,
) -> int:
    """Fill the bank with the unrouted stops, then with removed ones up to `goal`. Gives its size.

    The higher the power, the likelier it is that the stop which ranks first is the one removed.
    """
    count = 0
    for stop in data.stops:
        bank[count] = stop
        count += routes.positions[stop].route == UNROUTED
    if removal == SHAW_ARRIVAL:
        _note_arrivals(data, routes, memory)
    route = -1
    while count < goal:
        related = signed(bank[below(random, count)]) if count else -1
        if removal == CLUSTER:
            route = _nearest_route(data, routes, random, related, route)
            size = _list_cluster(data, routes, memory, random, route)
        else:
            rule = RANDOM if related < 0 and removal <= REQUEST_GRAPH else removal
            memory.listed[0], size = _draw(data, routes, memory, random, rule, related, power), 1
        for stop in memory.listed[:size]:
            position = routes.positions[stop]
            slot, holder, position.route = signed(position.slot), signed(position.route), UNROUTED
            replace_string(data, routes, holder, slot, signed(1), slot, signed(0))
            make_room(routes)
            bank[count] = stop
            count += 1
    return count


@inline
def _note_arrivals(data: Data, routes: Routes, memory: Memory) -> None:
    for row in routes.table[: routes.totals[0].count]:
        clock = 0.0
        for slot in range(row.first + 1, row.last):
            here, there = routes.places[slot - 1], routes.places[slot]
            clock += data.places[here].service + data.travel[here, there]
            memory.arrivals[there] = clock


@inline
def _draw(
    data: Data,
    routes: Routes,
    memory: Memory,
    random: Random,
    rule: int,
    related: int,
    power: float,
) -> int:
    """The routed stop of rank ⌊y^power × their number⌋, for a random y."""
    size = 0
    for stop in data.stops:
        if routes.positions[stop].route != UNROUTED:
            memory.listed[size] = stop
            memory.keys[size] = _key(data, routes, memory, random, rule, related, stop)
            size += 1
    if rule == RANDOM:
        return memory.listed[below(random, size)]
    return select(memory.listed, memory.keys, size, int(uniform(random) ** power * size))


@inline
def _key(
    data: Data, routes: Routes, memory: Memory, random: Random, rule: int, related: int, stop: int
) -> float:
    """The lowest ranks first."""
    slot, route = signed(routes.positions[stop].slot), signed(routes.positions[stop].route)
    if rule == SHAW_ARRIVAL:
        return abs(memory.arrivals[stop] - memory.arrivals[related])
    if rule == SHAW_DISTANCE:
        return data.distance[related, stop]
    if rule == REQUEST_GRAPH:  # whose many ties are broken at random
        return uniform(random) - memory.request_graph[related, stop]
    if rule == WORST:
        without = join(
            data, head(data, routes, route, slot - 1), tail(data, routes, route, slot + 1)
        )
        return price(data, routes.prices, without) - routes.table[route].price
    if rule == NEIGHBOUR_GRAPH:
        before, after = routes.places[slot - 1], routes.places[slot + 1]
        return -memory.neighbour_graph[before, stop] - memory.neighbour_graph[stop, after]
    return 0.0


@routine
def select(items: Indices, keys: Floats, size: int, rank: int) -> int:
    """The item that sorting would put at this rank (Hoare's Find)."""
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
def _nearest_route(data: Data, routes: Routes, random: Random, related: int, last: int) -> int:
    """Of the stop nearest the related one, but not the last route again; without one, any route."""
    if related < 0:
        return below(random, routes.totals[0].count)
    nearest, least = last, math.inf
    for stop in data.stops:
        route = signed(routes.positions[stop].route)
        if route != UNROUTED and route != last and data.distance[related, stop] < least:
            nearest, least = route, data.distance[related, stop]
    return nearest


@inline
def _list_cluster(data: Data, routes: Routes, memory: Memory, random: Random, route: int) -> int:
    """One side of the longest edge of the route's spanning tree, where Kruskal's would stop."""
    first, last = ends(routes, route)
    size, listed, gaps, parents = last - first - 1, memory.listed, memory.keys, memory.parents
    for i in range(size):
        listed[i], gaps[i], parents[i] = routes.places[first + 1 + i], math.inf, 0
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
    sides, count, wanted = gaps, 0, below(random, 2) if cut else 1
    for i in range(size):
        sides[i] = 1.0 if i == cut else sides[parents[i]] if i else 0.0
        listed[count] = listed[i]
        count += sides[i] == wanted
    return count
