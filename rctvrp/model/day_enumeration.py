"""Settle whether a tiny problem has a plan for its vehicles, by trying every day."""

import math
from collections import defaultdict
from itertools import product
from typing import NamedTuple

from rctvrp.model.check import drive
from rctvrp.model.days import Days, Job
from rctvrp.model.enumeration import feasible_routes
from rctvrp.model.plan import Path
from rctvrp.model.problem import Problem
from rctvrp.model.timetable import draw_up
from rctvrp.model.vehicles import as_job, day_faults

Stops = frozenset[int]


class Day(NamedTuple):
    paths: tuple[Path, ...]
    jobs: tuple[Job, ...]
    burdens: tuple[float, ...]  # a day that has no more of each serves wherever this one does


def any_fitting_plan(problem: Problem) -> tuple[Path, ...] | None:
    """Its routes are in the order of their vehicles' days."""
    days = [pair for depot in problem.depot_rows for pair in _days_from(problem, depot).items()]
    everything, plans = frozenset(problem.stop_rows), {Stops(): tuple[Path, ...]()}
    for _ in range(min(problem.max_vehicles or len(everything), len(everything))):
        for (served, paths), (stops, options) in product(list(plans.items()), days):
            for day in options if served.isdisjoint(stops) else ():
                plan, known = paths + day.paths, plans.get(served | stops)
                if len(plan) <= (len(known) - 1 if known else problem.max_routes or math.inf):
                    plans[served | stops] = plan
    return plans.get(everything)


def _days_from(problem: Problem, depot: int) -> dict[Stops, list[Day]]:
    routes: dict[Stops, list[Day]] = defaultdict(list)
    for path in feasible_routes(problem, (depot,)):
        job = as_job(problem.ids[depot], draw_up(problem, path, drive(problem, path).times))
        _keep(problem, routes[frozenset(path[1:-1])], (path,), (job,))
    days = defaultdict(list, {stops: list(options) for stops, options in routes.items()})
    for size in range(1, len(problem.stop_rows)):
        for served, stops in product([each for each in days if len(each) == size], routes):
            for a, b in product(days[served], routes[stops]) if served.isdisjoint(stops) else ():
                if not any(day_faults(problem, a.jobs + b.jobs)):
                    _keep(problem, days[served | stops], a.paths + b.paths, a.jobs + b.jobs)
    return days


def _keep(
    problem: Problem, options: list[Day], paths: tuple[Path, ...], jobs: tuple[Job, ...]
) -> None:
    rules = problem.days or Days()
    times = rules.departures(jobs)
    end, routes = times[-1] + jobs[-1].duration, len(paths) * bool(problem.max_routes)
    new = Day(paths, jobs, (end, end - times[0], -rules.latest_start(jobs), routes))
    if not any(_beats(day, new) for day in options):
        options[:] = [*(day for day in options if not _beats(new, day)), new]


def _beats(a: Day, b: Day) -> bool:
    return all(own <= other for own, other in zip(a.burdens, b.burdens, strict=True))
