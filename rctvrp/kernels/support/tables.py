"""The arrays in which kernels keep their state."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from rctvrp.kernels.support.jit import inline

Records = NDArray[Any]
Indices = NDArray[np.uint32]


def record(**fields: DTypeLike) -> np.dtype[Any]:
    """Give the type of a table whose rows have named fields, in Python as in a kernel."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


@inline
def are_equal_rows(table: NDArray[Any], a: int, b: int) -> bool:
    is_equal = True
    for column in range(table.shape[1]):
        is_equal &= table[a, column] == table[b, column]
    return is_equal
