"""`--lock`: whole days of an initial plan that are to stay as they are."""

from collections.abc import Sequence
from dataclasses import replace

from rctvrp.model.check.plans import as_stated, check
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.errors import InputError
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.past import LockedDay, LockedTrip, Past
from rctvrp.model.replanning.rest_of_day import refuse_too_many_vehicles
from rctvrp.model.words import some_of


def with_locked_days(problem: Problem, plan: Plan, vehicles: Sequence[str]) -> Problem:
    """Lock these vehicles' days. They keep any departures that the plan states, if they can."""
    if problem.days is None:
        raise InputError(f"--lock: {problem.name} has no vehicle days, so none can be locked")
    if problem.past and problem.past.planned:
        raise InputError("--lock does not go with replan, which locks what has been driven")
    problem, days = problem.replace(past=None), dict[str, LockedDay]()
    known = {
        name.casefold(): name for route in plan.routes if (name := route.vehicle) and route.stops
    }
    parts = ([text] if text.casefold() in known else text.split(",") for text in vehicles)
    for name in (name.strip() for own in parts for name in own):
        if name.casefold() not in known:
            names = some_of([*known.values()]) or "no names"
            raise InputError(f"--lock: the initial plan has no vehicle {name}: it has {names}")
        own = Plan(
            tuple(
                r
                for r in plan.routes
                if r.stops and (r.vehicle or "").casefold() == name.casefold()
            )
        )
        verdicts = as_stated(problem, own), check(problem, own.without_records())
        verdict = min(verdicts, key=lambda each: len(_faults(each)))
        if faults := _faults(verdict):
            raise InputError(
                f"--lock: the day of vehicle {name} breaks a rule, so it cannot stay:", faults
            )
        days[verdict.plan.routes[0].vehicle or name] = _locked(verdict)
    served = [stop for day in days.values() for trip in day.trips for stop in trip.stops]
    if len(served) > len(set(served)):
        raise InputError("--lock: two of the locked vehicles serve the same stop")
    refuse_too_many_vehicles(problem, past := Past(days))
    return problem.replace(past=past)


def _faults(verdict: Verdict) -> list[str]:
    return [violation.message for violation in verdict.violations if violation.route]


def _locked(verdict: Verdict) -> LockedDay:
    trips = []
    for route, stats in zip(verdict.plan.routes, verdict.trips, strict=True):
        assert stats.timetable
        arrivals, (departure, *starts, back) = (
            stats.timetable.arrivals,
            stats.timetable.service_starts,
        )
        trip = LockedTrip(
            route.start_depot, departure, route.stops, arrivals[1:-1], tuple(starts), back
        )
        trips.append(replace(trip, end_depot=route.end_depot))
    rest = next(((each.start, each.end) for each in verdict.breaks), None)
    return LockedDay(tuple(trips), is_over=True, rest=rest)
