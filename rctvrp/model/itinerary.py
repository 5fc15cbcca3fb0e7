"""A checked plan visit by visit, with all that crew sheets and maps show of it."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, Self

from rctvrp.model.arrays import limit_or_none
from rctvrp.model.check.routes import known_path, leaving_at, schedules
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.presolve.left_out import unserved_stops
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import SheetInfo, tell_time
from rctvrp.model.windows import Window


class ScheduledVisit(NamedTuple):
    """One line of an itinerary: a vehicle at a stop or a depot."""

    vehicle: str
    trip: int  # the route's number within its vehicle's day, from 1
    order: int  # 0 where the trip starts
    id: str
    is_depot: bool
    name: str
    address: str
    point: tuple[float, float] | None
    window: tuple[float, float | None] | None  # a closing time of None means that it never closes
    arrival: float | None  # None at the trip's first depot
    departure: float | None  # None at the trip's last depot
    delivery: float
    cash: float
    on_board: float  # on leaving; at the end, what is handed in
    distance: float  # so far on this trip, and so is the risk
    risk: float
    wait: float = 0.0  # between the arrival and the start of service
    closures: tuple[Window, ...] = ()  # within its window


class Crew(NamedTuple):
    """What a plan shows of one vehicle of a fleet."""

    vehicle: str
    type: str
    threshold: float | None
    capacity: float | None
    break_start: float | None = None  # if its break lies between two trips
    break_end: float | None = None
    break_after_trip: int | None = None


@dataclass(frozen=True)
class Itinerary:
    """A plan's visits. It does not refer to its problem, so a stored front can be exported."""

    title: str
    visits: tuple[ScheduledVisit, ...]
    threshold: float | None
    capacity: float | None
    geographic: bool
    clock: bool
    unit: str
    left_out: tuple[tuple[str, str], ...]  # a stop or row, and a reason that may name an amount
    has_amounts: bool = True
    crews: tuple[Crew, ...] = ()  # only if there is a fleet
    is_on_clock: bool = False  # some input has hours, though perhaps no visit

    @classmethod
    def of(cls, problem: Problem, verdict: Verdict) -> Self:
        blank = ("",) * len(problem.ids)
        info = problem.sheet_info or SheetInfo(blank, blank)
        left_out = [
            (f"stop {each.stop}", each.explanation) for each in unserved_stops(problem, verdict)
        ]
        left_out += [(fault.partition(": ")[0], fault) for fault in info.bad_rows]
        visits = tuple(_visits(problem, info, verdict))
        limits, units = (problem.risk_threshold, problem.capacity), (info.clock, info.unit)
        plan = cls(problem.name, visits, *limits, info.geographic, *units, tuple(left_out))
        is_on_clock = problem.has_fleet_rules and problem.windows is not None
        return replace(plan, crews=tuple(_crews(problem, verdict)), is_on_clock=is_on_clock)

    def without_amounts(self) -> Self:
        """Give a copy from which no cash or risk can be read, whatever is done with it."""
        visits = [v._replace(delivery=0.0, cash=0.0, on_board=0.0, risk=0.0) for v in self.visits]
        left_out = tuple((what, what) for what, _ in self.left_out)
        crews = tuple(crew._replace(threshold=None, capacity=None) for crew in self.crews)
        unlimited = replace(self, threshold=None, capacity=None, crews=crews)
        return replace(unlimited, visits=tuple(visits), left_out=left_out, has_amounts=False)

    @cached_property
    def has_hours(self) -> bool:
        return self.is_on_clock or any(visit.window for visit in self.visits)

    def crew(self, vehicle: str) -> Crew:
        """Give a vehicle's type, limits and break. Without a fleet it has the plan's limits."""
        own = (crew for crew in self.crews if crew.vehicle == vehicle)
        return next(own, Crew(vehicle, "", self.threshold, self.capacity))

    @property
    def trips(self) -> list[list[ScheduledVisit]]:
        """Give the visits grouped by route."""
        return [list(visits) for _, visits in groupby(self.visits, lambda visit: visit[:2])]

    def tell_time(self, moment: float | None) -> str:
        """Format a time as crew sheets show it."""
        if moment is None:
            return ""
        return tell_time(moment, self.has_hours) if self.clock else f"{moment:.2f}"


def _crews(problem: Problem, verdict: Verdict) -> Iterator[Crew]:
    breaks = {}
    for name, start, end in verdict.breaks:
        routes = zip(verdict.plan.routes, verdict.trips, strict=True)
        times = [stats.timetable for route, stats in routes if route.vehicle == name]
        middles = (each.departure + each.duration / 2 for each in times if each)
        breaks[name] = start, end, sum(middle <= start for middle in middles)
    for name in dict.fromkeys(route.vehicle or "" for route in verdict.plan.routes):
        if name and problem.fleet and (vehicle := problem.vehicles.type_of(name)):
            threshold, capacity = (
                limit_or_none(x, "limit") for x in (vehicle.risk_threshold, vehicle.capacity)
            )
            yield Crew(name, vehicle.id, threshold, capacity, *breaks.get(name, (None, None, None)))


def _visits(problem: Problem, sheet_info: SheetInfo, verdict: Verdict) -> Iterator[ScheduledVisit]:
    """Give the visits vehicle by vehicle. Inter-depot routes are all driven by one vehicle."""
    routes = zip(verdict.plan.routes, verdict.trips, strict=True)
    driven = [(route, stats) for route, stats in routes if route.stops]
    is_chain, ready, points = problem.chain_start is not None, 0.0, problem.coordinates
    vehicles = [r.vehicle or str(1 if is_chain else n) for n, (r, _) in enumerate(driven, 1)]
    counts, ranks = Counter[str](), {name: i for i, name in enumerate(dict.fromkeys(vehicles))}
    for index in sorted(range(len(driven)), key=lambda index: ranks[vehicles[index]]):
        vehicle, (route, stats) = vehicles[index], driven[index]
        counts[vehicle] += 1
        path = known_path(problem, route)
        if stats.timetable is None:
            stats = leaving_at(
                problem, schedules(problem, path, stats, problem.vehicles.types[0])[0], ready
            )
        times = stats.timetable
        assert times
        ready = times.arrivals[-1] if is_chain else 0.0
        for order, row in enumerate(path):
            is_last, leaving = order == len(path) - 1, times.service_starts[order]
            point = None if points is None else tuple(points[row].tolist())
            yield ScheduledVisit(
                *(vehicle, counts[vehicle], order, problem.ids[row], is_last or not order),
                *(sheet_info.names[row], sheet_info.addresses[row], point, _window(problem, row)),
                times.arrivals[order] if order else None,
                None if is_last else leaving + problem.service.item(row),
                *(problem.deliveries.item(row), problem.cash.item(row)),
                *(stats.on_board[order], stats.distances[order], stats.risks[order]),
                *(times.waits[order], problem.closures.get(problem.ids[row], ())),
            )


def _window(problem: Problem, row: int) -> tuple[float, float | None] | None:
    """Give a location's window, with None for no closing time, or None if it is always open."""
    opens, closes = (0, math.inf) if problem.windows is None else problem.windows[row].tolist()
    if closes == math.inf:
        return (opens, None) if opens else None
    return opens, closes
