"""When a route leaves, and when it reaches each location."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from rctvrp.model.check.windows import Choice, first_missed
from rctvrp.model.problem import TOLERANCE, Problem


@dataclass(frozen=True)
class Timetable:
    """The times of one route. The tuples have an entry for each location, with both depots."""

    departure_interval: tuple[float, float] | None  # None if no departure keeps the windows
    arrivals: tuple[float, ...]
    service_starts: tuple[float, ...]  # later than the arrival only where the vehicle waits
    windows: Choice  # in which service is to start

    @property
    def departure(self) -> float:
        return self.arrivals[0]

    @property
    def duration(self) -> float:
        """Give the time from the departure to the return, including any waiting."""
        return self.service_starts[-1] - self.arrivals[0]

    @property
    def waits(self) -> list[float]:
        return [b - a for a, b in zip(self.arrivals, self.service_starts, strict=True)]

    def to_dict(self) -> dict[str, Any]:
        interval = self.departure_interval
        return {
            "departure": self.departure,
            "departure_interval": interval and [None if t == math.inf else t for t in interval],
            "arrivals": list(self.arrivals[1:-1]),
            "service_starts": list(self.service_starts[1:-1]),
            "return": self.arrivals[-1],
        }


def make_timetable(
    problem: Problem,
    windows: Choice,
    times: Sequence[float],
    on_board: Sequence[float],
    ready: float = 0.0,
) -> Timetable:
    """Schedule a route at the earliest departure that needs no waiting, or else the least.

    `times` are the travel and service from the departure to each location, and `on_board` is the
    cash on leaving it. The vehicle does not leave before it is `ready`.
    """
    earliest = [opens - time for (opens, _), time in zip(windows, times, strict=True)]
    latest = [closes - time for (_, closes), time in zip(windows, times, strict=True)]
    last_departure, wait = max(min(latest), earliest[0]), problem.longest_wait
    departure = min(max(earliest), last_departure)
    if (missed := first_missed(windows, times, wait)) and wait < math.inf:
        # The departure keeps the windows before the first that is missed, and comes closest to it.
        departure = max(min(max(earliest[: missed + 1]), *latest[:missed]), earliest[0])
    offsets = [max(departure, ready)] * len(times)
    if wait and max(earliest) > offsets[0]:
        risks = [0.0, *on_board] if problem.standing_exposure else [0.0] * len(times)
        offsets = _with_waiting(offsets[0], earliest, latest, wait, risks)
    starts = tuple(offset + time for offset, time in zip(offsets, times, strict=True))
    arrivals = tuple(
        offset + time for offset, time in zip([offsets[0], *offsets], times, strict=False)
    )
    first = max(earliest[0], *(at - wait * n for n, at in enumerate(earliest) if n))
    if problem.has_spread:  # a crew that left earlier would not know where to wait
        first = min(max(earliest), last_departure)
    interval = None if missed else (min(first, departure), last_departure)
    return Timetable(interval, arrivals, starts, windows)


def _with_waiting(
    departure: float, earliest: list[float], latest: list[float], wait: float, risks: list[float]
) -> list[float]:
    """Give the departure plus the waiting so far at each location, within these bounds if possible.

    A vehicle waits no longer than it must, and at most `wait` at one stop. It does so where a
    minute has the least risk, and of such stops at the last. That may be a stop that is open.
    """
    waits, offsets = [0.0] * len(earliest), [departure] * len(earliest)
    for position in range(1, len(earliest)):
        if earliest[position] <= offsets[position]:
            continue
        for stop in sorted(range(position, 0, -1), key=risks.__getitem__):
            slacks = (latest[each] - offsets[each] for each in range(stop, position))
            waits[stop] += max(
                min(earliest[position] - offsets[position], wait - waits[stop], *slacks), 0.0
            )
            offsets = list(accumulate(waits[1:], initial=departure))
            if earliest[position] <= offsets[position] * (1 + 1e-15):
                break
    return offsets


def missed_windows(
    problem: Problem, timetable: Timetable, times: Sequence[float]
) -> Iterator[tuple[int, float]]:
    """Give each position whose window is missed, with its delay, which is negative if early."""
    first = first_missed(timetable.windows, times, problem.longest_wait)
    for position, start in enumerate(timetable.service_starts[1:], 1):
        opens, closes = timetable.windows[position]
        if position == first or start > closes * (1 + TOLERANCE) or start * (1 + TOLERANCE) < opens:
            yield position, start - (closes if start > closes else opens)
