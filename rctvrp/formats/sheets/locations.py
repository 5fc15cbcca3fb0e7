"""One row of a sheet as a location: what it is called, and where it is."""

import math
import re
from dataclasses import dataclass, field
from functools import partial

from rctvrp.formats.cells import MAX_FIGURE_LENGTH, Cell, CellError, Row, as_text
from rctvrp.formats.cells.numbers import DecimalMark, parse_number
from rctvrp.formats.sheets.table import Table
from rctvrp.model.windows import Window

Point = tuple[float, float]  # x and y, or longitude and latitude

WKT = re.compile(r"(?:SRID=\d+;)?\s*POINT\s*(?:ZM?|M)?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)", re.I)
PAIR = re.compile(r"\(?\s*([^\s,;]+|[^\s;]+(?=;))\s*[,;\s]\s*([^\s;)]+)\s*\)?")


@dataclass(eq=False)
class Location:
    id: str
    position: int | None = None  # among the sheet's rows, from 0
    is_depot: bool = False
    name: str = ""
    address: str = ""
    point: Point | None = None
    values: dict[str, float] = field(default_factory=dict)  # by field, such as cash or opens
    closures: dict[str, list[Window]] = field(default_factory=dict)  # from "hours" and "lunch"
    skills: frozenset[str] = frozenset()
    matrix_id: str = ""  # its id in the matrices
    notes: dict[str, str] = field(default_factory=dict)  # by the heading of a column of --carry

    def __post_init__(self) -> None:
        self.matrix_id = self.matrix_id or self.id

    def __str__(self) -> str:
        return f"{'depot' if self.is_depot else 'stop'} {self.id}"


def position_fields(table: Table) -> tuple[str, ...]:
    """Give the fields that hold the coordinates, or none if the table has no coordinates."""
    cells = [as_text(cell)[:MAX_FIGURE_LENGTH] for cell in table.cells("point")]
    has_points = any(WKT.match(cell) or re.fullmatch(r"[-−\d.,;()\s]{3,}", cell) for cell in cells)
    if has_points and (table.raw.noun == "feature" or "lat" not in table):
        return ("point",)
    for fields in (("lon", "lat"), ("x", "y")):
        if all(field in table for field in fields):
            return fields
    for one, other in (("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")):
        if one in table:
            raise table.error(f"it has the column {one} but not {other}: see --column")
    return ()


def parse_point(cell: Cell, _: DecimalMark | None = None, geographic: bool = True) -> Point:
    """Parse a point. WKT has the longitude first, and a plain pair has the latitude first."""
    text = as_text(cell)[: 2 * MAX_FIGURE_LENGTH]
    if not (match := WKT.fullmatch(text) or PAIR.fullmatch(text)):
        cause = f"is not a point such as POINT (4.35 50.85): {text[:40]!r}"
        raise CellError(cause if text else "is blank")
    first, second = (parse_number(part, None, groups=False) for part in match.groups())
    point = (second, first) if geographic and match.re is PAIR else (first, second)
    if geographic and (abs(point[0]) > 180 or abs(point[1]) > 90):
        raise CellError(f"is out of range for a longitude and a latitude: {text}")
    return point


def read_point(
    table: Table, row: Row, location: Location, fields: tuple[str, ...], geographic: bool
) -> None:
    """Read a row's coordinates into its location, and note any fault."""
    if fields == ("point",):
        parser = partial(parse_point, geographic=geographic)
        location.point = table.parse(row, "point", parser, f"the position of {location}")
    elif fields:
        x, y = (
            table.parse(row, each, partial(_coordinate, each), f"the {each} of {location}")
            for each in fields
        )
        location.point = None if x is None or y is None else (x, y)


def _coordinate(field: str, cell: Cell, mark: DecimalMark | None) -> float:
    """Parse one coordinate, which may end in N, S, E or W."""
    limit, sign = {"lat": 90, "lon": 180}.get(field, math.inf), 1
    if match := re.fullmatch(rf"(\d\S*?) ?([{'NS' if field == 'lat' else 'EW'}])", str(cell)):
        cell, sign = match[1], -1 if match[2] in "SW" else 1
    if abs(value := parse_number(cell, mark, groups=limit == math.inf)) > limit:
        raise CellError(f"is {as_text(cell)}, which is out of the range from -{limit} to {limit}")
    return sign * value
