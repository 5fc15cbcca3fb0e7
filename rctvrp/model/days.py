"""A vehicle's day: routes from one depot, driven one after the other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from rctvrp.model.arrays import amount_or_none, count_or_none, limit_or_none


class RouteTiming(NamedTuple):
    """When a route can leave its depot, and how long it takes.

    To leave before `earliest` would gain nothing, and to leave after `latest` would miss a window.
    """

    depot: str
    earliest: float
    latest: float
    duration: float


@dataclass(frozen=True)
class Days:
    """The rules under which one vehicle drives several routes, all from the same depot.

    Pass it as `Problem(days=...)`. Times are in the problem's unit, and a limit of None does not
    apply. Beside a fleet, `max_vehicles` limits the total, and the other limits and the costs hold
    for the types that have none of their own.
    """

    max_duration: float | None = None  # from the first departure to the last return
    turnaround: float = 0.0  # at the depot, between two routes
    max_vehicles: int | None = None
    max_trips: int | None = None  # of each vehicle
    fixed_cost: float | None = None  # for each vehicle that is used
    cost_per_km: float | None = None
    cost_per_hour: float | None = None

    def __post_init__(self) -> None:
        vars(self).update(
            max_duration=limit_or_none(self.max_duration, "longest day"),
            turnaround=limit_or_none(self.turnaround, "turnaround") or 0.0,
            max_vehicles=count_or_none(self.max_vehicles, "most vehicles"),
            max_trips=count_or_none(self.max_trips, "most trips"),
            fixed_cost=amount_or_none(self.fixed_cost, "fixed cost"),
            cost_per_km=amount_or_none(self.cost_per_km, "cost per km"),
            cost_per_hour=amount_or_none(self.cost_per_hour, "cost per hour"),
        )

    def departures(self, timings: Sequence[RouteTiming], start: float = 0.0) -> list[float]:
        """Give the departures of the shortest day, which begins as soon after `start` as it can.

        If it cannot begin that late, it begins earlier. If no day keeps the windows, some
        departures are too late.
        """
        without_waiting = max(timing.earliest - offset for timing, offset in self._offsets(timings))
        ready, times = min(max(without_waiting, start), self.latest_start(timings)), []
        for timing in timings:
            times.append(max(ready, timing.earliest))
            ready = times[-1] + timing.duration + self.turnaround
        return times

    def latest_start(self, timings: Sequence[RouteTiming]) -> float:
        """Give the latest first departure with which every route still leaves in time."""
        starts = (timing.latest - offset for timing, offset in self._offsets(timings))
        return min(starts, default=math.inf)

    def _offsets(self, timings: Sequence[RouteTiming]) -> list[tuple[RouteTiming, float]]:
        """Pair each route with the time from the day's start to its departure, if none waits."""
        steps = (timing.duration + self.turnaround for timing in timings)
        return list(zip(timings, accumulate(steps, initial=0.0), strict=False))
