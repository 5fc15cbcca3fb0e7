"""The few nearest of the places seen so far, nearest first."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.support.jit import inline
from rctvrp.model.arrays import Floats


class Shortlist(NamedTuple):
    items: NDArray[np.uint32]
    gaps: Floats


def new_shortlist(size: int) -> Shortlist:
    return Shortlist(np.zeros(size, np.uint32), np.zeros(size))


@inline
def would_enter(shortlist: Shortlist, count: int, gap: float) -> bool:
    return count < len(shortlist.gaps) or gap < shortlist.gaps[count - 1]


@inline
def enter(shortlist: Shortlist, count: int, item: int, gap: float) -> int:
    """Returns the new count. From a full list, the farthest drops out."""
    items, gaps = shortlist
    count = min(count + 1, len(gaps))
    rank = count - 1
    while rank > 0 and gaps[rank - 1] > gap:
        gaps[rank], items[rank] = gaps[rank - 1], items[rank - 1]
        rank -= 1
    gaps[rank], items[rank] = gap, item
    return count
