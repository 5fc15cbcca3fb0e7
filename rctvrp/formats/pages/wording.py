"""Figures, dates and times as the pages show them."""

import math
from datetime import date

from rctvrp.formats.cells.dates import WEEKDAYS, split_date
from rctvrp.model.itinerary import Itinerary, ScheduledVisit


def cents(value: float) -> str:
    """Format a number with two decimals, or a tiny one with two digits."""
    return f"{value:.2g}" if 0 < abs(value) < 0.1 else f"{value:z,.2f}"


def amount(value: float) -> str:
    return cents(value).removesuffix(".00")


def figure(value: float) -> str:
    """Format a number with four digits, or as a whole number if it has more."""
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def percent(value: float) -> str:
    return f"{value:.2g}%" if 0 < value < 0.1 else f"{value:.1f}%"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def day(text: str) -> str:
    """Give a day as it was written, after its weekday if that is certain and not yet there."""
    first, second = split_date(text)[0] or (None, None)
    if isinstance(first, date) and first == second and text[0].isdigit():
        return f"{WEEKDAYS[first.weekday()].title()}, {text}"
    return text


def wait(plan: Itinerary, visit: ScheduledVisit) -> str:
    """Give the wait at a stop, or nothing if it is too short to show."""
    length = plan.shown_wait(visit)
    return "" if not length else f"{length:.0f} min" if plan.clock else f"{length:.2f}"


def hours(plan: Itinerary, visit: ScheduledVisit) -> str:
    at = plan.tell_time
    ranges = (f"from {at(a)}" if b == math.inf else f"{at(a)}–{at(b)}" for a, b in visit.hours)
    return ", ".join(ranges)


def times(plan: Itinerary, visit: ScheduledVisit) -> str:
    """Say when a vehicle arrives at a stop, how long it waits, and when it starts and leaves."""
    at, length = plan.tell_time, wait(plan, visit)
    waiting = f", waits {length}, starts {at(visit.start)}" if length else ""
    return f"arrives {at(visit.arrival)}{waiting}, leaves {at(visit.departure)}"
