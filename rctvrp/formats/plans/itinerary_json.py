"""The column `itinerary` of a stored front: all that crew sheets and maps show of one plan."""

import json
from typing import Any

from rctvrp.model.itinerary import Itinerary, ScheduledVisit

# These lists are the stored format, so they are not derived from the classes.
KEYS = ["title", "visits", "threshold", "capacity", "geographic", "clock", "unit", "left_out"]
# A visit is stored as a list in this order, so a new value goes at the end.
VISIT = ["vehicle", "trip", "order", "id", "is_depot", "name", "address", "point", "window"]
VISIT += ["arrival", "departure", "delivery", "cash", "on_board", "distance", "risk"]


def dumps(itinerary: Itinerary) -> str:
    document = {key: getattr(itinerary, key) for key in KEYS}
    document["visits"] = [[getattr(visit, name) for name in VISIT] for visit in itinerary.visits]
    return json.dumps(document)


def loads(text: str) -> Itinerary:
    document = json.loads(text)
    document["visits"] = tuple(map(_visit_from_list, document["visits"]))
    document["left_out"] = tuple(map(tuple, document["left_out"]))
    return Itinerary(**{key: document[key] for key in KEYS})


def _visit_from_list(values: list[Any]) -> ScheduledVisit:
    """Rebuild a visit. JSON has turned its point and its window into lists."""
    restored: list[Any] = [tuple(each) if isinstance(each, list) else each for each in values]
    return ScheduledVisit(**dict(zip(VISIT, restored, strict=False)))
