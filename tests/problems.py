"""Problems for tests, and a brute force that shares nothing with the package."""

import math
import warnings
from functools import cache, partial
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import pandas as pd

from rctvrp import Problem, write
from rctvrp.generate import scattered

DEMO = Path(__file__).parents[1] / "instances" / "demo-200.txt"
TWISTS = (
    *("roads", "exposure", "forbidden", "deliveries", "capacity", "duration", "fleet"),
    *("windows", "waiting", "arrivals"),
)
SOLOMON = """tiny

VEHICLE
NUMBER   CAPACITY
  2   50

CUSTOMER
CUST NO.   XCOORD.   YCOORD.   DEMAND   READY TIME   DUE DATE   SERVICE TIME

  0   0   0   0   0   99   0
  1   5   0   10   0   7   1
  2   9   0   20   15   40   2
"""


def vault(threshold):
    """V-A-B-V has length 9 and risk 110. Alone, A has risk 90 and B 60, and both length 24."""
    return Problem(
        ids="VAB",
        cash=[0, 10, 20],
        distances=[[0, 4, 8], [9, 0, 2], [3, 7, 0]],
        risk_threshold=threshold,
    )


def detour(threshold=50):
    """A's direct way home is too risky, and the way through B is not."""
    distances = [[0, 1, 1], [100, 0, 1], [1, 1, 0]]
    return Problem(ids="VAB", cash=[0, 10, 1], distances=distances, risk_threshold=threshold)


def in_plane(points, cash, **limits):
    points = np.array(points, float)
    distances = np.linalg.norm(points[:, None] - points[None], axis=-1)
    return Problem(distances=distances, coordinates=points, cash=cash, **limits)


def random_problem(seed, stops, twists=()):
    """The depot is any row. With twists, the problem may have no plan."""
    random, size = np.random.default_rng(seed), stops + 1
    depot = int(random.integers(size))

    def amounts(high):
        return np.where(np.arange(size) == depot, 0, random.integers(0, high, size))

    def roads():
        return random.uniform(1, 100, (size, size)) * (1 - np.eye(size))

    problem = in_plane(random.uniform(0, 100, (size, 2)), amounts(20), depots=[depot])
    options = {
        "roads": {"distances": roads()},
        "exposure": {"exposure": roads()},
        "forbidden": {"forbidden": random.random((size, size)) < 0.2},
        "deliveries": {"deliveries": amounts(20)},
        "capacity": {"capacity": random.uniform(19, 50)},
        "duration": {"max_route_duration": 330, "service": amounts(20), "travel_times": roads()},
        "fleet": {"max_routes": max(1, stops // 2)},
    }
    opens, widths = random.uniform(0, 200, size), random.uniform(20, 200, size)
    windows = np.column_stack([opens, np.maximum(opens + widths, 150)])
    windows[depot] = 5, 400
    options["windows"] = {"windows": windows, "service": amounts(20)}
    options["waiting"] = options["windows"] | {"waiting": "arrivals" not in twists}
    options["arrivals"] = options["fleet"] | {"objective": "arrival-times"}
    for twist in sorted(twists, key=TWISTS.index):
        problem = problem.replace(**options[twist])
    exposures = problem.arc_exposures
    alone = problem.cash * exposures[:, depot] + problem.deliveries * exposures[depot]
    return problem.replace(risk_threshold=alone.max() * random.uniform(0.9 if twists else 1, 3))


def log_uniform_problem(seed, stops):
    """Its cash spans up to seven orders of magnitude and its distances five, in any units."""
    random, size = np.random.default_rng(seed), stops + 1

    def figures(orders, shape):
        return 10 ** (random.uniform(-6, 6) + random.uniform(0, random.choice(orders), shape))

    cash = figures([1, 4, 7], size) * (np.arange(size) > 0)
    distances = figures([1, 3, 5], (size, size)) * (1 - np.eye(size))
    distances = np.minimum(distances, distances.T) if random.random() < 0.5 else distances
    return Problem(
        distances=distances,
        cash=cash,
        risk_threshold=(cash * distances[:, 0]).max() * 10 ** random.uniform(-0.3, 1),
        capacity=cash.max() * random.uniform(1, 2) if random.random() < 0.4 else None,
        max_routes=2 if random.random() < 0.2 else None,
    )


def departure_example(opens=11, waiting=False):
    """Figure 1 of the time-window paper: A is 5 away, closes at 7 and takes 1. B is 4 further."""
    return Problem(
        ids="VAB",
        cash=[0, 1, 1],
        distances=[[0, 5, 9], [5, 0, 4], [9, 4, 0]],
        service=[0, 1, 0],
        windows=[[0, 99], [0, 7], [opens, 99]],
        waiting=waiting,
    )


def keeps_windows(problem, path):
    """Drive it from each departure that would reach some place just as it opens."""
    steps = [problem.service[a] + problem.arc_times[a, b] for a, b in pairwise(path)]
    opens, closes = problem.windows[list(path)].T
    for departure in opens - np.cumsum([0, *steps]):
        starts = [departure]
        for step, earliest in zip(steps, opens[1:], strict=True):
            starts.append(max(starts[-1] + step, earliest if problem.waiting else 0))
        if ((opens - 1e-9 <= starts) & (starts <= closes + 1e-9)).all():
            return True
    return False


def route_cost(problem, stops):
    """Infinite if the route breaks a limit."""
    depot = problem.depot_rows[0]
    board = peak = sum(problem.deliveries[stop] for stop in stops)
    length = risk = duration = arrivals = 0
    for here, there in pairwise((depot, *stops, depot)):
        if problem.forbidden is not None and problem.forbidden[here, there]:
            return math.inf
        length += problem.distances[here, there]
        risk += board * problem.arc_exposures[here, there]
        arrivals += (duration + problem.arc_times[here, there]) * (there != depot)
        duration += problem.arc_times[here, there] + problem.service[there]
        board += problem.cash[there] - problem.deliveries[there]
        peak = max(peak, board)
    limits = problem.risk_threshold, problem.capacity, problem.max_route_duration
    for value, limit in zip((risk, peak, duration), limits, strict=True):
        if limit is not None and value > limit * (1 + 1e-9):
            return math.inf
    if problem.windows is not None and not keeps_windows(problem, (depot, *stops, depot)):
        return math.inf
    return length if problem.objective == "distance" else arrivals


def brute_force(problem):
    """The least cost of a plan, or infinity."""
    cost = cache(partial(route_cost, problem))

    @cache
    def best(left, routes):
        if not left or not routes:
            return math.inf if left else 0
        return min(
            cost(route) + best(left - set(route), routes - 1)
            for size in range(1, len(left) + 1)
            for route in permutations(left, size)
            if min(left) in route
        )

    return best(frozenset(problem.stop_rows), problem.max_routes or len(problem.ids))


METHODS = Path(__file__).with_name("methods.py")
PAIRS = f"{METHODS}:Pairs"


def loose_file(folder, name="loose.txt", stops=12, seed=1):
    """An instance in which any two stops can share a route."""
    folder.mkdir(parents=True, exist_ok=True)
    with warnings.catch_warnings(action="ignore"):
        problem = scattered(stops, seed=seed).replace(risk_threshold=1e6)
    return write(problem, folder / name)[0]


def table(folder, name="runs"):
    return pd.read_parquet(folder / name)


def assert_whole(folder, count):
    """Each run is there once, with its visits and its trace, and nothing else is."""
    runs, visits, trace = (table(folder, name) for name in ("runs", "visits", "trace"))
    assert len(runs) == len(runs.drop_duplicates(["instance", "settings"])) == count
    assert set(runs.run_id) == set(visits.run_id) == set(trace.run_id)
    lengths = visits.groupby(["run_id", "route"]).distance.max().groupby("run_id").sum()
    assert np.allclose(lengths[runs.run_id], runs.cost)


def large_problem(stops=1300, seed=1, **changes):
    """It is large enough to be decomposed, and its routes have about ten stops."""
    random = np.random.default_rng(seed)
    points, cash = random.uniform(0, 100, (stops + 1, 2)), [0, *random.integers(1, 20, stops)]
    return Problem(**{"coordinates": points, "cash": cash, "risk_threshold": 6000} | changes)
