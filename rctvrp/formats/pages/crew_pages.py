"""A page for each crew, which has its own day and nothing of the others'."""

import re
from dataclasses import replace
from itertools import chain, count

from rctvrp.formats.cells import folded
from rctvrp.formats.pages.rendering import render
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.model.itinerary import Itinerary

MAX_NAME = 50  # characters, which even at four bytes each fit into a file's name
DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)  # no file on Windows


def crew_pages(itinerary: Itinerary, settings: PageSettings) -> dict[str, bytes]:
    """Give the pages by their files' names. A page is rendered from its own visits alone."""
    plan, pages = settings.for_crews(itinerary), {}
    for vehicle, name in page_names(itinerary).items():
        trips, crew = plan.days[vehicle], plan.crew(vehicle)
        own = replace(
            plan, visits=(*chain(*trips),), crews=(crew,), left_out=(), is_on_clock=plan.has_hours
        )
        stops = sum(len(trip) - 2 for trip in trips)
        pages[name] = render("crew.html", plan=own, crew=crew, trips=trips, stops=stops)
    return pages


def is_crew_page(content: bytes) -> bool:
    """Tell a crew's page from a user's own file, which is never deleted with an earlier plan."""
    return b'<meta name="generator" content="rctvrp crew page">' in content


def page_names(itinerary: Itinerary) -> dict[str, str]:
    """Name each vehicle's file, so that it is safe and distinct on any system.

    A vehicle whose own name will do keeps it, even if another's would be changed into the same.
    """
    names, taken = {}, set[str]()
    for vehicle in sorted(itinerary.days, key=lambda vehicle: _safe(vehicle) != vehicle):
        stems = chain([stem := _safe(vehicle)], (f"{stem} ({number})" for number in count(2)))
        taken.add(folded(free := next(each for each in stems if folded(each) not in taken)))
        names[vehicle] = f"{free}.html"
    return {vehicle: names[vehicle] for vehicle in itinerary.days}


def _safe(name: str) -> str:
    stem = re.sub(r"[^\w .-]|^[ .-]|[ .]$", "_", name[:MAX_NAME]) or "_"
    return f"_{stem}" if DEVICE.match(stem) else stem
