"""A vehicle's day: routes from one depot, driven one after the other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from rctvrp.model.arrays import count_or_none, limit_or_none


class Job(NamedTuple):
    """A route as its vehicle's day sees it. To leave before `earliest` would gain nothing."""

    depot: str
    earliest: float
    latest: float
    duration: float


@dataclass(frozen=True)
class Days:
    max_duration: float | None = None  # from the first departure to the last return
    turnaround: float = 0.0  # at the depot, between two routes
    max_vehicles: int | None = None

    def __post_init__(self) -> None:
        vars(self).update(
            max_duration=limit_or_none(self.max_duration, "longest day"),
            turnaround=limit_or_none(self.turnaround, "turnaround") or 0.0,
            max_vehicles=count_or_none(self.max_vehicles, "most vehicles"),
        )

    def departures(self, jobs: Sequence[Job], start: float = 0.0) -> list[float]:
        """Give the departures of the shortest day, which begins as soon after `start` as it can.

        If it cannot begin that late, it begins earlier. If no day keeps the windows, some
        departures are too late.
        """
        unhurried = max(job.earliest - offset for job, offset in self._offsets(jobs))
        ready, times = min(max(unhurried, start), self.latest_start(jobs)), []
        for job in jobs:
            times.append(max(ready, job.earliest))
            ready = times[-1] + job.duration + self.turnaround
        return times

    def latest_start(self, jobs: Sequence[Job]) -> float:
        return min((job.latest - offset for job, offset in self._offsets(jobs)), default=math.inf)

    def _offsets(self, jobs: Sequence[Job]) -> list[tuple[Job, float]]:
        steps = (job.duration + self.turnaround for job in jobs)
        return list(zip(jobs, accumulate(steps, initial=0.0), strict=False))
