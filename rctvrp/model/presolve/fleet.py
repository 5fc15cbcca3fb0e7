"""Proofs that a fleet is too small."""

import math
from collections.abc import Iterator

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.problem import TOLERANCE, Problem, exceeds
from rctvrp.model.shortest_paths import least_risks
from rctvrp.model.units import tell
from rctvrp.model.words import count


def why_too_small(problem: Problem) -> Iterator[str]:
    yield from _too_few_routes(problem)
    yield from _too_few_hours(problem)


def longest_day(problem: Problem) -> float:
    """Give the longest day that the shift limit and the depots' hours allow."""
    longest = problem.max_day or math.inf
    if problem.windows is None:
        return longest
    return min(longest, float(np.ptp(problem.windows[list(problem.depot_rows)])))


def _too_few_hours(problem: Problem) -> Iterator[str]:
    """Each stop takes its service, and the quickest arc that leads to it."""
    longest, fleet = longest_day(problem), problem.max_vehicles
    if fleet is not None and longest < math.inf and problem.stop_rows:
        arcs = (np.delete(problem.arc_times[:, stop], stop).min() for stop in problem.stop_rows)
        if exceeds(work := problem.service.sum() + sum(arcs), fleet * longest):
            day, needed = (tell(problem, "minutes", each) for each in (longest, work))
            yield (
                f"{count(fleet, 'vehicle')} with a day of {day} cannot do the"
                f" {needed} of service and driving that the stops take at the least"
            )


def _too_few_routes(problem: Problem) -> Iterator[str]:
    """Each route is a bin, for its stops' cash and for the least risk that they bring."""
    fleet, capacity, threshold = problem.max_routes, problem.capacity, problem.risk_threshold
    if fleet is None or fleet >= len(problem.stop_rows):
        return
    routes = count(fleet, "route")
    if capacity:
        amounts = max(problem.cash, problem.deliveries, key=lambda each: _bins(each, capacity))
        if (needed := _bins(amounts, capacity)) > fleet:
            fits = not exceeds(amounts.sum(), fleet * capacity)
            yield (
                f"{routes} with a capacity of {tell(problem, 'cash', capacity)} cannot carry the"
                f" total of {tell(problem, 'cash', amounts.sum())}"
                f"{', as each stop is served whole' if fits else ''}:"
                f" it takes at least {needed} vehicles"
            )
    if threshold:
        risks = least_risks(problem)
        if (needed := _bins(risks, threshold)) > fleet:
            yield (
                f"{routes} under a risk threshold of {tell(problem, 'risk', threshold)} cannot bear"
                f" the risk of {tell(problem, 'risk', risks.sum())} that the cash runs even on its"
                f" shortest ways: it takes at least {needed} vehicles"
            )


def _bins(sizes: Floats, limit: float) -> int:
    """A bound on the bins that the sizes need. Each must fit in one.

    Sizes are rounded by Fekete and Schepers's dual feasible functions, under which what fitted
    still fits: to whole numbers of k-ths of a bin, rounded so that k + 1 of them overfill it.
    """
    shares = sizes / (limit * (1 + 2 * TOLERANCE))
    rounded = (np.ceil(shares * (k + 1) - 1).clip(0).sum() / k for k in range(1, 11))
    return int(np.ceil(max(shares.sum(), *rounded)))
