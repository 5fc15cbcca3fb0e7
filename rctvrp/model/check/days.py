"""The check of one vehicle's day: when its routes leave, where its break lies, and its limits."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from rctvrp.model.check.routes import RouteStats
from rctvrp.model.days import Days, RouteTiming
from rctvrp.model.fleet import VehicleType
from rctvrp.model.problem import TOLERANCE, Problem, exceeds
from rctvrp.model.units import tell, tell_excess
from rctvrp.model.windows import ALL_DAY

Options = Sequence[Sequence[RouteTiming]]  # by route: its timing for each choice of windows
Fault = tuple[str, str, int]  # its kind, its cause, and the position of the route at fault

BREAK, TURNAROUND = -1, -2


class Activity(NamedTuple):
    """A route, a turnaround or a break."""

    timing: RouteTiming
    option: int  # the index of a route's timing among its options, or BREAK or TURNAROUND


class Stretch(NamedTuple):
    """Consecutive activities. They are quickest if they begin from `earliest` to `latest`."""

    earliest: float
    latest: float
    duration: float
    activities: tuple[Activity, ...]


class DaySchedule(NamedTuple):
    options: list[int]  # by route: the index of its timing
    departures: list[float]
    end: float  # the last return
    break_start: float | None = None  # if the break lies between two routes
    has_break: bool = True  # it has the break that it needs, which may lie outside the day

    @property
    def duration(self) -> float:
        return self.end - self.departures[0]


def timing_of(depot: str, stats: RouteStats) -> RouteTiming:
    """Summarise a scheduled route, which no earlier route may have delayed."""
    timetable = stats.timetable
    assert timetable
    _, latest = timetable.departure_interval or (None, timetable.departure)
    return RouteTiming(depot, timetable.departure, latest, timetable.duration)


def schedule_day(
    problem: Problem, vehicle: VehicleType, options: Options, start: float = 0.0, now: float = 0.0
) -> DaySchedule:
    """Give the shortest day, which begins as soon after `start` as it can.

    If no day keeps the rules, give one without the break, or else one in which some routes leave
    too late. No break between two routes begins before `now`.
    """
    rules = problem.days or Days()
    if vehicle.break_duration or any(len(own) > 1 for own in options):
        routes = [[_stretch(Activity(t, n)) for n, t in enumerate(own)] for own in options]
        turnaround = _stretch(Activity(RouteTiming("", *ALL_DAY, rules.turnaround), TURNAROUND))
        heads = _heads(routes, turnaround)
        days = (
            list(_with_break(vehicle, routes, heads, turnaround, now))
            if vehicle.break_duration
            else heads[-1]
        )
        if days or heads[-1]:
            schedules = (_as_schedule(day, start) for day in days or heads[-1])
            best = min(
                schedules,
                key=lambda each: (round(each.duration, 9), abs(each.departures[0] - start)),
            )
            return best._replace(has_break=bool(days))
    chosen, ready = [], 0.0
    for own in options:  # the timing that is the least late, and of those the first to be back
        ranks = [(max(ready - t.latest, 0), max(ready, t.earliest) + t.duration) for t in own]
        chosen.append(ranks.index(min(ranks)))
        ready = min(ranks)[1] + rules.turnaround
    timings = [own[index] for own, index in zip(options, chosen, strict=True)]
    departures = rules.departures(timings, start)
    return DaySchedule(chosen, departures, departures[-1] + timings[-1].duration)


def _stretch(activity: Activity) -> Stretch:
    return Stretch(*activity.timing[1:], (activity,))


def _is_late(ready: float, latest: float, duration: float) -> bool:
    return ready > latest + TOLERANCE * (latest + duration)


def _joined(*choices: Iterable[Stretch]) -> list[Stretch]:
    """Join one stretch of each choice in every way that keeps the times, and is not dominated."""
    joined, *others = map(list, choices)
    for following in others:
        longer = []
        for a, b in product(joined, following):
            if not _is_late(a.earliest + a.duration, b.latest, b.duration):
                earliest = min(max(a.earliest, b.earliest - a.duration), a.latest)
                duration = max(a.duration, b.earliest - a.latest) + b.duration
                latest = min(a.latest, b.latest - a.duration)
                longer.append(Stretch(earliest, latest, duration, a.activities + b.activities))
        joined = []
        for new in sorted(longer, key=lambda each: (each.duration, each.earliest, -each.latest)):
            end = new.earliest + new.duration
            if not any(o.latest >= new.latest and o.earliest + o.duration <= end for o in joined):
                joined.append(new)
    return joined


def _heads(routes: list[list[Stretch]], turnaround: Stretch) -> list[list[Stretch]]:
    """Give for each route the ways to drive the day up to its return."""
    heads = [routes[0]]
    for route in routes[1:]:
        heads.append(_joined(heads[-1], [turnaround], route))
    return heads


def _with_break(
    vehicle: VehicleType,
    routes: list[list[Stretch]],
    heads: list[list[Stretch]],
    turnaround: Stretch,
    now: float,
) -> Iterator[Stretch]:
    """Give the days whose break lies before all routes, after them, or from `now` between two."""
    length, longest = vehicle.break_duration or 0.0, vehicle.break_after
    first, last = vehicle.break_hours or (-math.inf, math.inf)
    for day in (day for day in heads[-1] if not exceeds(day.duration, longest)):
        for earliest, latest in ((first + length, math.inf), (0.0, last - day.duration)):
            earliest, latest = max(earliest, day.earliest), min(latest, day.latest)
            if not _is_late(earliest, latest, day.duration):
                yield day._replace(earliest=earliest, latest=latest)
    tails, reach = routes[-1], math.inf if longest is None else longest
    for position in range(len(routes) - 1, 0, -1):
        before, after = _joined(heads[position - 1], [turnaround]), _joined([turnaround], tails)
        for a, b in (*product(heads[position - 1], after), *product(before, tails)):
            earliest = max(first, b.earliest + b.duration - reach - length, now)
            latest = min(last, a.latest + reach)
            if not (
                exceeds(max(a.duration, b.duration), longest) or _is_late(earliest, latest, length)
            ):
                rest = _stretch(Activity(RouteTiming("", earliest, latest, length), BREAK))
                yield from _joined([a], [rest], [b])
        tails = _joined(routes[position - 1], after)


def _as_schedule(day: Stretch, start: float) -> DaySchedule:
    """Begin the day as near to `start` as its shortest duration allows, and waste no time in it."""
    ready, options, departures, break_start = (
        min(max(day.earliest, start), day.latest),
        [],
        [],
        None,
    )
    for timing, option in day.activities:
        ready = max(ready, timing.earliest)
        if option == BREAK:
            break_start = ready
        elif option != TURNAROUND:
            options.append(option)
            departures.append(ready)
        ready += timing.duration
    return DaySchedule(options, departures, ready, break_start)


def is_day(problem: Problem, vehicle: VehicleType, options: Options) -> bool:
    """Say whether the times and the depots let one vehicle drive these routes in this order."""
    return not any(day_faults(problem, vehicle, options, schedule_day(problem, vehicle, options)))


def day_faults(
    problem: Problem, vehicle: VehicleType, options: Options, schedule: DaySchedule
) -> Iterator[Fault]:
    """Give the faults of a day's times and depots, and of its number of routes."""
    timings = [own[index] for own, index in zip(options, schedule.options, strict=True)]
    times, last = schedule.departures, len(timings) - 1
    for position, (before, timing) in enumerate(pairwise(timings), 1):
        if problem.objective == "arrival-times":
            cause = "its vehicle has driven before, and with arrival times each drives one route"
            yield "vehicle", cause, position
        elif timing.depot != before.depot:
            yield "vehicle", f"its vehicle is at depot {before.depot}, not {timing.depot}", position
        elif _is_late(times[position], timing.latest, timing.duration):
            latest, ready = map(problem.tell_time, (timing.latest, times[position]))
            delay = tell(problem, "minutes", times[position] - timing.latest, up=True)
            cause = f"it must leave by {latest}, but its vehicle is ready at {ready}, {delay} later"
            yield "vehicle", cause, position
    limit = vehicle.max_duration
    if last and limit is not None and exceeds(schedule.duration, limit):
        excess = tell_excess(problem, "minutes", schedule.duration, limit)
        with_break = "" if schedule.break_start is None else ", with the break"
        yield "shift", f"its vehicle's day of {excess}{with_break}", last
    if not schedule.has_break:
        yield "break", f"its vehicle's day has no room for {_tell_break(problem, vehicle)}", last
    if (most := vehicle.max_trips) is not None and len(timings) > most:
        yield "trips", f"its vehicle makes {len(timings)} trips, and its limit is {most}", most


def _tell_break(problem: Problem, vehicle: VehicleType) -> str:
    text = f"a break of {tell(problem, 'minutes', vehicle.break_duration or 0)} at the depot"
    if vehicle.break_hours:
        text += ", starting from {} to {}".format(*map(problem.tell_time, vehicle.break_hours))
    if vehicle.break_after is not None:
        text += (
            f", with at most {tell(problem, 'minutes', vehicle.break_after)} of work on either side"
        )
    return text
