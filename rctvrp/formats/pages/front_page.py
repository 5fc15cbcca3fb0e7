"""The page of a front: what each step of safety costs, and the map of the plan that is picked."""

import math
from collections.abc import Callable
from typing import NamedTuple

from rctvrp.formats.pages.axis import Axis
from rctvrp.formats.pages.map_data import map_data
from rctvrp.formats.pages.rendering import render
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.model.front import Front, Point, non_dominated
from rctvrp.model.itinerary import Itinerary

MIN_PLANS, MAX_PLANS = 7, 30
MAX_VISITS = 30_000  # in all of a page's plans, unless they are the fewest
MAX_CHART_STEPS = 8


class Step(NamedTuple):
    """A plan of the front beside the cheapest one. The differences are in percent."""

    number: int
    point: Point
    extra_cost: float
    less_risk: float


def front_page(
    front: Front, itinerary_of: Callable[[Point], Itinerary | None], settings: PageSettings
) -> bytes:
    cheapest, steps = front.points[0], _steps(front)
    plans = [settings.for_planner(plan) for step in steps if (plan := itinerary_of(step.point))]
    is_distance = math.isclose(cheapest.cost, cheapest.to_dict().get("distance", cheapest.cost))
    unit = f" ({plans[0].unit})" if plans and plans[0].unit else ""
    return render(
        "front.html",
        title=cheapest.to_dict()["instance"],
        date=plans[0].date if plans else "",
        steps=steps,
        total=len(front.points),
        chosen=front.chosen,
        is_distance=is_distance,
        unit=unit,
        has_amounts=not settings.hide_amounts,
        across=Axis(0, steps[-1].less_risk, MAX_CHART_STEPS),
        up=Axis(0, steps[-1].extra_cost, MAX_CHART_STEPS),
        maps=map_data(plans),
        basemap=settings.basemap,
    )


def _steps(front: Front) -> list[Step]:
    """Give the plans that show the front's shape best, with its ends and the chosen one."""
    cheapest, steps = front.points[0], []
    visits = sum(len(route.stops) + 2 for route in cheapest.plan.routes)
    most = min(max(MAX_VISITS // max(visits, 1), MIN_PLANS), MAX_PLANS)
    kept = non_dominated([(point.cost, point.max_risk) for point in front.points], most)
    for number in sorted({*kept.tolist(), front.chosen or 0}):
        point = front.points[number]
        extra_cost = point.cost / cheapest.cost - 1 if cheapest.cost else 0.0
        less_risk = 1 - point.max_risk / cheapest.max_risk if cheapest.max_risk else 0.0
        steps.append(Step(number, point, 100 * extra_cost, 100 * less_risk))
    return steps
