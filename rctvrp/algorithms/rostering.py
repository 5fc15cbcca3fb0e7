"""Chain a plan's routes into the days of as few vehicles as can be found.

Each depot's routes are packed greedily. Then the least busy vehicle is given up, again and again,
for as long as the others can take its routes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rctvrp.kernels.chance import new_random
from rctvrp.kernels.data import TOLERANCE
from rctvrp.kernels.days import NONE, Rota, new_rota, place_all, squeeze
from rctvrp.model.check import Verdict, check, known_path
from rctvrp.model.days import Days, Job
from rctvrp.model.problem import Problem
from rctvrp.model.timetable import draw_up
from rctvrp.model.vehicles import as_job

WORK = 4_000_000  # steps × routes, for one plan
MOST_STEPS = 20_000


def with_fewest_vehicles(problem: Problem, verdict: Verdict, share: float = 1.0) -> Verdict:
    """The same routes. They keep their vehicles if those can drive them, and no fewer can."""
    rules, routes = problem.days or Days(), verdict.plan.routes
    jobs = {
        index: as_job(route.start_depot, draw_up(problem, known_path(problem, route), trip.times))
        for index, (route, trip) in enumerate(zip(routes, verdict.trips, strict=True))
        if route.stops
    }
    days = []
    for depot in problem.depots:
        own = [index for index, job in jobs.items() if job.depot == depot]
        steps = int(share * min(WORK // max(len(jobs), 1), MOST_STEPS))
        packed = _pack(rules, [jobs[index] for index in own], steps) if own else []
        days += [[own[position] for position in day] for day in packed]
    if verdict.feasible and len(days) >= verdict.vehicles:
        return verdict
    days.sort(key=lambda day: rules.departures([jobs[index] for index in day])[0])
    chained = (replace(routes[i], vehicle=str(n)) for n, day in enumerate(days, 1) for i in day)
    return check(problem, replace(verdict.plan, routes=tuple(chained)))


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
