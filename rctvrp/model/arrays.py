"""Array types, and the validation of a caller's numbers into read-only arrays and limits."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rctvrp.model.errors import InputError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]

# Products of three inputs, summed over a plan, must not overflow.
LARGEST = 1e60


def frozen(values: ArrayLike, name: str, shape: tuple[int, ...], dtype: type = float) -> Any:
    """Give the values as a read-only, C-ordered array. One that is so already is not copied."""
    try:
        array: NDArray[Any] = np.asarray(values, dtype=dtype, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: expected numbers ({error})") from None
    if array.shape != shape:
        raise InputError(f"{name}: expected the shape {shape}, not {array.shape}")
    if array.flags.writeable:
        array = array.copy()
        array.flags.writeable = False
    return array


def why_not_amount(value: float) -> str | None:
    """Say why a number cannot be cash, a distance or a duration, or give None if it can."""
    if np.isnan(value):
        return "is not a number"
    if value < 0:
        return f"is negative ({value:g})"
    return f"is too large ({value:g})" if value > LARGEST else None


def amounts(values: ArrayLike, name: str, ids: Sequence[str]) -> Floats:
    """Check that there is one valid amount for each location, and give them as an array."""
    array = frozen(values, name, (len(ids),))
    for row in np.flatnonzero(~((array >= 0) & (array <= LARGEST))).tolist():
        raise InputError(f"stop {ids[row]}: {name} {why_not_amount(array[row])}")
    return array


def matrix(values: ArrayLike, name: str, ids: Sequence[str]) -> tuple[Floats, Flags | None]:
    """Check a matrix, and give it with a mask of its infinite (forbidden) arcs, if it has any.

    No route goes from a location to itself, so the diagonal becomes zero.
    """
    array = frozen(values, name, (len(ids), len(ids)))
    if array.diagonal().any():
        array = array.copy()
        np.fill_diagonal(array, 0)
        array.flags.writeable = False
    if array.min() >= 0 and array.max() <= LARGEST:
        return array, None
    missing = np.isposinf(array)
    if (wrong := ~missing & ~((array >= 0) & (array <= LARGEST))).any():
        i, j = divmod(int(wrong.argmax()), len(ids))
        raise InputError(f"{name} from {ids[i]} to {ids[j]} {why_not_amount(array[i, j])}")
    return array, missing


def finite(value: float) -> float:
    """Turn infinity into zero, so that a route's figures leave out its forbidden arcs."""
    return value if value < math.inf else 0.0


def is_symmetric(array: Floats, block: int = 256) -> bool:
    """Compare a matrix with its transpose in blocks, which stay in the cache and need no copy."""
    return all(
        np.array_equal(array[i : i + block, j : j + block], array[j : j + block, i : i + block].T)
        for i in range(0, len(array), block)
        for j in range(i, len(array), block)
    )


def least(values: Floats, count: int) -> Integers:
    """Give the indices of the `count` smallest values, in no particular order."""
    return np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))


def limit_or_none(value: float | None, name: str) -> float | None:
    """Check that a limit is at least 0. Both None and infinity mean no limit, and give None."""
    if value is None or value == math.inf:
        return None
    try:
        if value >= 0:
            return float(value)
    except TypeError:
        pass
    raise InputError(f"the {name} must be a number of at least 0, not {value!r}")


def count_or_none(value: int | None, name: str) -> int | None:
    if value is not None and not (isinstance(value, int | np.integer) and value >= 1):
        raise InputError(f"the {name} must be a whole number of at least 1, not {value!r}")
    return None if value is None else int(value)


def amount_or_none(value: float | None, name: str) -> float | None:
    """Check that a cost or a margin is at least 0, and finite."""
    if value is not None and (limit_or_none(value, name) is None or value > LARGEST):
        raise InputError(f"the {name} is too large ({value:g})")
    return None if value is None else float(value)
