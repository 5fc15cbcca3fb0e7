"""Realistic working hours for a problem from a sheet, where the sheet itself sets none.

None of this is a limit: it changes neither which plans are feasible nor the problem's hash.
"""

from collections.abc import Iterator

import numpy as np

from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem
from rctvrp.model.shortest_paths import shortest_from_depots
from rctvrp.model.units import tell

DAY = 24 * 60.0
MORNING = 6 * 60.0, 15 * 60.0  # a stop that opens between these times shows when the day starts
USUAL_START, USUAL_END = 8 * 60.0, 20 * 60.0


def daytime(problem: Problem) -> tuple[float, float] | None:
    """Give the hours to which trips should keep, if a depot would let them leave at midnight."""
    if problem.sheet_info is None or not problem.sheet_info.clock or problem.windows is None:
        return None
    if problem.windows[list(problem.depot_rows), 0].all():
        return None
    opens, closes = problem.windows.T
    start = min(opens[(opens >= MORNING[0]) & (opens <= MORNING[1])], default=USUAL_START)
    return float(start), float(closes[closes < DAY].max(initial=USUAL_END))


def longest_real_day(problem: Problem) -> float | None:
    """Give the longest day of a vehicle: the shift limit, or 24 hours where times are real."""
    if problem.max_day is None and problem.sheet_info and problem.sheet_info.real_times:
        return DAY
    return problem.max_day


def refuse_far_stops(problem: Problem) -> None:
    """Refuse the stops that are so far away that a position or a unit must be wrong."""
    if problem.sheet_info is None or problem.sheet_info.far_stops_accepted:
        return
    if faults := list(_far_stops(problem)):
        advice = "mend the position or the unit, or give --accept far-stops"
        message = f"{problem.name}: some stops are too far away to be true: {advice}"
        raise InputError(message, faults)


def _far_stops(problem: Problem) -> Iterator[str]:
    """Describe each stop whose coordinates look swapped, or that takes over a day alone."""
    assert problem.sheet_info
    swapped = [stop for stop in problem.sheet_info.swapped if stop in problem.rows]
    for location in swapped:
        yield f"{location} is far from the others, and its latitude and longitude look swapped"
    times, depots, longest = problem.arcs.time, list(problem.depot_rows), problem.max_day or 0
    direct = (times[depots] + times[:, depots].T).min(axis=0) + problem.service
    if not problem.sheet_info.real_times or direct.max() <= max(DAY, longest):
        return
    alone = shortest_from_depots(problem, times) + problem.service
    alone += shortest_from_depots(problem, times, homeward=True)
    for row in np.flatnonzero((alone > max(DAY, longest)) & (alone < np.inf)):
        if (stop := problem.ids[row]) not in swapped:
            minutes = tell(problem, "minutes", alone[row])
            yield f"stop {stop} alone takes {minutes}, which is over 24 hours"
