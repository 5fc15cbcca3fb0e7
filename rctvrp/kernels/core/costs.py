"""What a whole route costs, and what it pays for breaking limits."""

import math

import numpy as np

from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.segments import Segment, Summary
from rctvrp.kernels.support.jit import inline
from rctvrp.model.arrays import Floats

# Prices are an array with the charge for one unit of each kind of excess.
RISK, LOAD, DURATION, LATENESS, WAITING, FORBIDDEN = range(6)
KINDS = 6
TOLL, PEAK = 6, 7  # and then a charge for each route, and one for the largest risk
STRICT = 1e12  # at this multiple of the natural prices, no saving pays for breaking a limit
GAP_PRICE = 0.7  # of a wait that other stops may yet fill, as a share of the detour that would


def natural_prices(data: Data) -> Floats:
    """Prices at which passing a limit by its own size costs about one trip to a stop and back."""
    trip = mean_trip(data)
    travel = float(data.travel[data.depot, data.stops].mean())
    longest = min(data.duration_limit, data.day_limit)
    sizes = [data.risk_limit, data.load_limit, longest, travel, travel, 1.0]
    return np.array([*(trip / size if 1e-60 < size < math.inf else trip for size in sizes), 0, 0])


def mean_trip(data: Data) -> float:
    """The mean distance to a stop and back: a positive length in the problem's own units."""
    out, home = np.ix_(data.depots, data.stops), np.ix_(data.stops, data.depots)
    both_ways = (data.distance[out] + data.distance[home].T).min(axis=0)
    return float(both_ways.mean()) or float(data.distance.max()) or 1.0


@inline
def discount_waiting(data: Data, prices: Floats) -> float:
    """Returns the full price, for the caller to restore before it changes a route."""
    full_price = prices[WAITING]
    prices[WAITING] = min(full_price, GAP_PRICE * data.speed)
    return full_price


@inline
def cost(data: Data, route: Summary) -> float:
    return route.clock.arrivals if data.cumulative else route.distance


@inline
def excess(data: Data, route: Summary) -> tuple[float, float, float, float, float, float]:
    clock = route.clock
    return (
        max(route.cash.risk - data.risk_limit, 0.0),
        max(route.cash.peak - data.load_limit, 0.0),
        max(clock.duration - min(data.duration_limit, data.day_limit - clock.waited), 0.0),
        clock.warp + data.least_lateness if clock.warp > 0 else 0.0,
        clock.waited + data.least_lateness if clock.waited > 0 and not data.waiting else 0.0,
        route.forbidden,
    )


@inline
def broken_limits(data: Data, route: Summary) -> int:
    """One bit for each kind of excess that the route has."""
    risk, load, duration, lateness, waiting, forbidden = excess(data, route)
    bits = (risk > 0) << RISK | (load > 0) << LOAD
    if data.general:
        bits |= (duration > 0) << DURATION | (forbidden > 0) << FORBIDDEN
    if data.has_windows:
        bits |= (lateness > 0) << LATENESS | (waiting > 0) << WAITING
    return bits


@inline
def is_feasible(data: Data, route: Segment) -> bool:
    """In one direction at least."""
    if broken_limits(data, route.ahead) == 0:
        return True
    return bool(data.two_way) and broken_limits(data, route.back) == 0


@inline
def one_way_price(data: Data, prices: Floats, route: Summary) -> float:
    risk, load, duration, lateness, waiting, forbidden = excess(data, route)
    total = cost(data, route) + prices[LOAD] * load + prices[RISK] * risk
    if data.general:
        total += prices[DURATION] * duration + prices[FORBIDDEN] * forbidden
    if data.has_windows:
        total += prices[LATENESS] * lateness + prices[WAITING] * waiting
    return total


@inline
def may_turn(data: Data, route: Segment) -> bool:
    """Between two depots a route keeps its direction, on which the chain depends."""
    return bool(data.two_way) and route.first == route.last


@inline
def price(data: Data, prices: Floats, route: Segment) -> float:
    """Cost and charges, in the better direction."""
    ahead = one_way_price(data, prices, route.ahead)
    return min(ahead, one_way_price(data, prices, route.back)) if may_turn(data, route) else ahead


@inline
def least_cost(data: Data, route: Segment) -> float:
    """A bound on the price. Inlined, it leaves only the distances of a join to be computed."""
    ahead = cost(data, route.ahead)
    return min(ahead, cost(data, route.back)) if data.two_way else ahead


@inline
def is_better_reversed(data: Data, prices: Floats, route: Segment) -> bool:
    """At an equal price, the direction with the lower risk is better."""
    if not may_turn(data, route):
        return False
    ahead, back = one_way_price(data, prices, route.ahead), one_way_price(data, prices, route.back)
    return back < ahead or (back == ahead and route.back.cash.risk < route.ahead.cash.risk)


@inline
def better_way(data: Data, prices: Floats, route: Segment) -> Summary:
    return route.back if is_better_reversed(data, prices, route) else route.ahead
