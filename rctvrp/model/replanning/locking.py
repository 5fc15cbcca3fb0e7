"""Which visits of one vehicle are locked, and when they were made."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rctvrp.model.arrays import finite
from rctvrp.model.errors import InputError, notify
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.replanning.past import LockedDay, LockedTrip
from rctvrp.model.replanning.situation import Situation
from rctvrp.model.stated_plan import StatedRoute
from rctvrp.model.windows import Window

Visit = tuple[str, float, float]  # a stop, its arrival and its start of service


class DayLocker:
    """Follows a vehicle's planned routes up to the present, and gives each with its locked part."""

    def __init__(self, problem: Problem, situation: Situation, vehicle: str) -> None:
        self.problem, self.now, self.progress = problem, situation.now, situation.progress
        self.vehicle, self.is_lost = vehicle, vehicle in situation.without
        self.routes = [route for route in situation.plan.routes if route.vehicle == vehicle]
        breaks = (each for each in situation.plan.breaks if each.vehicle == vehicle)
        self.planned_rest = next(((each.start, each.end) for each in breaks), None)
        self.rest: Window | None = None
        self.trips = list(self._as_planned() if self.progress is None else self._as_reported())

    def day(self, trips: Sequence[LockedTrip]) -> LockedDay:
        """Give the day that has these trips. It is over once the vehicle is at another depot."""
        is_elsewhere = bool(trips) and trips[-1].end_depot not in (None, trips[-1].start_depot)
        return LockedDay(tuple(trips), self.is_lost or is_elsewhere, self.rest if trips else None)

    def _as_planned(self) -> Iterator[tuple[StatedRoute, LockedTrip]]:
        if self.planned_rest and self.planned_rest[0] < self.now:
            self.rest = self.planned_rest
        for route in self.routes:
            visits = [(stop, *times) for stop, times in route.times.items()]
            begun = [visit for visit in visits if visit[2] <= self.now or route.broke_down]
            departure, back = route.departure or 0.0, route.back or 0.0
            if not begun and (departure >= self.now or self.is_lost):
                return
            has_left = not begun or self._end_of(begun[-1]) < self.now
            if route.broke_down or (self.is_lost and back > self.now):
                yield route, self._trip(route, departure, begun, broke_down=True)
                return
            if has_left and begun == visits:
                yield route, self._trip(route, departure, visits, back)
            else:
                yield route, self._trip(route, departure, visits[: len(begun) + has_left])
                return

    def _as_reported(self) -> Iterator[tuple[StatedRoute, LockedTrip]]:
        """Take the reported times, and let the vehicle have gone on as planned after the last."""
        ready, reports = 0.0, [self._reported(route) for route in self.routes]
        for number, (route, served) in enumerate(zip(self.routes, reports, strict=True)):
            departure = max(route.departure or 0.0, ready)
            later = next(
                (
                    (r, own)
                    for r, own in zip(self.routes[number + 1 :], reports[number + 1 :], strict=True)
                    if own
                ),
                None,
            )
            if served:
                departure = min(departure, self._latest_departure(route, served))
            elif later:
                continue
            elif departure >= self.now or self.is_lost:
                return
            visits = self._visits(route.start_depot, departure, served)
            place, time = (
                (visits[-1][0], self._end_of(visits[-1]))
                if visits
                else (route.start_depot, departure)
            )
            back = time + self._travel(place, route.end_depot)
            is_done = time < self.now and all(
                s in dict(served) for s in route.stops if s in self.problem.rows
            )
            if (
                visits
                and not later
                and (route.broke_down or (self.is_lost and not (is_done and back <= self.now)))
            ):
                yield route, self._trip(route, departure, visits, broke_down=True)
                return
            if not (later or (is_done and visits)):
                visits += self._driving_to(route, place, time) if time < self.now else []
                if visits:
                    yield route, self._trip(route, departure, visits)
                else:
                    self._row(route.stops[0])  # it would be driving there
                    cause = "reports no stop of the trip that was due to leave, and all have closed"
                    notify(f"vehicle {self.vehicle} is taken to be at its depot, as it {cause}")
                return
            next_departure = self._latest_departure(*later) if later else float("inf")
            back = max(min(back, next_departure), visits[-1][2])
            yield route, self._trip(route, departure, visits, back)
            ready = back + (self.problem.days.turnaround if self.problem.days else 0.0)
            ready = self._after_rest(route, back, ready, next_departure)

    def _reported(self, route: StatedRoute) -> list[tuple[str, float]]:
        progress = self.progress or {}
        return sorted(
            ((s, progress[s].time) for s in route.stops if s in progress), key=lambda pair: pair[1]
        )

    def _latest_departure(self, route: StatedRoute, served: Sequence[tuple[str, float]]) -> float:
        return max(served[0][1] - self._travel(route.start_depot, served[0][0]), 0.0)

    def _visits(self, place: str, time: float, served: Sequence[tuple[str, float]]) -> list[Visit]:
        """Give the reported stops their arrivals, by the usual travel from the one before."""
        visits: list[Visit] = []
        for stop, start in served:
            visits.append((stop, min(time + self._travel(place, stop), start), start))
            place, time = stop, self._end_of(visits[-1])
        return visits

    def _driving_to(self, route: StatedRoute, place: str, time: float) -> list[Visit]:
        """Give the next planned visit that is not reported, and that is not too late."""
        ahead = route.stops[route.stops.index(place) + 1 :] if place in route.stops else route.stops
        for stop in (s for s in ahead if s in self.problem.rows and s not in (self.progress or ())):
            arrival, hours = (
                max(time + self._travel(place, stop), self.now),
                self.problem.service_windows[self._row(stop)],
            )
            for opens in (opens for opens, closes in hours if not exceeds(arrival, closes)):
                return [(stop, arrival, max(arrival, opens))]
        return []

    def _after_rest(
        self, route: StatedRoute, back: float, ready: float, next_departure: float
    ) -> float:
        """Let the crew take its break, if it follows this route and has begun. Give `ready`."""
        if not self.planned_rest or self.rest:
            return ready
        start, end = self.planned_rest
        before = [each for each in self.routes if (each.departure or 0.0) < start]
        length, begins = end - start, max(min(start, next_departure - (end - start)), back)
        if before[-1:] != [route] or begins >= self.now or exceeds(begins + length, next_departure):
            return ready
        self.rest = begins, begins + length
        return max(ready + length, begins + length)

    def _trip(
        self,
        route: StatedRoute,
        departure: float,
        visits: Sequence[Visit],
        back: float | None = None,
        *,
        broke_down: bool = False,
    ) -> LockedTrip:
        """Give a locked trip. It is under way unless it has a return, or broke down."""
        for stop, _, _ in visits:
            self._row(stop)
        stops, arrivals, starts = zip(*visits, strict=True)
        trip = LockedTrip(
            route.start_depot, departure, stops, arrivals, starts, self._end_of(visits[-1])
        )
        if broke_down:
            return replace(trip, end_depot=route.start_depot, broke_down=True)
        if back is None:
            return replace(trip, free=max(trip.free, self.now))
        return replace(trip, free=back, end_depot=route.end_depot)

    def _end_of(self, visit: Visit) -> float:
        return visit[2] + self.problem.service.item(self._row(visit[0]))

    def _travel(self, start: str, end: str) -> float:
        return finite(float(self.problem.arcs.time[self._row(start), self._row(end)]))

    def _row(self, location: str) -> int:
        if location not in self.problem.rows:
            cause = f"vehicle {self.vehicle} has been there, or is on its way: put its row back"
            raise InputError(
                f"{self.problem.name}: {location} has no row, but is locked, as {cause}"
            )
        return self.problem.rows[location]
