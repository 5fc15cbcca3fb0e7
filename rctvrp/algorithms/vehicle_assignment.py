"""Chain a plan's routes into the days of as few vehicles as can be found.

Each depot's routes are packed greedily. Then the least busy vehicle is given up, again and again,
for as long as the others can take its routes.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rctvrp.kernels.core.data import TOLERANCE
from rctvrp.kernels.core.vehicle_days import NONE, Rota, new_rota, place_all, squeeze
from rctvrp.kernels.support.rng import new_random
from rctvrp.model.check.plans import Verdict, check
from rctvrp.model.check.routes import known_path
from rctvrp.model.check.timetable import draw_up
from rctvrp.model.check.vehicles import as_job
from rctvrp.model.days import Days, Job
from rctvrp.model.daytime import daytime, longest_real_day
from rctvrp.model.problem import Problem, exceeds

WORK = 4_000_000  # steps × routes, for one plan
MOST_STEPS = 20_000


def with_fewest_vehicles(problem: Problem, verdict: Verdict, share: float = 1.0) -> Verdict:
    """Give the same routes, with their vehicles if those can drive them and no fewer can.

    A real day is kept to 24 hours, and to the daytime, unless that takes too many vehicles.
    """
    rules, routes = problem.days or Days(), verdict.plan.routes
    jobs = {
        index: as_job(route.start_depot, draw_up(problem, known_path(problem, route), trip.times))
        for index, (route, trip) in enumerate(zip(routes, verdict.trips, strict=True))
        if route.stops
    }
    steps = int(share * min(WORK // max(len(jobs), 1), MOST_STEPS))
    real_jobs = {index: _by_day(problem, job) for index, job in jobs.items()}
    real_rules = replace(rules, max_duration=longest_real_day(problem))
    days = _pack_depots(real_rules, real_jobs, steps)
    is_real = len(days) <= (problem.max_vehicles or math.inf)
    if not is_real and (real_rules, real_jobs) != (rules, jobs):
        days = _pack_depots(rules, jobs, steps)
    may_stay = not is_real or _has_real_days(verdict, real_rules, real_jobs)
    if verdict.feasible and may_stay and len(days) >= verdict.vehicles:
        return verdict
    days.sort(key=lambda day: rules.departures([real_jobs[index] for index in day])[0])
    chained = (replace(routes[i], vehicle=str(n)) for n, day in enumerate(days, 1) for i in day)
    return check(problem, replace(verdict.plan, routes=tuple(chained)))


def _by_day(problem: Problem, job: Job) -> Job:
    """Narrow the route's departures to the daytime, as far as its windows allow."""
    if (hours := daytime(problem)) is None:
        return job
    earliest = min(max(job.earliest, hours[0]), job.latest)
    latest = max(min(job.latest, hours[1] - job.duration), earliest)
    return job._replace(earliest=earliest, latest=latest)


def _has_real_days(verdict: Verdict, rules: Days, jobs: dict[int, Job]) -> bool:
    days = defaultdict(list)
    for index, job in jobs.items():
        days[verdict.plan.routes[index].vehicle].append(job)
    for day in days.values():
        times = rules.departures(day)
        is_late = any(exceeds(time, job.latest) for time, job in zip(times, day, strict=True))
        span = times[-1] + day[-1].duration - times[0]
        if len(day) > 1 and (is_late or exceeds(span, rules.max_duration)):
            return False
    return True


def _pack_depots(rules: Days, jobs: dict[int, Job], steps: int) -> list[list[int]]:
    """A route that is longer than a day gets a vehicle of its own."""
    days, by_depot = [], defaultdict(list)
    for index, job in jobs.items():
        if exceeds(job.duration, rules.max_duration):
            days.append([index])
        else:
            by_depot[job.depot].append(index)
    for own in by_depot.values():
        packed = _pack(rules, [jobs[index] for index in own], steps)
        days += [[own[position] for position in day] for day in packed]
    return days


def prepare() -> None:
    _pack(Days(3), [Job("", 0, 0, 1), Job("", 0, 0, 1)], 1)


def _pack(rules: Days, jobs: Sequence[Job], steps: int) -> list[list[int]]:
    rota, random = new_rota(rules, len(jobs), len(jobs)), new_random(0)
    trips = rota.trips
    _, trips["earliest"], trips["latest"], trips["duration"] = zip(*jobs, strict=True)
    trips["latest"] *= TOLERANCE
    trips["duration"] += rules.turnaround
    rota.removed[:] = np.lexsort((-trips["duration"], trips["latest"]))
    place_all(rota, random, len(jobs))
    fewest = max(math.ceil(trips["duration"].sum() / (rota.longest or math.inf)), 1)
    while len(best := list(_days(rota))) > fewest:
        used = rota.days[rota.days["first"] != NONE]
        given_up = int(used["busy"].argmin())
        rota.removed[: len(best[given_up])] = best[given_up]
        days = np.delete(used, given_up)
        for vehicle, day in enumerate(best[:given_up] + best[given_up + 1 :]):
            trips["vehicle"][day] = vehicle
        rota = rota._replace(days=days, saved_days=days.copy())
        place_all(rota, random, len(best[given_up]))
        if (steps := squeeze(rota, random, len(jobs), steps)) < 0:
            break
    return best


def _days(rota: Rota) -> Iterator[list[int]]:
    following = rota.trips["next"].tolist()
    for trip in rota.days["first"].tolist():
        day = []
        while trip != NONE:
            day.append(trip)
            trip = following[trip]
        if day:
            yield day
