"""GeoJSON points as a table: a row for each feature, and a column for each property."""

import json
import re
from collections.abc import Iterator
from typing import Any

from rctvrp.formats.cells import Row, as_cell
from rctvrp.formats.text import Text

DEGREES = re.compile(r"CRS:?84|\D(4326|4258|4269)\b")  # WGS 84, and two systems within metres of it
MAX_PROPERTIES = 1000


def feature_rows(text: Text, is_plane: bool) -> Iterator[Row]:
    """Give a header with the names of all properties, and then a row for each feature."""
    document = text.as_json()
    features = document.get("features")
    if not (isinstance(features, list) and all(isinstance(each, dict) for each in features)):
        raise text.error(None, "expected GeoJSON with 'features', a list of points")
    system = json.dumps(document.get("crs"))
    if not (system == "null" or DEGREES.search(system) or is_plane):
        advice = "export it as WGS 84 (EPSG:4326), or give --plane"
        cause = f"its crs is {system[:120]}, and GeoJSON has only longitude and latitude: {advice}"
        raise text.error(None, cause)
    records = list(map(_record, features))
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) > MAX_PROPERTIES:
        raise text.error(None, f"it has more than the limit of {MAX_PROPERTIES:,} properties")
    yield Row(0, list(header))
    for number, record in enumerate(records, 1):
        yield Row(number, [as_cell(record.get(key)) for key in header])


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    properties, geometry = feature.get("properties"), feature.get("geometry")
    record = {"geometry": _as_wkt(geometry) if isinstance(geometry, dict) else ""}
    record |= {"feature id": feature["id"]} if "id" in feature else {}
    return (properties if isinstance(properties, dict) else {}) | record


def _as_wkt(geometry: dict[str, Any]) -> str:
    """Give a point as well-known text (WKT), and any other geometry as the name of its type."""
    kind, numbers = str(geometry.get("type")), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(numbers, list) and len(numbers) == 1:
        kind, numbers = "Point", numbers[0]
    if kind == "Point" and isinstance(numbers, list):
        return f"POINT ({' '.join(map(str, numbers))})"
    return kind
