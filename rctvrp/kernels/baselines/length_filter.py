"""A quick test that rules out most moves between two routes, by the edges that they change.

On one symmetric matrix, a move changes the length of its routes by the edges that it adds and
removes. If that alone makes it too dear, there is no need to concatenate any segments.
"""

import math
from typing import NamedTuple

from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.solution import Solution
from rctvrp.kernels.support.jit import inline, unsigned


class Cut(NamedTuple):
    """The locations on both sides of the two edges that hold a string in its route."""

    before: int
    first: int
    last: int
    after: int
    size: int  # the string's stops. With none, the route is cut at one edge


@inline
def length_slack(data: ProblemData, solution: Solution, a: int, b: int, to_beat: float) -> float:
    """Give the length that a move in routes a and b may add and yet stay under `to_beat`.

    It is infinite for problems in which the cost does not follow from the changed edges.
    """
    if data.has_matrices or data.cumulative:
        return math.inf
    return to_beat - solution.routes[a].cost - solution.routes[b].cost


@inline
def cut_at(solution: Solution, pos: int, size: int) -> Cut:
    """Give the cut around the string of `size` stops that starts at the position."""
    visits = solution.visits
    before, first = visits[unsigned(pos - 1)], visits[unsigned(pos)]
    return Cut(before, first, visits[unsigned(pos + size - 1)], visits[unsigned(pos + size)], size)


@inline
def added_by_swap(data: ProblemData, a: Cut, b: Cut) -> float:
    """Give the length that is added if two strings change places. Only b's may be empty."""
    distance = data.distance
    a_out = distance[a.first, a.before] + distance[a.last, a.after]
    a_in = distance[a.first, b.before] + distance[a.last, b.after]
    if b.size == 0:
        return a_in - distance[b.before, b.after] + (distance[a.before, a.after] - a_out)
    b_in = distance[a.before, b.first] + distance[a.after, b.last]
    return a_in + b_in - distance[b.before, b.first] - distance[b.last, b.after] - a_out


@inline
def added_by_reconnection(data: ProblemData, a: Cut, b: Cut) -> float:
    """Give the length that is added if two routes, each cut at one edge, swap what follows it."""
    distance = data.distance
    added = distance[a.before, b.after] + distance[a.after, b.before]
    return added - distance[b.before, b.after] - distance[a.before, a.after]
