"""Find violated rank-1 cuts by local search.

Such a cut gives each stop of a small set a weight. The routes' weights, each divided by the divisor
and rounded down, add up to no more than the set's weights do. With weights of 1, 1, 1 and the
divisor 2 it is the subset-row cut of Jepsen, Petersen, Spoorendonk and Pisinger.
"""

from typing import NamedTuple

from rctvrp.kernels.support.jit import inline, kernel, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.model.arrays import Floats, Integers

MAX_STEPS = 40  # of the search from one set


@by_reference
class Support(NamedTuple):
    """The routes of a fractional solution."""

    values: Floats  # by route
    starts: Integers  # by stop, into `visitors`
    visitors: Integers  # a route for each visit to the stop
    partners: Integers  # by stop: those that share the most routes with it; 0 where they run out
    rests: Integers  # by route: the weight that it has towards the next count; all 0 between calls


@kernel
def improve_sets(
    support: Support, weights: Integers, divisor: int, sets: Integers, violations: Floats
) -> None:
    """Exchange stops of each set for partners of the others while that raises its violation."""
    for index in range(len(sets)):
        stops, total, unchanged, place = sets[index], 0.0, 0, 0
        for at in range(len(stops)):
            total += _add(support, stops[at], weights[at], divisor)
        for _ in range(MAX_STEPS):
            if unchanged == len(stops):
                break
            total -= _remove(support, stops[place], weights[place], divisor)
            best = _best_stop(support, stops, place, weights[place], divisor)
            unchanged, stops[place] = unchanged + 1 if best == stops[place] else 1, best
            total += _add(support, best, weights[place], divisor)
            place = (place + 1) % len(stops)
        limit = 0
        for at in range(len(stops)):
            _remove(support, stops[at], weights[at], divisor)
            limit += weights[at]
        violations[index] = total - limit // divisor


@inline
def _best_stop(support: Support, stops: Integers, place: int, weight: int, divisor: int) -> int:
    best = stops[place]
    most = _gain(support, best, weight, divisor) + 1e-6
    for at in range(len(stops)):
        for stop in support.partners[stops[at]] if at != place else stops[:0]:
            if stop == 0:
                break
            gain = _gain(support, stop, weight, divisor)
            if gain > most and _is_new(stops, stop):
                best, most = stop, gain + 1e-6
    return best


@inline
def _is_new(stops: Integers, stop: int) -> bool:
    is_new = True
    for other in stops:
        is_new &= other != stop
    return is_new


@inline
def _gain(support: Support, stop: int, weight: int, divisor: int) -> float:
    """Give about what a stop would add. It counts a route that visits it twice as two."""
    gain = 0.0
    for route in support.visitors[support.starts[stop] : support.starts[stop + 1]]:
        gain += support.values[unsigned(route)] * (
            support.rests[unsigned(route)] + weight >= divisor
        )
    return gain


@inline
def _add(support: Support, stop: int, weight: int, divisor: int) -> float:
    gain = 0.0
    for route in support.visitors[support.starts[stop] : support.starts[stop + 1]]:
        rest = support.rests[route] + weight
        gain += support.values[route] * (rest >= divisor)
        support.rests[route] = rest - divisor * (rest >= divisor)
    return gain


@inline
def _remove(support: Support, stop: int, weight: int, divisor: int) -> float:
    loss = 0.0
    for route in support.visitors[support.starts[stop] : support.starts[stop + 1]]:
        rest = support.rests[route] - weight
        loss += support.values[route] * (rest < 0)
        support.rests[route] = rest + divisor * (rest < 0)
    return loss
