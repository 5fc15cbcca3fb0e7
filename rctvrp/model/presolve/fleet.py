"""Proofs that a problem allows too few routes or vehicles."""

import math
from collections.abc import Iterator

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.problem import TOLERANCE, Problem, exceeds
from rctvrp.model.shortest_paths import least_risks
from rctvrp.model.units import tell
from rctvrp.model.words import count


def why_too_small(problem: Problem) -> Iterator[str]:
    """Give each reason why the routes or vehicles that are allowed cannot be enough."""
    yield from _too_few_routes(problem)
    yield from _too_few_hours(problem)


def longest_day(problem: Problem) -> float:
    """Give the longest day that the shift limit and the depots' hours allow."""
    longest = problem.max_day or math.inf
    if problem.windows is None:
        return longest
    return min(longest, float(np.ptp(problem.windows[list(problem.depot_rows)])))


def _too_few_hours(problem: Problem) -> Iterator[str]:
    """Compare the vehicles' time with the stops' service and the quickest arc to each."""
    longest, fleet = longest_day(problem), problem.max_vehicles
    if fleet is not None and longest < math.inf and problem.stop_rows:
        arcs = (np.delete(problem.arcs.time[:, stop], stop).min() for stop in problem.stop_rows)
        if exceeds(work := problem.service.sum() + sum(arcs), fleet * longest):
            day, needed = (tell(problem, "minutes", each) for each in (longest, work))
            cause = f"the {needed} of service and driving that the stops take at the least"
            yield f"{count(fleet, 'vehicle')} with a day of {day} cannot do {cause}"


def _too_few_routes(problem: Problem) -> Iterator[str]:
    """Bound the routes by bin packing, of the stops' cash and of the least risk of each."""
    max_routes, capacity, threshold = problem.max_routes, problem.capacity, problem.risk_threshold
    if max_routes is None or max_routes >= len(problem.stop_rows):
        return
    routes = count(max_routes, "route")
    if capacity:
        amounts = max(problem.cash, problem.deliveries, key=lambda each: _bins(each, capacity))
        if (needed := _bins(amounts, capacity)) > max_routes:
            limit, total = tell(problem, "cash", capacity), tell(problem, "cash", amounts.sum())
            cause = f"{routes} with a capacity of {limit} cannot carry the total of {total}"
            if not exceeds(amounts.sum(), max_routes * capacity):
                cause += ", as each stop is served whole"
            yield f"{cause}: it takes at least {needed} vehicles"
    if threshold and (needed := _bins(risks := least_risks(problem), threshold)) > max_routes:
        limit, total = tell(problem, "risk", threshold), tell(problem, "risk", risks.sum())
        cause = f"{routes} under a risk threshold of {limit} cannot bear the risk of {total}"
        cause += " that the cash runs even on its shortest ways"
        yield f"{cause}: it takes at least {needed} vehicles"


def _bins(sizes: Floats, limit: float) -> int:
    """Give a lower bound on the bins that the sizes need. Each size must fit in one bin.

    Sizes are rounded by Fekete and Schepers's dual feasible functions, under which what fitted
    still fits: to whole numbers of k-ths of a bin, rounded so that k + 1 of them overfill it.
    """
    shares = sizes / (limit * (1 + 2 * TOLERANCE))
    rounded = (np.ceil(shares * (k + 1) - 1).clip(0).sum() / k for k in range(1, 11))
    return int(np.ceil(max(shares.sum(), *rounded)))
