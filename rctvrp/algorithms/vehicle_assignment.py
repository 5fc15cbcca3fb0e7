"""Chain a plan's routes into the days of as few vehicles as can be found.

Each depot's routes are packed greedily. Then the least busy vehicle is given up, again and again,
for as long as the others can take its routes.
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
from rctvrp.model.check.plans import Verdict, check
from rctvrp.model.check.routes import known_path
from rctvrp.model.check.timetable import make_timetable
from rctvrp.model.check.vehicles import timing_of
from rctvrp.model.days import Days, RouteTiming
from rctvrp.model.daytime import daytime, longest_real_day
from rctvrp.model.problem import Problem, exceeds

WORK = 4_000_000  # steps × routes, for one plan
MAX_STEPS = 20_000


def with_fewest_vehicles(problem: Problem, verdict: Verdict, share: float = 1.0) -> Verdict:
    """Give the same routes, with their vehicles if those can drive them and no fewer can.

    A real day is kept to 24 hours, and to the daytime, unless that takes too many vehicles.
    """
    rules, routes = problem.days or Days(), verdict.plan.routes
    own_timings = {
        index: timing_of(
            route.start_depot, make_timetable(problem, known_path(problem, route), trip.times)
        )
        for index, (route, trip) in enumerate(zip(routes, verdict.trips, strict=True))
        if route.stops
    }
    steps = int(share * min(WORK // max(len(own_timings), 1), MAX_STEPS))
    real_timings = {index: _by_day(problem, timing) for index, timing in own_timings.items()}
    real_rules = replace(rules, max_duration=longest_real_day(problem))
    days = _pack_depots(real_rules, real_timings, steps)
    is_real = len(days) <= (problem.max_vehicles or math.inf)
    if not is_real and (real_rules, real_timings) != (rules, own_timings):
        days = _pack_depots(rules, own_timings, steps)
    may_stay = not is_real or _has_real_days(verdict, real_rules, real_timings)
    if verdict.feasible and may_stay and len(days) >= verdict.vehicles:
        return verdict
    days.sort(key=lambda day: rules.departures([real_timings[index] for index in day])[0])
    chained = (replace(routes[i], vehicle=str(n)) for n, day in enumerate(days, 1) for i in day)
    return check(problem, replace(verdict.plan, routes=tuple(chained)))


def _by_day(problem: Problem, timing: RouteTiming) -> RouteTiming:
    """Narrow the route's departures to the daytime, as far as its windows allow."""
    if (hours := daytime(problem)) is None:
        return timing
    earliest = min(max(timing.earliest, hours[0]), timing.latest)
    latest = max(min(timing.latest, hours[1] - timing.duration), earliest)
    return timing._replace(earliest=earliest, latest=latest)


def _has_real_days(verdict: Verdict, rules: Days, own_timings: dict[int, RouteTiming]) -> bool:
    days = defaultdict(list)
    for index, timing in own_timings.items():
        days[verdict.plan.routes[index].vehicle].append(timing)
    for day in days.values():
        times = rules.departures(day)
        is_late = any(exceeds(time, timing.latest) for time, timing in zip(times, day, strict=True))
        span = times[-1] + day[-1].duration - times[0]
        if len(day) > 1 and (is_late or exceeds(span, rules.max_duration)):
            return False
    return True


def _pack_depots(rules: Days, own_timings: dict[int, RouteTiming], steps: int) -> list[list[int]]:
    """A route that is longer than a day gets a vehicle of its own."""
    days, by_depot = [], defaultdict(list)
    for index, timing in own_timings.items():
        if exceeds(timing.duration, rules.max_duration):
            days.append([index])
        else:
            by_depot[timing.depot].append(index)
    for own in by_depot.values():
        packed = _pack(rules, [own_timings[index] for index in own], steps)
        days += [[own[position] for position in day] for day in packed]
    return days


def prepare() -> None:
    _pack(Days(3), [RouteTiming("", 0, 0, 1), RouteTiming("", 0, 0, 1)], 1)


def _pack(rules: Days, own_timings: Sequence[RouteTiming], steps: int) -> list[list[int]]:
    schedule, rng = new_schedule(rules, len(own_timings), len(own_timings)), new_rng(0)
    timings = schedule.timings
    _, timings["earliest"], timings["latest"], timings["duration"] = zip(*own_timings, strict=True)
    timings["latest"] *= LIMIT_FACTOR
    timings["duration"] += rules.turnaround
    schedule.removed[:] = np.lexsort((-timings["duration"], timings["latest"]))
    place_all(schedule, rng, len(own_timings))
    fewest = max(math.ceil(timings["duration"].sum() / (schedule.longest or math.inf)), 1)
    while len(best := list(_days(schedule))) > fewest:
        used = schedule.days[schedule.days["first"] != NONE]
        given_up = int(used["busy"].argmin())
        schedule.removed[: len(best[given_up])] = best[given_up]
        days = np.delete(used, given_up)
        for vehicle, day in enumerate(best[:given_up] + best[given_up + 1 :]):
            timings["vehicle"][day] = vehicle
        schedule = schedule._replace(days=days, saved_days=days.copy())
        place_all(schedule, rng, len(best[given_up]))
        if (steps := minimise_overtime(schedule, rng, len(own_timings), steps)) < 0:
            break
    return best


def _days(schedule: VehicleSchedule) -> Iterator[list[int]]:
    following = schedule.timings["next"].tolist()
    for trip in schedule.days["first"].tolist():
        day = []
        while trip != NONE:
            day.append(trip)
            trip = following[trip]
        if day:
            yield day
