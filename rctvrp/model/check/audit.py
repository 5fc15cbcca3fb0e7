"""The check of a plan whose sheet states times or amounts, which are then not worked out anew."""

import math
from collections.abc import Iterator, Sequence

from rctvrp.model.check.days import DaySchedule, is_day
from rctvrp.model.check.plan_check import PlanCheck
from rctvrp.model.check.routes import (
    RouteStats,
    evaluate_route,
    violations_at_any_time,
    weights_on_board,
    with_timetable,
)
from rctvrp.model.check.timetable import Timetable
from rctvrp.model.days import RouteTiming
from rctvrp.model.fleet import VehicleType
from rctvrp.model.plan import Plan, Record
from rctvrp.model.problem import Problem
from rctvrp.model.units import tell, tell_excess
from rctvrp.model.windows import ALL_DAY, Window

Fault = tuple[str, str, str | None]  # its kind, its cause, and its stop


def as_driven(problem: Problem, plan: Plan) -> Problem:
    """Give the problem with the plan's actual amounts. Margins are for forecasts, so they go."""
    records, changes = [route.record for route in plan.routes if route.record], dict[str, object]()
    if any(record.has_amounts for record in records):
        for name in ("cash", "deliveries"):
            pairs = (pair for record in records for pair in getattr(record, name).items())
            actual = dict(sorted(pairs))  # of a stop that is visited twice, the larger amount
            changes[name] = list(map(actual.get, problem.ids, getattr(problem, name)))
        changes["cash_margin"] = 0.0
    if problem.time_margin and any(record.has_times for record in records):
        changes["time_margin"] = 0.0
    return problem.replace(**changes) if changes else problem


def rounding_of(problem: Problem) -> float:
    """Give by how much a stated time may be off, as sheets have whole minutes or two decimals."""
    return 0.5001 if problem.sheet_info and problem.sheet_info.clock else 0.005001


def shortened(problem: Problem, timing: RouteTiming) -> RouteTiming:
    """Give an actual route's timing without the rounding at either end."""
    (depot, departure, _, duration), gap = timing, rounding_of(problem)
    return RouteTiming(depot, departure + gap, departure + gap, duration - 2 * gap)


class Audit(PlanCheck):
    """Checks a route that has actual times at those, and fits any others into the day around it."""

    def __init__(self, problem: Problem, plan: Plan, keeps_departures: bool = False) -> None:
        self.recorded = set[int]()  # the routes that have actual times
        super().__init__(as_driven(problem, plan), plan, keeps_departures)

    def _check_route(self, index: int) -> RouteStats:
        problem, path, vehicle = self.problem, self.paths[index], self.types[index]
        record = self.routes[index].record or Record()
        if not (record.has_times and self._is_driven(index)):
            for stop, cause in _planned_after_closing(problem, record):
                self._note("window", cause, index, stop)
            return super()._check_route(index)
        stats = evaluate_route(problem, path)
        stats = with_timetable(problem, stats, actual_timetable(problem, path, stats.times, record))
        self.recorded.add(index)
        self.options[index] = [stats]
        weight, name = max(weights_on_board(problem, path)), self.names[index]
        self.violations += violations_at_any_time(
            problem, path, stats, weight, vehicle, index + 1, name
        )
        for kind, cause, at in time_faults(problem, path, stats, vehicle):
            self._note(kind, cause, index, at)
        return stats

    def _check_day(self, name: str, day: list[int]) -> DaySchedule:
        """Check a day. It passes if it would with each actual route shortened by the rounding."""
        lenient = {index: self.timings[index] for index in day}
        for index in self.recorded.intersection(day):
            lenient[index] = [shortened(self.problem, self.timings[index][0])]
        if is_day(self.problem, self.types[day[0]], list(lenient.values())):
            self.timings |= lenient
        schedule = super()._check_day(name, day)
        first, last = self.trips[day[0]].timetable, self.trips[day[-1]].timetable
        if not (first and last):
            return schedule
        departures = [first.departure, *schedule.departures[1:]]
        return schedule._replace(departures=departures, end=last.service_starts[-1])

    def _leaving_at(self, index: int, option: int, departure: float) -> RouteStats:
        is_fixed = index in self.recorded
        return self.trips[index] if is_fixed else super()._leaving_at(index, option, departure)


def actual_timetable(
    problem: Problem, path: Sequence[int], times: Sequence[float], record: Record
) -> Timetable:
    """Give a route's times from its record. `times` are its travel and service so far.

    A missing time follows from the one before it, or at the route's start from the first that is
    stated. Time that travel and service do not explain counts as waiting.
    """
    stops = (record.starts.get(problem.ids[row]) for row in path[1:-1])
    stated = [record.departure, *stops, record.back]
    offsets = (at - time for at, time in zip(stated, times, strict=True) if at is not None)
    offset, arrivals, starts = next(offsets, 0.0), list[float](), list[float]()
    for position, (row, at, time) in enumerate(zip(path, stated, times, strict=True)):
        arrival = offset + time
        if at is None:
            opens = next((a for a, b in problem.hours_of(row) if arrival <= b), arrival)
            next_stated = next((t for t in stated[position:] if t is not None), math.inf)
            at = min(max(arrival, opens if position else arrival), next_stated)
        arrivals.append(min(arrival, at) if 0 < position < len(path) - 1 else at)
        starts.append(at)
        offset = at - time
    return Timetable(None, tuple(arrivals), tuple(starts), (ALL_DAY,) * len(path))


def time_faults(
    problem: Problem,
    path: Sequence[int],
    stats: RouteStats,
    vehicle: VehicleType,
    first: int = 0,
    end: int | None = None,
) -> Iterator[Fault]:
    """Give the rules on time that a timetable breaks, at its positions from `first` to `end`."""
    assert stats.timetable
    starts, at, slack = stats.timetable.service_starts, problem.tell_time, rounding_of(problem)
    for position, (row, start) in [*enumerate(zip(path, starts, strict=True))][first:end]:
        stop, is_end = problem.ids[row], position in (0, len(path) - 1)
        event = f"{stop} is served" if not is_end else "it is back" if position else "it leaves"
        owner, margin = "the depot" if is_end else "it", problem.closing_margin(row)
        closing = "its last start of service" if margin else f"{owner} closes"
        windows = [(opens, closes - margin) for opens, closes in problem.hours_of(row)]
        if miss := _miss(problem, start, windows, f"{owner} opens", closing):
            yield "window", f"{event} at {at(start)}, {miss}", stop
        hours = "its vehicle's hours"
        if is_end and (
            miss := _miss(
                problem, start, [vehicle.hours or ALL_DAY], f"{hours} begin", f"{hours} end"
            )
        ):
            yield "hours", f"{event} at {at(start)}, {miss}", None
        release = 0.0 if problem.releases is None else problem.releases.item(row)
        if release and (
            miss := _miss(problem, starts[0], [(release, math.inf)], f"{stop} is released", "")
        ):
            yield "release", f"it leaves at {at(starts[0])}, {miss}", stop
    for kind, limit in (("duration", problem.max_route_duration), ("shift", vehicle.max_duration)):
        if limit is not None and stats.time_away > limit + 2 * slack:
            yield kind, f"time away {tell_excess(problem, 'minutes', stats.time_away, limit)}", None


def _miss(
    problem: Problem, moment: float, windows: Sequence[Window], opening: str, closing: str
) -> str | None:
    """Say by how much a moment misses the nearest of the windows, or give None if it is in one."""
    gap, (opens, closes) = min((max(a - moment, moment - b), (a, b)) for a, b in windows)
    if gap <= rounding_of(problem):
        return None
    rule, limit = (f"before {opening}", opens) if moment < opens else (f"after {closing}", closes)
    return f"{tell(problem, 'minutes', gap, up=True)} {rule} at {problem.tell_time(limit)}"


def _planned_after_closing(problem: Problem, record: Record) -> Iterator[tuple[str, str]]:
    """Give each stop that the sheet plans for after its closing, as a crew would follow that."""
    for stop, moment in (record.arrivals | record.planned).items():
        closes = problem.hours_of(problem.rows[stop])[-1][1] if stop in problem.rows else math.inf
        if miss := _miss(problem, moment, [(-math.inf, closes)], "", "it closes"):
            advice = "to have its time worked out anew, clear that cell"
            yield stop, f"the sheet has {stop} at {problem.tell_time(moment)}, {miss} ({advice})"
