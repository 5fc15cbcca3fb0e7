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
    required = [row for row in problem.stop_rows if problem.is_required(row)]
    if required:
        yield from _too_few_routes(problem, required)
        yield from _too_few_hours(problem, required)


def most_vehicles(problem: Problem) -> int | None:
    counts = [problem.max_vehicles, problem.fleet and sum(each.count for each in problem.fleet)]
    return min((each for each in counts if each), default=None)


def _highest(problem: Problem, limit: str) -> float:
    """Give the highest limit of this name among the vehicles."""
    limits = (getattr(each, limit) for each in problem.vehicles.available)
    return max(math.inf if each is None else each for each in limits)


def longest_day(problem: Problem) -> float:
    """Give the longest day that any vehicle's limit and hours, and the depots' hours, allow."""
    longest = max(
        min(
            each.max_duration or math.inf, each.hours[1] - each.hours[0] if each.hours else math.inf
        )
        for each in problem.vehicles.available
    )
    if problem.windows is None:
        return longest
    return min(longest, float(np.ptp(problem.windows[list(problem.depot_rows)])))


def _too_few_hours(problem: Problem, stops: list[int]) -> Iterator[str]:
    """Compare the vehicles' time with the stops' service and the quickest arc to each."""
    longest, fleet = longest_day(problem), most_vehicles(problem)
    if fleet is not None and longest < math.inf:
        arcs = (np.delete(problem.arcs.time[:, stop], stop).min() for stop in stops)
        if exceeds(work := problem.service[stops].sum() + sum(arcs), fleet * longest):
            day, needed = (tell(problem, "minutes", each) for each in (longest, work))
            cause = f"the {needed} of service and driving that the stops take at the least"
            yield f"{count(fleet, 'vehicle')} with a day of {day} cannot do {cause}"


def _too_few_routes(problem: Problem, stops: list[int]) -> Iterator[str]:
    """Bound the routes by bin packing, of the stops' cash and of the least risk of each."""
    capacity, threshold = _highest(problem, "capacity"), _highest(problem, "risk_threshold")
    trips = (most_vehicles(problem) or math.inf) * _highest(problem, "max_trips")
    if (max_routes := min(problem.max_routes or math.inf, trips)) >= len(stops):
        return
    routes, noun = count(int(max_routes), "route"), "routes" if problem.days else "vehicles"
    if 0 < capacity < math.inf:
        amounts = max(
            problem.cash[stops], problem.deliveries[stops], key=lambda each: _bins(each, capacity)
        )
        if (needed := _bins(amounts, capacity)) > max_routes:
            limit, total = tell(problem, "cash", capacity), tell(problem, "cash", amounts.sum())
            cause = f"{routes} with a capacity of {limit} cannot carry the total of {total}"
            if not exceeds(amounts.sum(), max_routes * capacity):
                cause += ", as each stop is served whole"
            yield f"{cause}: it takes at least {needed} {noun}"
    if not 0 < threshold < math.inf:
        return
    if (needed := _bins(risks := least_risks(problem)[stops], threshold)) > max_routes:
        limit, total = tell(problem, "risk", threshold), tell(problem, "risk", risks.sum())
        cause = f"{routes} under a risk threshold of {limit} cannot bear the risk of {total}"
        cause += " that the cash runs even on its shortest ways"
        yield f"{cause}: it takes at least {needed} {noun}"


def _bins(sizes: Floats, limit: float) -> int:
    """Give a lower bound on the bins that the sizes need. Each size must fit in one bin.

    Sizes are rounded by Fekete and Schepers's dual feasible functions, under which what fitted
    still fits: to whole numbers of k-ths of a bin, rounded so that k + 1 of them overfill it.
    """
    shares = sizes / (limit * (1 + 2 * TOLERANCE))
    rounded = (np.ceil(shares * (k + 1) - 1).clip(0).sum() / k for k in range(1, 11))
    return int(np.ceil(max(shares.sum(), *rounded)))
