"""The four constructions of Talarico, Sörensen and Springael (2015).

Each gives routes to the stops that have none.
"""

import math
from collections.abc import Iterator

import numpy as np

from rctvrp.algorithms.local_search import LocalSearch
from rctvrp.kernels import lin_kernighan
from rctvrp.kernels.nearest import nearest_tour
from rctvrp.kernels.savings import merge_by_savings
from rctvrp.kernels.shortlist import new_shortlist
from rctvrp.kernels.split import split

CHAINS = 200  # of Lin and Kernighan's, between looks at the clock


def clarke_wright(search: LocalSearch) -> Iterator[None]:
    """CWg"""
    listed, stops = np.zeros(search.settings.alpha, np.uint32), search.unrouted()
    merge_by_savings(search.data, search.routes, search.random, search.savings, listed, stops)
    yield


def nearest_neighbour(search: LocalSearch) -> Iterator[None]:
    """NNg"""
    stops, shortlist = search.unrouted(), new_shortlist(search.settings.alpha)
    while len(stops):
        stops = search.add_nearest_route(shortlist, stops, 0, search.data.depot)
    yield


def nearest_neighbour_tour(search: LocalSearch) -> Iterator[None]:
    """TNNg: the shortest of several randomised tours, split."""
    data, shortlist = search.data, new_shortlist(search.settings.alpha)
    tour = np.insert(search.unrouted(), 0, data.depot)
    best, shortest = tour, math.inf
    for _ in range(search.settings.tours):
        if (length := nearest_tour(data, search.random, shortlist, tour)) < shortest:
            best, shortest = tour.copy(), length
        yield
    split(data, search.routes, best)


def lin_kernighan_tour(search: LocalSearch) -> Iterator[None]:
    """TLK: a nearly optimal tour of all stops, split. It takes half of a timed run at most."""
    data, order = search.data, np.insert(search.data.stops, 0, search.data.depot)
    nearest_tour(data, search.random, new_shortlist(1), order)
    tour = lin_kernighan.new_tour(order)
    for trial in range(1 + search.settings.kicks):
        if trial:
            lin_kernighan.kick(data, tour, search.random)
        while not lin_kernighan.optimise(data, tour, CHAINS):
            yield
        if search.budget.progress > 0.5:
            break
        yield
    split(data, search.routes, tour.best)
