"""`--basemap`: the streets or districts of a GeoJSON file, to be drawn under a plan."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from rctvrp.formats.text import Text
from rctvrp.model.arrays import Floats
from rctvrp.model.errors import InputError

MAX_BYTES = 200_000_000
MAX_POINTS = 1_000_000  # near the stops, as every page with a map holds them all
DIGITS = 5  # of a degree, which is about a metre

Basemap = dict[str, list[Any]]  # its "lines" and its "areas", with y before x as Leaflet has it
Shape = tuple[str, list[Floats]]  # "lines" or "areas", and the line or the area's rings


def read_basemap(path: Path, places: Floats, geographic: bool) -> Basemap:
    """Read the lines and the polygons near these places. Nothing else of the file is kept."""
    text = Text.read(path, None, MAX_BYTES)
    document = text.as_json()
    features = document.get("features") if isinstance(document, dict) else None
    shapes: list[Shape] = []
    for number, feature in enumerate(features if isinstance(features, list) else [document], 1):
        try:
            shapes += _shapes(feature)
        except (LookupError, TypeError, ValueError, RecursionError):
            raise text.error(None, f"feature {number} is not valid GeoJSON") from None
    if not shapes:
        raise text.error(None, "it has no lines and no polygons, which are what a basemap shows")
    margin = max(np.ptp(places, axis=0).max() / 2, 0.02 if geographic else 0)
    low, high = places.min(axis=0) - margin, places.max(axis=0) + margin
    near = [
        s
        for s in shapes
        if (s[1][0].max(axis=0) >= low).all() and (s[1][0].min(axis=0) <= high).all()
    ]
    if not near:
        expected = "longitude and latitude, in that order" if geographic else "x and y"
        raise text.error(None, f"nothing in it is near the stops: it must have their {expected}")
    if sum(len(part) for _, parts in near for part in parts) > MAX_POINTS:
        cause = f"it has over the limit of {MAX_POINTS:,} points near the stops"
        raise InputError(f"{path}: {cause}: leave out the minor streets")
    basemap: Basemap = {"lines": [], "areas": []}
    for kind, parts in near:
        rounded = [part[:, ::-1].round(DIGITS).tolist() for part in parts]
        basemap[kind].append(rounded if kind == "areas" else rounded[0])
    return basemap


def _shapes(item: Any) -> Iterator[Shape]:
    match item["type"]:
        case "Feature":
            yield from _shapes(item["geometry"]) if item["geometry"] else ()
        case "GeometryCollection":
            yield from (shape for part in item["geometries"] for shape in _shapes(part))
        case "LineString" | "MultiLineString" as kind:
            lines = [item["coordinates"]] if kind == "LineString" else item["coordinates"]
            yield from (("lines", [_points(line)]) for line in lines if line)
        case "Polygon" | "MultiPolygon" as kind:
            areas = [item["coordinates"]] if kind == "Polygon" else item["coordinates"]
            yield from (("areas", list(map(_points, rings))) for rings in areas if rings)
        case kind if kind not in ("Point", "MultiPoint"):
            raise ValueError(kind)


def _points(positions: Any) -> Floats:
    points = np.array([(x, y) for x, y, *_ in positions], float)
    if points.ndim != 2 or not np.isfinite(points).all():
        raise ValueError(positions)
    return points
