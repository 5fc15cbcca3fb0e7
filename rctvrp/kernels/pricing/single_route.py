"""Whether one route can serve a set of stops, one after another, within the threshold."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.support.jit import inline, kernel
from rctvrp.kernels.support.tables import Records, record
from rctvrp.model.arrays import Floats

MAX_SET = 50  # stops, each with a bit
# The end of a path: its first stop, the stops that must come before, and the risk of its detours.
END = record(first=int, before=int, risk=float)


class Ends(NamedTuple):
    waiting: Records  # END: a stack
    seen: Records  # END: a hash table that forgets


def new_ends() -> Ends:
    return Ends(np.zeros(MAX_SET**2, END), np.zeros(16381, END))


@kernel
def may_fit(
    cash: Floats, detours: Floats, least: Floats, room: float, ends: Ends, effort: int
) -> bool:
    """Give False if the detours of each order of the stops add more than `room` to the risk.

    `least` is the least detour between two stops by way of any others. Paths are built backwards,
    depth first. After `effort` of them, the answer is True.
    """
    size, waiting = len(cash), ends.waiting
    for index in range(len(ends.seen)):
        ends.seen[index].before = -1
    for last in range(size):
        waiting[last].first, waiting[last].before, waiting[last].risk = (
            last,
            (1 << size) - 1 - (1 << last),
            0.0,
        )
    height = size
    for _ in range(effort):
        if not height:
            return False
        height -= 1
        first, before, risk = waiting[height].first, waiting[height].before, waiting[height].risk
        carried, ahead = 0.0, 0.0
        for stop in range(size):
            if before >> stop & 1:
                carried, ahead = carried + cash[stop], ahead + cash[stop] * least[stop, first]
        if not risk + ahead <= room or _was_seen(ends.seen, first, before, risk):
            continue
        if not before:
            return True
        bottom = height
        for stop in range(size):
            if before >> stop & 1 and detours[stop, first] < math.inf:
                more, at = risk + carried * detours[stop, first], height
                while at > bottom and waiting[at - 1].risk < more:  # the safest is tried first
                    waiting[at], at = waiting[at - 1], at - 1
                waiting[at].first, waiting[at].before, waiting[at].risk = (
                    stop,
                    before - (1 << stop),
                    more,
                )
                height += 1
    return True


@inline
def _was_seen(seen: Records, first: int, before: int, risk: float) -> bool:
    own = seen[(64 * before + first) % len(seen)]
    if own.before == before and own.first == first and own.risk <= risk:
        return True
    own.first, own.before, own.risk = first, before, risk
    return False
