"""Whether a route can keep its windows, and in which of them it serves each stop.

A route's *offset* at a location is its departure plus all its waiting so far. Service starts there
at the offset plus the travel and service before it.
"""

import math
from collections.abc import Sequence
from itertools import product
from operator import le
from typing import NamedTuple

from rctvrp.model.problem import TOLERANCE, Problem, exceeds
from rctvrp.model.windows import ALL_DAY, Window

Choice = tuple[Window, ...]  # a window for each location of a path
Windows = dict[Window, float]  # of one location, each with the earliest arrival for it

# Up to this many choices are all kept where waiting has a risk, as a later one may be the safer.
MAX_CHOICES = 500


class PartialChoice(NamedTuple):
    """Windows for the first locations of a path, and the departures and offsets that keep them."""

    windows: Choice
    earliest_departure: float
    latest_departure: float
    least_offset: float
    greatest_offset: float


def window_choices(
    problem: Problem, windows: Sequence[Windows], times: Sequence[float]
) -> list[Choice]:
    """Give the choices of windows that a route can keep, but none that another dominates.

    `times` are the travel and service from the departure to each location.
    """
    wait = problem.longest_wait
    limits_arrivals = bool(wait) and any(any(own.values()) for own in windows)
    if all(len(own) == 1 for own in windows) and not limits_arrivals:
        only = tuple(window for own in windows for window in own)
        return [only] if first_missed(only, times, wait) is None else []
    partial = [PartialChoice((first,), *first, *first) for first in windows[0]]
    for position in range(1, len(windows)):
        longer = []
        for choice, (window, arrival) in product(partial, windows[position].items()):
            delayed = _arriving_from(choice, arrival, times, wait) if limits_arrivals else choice
            longer.append(delayed and _extended(delayed, window, times[position], wait))
        partial = [each for each in longer if each]
        if len(partial) > (MAX_CHOICES if problem.standing_exposure and wait else 1):
            partial = _undominated(partial, 0.0 if limits_arrivals else wait)
    return [each.windows for each in partial]


def windows_along(
    problem: Problem,
    path: Sequence[int],
    away: Window = ALL_DAY,
    leaves: Window = ALL_DAY,
    *,
    spread: bool = False,
) -> list[Windows]:
    """Give each location's windows, with `spread` only the parts that keep that.

    The route leaves and returns within the hours `away`, and it leaves within `leaves`.
    """
    if spread:
        windows = [problem.spreads[row].windows for row in path]
    else:
        windows = [dict.fromkeys(problem.service_windows[row], 0.0) for row in path]
    for end, (first, last) in ((0, (max(away[0], leaves[0]), leaves[1])), (-1, (0.0, away[1]))):
        cut = ((max(a, first), min(b, last)) for a, b in windows[end])
        windows[end] = {(a, b): 0.0 for a, b in cut if not exceeds(a, b)}
    return windows


def nearest_choice(problem: Problem, path: Sequence[int], times: Sequence[float]) -> Choice:
    """Choose windows for a route that cannot keep them: those that it misses by the least.

    A stop that its margins leave no window counts with its opening time.
    """
    best: tuple[float, Choice] = math.inf, ()
    windows = [problem.service_windows[row] or (2 * problem.hours_of(row)[0][:1],) for row in path]
    ends = (end - time for own, time in zip(windows, times, strict=True) for w in own for end in w)
    departures = {max(end, windows[0][0][0]) for end in ends if end < math.inf}
    for offset in sorted(departures if problem.closures else [0.0]):
        total, chosen = 0.0, []
        for own, time in zip(windows, times, strict=True):
            start, wait = offset + time, problem.longest_wait
            miss, window = min((max(w[0] - start - wait, start - w[1], 0.0), w) for w in own)
            offset += min(max(window[0] - start, 0.0), wait)
            total += miss
            chosen.append(window)
        best = min(best, (total, tuple(chosen)))
    return best[1]


def first_missed(windows: Choice, times: Sequence[float], wait: float) -> int | None:
    """Give the first position up to which no departure keeps the windows, if there is one."""
    least, greatest = 0.0, math.inf
    for position, ((opens, closes), time) in enumerate(zip(windows, times, strict=True)):
        least, greatest = max(least, opens - time), min(greatest + wait, closes - time)
        if least > greatest + TOLERANCE * (greatest + time):
            return position
    return None


def _arriving_from(
    choice: PartialChoice, arrival: float, times: Sequence[float], wait: float
) -> PartialChoice | None:
    """Delay the choice's last location, so that the next is not reached before this time."""
    *before, (opens, closes) = choice.windows
    offset, greatest = arrival - times[len(before) + 1], choice.greatest_offset
    if offset > greatest + TOLERANCE * arrival:
        return None
    window = max(opens, min(offset + times[len(before)], closes)), closes
    earliest = max(choice.earliest_departure, offset - wait * len(before) if before else offset)
    return PartialChoice(
        (*before, window),
        earliest,
        choice.latest_departure,
        max(choice.least_offset, offset),
        greatest,
    )


def _extended(
    choice: PartialChoice, window: Window, time: float, wait: float
) -> PartialChoice | None:
    """Add the next location's window to a choice, or give None if it cannot be kept."""
    first, last = window[0] - time, window[1] - time
    least, greatest = max(choice.least_offset, first), min(choice.greatest_offset + wait, last)
    if least > greatest + TOLERANCE * (greatest + time):
        return None
    earliest = max(choice.earliest_departure, first - wait * len(choice.windows))
    latest = min(choice.latest_departure, last)
    return PartialChoice((*choice.windows, window), earliest, latest, least, greatest)


def _undominated(choices: list[PartialChoice], wait: float) -> list[PartialChoice]:
    """Drop each choice whose departures and next offsets are all open to another one too."""

    def bounds(choice: PartialChoice) -> tuple[float, ...]:
        _, earliest, latest, least, greatest = choice
        return least, -latest, earliest, -(greatest + wait)

    kept: list[PartialChoice] = []
    for choice in sorted(choices, key=bounds):
        if not any(all(map(le, bounds(other), bounds(choice))) for other in kept):
            kept.append(choice)
    return kept
