"""What a whole route costs, and what it pays for breaking limits."""

import math

import numpy as np

from rctvrp.kernels.data import Data
from rctvrp.kernels.jit import inline
from rctvrp.kernels.segments import Segment, Summary
from rctvrp.model.arrays import Floats

# Prices are an array with the charge for one unit of each kind of excess.
RISK, LOAD, DURATION, LATENESS, FORBIDDEN = range(5)
KINDS = 5
TOLL = 5  # and last, a charge for each route
STRICT = 1e12  # at this multiple of the natural prices, no saving pays for breaking a limit


def natural_prices(data: Data) -> Floats:
    """Prices at which passing a limit by its own size costs about one trip to a stop and back."""
    trip = mean_trip(data)
    travel = float(data.travel[data.depot, data.stops].mean())
    sizes = [data.risk_limit, data.load_limit, data.duration_limit, travel, 1.0]
    return np.array([*(trip / size if 1e-60 < size < math.inf else trip for size in sizes), 0.0])


def mean_trip(data: Data) -> float:
    """The mean distance to a stop and back: a positive length in the problem's own units."""
    both_ways = data.distance[data.depot, data.stops] + data.distance[data.stops, data.depot]
    return float(both_ways.mean()) or float(data.distance.max()) or 1.0


@inline
def cost(data: Data, route: Summary) -> float:
    return route.clock.arrivals if data.cumulative else route.distance


@inline
def excess(data: Data, route: Summary) -> tuple[float, float, float, float, float]:
    clock = route.clock
    return (
        max(route.cash.risk - data.risk_limit, 0.0),
        max(route.cash.peak - data.load_limit, 0.0),
        max(clock.duration - data.duration_limit, 0.0),
        clock.warp if data.waiting else max(clock.earliest - clock.latest, 0.0),
        route.forbidden,
    )


@inline
def broken_limits(data: Data, route: Summary) -> int:
    """One bit for each kind of excess that the route has."""
    risk, load, duration, lateness, forbidden = excess(data, route)
    bits = (risk > 0) << RISK | (load > 0) << LOAD
    if data.general:
        bits |= (duration > 0) << DURATION | (lateness > 0) << LATENESS
        bits |= (forbidden > 0) << FORBIDDEN
    return bits


@inline
def is_feasible(data: Data, route: Segment) -> bool:
    """In one direction at least."""
    return broken_limits(data, route.ahead) == 0 or broken_limits(data, route.back) == 0


@inline
def one_way_price(data: Data, prices: Floats, route: Summary) -> float:
    risk, load, duration, lateness, forbidden = excess(data, route)
    total = cost(data, route) + prices[LOAD] * load + prices[RISK] * risk
    if data.timed:
        total += prices[DURATION] * duration + prices[LATENESS] * lateness
    if data.has_forbidden:
        total += prices[FORBIDDEN] * forbidden
    return total


@inline
def price(data: Data, prices: Floats, route: Segment) -> float:
    """Cost and charges, in the better direction."""
    return min(one_way_price(data, prices, route.ahead), one_way_price(data, prices, route.back))


@inline
def least_cost(data: Data, route: Segment) -> float:
    """A bound on the price. Inlined, it leaves only the distances of a join to be computed."""
    return min(cost(data, route.ahead), cost(data, route.back))


@inline
def is_better_reversed(data: Data, prices: Floats, route: Segment) -> bool:
    """At an equal price, the direction with the lower risk is better."""
    ahead, back = one_way_price(data, prices, route.ahead), one_way_price(data, prices, route.back)
    return back < ahead or (back == ahead and route.back.cash.risk < route.ahead.cash.risk)
