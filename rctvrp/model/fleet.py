"""Proofs that a fleet is too small."""

import math
from collections.abc import Iterator

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.paths import least_risks
from rctvrp.model.problem import SLACK, Problem, exceeds
from rctvrp.model.words import count


def why_too_small(problem: Problem) -> Iterator[str]:
    yield from _too_few_routes(problem)
    yield from _too_few_hours(problem)


def _too_few_hours(problem: Problem) -> Iterator[str]:
    """Each stop takes its service, and the quickest arc that leads to it."""
    longest, fleet = problem.max_day or math.inf, problem.max_vehicles
    if problem.windows is not None:
        longest = min(longest, np.ptp(problem.windows[list(problem.depot_rows)]))
    if fleet is not None and longest < math.inf and problem.stop_rows:
        arcs = (np.delete(problem.arc_times[:, stop], stop).min() for stop in problem.stop_rows)
        if exceeds(work := problem.service.sum() + sum(arcs), fleet * longest):
            yield (
                f"{count(fleet, 'vehicle')} with a day of {longest:.12g} cannot do the"
                f" {work:.6g} of service and driving that the stops take at the least"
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
                f"{routes} with a capacity of {capacity:.12g} cannot carry the total of"
                f" {amounts.sum():.12g}{', as each stop is served whole' * fits}:"
                f" it takes at least {needed} vehicles"
            )
    if threshold:
        risks = least_risks(problem)
        if (needed := _bins(risks, threshold)) > fleet:
            yield (
                f"{routes} under a risk threshold of {threshold:.12g} cannot bear the risk of"
                f" {risks.sum():.12g} that the cash runs even on its shortest ways:"
                f" it takes at least {needed} vehicles"
            )


def _bins(sizes: Floats, limit: float) -> int:
    """A bound on the bins that the sizes need. Each must fit in one.

    Sizes are rounded by Fekete and Schepers's dual feasible functions, under which what fitted
    still fits: to whole numbers of k-ths of a bin, rounded so that k + 1 of them overfill it.
    """
    shares = sizes / (limit * (1 + 2 * SLACK))
    rounded = (np.ceil(shares * (k + 1) - 1).clip(0).sum() / k for k in range(1, 11))
    return int(np.ceil(max(shares.sum(), *rounded)))
