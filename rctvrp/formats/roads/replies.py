"""The saved replies of routing services, each in the format that its documentation gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from rctvrp.formats.cells.units import LENGTHS
from rctvrp.formats.text import Text
from rctvrp.model.arrays import LARGEST, Floats
from rctvrp.model.errors import InputError

Rows = list[list[Any]]  # a cell is a number, or None where there is no route

KNOWN = "OSRM, openrouteservice, GraphHopper, Valhalla, Google, HERE or VROOM"


class Waypoint(NamedTuple):
    point: tuple[float, float]  # longitude and latitude
    moved: float | None  # the kilometres by which the service says it moved it to a road


@dataclass
class Reply:
    distances: Rows | None
    seconds: Rows | None
    unit: str | None = "m"  # of the distances; None for a bare list, which states none
    waypoints: list[list[Waypoint]] = field(default_factory=list)  # its sources, and its targets
    estimated: list[list[int]] = field(default_factory=list)  # arcs for which it found no road

    @property
    def tables(self) -> list[Rows]:
        return [table for table in (self.distances, self.seconds) if table is not None]


def read_reply(text: Text) -> Reply:
    document = text.as_json()
    try:
        reply = _reader_of(document)(document)
        sizes = {len(each) for table in reply.tables for each in (table, *table)}
    except InputError as error:
        raise text.error(None, str(error)) from None
    except (LookupError, TypeError, ValueError, AttributeError):
        sizes = set()
    if not sizes:
        raise text.error(None, f"expected the matrix of a reply of {KNOWN}, or a list of lists")
    if len(sizes | set(map(len, reply.waypoints))) > 1:
        cause = "the table is not square: ask for all locations as both sources and destinations"
        raise text.error(None, cause)
    return reply


def as_numbers(row: list[Any]) -> Floats:
    """Convert a row to floats. No route is infinite, and a cell that is no number is NaN."""
    return np.array(list(map(_as_number, row)), float)


def _as_number(cell: Any) -> float:
    if cell is None:
        return math.inf
    return cell if type(cell) in (int, float) and abs(cell) <= LARGEST else math.nan


def _reader_of(document: Any) -> Callable[[Any], Reply]:
    """Give the reader for the service whose reply this is."""
    if isinstance(document, list):
        return _google_routes if isinstance(document[0], dict) else _bare_list
    readers = {"sources_to_targets": _valhalla, "rows": _google, "matrices": _vroom}
    readers |= {"matrix": _here, "solution": _graphhopper_job}
    return next((reader for key, reader in readers.items() if key in document), _osrm)


def _bare_list(document: Any) -> Reply:
    return Reply(document, None, unit=None)


def _osrm(document: Any) -> Reply:
    """Read OSRM's reply. Mapbox and openrouteservice answer alike, and GraphHopper with "times"."""
    if (code := document.get("code", "Ok")) != "Ok":
        raise InputError(f"OSRM answered {code}: {document.get('message', 'no table')}")
    unit = document.get("metadata", {}).get("query", {}).get("units", "m")
    waypoints = [
        [_waypoint(each) for each in document[key]]
        for key in ("sources", "destinations")
        if document.get(key) and None not in document[key]
    ]
    seconds = document.get("durations", document.get("times"))
    estimated = [[int(i), int(j)] for i, j in document.get("fallback_speed_cells") or ()]
    return Reply(document.get("distances"), seconds, LENGTHS[unit], waypoints, estimated)


def _waypoint(waypoint: Any) -> Waypoint:
    lon, lat = map(float, waypoint["location"][:2])
    metres = waypoint.get("distance", waypoint.get("snapped_distance"))
    return Waypoint((lon, lat), None if metres is None else metres / 1000)


def _graphhopper_job(document: Any) -> Reply:
    return _osrm(document["solution"])


def _vroom(document: Any) -> Reply:
    first, *others = (profiles := document["matrices"]).values()
    if any(other != first for other in others):
        raise InputError(f"it has matrices for {', '.join(profiles)}: keep those of one profile")
    return Reply(first.get("distances"), first.get("durations"))


def _valhalla(document: Any) -> Reply:
    """Read Valhalla's reply, which has an object for each pair or, if concise, two tables."""
    table, unit = document["sources_to_targets"], LENGTHS[document.get("units", "km")]
    waypoints = [
        [Waypoint((each["lon"], each["lat"]), None) for each in np.ravel(document[key])]
        for key in ("sources", "targets")
        if document.get(key)
    ]
    if isinstance(table, dict):
        return Reply(table.get("distances"), table.get("durations"), unit, waypoints)
    distances = [[cell.get("distance") for cell in row] for row in table]
    seconds = [[cell.get("time") for cell in row] for row in table]
    return Reply(distances, seconds, unit, waypoints)


def _here(document: Any) -> Reply:
    """Read HERE's reply, in which each table is one list, row after row.

    Any error code means that there is no route, or only one that breaks a rule.
    """
    matrix = document["matrix"]
    if isinstance(matrix, list):  # VROOM's older form, which has only durations
        return Reply(None, matrix)
    width, errors = matrix["numDestinations"], matrix.get("errorCodes")

    def table(key: str) -> Rows | None:
        if (cells := matrix.get(key)) is None:
            return None
        codes = errors or [0] * len(cells)
        cells = [None if code else cell for cell, code in zip(cells, codes, strict=True)]
        return [cells[start : start + width] for start in range(0, len(cells), width)]

    return Reply(table("distances"), table("travelTimes"))


def _google(document: Any) -> Reply:
    """Read a reply of the Distance Matrix API. Its values are always metres and seconds."""
    if (status := document.get("status", "OK")) != "OK":
        raise InputError(f"Google answered {status}: {document.get('error_message', 'no table')}")

    def value(cell: Any, keys: tuple[str, ...]) -> Any:
        is_found = cell.get("status", "OK") == "OK"
        return (cell.get(keys[0]) or cell[keys[-1]])["value"] if is_found else None

    def table(*keys: str) -> Rows:
        return [[value(cell, keys) for cell in row["elements"]] for row in document["rows"]]

    return Reply(table("distance"), table("duration_in_traffic", "duration"))


def _google_routes(elements: Any) -> Reply:
    """Read a reply of the Routes API, which lists pairs in any order and omits each 0."""
    size = math.isqrt(len(elements))
    if size**2 != len(elements):
        raise InputError("the table is not square: give the same origins and destinations")
    distances: Rows = [[None] * size for _ in range(size)]
    seconds: Rows = [[None] * size for _ in range(size)]
    for each in elements:
        exists = each.get("condition", "ROUTE_EXISTS") == "ROUTE_EXISTS"
        if exists and not each.get("status", {}).get("code"):
            start, end = each.get("originIndex", 0), each.get("destinationIndex", 0)
            distances[start][end] = each.get("distanceMeters", 0)
            seconds[start][end] = float(each.get("duration", "0s").removesuffix("s"))
    has_distances = any("distanceMeters" in each for each in elements)
    has_times = any("duration" in each for each in elements)
    return Reply(distances if has_distances else None, seconds if has_times else None)
