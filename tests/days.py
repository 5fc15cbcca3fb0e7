"""Small carriers' days with whole-number times, and a brute force that tries every minute."""

import math
from functools import cache
from itertools import combinations, pairwise, permutations

import numpy as np

from rctvrp import Days, Problem
from tests.fronts import figures_of_route

HORIZON = 90

SHEET = """id,type,name,lat,lon,cash,deliver,opens,closes,service
007,stop,Café Nord,50.86,4.36,1250.5,0,08:30,12:00,5
V,depot,Vault,50.85,4.35,0,0,06:00,20:00,0
012,stop,=1+1,50.84,4.33,0,20000,09:00,17:00,10
3,stop,<b>Bank,50.83,4.38,1200000,0,13:00,14:30,7.5
"""


def mixed_day(seed, stops, vehicles=None):
    """Asymmetric, non-metric matrices, and a random mix of every other constraint."""
    random = np.random.default_rng(seed)
    size = stops + (depots := int(random.integers(1, 3)))
    homes = random.permutation(size)[:depots]
    is_stop = ~np.isin(np.arange(size), homes)

    def maybe(value):
        return value if random.random() < 0.7 else None

    opens = random.integers(0, 50, size) * is_stop
    closes = np.where(is_stop, opens + random.integers(5, 40, size), HORIZON)
    return Problem(
        depots=homes,
        distances=random.integers(1, 100, (size, size)),
        travel_times=random.integers(1, 12, (size, size)),
        exposure=maybe(random.integers(1, 100, (size, size))),
        forbidden=maybe(random.random((size, size)) < 0.1),
        cash=random.integers(0, 20, size) * is_stop,
        deliveries=maybe(random.integers(0, 20, size) * is_stop),
        service=random.integers(0, 5, size) * is_stop,
        windows=maybe(np.column_stack([opens, closes])),
        waiting=random.random() < 0.5,
        capacity=maybe(random.integers(20, 50)),
        risk_threshold=maybe(random.integers(2000, 6000)),
        days=Days(maybe(random.integers(25, 70)), random.integers(0, 6), vehicles),
    )


def back_at(problem, path, time):
    """None if a window is missed."""
    windows = (
        np.tile([0, math.inf], (len(problem.ids), 1))
        if problem.windows is None
        else problem.windows
    )
    if not windows[path[0], 0] <= time <= windows[path[0], 1]:
        return None
    for here, there in pairwise(path):
        time += problem.service[here] + problem.arc_times[here, there]
        if problem.waiting:
            time = max(time, windows[there, 0])
        if not windows[there, 0] <= time <= windows[there, 1]:
            return None
    return int(time)


def days_of(problem):
    """A function that gives the shortest day of some paths in their order, or infinity."""
    turnaround = int(problem.days.turnaround)

    @cache
    def returns(path):
        return [back_at(problem, path, time) for time in range(4 * HORIZON)]

    @cache
    def ends(paths):
        """By the first departure."""
        if len(paths) == 1:
            return returns(paths[0])[:HORIZON]
        later = returns(paths[-1])
        return [
            None
            if end is None
            else next((t for t in later[end + turnaround :] if t is not None), None)
            for end in ends(paths[:-1])
        ]

    def shortest(paths):
        spans = (end - start for start, end in enumerate(ends(paths)) if end is not None)
        return min(spans, default=math.inf)

    return shortest


def least_cost(problem):
    shortest, longest = days_of(problem), problem.max_day or 10**6
    best = {}

    def extend(paths, cost, depot):
        served = frozenset(stop for path in paths for stop in path[1:-1])
        best[served] = min(cost, best.get(served, math.inf))
        left = [stop for stop in problem.stop_rows if stop not in served]
        for size in range(1, len(left) + 1) if problem.max_vehicles or not paths else ():
            for stops in permutations(left, size):
                figures = figures_of_route(problem, path := (depot, *stops, depot))
                if figures and shortest((*paths, path)) <= longest:
                    extend((*paths, path), cost + figures[0], depot)

    for depot in problem.depot_rows:
        extend((), 0, depot)

    @cache
    def rest(left, vehicles):
        if not left or not vehicles:
            return math.inf if left else 0
        days = (frozenset(each) for n in range(len(left)) for each in combinations(left, n + 1))
        return min(best.get(day, math.inf) + rest(left - day, vehicles - 1) for day in days)

    return rest(frozenset(problem.stop_rows), problem.max_vehicles or len(problem.ids))


def fewest_vehicles(problem, paths):
    shortest, longest = days_of(problem), problem.max_day or 10**6

    @cache
    def fewest(left):
        days = (day for n in range(len(left)) for day in permutations(left, n + 1))
        fitting = (d for d in days if len({p[0] for p in d}) == 1 and shortest(d) <= longest)
        return min((1 + fewest(left - set(day)) for day in fitting), default=0)

    return fewest(frozenset(paths))
