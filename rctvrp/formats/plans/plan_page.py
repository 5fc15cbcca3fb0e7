"""A plan as one page that needs nothing else: a map, each trip's risk, and each vehicle's day."""

import math
from itertools import groupby

import numpy as np

from rctvrp.model.itinerary import Itinerary

SIZE = 1000  # of the map's longer side
MAX_TICKS = 12
CLOCK_STEPS = (5, 15, 30, 60, 120, 240, 720)


def dumps(itinerary: Itinerary) -> bytes:
    import jinja2

    trips = itinerary.trips
    days = {name: list(own) for name, own in groupby(trips, lambda trip: trip[0].vehicle)}
    start = min((trip[0].departure or 0 for trip in trips), default=0)
    end = max((trip[-1].arrival or 0 for trip in trips), default=0)
    ticks = _ticks(start, end, itinerary.clock)
    loader = jinja2.PackageLoader(__package__, ".")
    pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
    pages.filters["figure"] = lambda value: f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
    pages.filters["time"] = itinerary.tell_time
    pages.filters["along"] = lambda time: round(100 * (time - ticks[0]) / (ticks[-1] - ticks[0]), 3)
    colours = {day: f"hsl({137.5 * n % 360:g} 65% {42 - n % 3 * 6}%)" for n, day in enumerate(days)}
    page = pages.get_template("plan_page.html").render(
        plan=itinerary,
        trips=trips,
        days=days,
        ticks=ticks,
        colours=colours,
        most_cash=max((visit.on_board for visit in itinerary.visits), default=0),
        most_risk=max((visit.risk for visit in itinerary.visits), default=0),
        spots=_project(itinerary),
    )
    return page.encode(errors="replace")


def _project(itinerary: Itinerary) -> dict[str, list[float]]:
    """Give each location's position on the map, north up. Without coordinates there are none."""
    locations = {visit.id: visit.point for visit in itinerary.visits if visit.point}
    if not locations:
        return {}
    points = np.array(list(locations.values())) * (1, -1)
    if itinerary.geographic:
        points[:, 0] *= math.cos(math.radians(np.median(points[:, 1])))
    points = (points - points.min(axis=0)) * SIZE / (np.ptp(points, axis=0).max() or 1)
    return dict(zip(locations, points.round(3).tolist(), strict=True))


def _ticks(start: float, end: float, clock: bool) -> list[float]:
    """Give round times for an axis that covers start to end."""
    min_step = (end - start) / MAX_TICKS or 1
    power = 10 ** math.floor(math.log10(min_step))
    steps = (CLOCK_STEPS if clock else ()) + tuple(power * factor for factor in (1, 2, 5, 10))
    step = next(step for step in steps if step >= min_step)
    first = math.floor(start / step)
    return [step * tick for tick in range(first, max(math.ceil(end / step), first + 1) + 1)]
