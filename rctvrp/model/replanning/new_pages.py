"""Which crews must be told of a re-plan."""

from collections import defaultdict

from rctvrp.model.check.verdict import Verdict
from rctvrp.model.stated_plan import StatedPlan


def crews_with_new_days(verdict: Verdict) -> tuple[list[str], list[str]]:
    """Give the vehicles whose stops, times or break have changed, and those now without a trip."""
    past = verdict.problem.past
    assert past and past.planned
    before, after = (
        _ahead(plan, past.now)
        for plan in (past.planned, StatedPlan.model_validate(verdict.to_dict()))
    )
    return [name for name in after if after[name] != before.get(name)], [
        name for name in before if name not in after
    ]


def _ahead(plan: StatedPlan, now: float) -> dict[str, list[tuple[str, int]]]:
    """Give by vehicle what its page shows from now on, to the minute."""
    events = defaultdict[str, list[tuple[str, float | None]]](list)
    for route in plan.routes:
        visits = ((stop, time) for stop, times in route.times.items() for time in times)
        events[route.vehicle or ""] += (
            (route.start_depot, route.departure),
            *visits,
            (route.end_depot, route.back),
        )
    for each in plan.breaks:
        events[each.vehicle].append(("", each.start))
    return {
        name: [(what, round(at)) for what, at in own if at and at > now]
        for name, own in events.items()
    }
