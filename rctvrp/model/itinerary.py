"""A plan visit by visit, with all that crew sheets and maps show of it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, Self

from rctvrp.model.arrays import Floats, limit_or_none
from rctvrp.model.check.routes import known_path, leaving_at, schedules
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.presolve.left_out import unserved_stops
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.sheet_info import SheetInfo, UnservedStop, tell_time
from rctvrp.model.windows import ALL_DAY, Window, open_hours

OUT_OF_SERVICE = "out of service"  # the action with which a trip ends if its vehicle broke down
UNDELIVERED = "return with undelivered cash"  # and if a delivery on board is no longer wanted

TripName = tuple[str, int]  # a vehicle, and the number of one of its trips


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
    action: str = ""  # what the crew does there, which is known without the amounts too
    notes: tuple[str, ...] = ()  # one for each of the itinerary's `carried`
    is_locked: bool = False  # it was made, or the vehicle was on its way there, before a re-plan

    @property
    def start(self) -> float | None:
        """Give the start of service at a stop."""
        return None if self.is_depot or self.arrival is None else self.arrival + self.wait

    @property
    def hours(self) -> tuple[Window, ...]:
        """Give the times at which the location is open, or none if it always is."""
        if not (self.window or self.closures):
            return ()
        opens, closes = self.window or ALL_DAY
        return open_hours((opens, math.inf if closes is None else closes), self.closures)

    @property
    def slack(self) -> float | None:
        """Give the time from the start of service to the closing, which may be that for lunch."""
        moment = self.arrival if self.start is None else self.start
        if moment is None or not self.hours:
            return None
        begun = [closes for opens, closes in self.hours if not exceeds(opens, moment)]
        closes = begun[-1] if begun else self.hours[0][1]
        return None if closes == math.inf else closes - moment


def action_of(delivers: object, collects: object) -> str:
    words = (word for word, does in (("deliver", delivers), ("collect", collects)) if does)
    return " and ".join(words) or "visit"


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
    date: str = ""
    replanned: float | None = None  # when the plan was made, if that was during its day
    carried: tuple[str, ...] = ()  # the headings of the visits' notes
    broken: frozenset[TripName] = frozenset()  # the trips that break a rule

    @classmethod
    def of(
        cls, problem: Problem, verdict: Verdict, unserved: Sequence[UnservedStop] | None = None
    ) -> Self:
        """Give the itinerary of any plan. `unserved` saves the search for those stops' reasons."""
        blank = ("",) * len(problem.ids)
        info, names = problem.sheet_info or SheetInfo(blank, blank), trip_names(problem, verdict)
        unserved = unserved_stops(problem, verdict) if unserved is None else unserved
        left_out = [(f"stop {s.stop} {s.name}".strip(), _why_left_out(s)) for s in unserved]
        left_out += [(fault.partition(": ")[0], fault) for fault in info.bad_rows]
        at_fault = {
            each.route - 1 for each in (*verdict.violations, *verdict.past_violations) if each.route
        }
        return cls(
            title=problem.name,
            visits=tuple(_visits(verdict.problem, info, verdict)),
            threshold=problem.risk_threshold,
            capacity=problem.capacity,
            geographic=info.geographic,
            clock=info.clock,
            unit=info.unit,
            left_out=tuple(left_out),
            crews=tuple(_crews(problem, verdict)),
            is_on_clock=(problem.has_fleet_rules and problem.windows is not None)
            or has_actual_times(verdict),
            date=info.date,
            replanned=problem.now if problem.past and problem.past.planned else None,
            carried=info.carried,
            broken=frozenset(name for index, name in names.items() if index in at_fault),
        )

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
        return self._crews.get(vehicle) or Crew(vehicle, "", self.threshold, self.capacity)

    @cached_property
    def _crews(self) -> dict[str, Crew]:
        return {crew.vehicle: crew for crew in self.crews}

    @cached_property
    def trips(self) -> list[list[ScheduledVisit]]:
        """Give the visits grouped by route."""
        return [list(visits) for _, visits in groupby(self.visits, lambda visit: visit[:2])]

    @cached_property
    def days(self) -> dict[str, list[list[ScheduledVisit]]]:
        """Give the trips by their vehicle."""
        return {name: list(own) for name, own in groupby(self.trips, lambda trip: trip[0].vehicle)}

    def shown_wait(self, visit: ScheduledVisit) -> float:
        """Give a visit's wait as the difference of its rounded times, so that the three add up."""
        if visit.start is None or visit.arrival is None:
            return 0.0
        digits = 0 if self.clock else 2
        return round(round(visit.start, digits) - round(visit.arrival, digits), digits)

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


def _why_left_out(stop: UnservedStop) -> str:
    return stop.explanation if stop.proved or stop.is_optional else stop.reason


def has_actual_times(verdict: Verdict) -> bool:
    return any(route.record and route.record.has_times for route in verdict.plan.routes)


def trip_names(problem: Problem, verdict: Verdict) -> dict[int, TripName]:
    """Name each route that has stops, by its index in the plan.

    A route that names no vehicle has one of its own, but inter-depot routes all have the same.
    """
    counts, names = Counter[str](), dict[int, TripName]()
    for index, route in enumerate(verdict.plan.routes):
        if route.stops:
            vehicle = route.vehicle or str(len(names) + 1 if problem.chain_start is None else 1)
            counts[vehicle] += 1
            names[index] = vehicle, counts[vehicle]
    return names


def _visits(problem: Problem, sheet_info: SheetInfo, verdict: Verdict) -> Iterator[ScheduledVisit]:
    """Give the visits vehicle by vehicle."""
    names, ready, points = trip_names(problem, verdict), 0.0, problem.coordinates
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(v for v, _ in names.values()))}
    for index in sorted(names, key=lambda index: ranks[names[index][0]]):
        path, stats = known_path(problem, verdict.plan.routes[index]), verdict.trips[index]
        if len(path) < 2:  # its depot is unknown
            continue
        if stats.timetable is None:
            stats = leaving_at(
                problem, schedules(problem, path, stats, problem.vehicles.types[0])[0], ready
            )
        times = stats.timetable
        assert times
        ready = times.arrivals[-1] if problem.chain_start is not None else 0.0
        trip = verdict.locked.get(index) if problem.past and problem.past.planned else None
        ending = UNDELIVERED if stats.undelivered else ""
        if trip and trip.broke_down:
            path[-1], ending = path[-2], OUT_OF_SERVICE
        for order, row in enumerate(path):
            is_last, leaving = order == len(path) - 1, times.service_starts[order]
            point = None if points is None else tuple(points[row].tolist())
            notes = sheet_info.notes.get(problem.ids[row], {})
            yield ScheduledVisit(
                *(*names[index], order, problem.ids[row], is_last or not order),
                *(sheet_info.names[row], sheet_info.addresses[row], point, _window(problem, row)),
                times.arrivals[order] if order else None,
                None if is_last else leaving + problem.service.item(row),
                *(problem.deliveries.item(row), problem.cash.item(row)),
                *(stats.on_board[order], stats.distances[order], stats.risks[order]),
                *(times.waits[order], problem.closures.get(problem.ids[row], ())),
                ending if is_last else _action(problem, row) if order else "",
                tuple(notes.get(heading, "") for heading in sheet_info.carried),
                trip is not None and (order <= len(trip.stops) or not trip.is_under_way),
            )


def _action(problem: Problem, row: int) -> str:
    def has(*columns: Floats | None) -> bool:
        return any(column is not None and column.item(row) for column in columns)

    return action_of(
        has(problem.deliveries, problem.delivery_weights), has(problem.cash, problem.weights)
    )


def _window(problem: Problem, row: int) -> tuple[float, float | None] | None:
    """Give a location's window, with None for no closing time, or None if it is always open."""
    opens, closes = (0, math.inf) if problem.windows is None else problem.windows[row].tolist()
    if closes == math.inf:
        return (opens, None) if opens else None
    return opens, closes
