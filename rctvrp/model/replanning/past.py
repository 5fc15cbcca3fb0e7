"""The part of a day that a new plan cannot change."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from rctvrp.model.fleet import VehicleType
from rctvrp.model.stated_plan import StatedPlan
from rctvrp.model.windows import ALL_DAY, Window


@dataclass(frozen=True)
class LockedTrip:
    """A trip that has left. It is *under way* while stops may still follow its locked ones."""

    start_depot: str
    departure: float
    stops: tuple[str, ...]  # the locked ones, of which there is at least one
    arrivals: tuple[float, ...]
    starts: tuple[float, ...]  # of service
    free: float  # when it can leave its last locked stop or, unless it is under way, when it ends
    end_depot: str | None = None  # None while it is under way
    broke_down: bool = False  # it ends at its last stop
    loaded: tuple[str, ...] = ()  # the open stops whose deliveries are on board
    undelivered: float = 0.0  # the deliveries that are on board and that no stop will get

    @property
    def is_under_way(self) -> bool:
        return self.end_depot is None


@dataclass(frozen=True)
class LockedDay:
    """A vehicle's trips that have left. Only the last can be under way."""

    trips: tuple[LockedTrip, ...]
    is_over: bool = False  # it gets no further stop
    rest: Window | None = None  # its break, if that has begun
    # A way to finish the day that is always allowed: the open stops of the last locked trip, and
    # those of each later trip. If it cannot keep a limit, another way may go as far as it does.
    fallback: tuple[tuple[str, ...], ...] = ((),)
    max_risk: float = 0.0  # of the fallback's trip under way, if that is over the threshold
    late_break: float | None = None  # the fallback's return, if that is too late for the break

    def remaining(self, vehicle: VehicleType) -> VehicleType:
        """Give the limits of its type for a day in which all locked trips count as one."""
        opens, closes = vehicle.hours or ALL_DAY
        if vehicle.max_trips:
            vehicle = replace(vehicle, max_trips=max(vehicle.max_trips - len(self.trips) + 1, 1))
        longest, hours = vehicle.break_after, vehicle.break_hours
        if self.rest:
            closes = closes if longest is None else max(min(closes, self.rest[1] + longest), opens)
            return replace(
                vehicle,
                hours=(opens, closes),
                break_duration=None,
                break_hours=None,
                break_after=None,
            )
        if (back := self.late_break) is None:
            return vehicle
        longest = None if longest is None else max(longest, back - self.trips[0].departure)
        return replace(
            vehicle, break_hours=hours and (hours[0], max(hours[1], back)), break_after=longest
        )


@dataclass(frozen=True)
class Past:
    """What is locked of a day, and the plan from which the rest should differ little."""

    days: dict[str, LockedDay]  # by vehicle
    now: float = 0.0  # no further trip leaves earlier
    planned: StatedPlan | None = None  # None if whole days are locked, and nothing has happened
    change_cost: float = 0.0  # for each open stop that gets another vehicle than was planned
    rescues: dict[str, str] = field(default_factory=dict)  # by lost vehicle: the stop for its cash

    @cached_property
    def stops(self) -> frozenset[str]:
        """Give the locked stops. All others are *open*."""
        return frozenset(
            stop for day in self.days.values() for trip in day.trips for stop in trip.stops
        )

    @cached_property
    def loaded(self) -> dict[str, str]:
        """Give for each stop whose delivery is on board a vehicle that vehicle."""
        trips = ((name, day.trips[-1]) for name, day in self.days.items() if day.trips)
        return {stop: name for name, trip in trips for stop in trip.loaded}

    @cached_property
    def homes(self) -> dict[str, str]:
        """Give the planned vehicle of each open stop, unless that vehicle's day is over."""
        over = {name for name, day in self.days.items() if day.is_over}
        planned = self.planned.vehicles_by_stop if self.planned else {}
        return {s: name for s, name in planned.items() if s not in self.stops and name not in over}

    @cached_property
    def vehicles(self) -> tuple[str, ...]:
        """Give the vehicles that differ from others of their type, by their past or their stops."""
        return tuple(dict.fromkeys([*self.days, *self.homes.values()]))

    @cached_property
    def unavoidable_routes(self) -> list[tuple[str, ...]]:
        """Give the stops of each locked trip and each fallback, if the day is under way."""
        routes: list[tuple[str, ...]] = []
        for day in (day for day in self.days.values() if day.trips and self.planned):
            *done, last = (trip.stops for trip in day.trips)
            routes += [*done, last + day.fallback[0], *day.fallback[1:]]
        return routes

    def ready(self, vehicle: str | None, turnaround: float) -> float:
        """Give when a vehicle's next trip may leave, as far as the time and its break decide."""
        if not ((day := self.days.get(vehicle or "")) and day.rest):
            return self.now
        (start, end), back = day.rest, day.trips[-1].free
        return max(self.now, end, back + turnaround + end - start if back <= start else 0.0)
