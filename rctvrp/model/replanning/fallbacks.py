"""A way for each vehicle to finish its day, so that the rest of a day always has a plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from rctvrp.model.check.plans import check
from rctvrp.model.check.replans import ReplanCheck
from rctvrp.model.check.routes import with_margin
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.past import LockedDay, Past

Rest = tuple[tuple[str, ...], ...]  # as `LockedDay.fallback`

EXCUSABLE = {"risk", "break"}  # a day that must break another rule is over


def with_fallbacks(problem: Problem) -> Problem:
    assert problem.past
    days = {name: Finisher(problem, problem.past, name).settled() for name in problem.past.days}
    return problem.replace(past=replace(problem.past, days=days))


def starting_plan(problem: Problem) -> Plan:
    """Give a feasible plan that keeps as much of the earlier one as is easy to keep."""
    assert problem.past
    finishers = [Finisher(problem, problem.past, name) for name in problem.past.vehicles]
    plan = Plan(tuple(chain(*(each.routes(each.nearest_to_plan()) for each in finishers))))
    if check(problem, plan).feasible:
        return plan
    return Plan(tuple(chain(*(each.routes(each.day.fallback) for each in finishers))))


class Finisher:
    """Tries ways to finish one vehicle's day."""

    def __init__(self, problem: Problem, past: Past, vehicle: str) -> None:
        self.problem, self.past, self.vehicle = problem, past, vehicle
        self.day = past.days.get(vehicle, LockedDay(()))
        self.last = self.day.trips[-1] if self.day.trips else None
        planned = [r for r in (past.planned.routes if past.planned else ()) if r.vehicle == vehicle]
        self.depot = (
            self.last.start_depot if self.last else planned[0].start_depot if planned else ""
        )
        at = next(
            (n for n, r in enumerate(planned) if self.last and self.last.stops[0] in r.stops), -1
        )
        rests = [
            tuple(s for s in r.stops if s in problem.rows and s not in past.stops) for r in planned
        ]
        self.onward = rests[at] if self.last and self.last.is_under_way else ()
        self.later = () if self.day.is_over else tuple(filter(None, rests[at + 1 :]))

    def routes(self, rest: Rest) -> list[Route]:
        """Give the vehicle's whole day, if this is the rest of it."""
        trips = [(trip.stops, trip.end_depot) for trip in self.day.trips]
        trips[-1:] = [(stops + rest[0], end) for stops, end in trips[-1:]]
        trips += [(stops, None) for stops in rest[1:]]
        vehicle = self.problem.vehicles.type_of(self.vehicle)
        ends = [self.depot] * (len(trips) - 1) + [(vehicle and vehicle.end_depot) or self.depot]
        return [
            Route(stops, self.depot, own or end, self.vehicle)
            for (stops, own), end in zip(trips, ends, strict=False)
        ]

    def settled(self) -> LockedDay:
        """Give the day with its fallback: the first that keeps the rules, or else the safest."""
        if self.day.is_over or not self.last:
            return self.day
        tried: list[tuple[float, int, Rest, Verdict]] = []
        for rest in self._candidates():
            verdict = self._verdict(rest)
            if not (kinds := _kinds(verdict)):
                return replace(self.day, fallback=rest)
            if kinds <= EXCUSABLE and len(rest) == 1:
                tried.append(
                    (verdict.trips[-1].risk if "risk" in kinds else 0.0, len(tried), rest, verdict)
                )
        if not tried:
            return self._sent_home()
        risk, _, rest, verdict = min(tried)
        late_break = _return_of(verdict) if "break" in _kinds(verdict) else None
        day = replace(
            self.day, fallback=rest, max_risk=with_margin(self.problem, risk), late_break=late_break
        )
        past = replace(self.past, days={self.vehicle: day})
        return (
            self._sent_home()
            if _kinds(Finisher(self.problem, past, self.vehicle)._verdict(rest))
            else day
        )

    def nearest_to_plan(self) -> Rest:
        """Give the rest as planned if that keeps the rules, and else with fewer stops and trips."""
        if not _kinds(self._verdict(planned := (self.onward, *self.later))):
            return planned
        rest = self.day.fallback
        if not _kinds(self._verdict(shorter := (self._in_time(self.onward),))):
            rest = shorter
        for stops in self.later if len(rest) == 1 else ():
            rest = rest if _kinds(self._verdict((*rest, stops))) else (*rest, stops)
        return rest

    def _candidates(self) -> Iterator[Rest]:
        """Give ways to go on, the shortest first. A delivery on the way home lowers the risk."""
        yield ((),)
        for stops in dict.fromkeys((self.last.loaded if self.last else (), self.onward)):
            kept = self._in_time(stops)
            yield from ((kept[:count],) for count in range(1, len(kept) + 1))
        yield from ((self.onward, *self.later[:count]) for count in range(len(self.later) + 1))

    def _in_time(self, stops: Sequence[str]) -> tuple[str, ...]:
        """Give those of the stops that the trip under way can serve, if it takes them in turn."""
        kept: tuple[str, ...] = ()
        for stop in stops:
            faults = self._verdict(((*kept, stop),)).violations
            kept += () if any(each.stop == stop and each.route for each in faults) else (stop,)
        return kept

    def _sent_home(self) -> LockedDay:
        assert self.last
        verdict, last = self._verdict(((),)), self.last
        last = replace(last, end_depot=verdict.plan.routes[-1].end_depot, free=_return_of(verdict))
        return replace(self.day, trips=(*self.day.trips[:-1], last), is_over=True)

    def _verdict(self, rest: Rest) -> Verdict:
        own = replace(self.past, days={self.vehicle: self.day} if self.day.trips else {})
        return ReplanCheck(self.problem, Plan(tuple(self.routes(rest))), own).verdict()


def _kinds(verdict: Verdict) -> set[str]:
    """Give the kinds of rule that a single day breaks."""
    return {violation.kind for violation in verdict.violations if violation.route}


def _return_of(verdict: Verdict) -> float:
    timetable = verdict.trips[-1].timetable
    assert timetable
    return timetable.service_starts[-1]
