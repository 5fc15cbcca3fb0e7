"""The way into the check."""

import math

from rctvrp.model.check.audit import Audit
from rctvrp.model.check.plan_check import PlanCheck
from rctvrp.model.check.replans import ReplanCheck
from rctvrp.model.check.routes import known_path
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.errors import notify
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.words import some_of


def check(problem: Problem, plan: Plan) -> Verdict:
    """Evaluate any plan for the problem, and list every rule that it breaks.

    A plan from a sheet that states actual times or amounts is evaluated with those. With a spread,
    the departures that a plan states are binding.
    """
    verdict = _check(problem, plan, keeps_departures=False)
    if problem.has_spread and not _has_stated_departures(verdict):
        return as_stated(problem, plan)
    return verdict  # its intervals have all departures that would do


def as_stated(problem: Problem, plan: Plan) -> Verdict:
    """Check a plan whose routes leave when it says."""
    return _check(problem, plan, keeps_departures=True)


def _check(problem: Problem, plan: Plan, keeps_departures: bool) -> Verdict:
    if problem.past:
        return ReplanCheck(problem, plan, problem.past, keeps_departures).verdict()
    has_records = any(route.record for route in plan.routes)
    return (Audit if has_records else PlanCheck)(problem, plan, keeps_departures).verdict()


def _has_stated_departures(verdict: Verdict) -> bool:
    return all(
        route.record.leaves[0] <= stats.timetable.departure <= route.record.leaves[1]
        for route, stats in zip(verdict.plan.routes, verdict.trips, strict=True)
        if route.record and stats.timetable
    )


def tell_of_late_service(problem: Problem, verdict: Verdict) -> None:
    """Warn a planner of service that ends after closing, as windows bound only its start."""
    if problem.sheet_info is None or problem.windows is None:
        return
    late = []
    for route, stats in zip(verdict.plan.routes, verdict.trips, strict=True):
        starts = stats.timetable.service_starts[1:] if stats.timetable else ()
        for row, start in zip(known_path(problem, route)[1:-1], starts, strict=False):
            end, hours = start + problem.service[row], problem.hours_of(row)
            closes = next((closes for _, closes in hours if not exceeds(start, closes)), math.inf)
            if exceeds(end, closes):
                late.append(f"{problem.ids[row]} (until {problem.tell_time(end)})")
    if late:
        cause = f"service starts in time, but ends after closing, at {some_of(late)}"
        notify(f"{cause} (see --finish-by-closing)")
