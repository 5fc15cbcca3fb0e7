"""A short sorted list of the items with the smallest keys so far, such as the nearest stops."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.support.jit import inline
from rctvrp.model.arrays import Floats


class TopK(NamedTuple):
    items: NDArray[np.uint32]  # in the order of their keys; the caller keeps the count
    keys: Floats  # ascending


def new_top_k(size: int) -> TopK:
    return TopK(np.zeros(size, np.uint32), np.zeros(size))


@inline
def qualifies(top_k: TopK, count: int, key: float) -> bool:
    """Say whether an item with this key belongs in a list that now has `count` items."""
    return count < len(top_k.keys) or key < top_k.keys[count - 1]


@inline
def push(top_k: TopK, count: int, item: int, key: float) -> int:
    """Insert an item that qualifies, and give the new count. A full list drops its last item."""
    items, keys = top_k
    count = min(count + 1, len(keys))
    rank = count - 1
    while rank > 0 and keys[rank - 1] > key:
        keys[rank], items[rank] = keys[rank - 1], items[rank - 1]
        rank -= 1
    keys[rank], items[rank] = key, item
    return count
