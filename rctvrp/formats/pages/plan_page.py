"""The planner's page: a map, a list of the stops, each vehicle's day, and each trip's risk."""

from typing import NamedTuple

from rctvrp.formats.pages.axis import Axis
from rctvrp.formats.pages.map_data import map_data
from rctvrp.formats.pages.rendering import render
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.model.itinerary import Itinerary, ScheduledVisit

MAX_TIME_STEPS = 10


class TripRisk(NamedTuple):
    end: ScheduledVisit  # the trip's return, which has its whole risk
    threshold: float | None
    share: float  # of the threshold, or without one of the plan's largest risk


def plan_page(itinerary: Itinerary, settings: PageSettings) -> bytes:
    plan = settings.for_planner(itinerary)
    start = min((trip[0].departure or 0 for trip in plan.trips), default=0)
    end = max((trip[-1].arrival or 0 for trip in plan.trips), default=0)
    most_risk = max((visit.risk for visit in plan.visits), default=0)
    ends = ((trip[-1], plan.crew(trip[0].vehicle).threshold) for trip in plan.trips)
    risks = (TripRisk(last, limit, last.risk / (limit or most_risk or 1)) for last, limit in ends)
    return render(
        "plan.html",
        plan=plan,
        stops=sum(not visit.is_depot for visit in plan.visits),
        vehicles={name: index for index, name in enumerate(plan.days)},
        axis=Axis(start, end, MAX_TIME_STEPS, clock=plan.clock),
        most_cash=max((visit.on_board for visit in plan.visits), default=0),
        most_risk=most_risk,
        risks=sorted(risks, key=lambda risk: (risk.threshold is None, -risk.share)),
        map_data=map_data([plan])[0],
        basemap=settings.basemap,
    )
