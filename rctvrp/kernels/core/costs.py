"""The cost of a whole route, and its penalties for breaking limits."""

import math

import numpy as np

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import Segment, Summary
from rctvrp.kernels.support.jit import inline
from rctvrp.model.arrays import Floats

# `penalties` is an array of penalty weights: what one unit of each kind of excess costs.
RISK, LOAD, DURATION, LATENESS, WAITING, FORBIDDEN = range(6)
KINDS = 6
PER_ROUTE, MAX_RISK = 6, 7  # two more entries: the route penalty, and the largest risk's weight
STRICT = 1e12  # at this multiple of the initial weights, no saving pays for breaking a limit
# The last two entries give the utilisation penalty: a route's length × the larger of its weighted
# risk and its weighted load. It makes room in a long route valuable before a stop is found for it.
RISK_USED, LOAD_USED = 8, 9
# The weight of waiting that later insertions may yet fill, as a share of the distance that a
# vehicle could drive in that time.
GAP_PENALTY = 0.7


def initial_penalties(data: ProblemData) -> Floats:
    """Give weights at which exceeding a limit by its own size costs about one round trip."""
    round_trip = mean_trip(data)
    travel = float(data.travel[data.depot, data.stops].mean())
    longest = min(data.duration_limit, data.day_limit)
    sizes = [data.risk_limit, data.load_limit, longest, travel, travel, 1.0]
    weights = [round_trip / size if 1e-60 < size < math.inf else round_trip for size in sizes]
    return np.array([*weights, 0, 0, 0, 0])


def mean_trip(data: ProblemData) -> float:
    """Give the mean distance to a stop and back, as a positive length in the problem's units."""
    out, back = np.ix_(data.depots, data.stops), np.ix_(data.stops, data.depots)
    both_ways = (data.distance[out] + data.distance[back].T).min(axis=0)
    return float(both_ways.mean()) or float(data.distance.max()) or 1.0


@inline
def discount_waiting(data: ProblemData, penalties: Floats) -> float:
    """Lower the penalty weight of waiting, and give its old value.

    The caller must restore that value before it changes a route.
    """
    full_penalty = penalties[WAITING]
    penalties[WAITING] = min(full_penalty, GAP_PENALTY * data.speed)
    return full_penalty


@inline
def route_cost(data: ProblemData, route: Summary) -> float:
    return route.timing.arrivals if data.cumulative else route.distance


@inline
def excess(data: ProblemData, route: Summary) -> tuple[float, float, float, float, float, float]:
    """Give the amount by which the route breaks each limit, from `RISK` to `FORBIDDEN`."""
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
    """Give a bit mask of the kinds of excess that the route has."""
    risk, load, duration, lateness, waiting, forbidden = excess(data, route)
    bits = (risk > 0) << RISK | (load > 0) << LOAD
    if data.has_matrices:
        bits |= (duration > 0) << DURATION | (forbidden > 0) << FORBIDDEN
    if data.has_windows:
        bits |= (lateness > 0) << LATENESS | (waiting > 0) << WAITING
    return bits


@inline
def is_feasible(data: ProblemData, route: Segment) -> bool:
    """Say whether the route keeps every limit in at least one direction."""
    if violated_limits(data, route.forward) == 0:
        return True
    return bool(data.reversible) and violated_limits(data, route.backward) == 0


@inline
def directed_cost(data: ProblemData, penalties: Floats, route: Summary) -> float:
    """Give the route's cost plus its penalties, in one direction."""
    risk, load, duration, lateness, waiting, forbidden = excess(data, route)
    total = route_cost(data, route) + penalties[LOAD] * load + penalties[RISK] * risk
    if data.has_matrices:
        total += penalties[DURATION] * duration + penalties[FORBIDDEN] * forbidden
    if data.has_windows:
        total += penalties[LATENESS] * lateness + penalties[WAITING] * waiting
    return total


@inline
def may_reverse(data: ProblemData, route: Segment) -> bool:
    """Say whether the route may be driven backwards.

    A route between two different depots may not, as the order of inter-depot routes depends on it.
    """
    return bool(data.reversible) and route.first == route.last


@inline
def penalised_cost(data: ProblemData, penalties: Floats, route: Segment) -> float:
    """Give the route's cost plus its penalties, in the better direction."""
    forward = directed_cost(data, penalties, route.forward)
    if may_reverse(data, route):
        return min(forward, directed_cost(data, penalties, route.backward))
    return forward


@inline
def cost_bound(data: ProblemData, route: Segment) -> float:
    """Give a lower bound on the penalised cost: the cost without penalties.

    It is cheap because, once it is inlined, the compiler drops the rest of a concatenation.
    """
    forward = route_cost(data, route.forward)
    return min(forward, route_cost(data, route.backward)) if data.reversible else forward


@inline
def is_better_reversed(data: ProblemData, penalties: Floats, route: Segment) -> bool:
    """Say whether the route has a lower penalised cost backwards. The lower risk breaks a tie."""
    if not may_reverse(data, route):
        return False
    forward = directed_cost(data, penalties, route.forward)
    backward = directed_cost(data, penalties, route.backward)
    is_safer = route.backward.cash.risk < route.forward.cash.risk
    return backward < forward or (backward == forward and is_safer)


@inline
def better_direction(data: ProblemData, penalties: Floats, route: Segment) -> Summary:
    return route.backward if is_better_reversed(data, penalties, route) else route.forward
