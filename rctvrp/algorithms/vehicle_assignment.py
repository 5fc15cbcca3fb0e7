"""Assign a plan's routes to as few vehicles as can be found.

Each depot's routes are first packed greedily into vehicle days. Then the least busy vehicle is
removed, again and again, for as long as the others can take its routes.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rctvrp.kernels.core.data import LIMIT_FACTOR
from rctvrp.kernels.core.vehicle_days import (
    NONE,
    VehicleSchedule,
    minimise_overtime,
    new_schedule,
    place_all,
)
from rctvrp.kernels.support.rng import new_rng
from rctvrp.model.check.days import timing_of
from rctvrp.model.check.plans import check
from rctvrp.model.check.routes import known_path, schedules
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.days import Days, RouteTiming
from rctvrp.model.daytime import daytime, longest_real_day
from rctvrp.model.problem import Problem, exceeds

WORK = 4_000_000  # search steps × routes, for one plan
MAX_STEPS = 20_000


def with_fewest_vehicles(problem: Problem, verdict: Verdict, share: float = 1.0) -> Verdict:
    """Give the verdict of the same routes, assigned to as few vehicles as can be found.

    The plan keeps its own assignment if that is feasible and none with fewer vehicles is found.
    Where times are those of a real day, a vehicle day is kept to 24 hours and to the daytime,
    unless that takes too many vehicles. `share` scales the effort.
    """
    rules, routes = problem.days or Days(), verdict.plan.routes
    own_timings = {}
    for index, (route, stats) in enumerate(zip(routes, verdict.trips, strict=True)):
        if route.stops:
            (own,) = schedules(
                problem, known_path(problem, route), stats, problem.vehicles.types[0]
            )
            own_timings[index] = timing_of(route.start_depot, own)
    steps = int(share * min(WORK // max(len(own_timings), 1), MAX_STEPS))
    real_timings = {index: _in_daytime(problem, timing) for index, timing in own_timings.items()}
    real_rules = replace(rules, max_duration=longest_real_day(problem))
    days = _pack_depots(real_rules, real_timings, steps)
    is_real = len(days) <= (problem.max_vehicles or math.inf)
    if not is_real and (real_rules, real_timings) != (rules, own_timings):
        days = _pack_depots(rules, own_timings, steps)
    may_stay = not is_real or _has_real_days(verdict, real_rules, real_timings)
    if verdict.feasible and may_stay and len(days) >= verdict.vehicles:
        return verdict
    days.sort(key=lambda day: rules.departures([real_timings[index] for index in day])[0])
    assigned = (replace(routes[i], vehicle=str(n)) for n, day in enumerate(days, 1) for i in day)
    return check(problem, replace(verdict.plan, routes=tuple(assigned)))


def _in_daytime(problem: Problem, timing: RouteTiming) -> RouteTiming:
    """Narrow the route's departures to the daytime, as far as its windows allow."""
    if (hours := daytime(problem)) is None:
        return timing
    earliest = min(max(timing.earliest, hours[0]), timing.latest)
    latest = max(min(timing.latest, hours[1] - timing.duration), earliest)
    return timing._replace(earliest=earliest, latest=latest)


def _has_real_days(verdict: Verdict, rules: Days, timings: dict[int, RouteTiming]) -> bool:
    """Say whether each of the plan's vehicle days with several routes keeps to these rules."""
    days = defaultdict(list)
    for index, timing in timings.items():
        days[verdict.plan.routes[index].vehicle].append(timing)
    for day in days.values():
        times = rules.departures(day)
        is_late = any(exceeds(time, timing.latest) for time, timing in zip(times, day, strict=True))
        span = times[-1] + day[-1].duration - times[0]
        if len(day) > 1 and (is_late or exceeds(span, rules.max_duration)):
            return False
    return True


def _pack_depots(rules: Days, timings: dict[int, RouteTiming], steps: int) -> list[list[int]]:
    """Pack each depot's routes into vehicle days. One longer than a day gets its own vehicle."""
    days, by_depot = [], defaultdict(list)
    for index, timing in timings.items():
        if exceeds(timing.duration, rules.max_duration):
            days.append([index])
        else:
            by_depot[timing.depot].append(index)
    for indices in by_depot.values():
        packed = _pack(rules, [timings[index] for index in indices], steps)
        days += [[indices[position] for position in day] for day in packed]
    return days


def prepare() -> None:
    """Compile the kernels."""
    _pack(Days(3), [RouteTiming("", 0, 0, 1), RouteTiming("", 0, 0, 1)], 1)


def _pack(rules: Days, routes: Sequence[RouteTiming], steps: int) -> list[list[int]]:
    """Pack one depot's routes into as few vehicle days as `steps` search steps can find."""
    schedule, rng = new_schedule(rules, len(routes), len(routes)), new_rng(0)
    timings = schedule.timings
    _, timings["earliest"], timings["latest"], timings["duration"] = zip(*routes, strict=True)
    timings["latest"] *= LIMIT_FACTOR
    timings["duration"] += rules.turnaround
    schedule.removed[:] = np.lexsort((-timings["duration"], timings["latest"]))
    place_all(schedule, rng, len(routes))
    fewest = max(math.ceil(timings["duration"].sum() / (schedule.longest or math.inf)), 1)
    while len(best := list(_days(schedule))) > fewest:
        used = schedule.days[schedule.days["first"] != NONE]
        removed = int(used["busy"].argmin())
        schedule.removed[: len(best[removed])] = best[removed]
        days = np.delete(used, removed)
        for vehicle, day in enumerate(best[:removed] + best[removed + 1 :]):
            timings["vehicle"][day] = vehicle
        schedule = schedule._replace(days=days, saved_days=days.copy())
        place_all(schedule, rng, len(best[removed]))
        if (steps := minimise_overtime(schedule, rng, len(routes), steps)) < 0:
            break
    return best


def _days(schedule: VehicleSchedule) -> Iterator[list[int]]:
    """Yield the routes of each vehicle that has any, in the order in which it drives them."""
    following = schedule.timings["next"].tolist()
    for route in schedule.days["first"].tolist():
        day = []
        while route != NONE:
            day.append(route)
            route = following[route]
        if day:
            yield day
