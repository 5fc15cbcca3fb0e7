"""Estimate the duals of set partitioning, smoothed by a temperature.

A route has the weight exp(−reduced cost / temperature). Stop by stop, the dual is set so that the
weights of the stop's routes add up to one, as in Sinkhorn's scaling of a matrix.
"""

import math

import numpy as np

from rctvrp.kernels.partition.route_pool import reduced_costs, stops_of
from rctvrp.kernels.support.jit import kernel, unsigned
from rctvrp.kernels.support.tables import Indices, Records
from rctvrp.model.arrays import Floats, Integers

TINY, LARGEST_EXPONENT = 1e-100, 100


def estimate_duals(routes: Records, duals: Floats, temperature: float, sweeps: int) -> Floats:
    """Improve the given duals in `sweeps` passes. Every stop must be on one of the routes."""
    order = np.argsort(members := stops_of(routes), kind="stable")
    by_stop = np.repeat(np.arange(len(routes), dtype=np.uint32), routes["size"])[order]
    starts = np.searchsorted(members[order], np.arange(len(duals) + 1))
    exponents = -reduced_costs(routes, duals) / temperature
    weights = np.exp(exponents.clip(-LARGEST_EXPONENT, LARGEST_EXPONENT))
    _scale(starts, by_stop, weights, shifts := np.zeros(len(duals)), sweeps)
    return duals + temperature * shifts


@kernel
def _scale(
    starts: Integers, by_stop: Indices, weights: Floats, shifts: Floats, sweeps: int
) -> None:
    """Scale the weights stop by stop, and add the logarithm of each factor to the stop's shift.

    `by_stop[starts[stop] : starts[stop + 1]]` are the routes that serve a stop.
    """
    for _ in range(sweeps):
        for stop in range(len(shifts)):
            routes, total = by_stop[starts[stop] : starts[stop + 1]], TINY
            for route in routes:
                total += weights[route]
            shifts[unsigned(stop)] -= math.log(total)
            factor = 1 / total
            for route in routes:
                weights[route] *= factor
