"""The windows that are left of a stop's hours, without the times near its earlier visits."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from rctvrp.model.windows import ALL_DAY, Window

if TYPE_CHECKING:
    from rctvrp.model.problem import Problem

ROUNDING = 1e-7  # a narrow stop gets this much less than its hours allow, or it might get no window


class StopSpread(NamedTuple):
    required: float  # between its times and any earlier ones
    is_narrow: bool  # its hours cannot hold the spread that is asked for
    windows: dict[Window, float]  # for the start of service, each with the earliest arrival for it


def stop_spread(problem: "Problem", row: int) -> StopSpread:
    """Cut a location's windows. A vehicle may not stand there, waiting, near an earlier time."""
    history, stop, hours = problem.history, problem.ids[row], problem.service_windows[row]
    asked = history.spread_of(stop) if history and row not in problem.depot_rows else 0.0
    if not (history and asked and hours and (visits := history.times_of(stop))):
        return StopSpread(0.0, False, dict.fromkeys(hours, 0.0))
    most = _largest_gap(_within_reach(problem, row) or hours, visits)
    is_narrow = most < asked - ROUNDING
    required = asked if most >= asked else max(most - ROUNDING, 0.0)
    begins = [0.0, *accumulate((start + required for _, start in visits), max)]
    ends = [*(arrival - required for arrival, _ in visits), math.inf]
    free = [*zip(begins, ends, strict=True)] if required else [ALL_DAY]
    cut = (((max(a, begin), min(b, end)), begin) for a, b in hours for begin, end in free)
    return StopSpread(required, is_narrow, {(a, b): begin for (a, b), begin in cut if a <= b})


def gap_between(a: Window, b: Window) -> float:
    """Give the time between two visits, each from its arrival to its start of service."""
    return max(a[0] - b[1], b[0] - a[1], 0.0)


def _largest_gap(hours: Sequence[Window], visits: Sequence[Window]) -> float:
    """Give how far from all these visits a moment within the hours can be."""
    ends = accumulate((start for _, start in visits), max)
    middles = [(end + arrival) / 2 for end, (arrival, _) in zip(ends, visits[1:], strict=False)]
    moments = (at for a, b in hours for at in (a, b, *middles) if a <= at <= b)
    return max(min(gap_between((at, at), visit) for visit in visits) for at in moments)


def _within_reach(problem: "Problem", row: int) -> list[Window]:
    """Give the parts of a stop's windows in which a vehicle can serve it on a route of its own."""
    times, needed = problem.arcs.time, problem.skills.get(problem.ids[row], frozenset())
    release = 0.0 if problem.releases is None else problem.releases.item(row)
    reaches = set[Window]()
    for vehicle in (each for each in problem.vehicles.available if needed <= each.skills):
        begins, ends = vehicle.hours or ALL_DAY
        for depot in problem.depots_of(vehicle):
            end = problem.rows.get(vehicle.end_depot or "", depot)
            first = max(problem.hours_of(depot)[0][0], begins, release) + float(times[depot, row])
            last = min(problem.hours_of(end)[0][1], ends) - float(
                times[row, end] + problem.service[row]
            )
            reaches.add((max(first, problem.now), last))
    cut = ((max(a, c), min(b, d)) for a, b in problem.service_windows[row] for c, d in reaches)
    return [(a, b) for a, b in cut if a <= b and a < math.inf]
