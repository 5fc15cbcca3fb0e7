"""A plan as GeoJSON: a line for each trip, and a point for each location."""

import json
from collections.abc import Iterator
from typing import Any

from rctvrp.model.itinerary import Itinerary, ScheduledVisit


def dumps(itinerary: Itinerary) -> bytes:
    lines = (_line(itinerary, trip) for trip in itinerary.trips)
    features = [*lines, *_points(itinerary)]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def _line(itinerary: Itinerary, trip: list[ScheduledVisit]) -> dict[str, Any]:
    facts: dict[str, Any] = {"vehicle": trip[0].vehicle, "trip": trip[0].trip}
    facts |= {"stops": [visit.id for visit in trip[1:-1]], "length": trip[-1].distance}
    if itinerary.crews:
        facts["vehicle_type"] = itinerary.crew(trip[0].vehicle).type
    if itinerary.has_amounts:
        facts |= {"risk": trip[-1].risk, "peak_cash": max(visit.on_board for visit in trip)}
    return _feature("LineString", [visit.point for visit in trip], **facts)


def _points(itinerary: Itinerary) -> Iterator[dict[str, Any]]:
    for visit in {visit.id: visit for visit in reversed(itinerary.visits)}.values():
        facts: dict[str, Any] = {"id": visit.id, "name": visit.name, "address": visit.address}
        facts["type"] = "depot" if visit.is_depot else "stop"
        if not visit.is_depot:
            facts |= {"vehicle": visit.vehicle, "trip": visit.trip, "order": visit.order}
            facts["arrival"] = itinerary.tell_time(visit.arrival)
        yield _feature("Point", visit.point, **facts)


def _feature(kind: str, coordinates: object, **properties: object) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
