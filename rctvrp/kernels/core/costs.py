"""What a whole route costs, and what it pays for breaking limits."""

import math

import numpy as np

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import Segment, Summary
from rctvrp.kernels.support.jit import inline
from rctvrp.model.arrays import Floats

# Prices are an array with the charge for one unit of each kind of excess.
RISK, LOAD, DURATION, LATENESS, WAITING, FORBIDDEN = range(6)
KINDS = 6
PER_ROUTE, MAX_RISK = 6, 7  # and then a charge for each route, and one for the largest risk
STRICT = 1e12  # at this multiple of the natural prices, no saving pays for breaking a limit
GAP_PENALTY = 0.7  # of a wait that other stops may yet fill, as a share of the detour that would


def initial_penalties(data: ProblemData) -> Floats:
    """Prices at which passing a limit by its own size costs about one trip to a stop and back."""
    trip = mean_trip(data)
    travel = float(data.travel[data.depot, data.stops].mean())
    longest = min(data.duration_limit, data.day_limit)
    sizes = [data.risk_limit, data.load_limit, longest, travel, travel, 1.0]
    return np.array([*(trip / size if 1e-60 < size < math.inf else trip for size in sizes), 0, 0])


def mean_trip(data: ProblemData) -> float:
    """The mean distance to a stop and back: a positive length in the problem's own units."""
    out, home = np.ix_(data.depots, data.stops), np.ix_(data.stops, data.depots)
    both_ways = (data.distance[out] + data.distance[home].T).min(axis=0)
    return float(both_ways.mean()) or float(data.distance.max()) or 1.0


@inline
def discount_waiting(data: ProblemData, penalties: Floats) -> float:
    """Returns the full price, for the caller to restore before it changes a route."""
    full_penalty = penalties[WAITING]
    penalties[WAITING] = min(full_penalty, GAP_PENALTY * data.speed)
    return full_penalty


@inline
def route_cost(data: ProblemData, route: Summary) -> float:
    return route.timing.arrivals if data.cumulative else route.distance


@inline
def excess(data: ProblemData, route: Summary) -> tuple[float, float, float, float, float, float]:
    timing = route.timing
    return (
        max(route.cash.risk - data.risk_limit, 0.0),
        max(route.cash.peak - data.load_limit, 0.0),
        max(timing.duration - min(data.duration_limit, data.day_limit - timing.waited), 0.0),
        timing.time_warp + data.min_lateness if timing.time_warp > 0 else 0.0,
        timing.waited + data.min_lateness if timing.waited > 0 and not data.waiting else 0.0,
        route.forbidden,
    )


@inline
def violated_limits(data: ProblemData, route: Summary) -> int:
    """One bit for each kind of excess that the route has."""
    risk, load, duration, lateness, waiting, forbidden = excess(data, route)
    bits = (risk > 0) << RISK | (load > 0) << LOAD
    if data.has_matrices:
        bits |= (duration > 0) << DURATION | (forbidden > 0) << FORBIDDEN
    if data.has_windows:
        bits |= (lateness > 0) << LATENESS | (waiting > 0) << WAITING
    return bits


@inline
def is_feasible(data: ProblemData, route: Segment) -> bool:
    """In one direction at least."""
    if violated_limits(data, route.forward) == 0:
        return True
    return bool(data.reversible) and violated_limits(data, route.backward) == 0


@inline
def directed_cost(data: ProblemData, penalties: Floats, route: Summary) -> float:
    risk, load, duration, lateness, waiting, forbidden = excess(data, route)
    total = route_cost(data, route) + penalties[LOAD] * load + penalties[RISK] * risk
    if data.has_matrices:
        total += penalties[DURATION] * duration + penalties[FORBIDDEN] * forbidden
    if data.has_windows:
        total += penalties[LATENESS] * lateness + penalties[WAITING] * waiting
    return total


@inline
def may_reverse(data: ProblemData, route: Segment) -> bool:
    """Between two depots a route keeps its direction, on which the chain depends."""
    return bool(data.reversible) and route.first == route.last


@inline
def penalised_cost(data: ProblemData, penalties: Floats, route: Segment) -> float:
    """Cost and charges, in the better direction."""
    forward = directed_cost(data, penalties, route.forward)
    return (
        min(forward, directed_cost(data, penalties, route.backward))
        if may_reverse(data, route)
        else forward
    )


@inline
def cost_bound(data: ProblemData, route: Segment) -> float:
    """A bound on the price. Inlined, it leaves only the distances of a join to be computed."""
    forward = route_cost(data, route.forward)
    return min(forward, route_cost(data, route.backward)) if data.reversible else forward


@inline
def is_better_reversed(data: ProblemData, penalties: Floats, route: Segment) -> bool:
    """At an equal price, the direction with the lower risk is better."""
    if not may_reverse(data, route):
        return False
    forward, backward = (
        directed_cost(data, penalties, route.forward),
        directed_cost(data, penalties, route.backward),
    )
    return backward < forward or (
        backward == forward and route.backward.cash.risk < route.forward.cash.risk
    )


@inline
def better_direction(data: ProblemData, penalties: Floats, route: Segment) -> Summary:
    return route.backward if is_better_reversed(data, penalties, route) else route.forward
