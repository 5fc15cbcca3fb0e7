"""The column `itinerary` of a stored front: all that crew sheets and maps show of one plan."""

import json
from typing import Any

from rctvrp.model.itinerary import Itinerary, ScheduledVisit


def dumps(itinerary: Itinerary) -> str:
    document = {
        "title": itinerary.title,
        "visits": [_visit_as_list(visit) for visit in itinerary.visits],
        "threshold": itinerary.threshold,
        "capacity": itinerary.capacity,
        "geographic": itinerary.geographic,
        "clock": itinerary.clock,
        "unit": itinerary.unit,
        "left_out": itinerary.left_out,
    }
    return json.dumps(document)


def loads(text: str) -> Itinerary:
    document = json.loads(text)
    return Itinerary(
        title=document["title"],
        visits=tuple(map(_visit_from_list, document["visits"])),
        threshold=document["threshold"],
        capacity=document["capacity"],
        geographic=document["geographic"],
        clock=document["clock"],
        unit=document["unit"],
        left_out=tuple((what, why) for what, why in document["left_out"]),
    )


def _visit_as_list(visit: ScheduledVisit) -> list[Any]:
    """The positions are the stored format, so a new value goes at the end."""
    return [
        *(visit.vehicle, visit.trip, visit.order, visit.id, visit.is_depot),
        *(visit.name, visit.address, visit.point, visit.window, visit.arrival, visit.departure),
        *(visit.delivery, visit.cash, visit.on_board, visit.distance, visit.risk),
    ]


def _visit_from_list(values: list[Any]) -> ScheduledVisit:
    return ScheduledVisit(
        vehicle=values[0],
        trip=values[1],
        order=values[2],
        id=values[3],
        is_depot=values[4],
        name=values[5],
        address=values[6],
        point=values[7] and tuple(values[7]),
        window=values[8] and tuple(values[8]),
        arrival=values[9],
        departure=values[10],
        delivery=values[11],
        cash=values[12],
        on_board=values[13],
        distance=values[14],
        risk=values[15],
    )
