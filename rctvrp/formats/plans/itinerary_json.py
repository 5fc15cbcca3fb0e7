"""The column `itinerary` of a stored front: all that crew sheets and maps show of one plan."""

import json
from typing import Any

from rctvrp.model.itinerary import Crew, Itinerary, ScheduledVisit, action_of

# These lists are the stored format, so they are not derived from the classes.
KEYS = ["title", "visits", "threshold", "capacity", "geographic", "clock", "unit", "left_out"]
LATER_KEYS = [
    "is_on_clock",
    "date",
    "carried",
    "replanned",
]  # which the first release did not store
# A visit is stored as a list in this order, so a new value goes at the end.
VISIT = ["vehicle", "trip", "order", "id", "is_depot", "name", "address", "point", "window"]
VISIT += ["arrival", "departure", "delivery", "cash", "on_board", "distance", "risk"]
VISIT += ["wait", "closures", "action", "notes", "is_locked"]
CREW = ["vehicle", "type", "threshold", "capacity", "break_start", "break_end", "break_after_trip"]


def dumps(itinerary: Itinerary) -> str:
    document = {key: getattr(itinerary, key) for key in KEYS}
    document["visits"] = [[getattr(visit, name) for name in VISIT] for visit in itinerary.visits]
    document["crews"] = [{name: getattr(crew, name) for name in CREW} for crew in itinerary.crews]
    return json.dumps(document | {key: getattr(itinerary, key) for key in LATER_KEYS})


def loads(text: str) -> Itinerary:
    document = json.loads(text)
    document["visits"] = tuple(map(_visit_from_list, document["visits"]))
    document["left_out"] = tuple(map(tuple, document["left_out"]))
    crews = tuple(Crew(**crew) for crew in document.get("crews", ()))
    later = {key: _as_tuples(document[key]) for key in LATER_KEYS if key in document}
    return Itinerary(**{key: document[key] for key in KEYS}, crews=crews, **later)


def _visit_from_list(values: list[Any]) -> ScheduledVisit:
    visit = ScheduledVisit(**dict(zip(VISIT, _as_tuples(values), strict=False)))
    if visit.action or visit.is_depot:
        return visit
    return visit._replace(action=action_of(visit.delivery, visit.cash))


def _as_tuples(value: Any) -> Any:
    """Undo what JSON has done to a point, a window or closures."""
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value
