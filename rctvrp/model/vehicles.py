"""The check's part for vehicle days: who drives which route, and whether they can."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

from rctvrp.model.days import Days, Job
from rctvrp.model.problem import SLACK, Problem, exceeds
from rctvrp.model.timetable import Timetable


def as_job(depot: str, timetable: Timetable) -> Job:
    """The timetable must be the route's own, which no earlier route has delayed."""
    _, latest = timetable.departure_interval or (None, timetable.departure)
    return Job(depot, timetable.departure, latest, timetable.duration)


def share_out(
    problem: Problem, jobs: dict[int, Job], names: Sequence[str | None]
) -> dict[str, list[int]]:
    """Each vehicle's routes, by their indices.

    A route that names no vehicle follows the last such route if it can, and else gets a new one.
    For routes in a given order, no other way needs fewer vehicles.
    """
    days, last = defaultdict(list), None
    unused = (name for name in map(str, count(1)) if name not in names)
    for index, job in jobs.items():
        if (name := names[index]) is None:
            if last is None or any(day_faults(problem, [*(jobs[i] for i in days[last]), job])):
                last = next(unused)
            name = last
        days[name].append(index)
    return days


def day_faults(problem: Problem, jobs: Sequence[Job]) -> Iterator[tuple[str, str, int]]:
    """The kind and the cause of each, and the position of the route that is to blame."""
    times = (problem.days or Days()).departures(jobs)
    for position, (before, job) in enumerate(pairwise(jobs), 1):
        if job.depot != before.depot:
            yield "vehicle", f"its vehicle is at depot {before.depot}, not {job.depot}", position
        elif times[position] > job.latest + SLACK * (job.latest + job.duration):
            latest, ready = map(problem.tell_time, (job.latest, times[position]))
            yield (
                "vehicle",
                f"it must leave by {latest}, but its vehicle is ready at {ready}",
                position,
            )
    if len(jobs) > 1 and exceeds(span := times[-1] + jobs[-1].duration - times[0], problem.max_day):
        cause = f"its vehicle's day of {span:.12g} is over the limit of {problem.max_day:.12g}"
        yield "shift", cause, len(jobs) - 1
