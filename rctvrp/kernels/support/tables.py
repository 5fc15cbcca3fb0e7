"""The types of the arrays in which kernels keep their state."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Records = NDArray[Any]
Indices = NDArray[np.uint32]


def record(**fields: DTypeLike) -> np.dtype[Any]:
    """Give the type of a table whose rows have named fields, in Python as in a kernel."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))
