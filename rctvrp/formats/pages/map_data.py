"""Plans in the form that `static/plan_map.js` draws."""

import colorsys
from collections.abc import Sequence
from typing import Any

from rctvrp.formats.pages import wording
from rctvrp.model.itinerary import Itinerary, ScheduledVisit

THINNEST, THICKEST, WITHOUT_AMOUNTS = 1.0, 5.0, 2.0  # the widths of lines, in pixels
GOLDEN_ANGLE = 0.382  # of a turn. Hues that are so far apart stay distinct for the longest


def map_data(plans: Sequence[Itinerary]) -> list[dict[str, Any]]:
    """Give the plans of one page. Colours and the widths of lines mean the same in all."""
    colours = vehicle_colours(plans)
    most_cash = max((visit.on_board for plan in plans for visit in plan.visits), default=0) or 1
    return [_plan(plan, colours, most_cash) for plan in plans]


def vehicle_colours(plans: Sequence[Itinerary]) -> dict[str, str]:
    """Give each vehicle a colour, as RRGGBB, that is dark enough for white numbers."""
    colours = {}
    for number, name in enumerate(dict.fromkeys(name for plan in plans for name in plan.days)):
        rgb = colorsys.hls_to_rgb((0.6 + GOLDEN_ANGLE * number) % 1, 0.4 - number % 3 * 0.05, 0.7)
        colours[name] = bytes(round(255 * part) for part in rgb).hex()
    return colours


def _plan(plan: Itinerary, colours: dict[str, str], most_cash: float) -> dict[str, Any]:
    trips = [
        {
            "vehicle": index,
            "number": trip[0].trip,
            "isBroken": (trip[0].vehicle, trip[0].trip) in plan.broken,
            "visits": [_visit(plan, visit, most_cash) for visit in trip],
        }
        for index, day in enumerate(plan.days.values())
        for trip in day
    ]
    vehicles = [{"name": name, "colour": f"#{colours[name]}"} for name in plan.days]
    return {"geographic": plan.geographic, "unit": plan.unit, "vehicles": vehicles, "trips": trips}


def _visit(plan: Itinerary, visit: ScheduledVisit, most_cash: float) -> dict[str, Any]:
    """Give a visit, with the width and the load of the arc that leaves it."""
    width = round(THINNEST + (THICKEST - THINNEST) * visit.on_board / most_cash, 1)
    return {
        "point": visit.point and visit.point[::-1],
        "about": _about(plan, visit),
        "width": width if plan.has_amounts else WITHOUT_AMOUNTS,
        "load": f"{wording.amount(visit.on_board)} on board" if plan.has_amounts else "",
    }


def _about(plan: Itinerary, visit: ScheduledVisit) -> list[str]:
    """Give the lines that describe a visit. The first two are enough to recognise it."""
    if visit.is_depot:
        return [f"{wording.sentence(visit.action or 'depot')}: {visit.id} {visit.name}"]
    amounts = {"deliver": visit.delivery, "collect": visit.cash}
    task = ", ".join(f"{word} {wording.amount(value)}" for word, value in amounts.items() if value)
    lines = [
        f"{visit.id} {visit.name}",
        f"Vehicle {visit.vehicle}, trip {visit.trip}, stop {visit.order}",
        visit.address,
        wording.sentence(wording.times(plan, visit)),
        f"Open {wording.hours(plan, visit)}" if visit.hours else "",
        wording.sentence(task or visit.action),
        *(f"{name}: {note}" for name, note in zip(plan.carried, visit.notes, strict=False) if note),
    ]
    return list(filter(None, lines))
