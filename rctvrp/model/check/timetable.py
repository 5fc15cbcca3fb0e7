"""When a route leaves, and when it reaches each location."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from rctvrp.model.arrays import finite
from rctvrp.model.distances import along
from rctvrp.model.problem import TOLERANCE, Problem


@dataclass(frozen=True)
class Timetable:
    """The times of one route. The tuples have an entry for each location, with both depots."""

    departure_interval: tuple[float, float] | None  # None if no departure keeps the windows
    arrivals: tuple[float, ...]
    service_starts: tuple[float, ...]  # later than the arrival only where the vehicle waits

    @property
    def departure(self) -> float:
        return self.arrivals[0]

    @property
    def duration(self) -> float:
        """Give the time from the departure to the return, including any waiting."""
        return self.arrivals[-1] - self.arrivals[0]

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
    problem: Problem, path: Sequence[int], times: Sequence[float], ready: float = 0.0
) -> Timetable:
    """Schedule a route at the earliest departure that needs no waiting, or else the least.

    `times` are the travel and service from the departure to each location. The vehicle does not
    leave before it is `ready`.
    """
    if problem.windows is None:
        arrivals = [ready + time for time in times]
        return Timetable((0.0, math.inf), tuple(arrivals), tuple(arrivals))
    opens, closes = problem.windows[list(path)].T.tolist()
    earliest = [moment - time for moment, time in zip(opens, times, strict=True)]
    latest = [moment - time for moment, time in zip(closes, times, strict=True)]
    last_departure = max(min(latest), opens[0])
    departure = min(max(earliest), last_departure)
    if (missed := first_missed_window(problem, path)) and not problem.waiting:
        # The departure keeps the windows before the first that is missed, and comes closest to it.
        departure = min(max(earliest[: missed + 1]), *latest[:missed])
    shift = max(departure, ready)
    arrivals, starts = [], []
    for moment, time in zip(opens, times, strict=True):
        arrivals.append(shift + time)
        if problem.waiting:
            shift = max(shift, moment - time)
        starts.append(shift + time)
    interval = opens[0] if problem.waiting else departure, last_departure
    return Timetable(None if missed else interval, tuple(arrivals), tuple(starts))


def first_missed_window(problem: Problem, path: Sequence[int]) -> int | None:
    """Give the first position on the path up to which no departure keeps the windows.

    The interval in which service can start is carried from each location to the next.
    """
    if problem.windows is None or not path:
        return None
    window, service = problem.windows.item, problem.service.item
    travels = along(problem.arcs.time, path)
    earliest, latest = window(path[0], 0), window(path[0], 1)
    for position, (here, there) in enumerate(pairwise(path), 1):
        step = service(here) + finite(travels[position - 1])
        earliest = max(earliest + step, window(there, 0))
        latest = window(there, 1) if problem.waiting else min(latest + step, window(there, 1))
        if earliest > latest * (1 + TOLERANCE):
            return position
    return None


def missed_windows(
    problem: Problem, path: Sequence[int], timetable: Timetable
) -> Iterator[tuple[int, float]]:
    """Give each position whose window is missed, with its delay, which is negative if early."""
    if problem.windows is None:
        return
    first = first_missed_window(problem, path)
    for position, start in enumerate(timetable.service_starts[1:], 1):
        opens, closes = problem.windows[path[position]].tolist()
        if position == first or start > closes * (1 + TOLERANCE) or start * (1 + TOLERANCE) < opens:
            yield position, start - (closes if start > closes else opens)
