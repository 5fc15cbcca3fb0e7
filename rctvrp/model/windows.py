"""A location's hours, and the windows in which its service may start."""

import math
from collections.abc import Iterable, Sequence

from numpy.typing import ArrayLike

from rctvrp.model.arrays import Floats, amounts, frozen
from rctvrp.model.errors import InputError

Window = tuple[float, float]  # the first and the last moment

ALL_DAY: Window = (0.0, math.inf)
MAX_WINDOWS = 8  # of one stop


def checked_windows(values: ArrayLike, ids: Sequence[str]) -> Floats:
    """Check that each location has an opening time and a later closing time."""
    windows = frozen(values, "windows", (len(ids), 2))
    amounts(windows[:, 0], "opening time", ids)
    for stop, (opens, closes) in zip(ids, windows, strict=True):
        if not opens <= closes:
            raise InputError(f"stop {stop}: the window opens at {opens:g} and closes at {closes:g}")
    return windows


def checked_closures(stop: str, values: Iterable[Window]) -> tuple[Window, ...]:
    """Check the times at which a stop closes and opens again, and give them in order."""
    try:
        closures = tuple(sorted((float(start), float(end)) for start, end in values))
    except (TypeError, ValueError):
        raise InputError(f"stop {stop}: closures are a list of pairs, not {values!r}") from None
    for start, end in closures:
        if not 0 <= start < end < math.inf:
            raise InputError(f"stop {stop}: it closes at {start:g} and opens again at {end:g}")
    if len(closures) >= MAX_WINDOWS:
        raise InputError(f"stop {stop}: it has more than the limit of {MAX_WINDOWS} windows")
    return closures


def open_hours(window: Window, closures: Sequence[Window]) -> tuple[Window, ...]:
    """Give what is left of a window without its closures, which are in order."""
    (opens, closes), hours = window, []
    for start, end in closures:
        if opens < start < closes:
            hours.append((opens, start))
        if start < closes:
            opens = max(opens, end)
    is_open = opens < closes or (opens, closes) == window
    return (*hours, (opens, closes)) if is_open else tuple(hours)
