"""One row of a sheet as a place: where it is, and what is to be done there."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from rctvrp.formats.sheets.clock import (
    DAY,
    RANGE,
    Style,
    on_clock,
    parse_duration,
    parse_moment,
    style_of,
)
from rctvrp.formats.sheets.columns import OF_VISITS, unit_of
from rctvrp.formats.sheets.grid import Cell, Row, as_text
from rctvrp.formats.sheets.numbers import BadCell, Mark, parse_amount, parse_number
from rctvrp.formats.sheets.table import Table

Point = tuple[float, float]  # x and y, or longitude and latitude

WKT = re.compile(r"(?:SRID=\d+;)?\s*POINT\s*(?:ZM?|M)?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)", re.I)
PAIR = re.compile(r"\(?\s*([^\s,;]+|[^\s;]+(?=;))\s*[,;\s]\s*([^\s;)]+)\s*\)?")


@dataclass
class Place:
    id: str
    position: int | None = None  # among the sheet's rows, from 0
    is_depot: bool = False
    name: str = ""
    address: str = ""
    point: Point | None = None
    values: dict[str, float] = field(default_factory=dict)  # cash, deliver, opens, closes, service

    def __str__(self) -> str:
        return f"{'depot' if self.is_depot else 'stop'} {self.id}"


def position_fields(table: Table) -> tuple[str, ...]:
    cells = [as_text(cell) for cell in table.cells("point")]
    has_points = any(WKT.match(cell) or re.fullmatch(r"[-−\d.,;()\s]{3,}", cell) for cell in cells)
    if has_points and (table.grid.noun == "feature" or "lat" not in table):
        return ("point",)
    for fields in (("lon", "lat"), ("x", "y")):
        if all(field in table for field in fields):
            return fields
    for one, other in (("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")):
        if one in table:
            raise table.error(f"it has the column {one} but not {other}: see --column")
    return ()


def parse_point(cell: Cell, _: Mark | None = None, geographic: bool = True) -> Point:
    """WKT has the longitude first, and a plain pair has the latitude first."""
    text = as_text(cell)
    if not (match := WKT.fullmatch(text) or PAIR.fullmatch(text)):
        raise BadCell(
            f"is not a point such as POINT (4.35 50.85): {text[:40]!r}" if text else "is blank"
        )
    first, second = (parse_number(part, None, groups=False) for part in match.groups())
    point = (second, first) if geographic and match.re is PAIR else (first, second)
    if geographic and (abs(point[0]) > 180 or abs(point[1]) > 90):
        raise BadCell(f"is out of range for a longitude and a latitude: {text}")
    return point


def read_point(table: Table, row: Row, place: Place, fields: tuple[str, ...]) -> None:
    if fields == ("point",):
        place.point = table.parse(row, "point", parse_point, f"the position of {place}")
    elif fields:
        x, y = (
            table.parse(row, each, partial(_coordinate, each), f"the {each} of {place}")
            for each in fields
        )
        place.point = None if x is None or y is None else (x, y)


def _coordinate(field: str, cell: Cell, mark: Mark | None) -> float:
    most = {"lat": 90, "lon": 180}.get(field, math.inf)
    if abs(value := parse_number(cell, mark, groups=most == math.inf)) > most:
        raise BadCell(f"is {as_text(cell)}, which is out of the range from -{most} to {most}")
    return value


class Visits:
    """Reads the amounts and times of a table's rows."""

    def __init__(self, table: Table, is_real: bool) -> None:
        self.table = table
        ranges = (part for cell in table.cells("hours") for part in RANGE.split(as_text(cell)))
        times = [*table.cells("opens", "closes"), *ranges]
        self.style = style_of(times, table.mark("closes"), is_real)
        self.has_clock = any(map(on_clock, times)) or (
            any(times) and self.style in ("fractions", "digits")
        )
        self.unit = unit_of(table.header[table.columns["service"]]) if "service" in table else ""
        tiny = [re.fullmatch(r"(0([.,]0\d*)?)?", as_text(cell)) for cell in table.cells("service")]
        if all(tiny) and (self.has_clock or is_real) and not self.unit:
            self.unit = "days"  # Excel's times without their format

    def read(self, row: Row, place: Place) -> None:
        table, moment = self.table, partial(parse_moment, style=self.style)
        parsers: dict[str, Callable[..., float]] = {"cash": parse_amount, "deliver": parse_amount}
        parsers |= {"opens": moment, "closes": moment}
        parsers["service"] = partial(parse_duration, unit=self.unit)
        names = {"deliver": "delivery", "opens": "opening time", "closes": "closing time"}
        for each in (each for each in OF_VISITS if each in table):
            is_needed = each in ("cash", "deliver") and not place.is_depot
            if table.cell(row, each) == "" and not is_needed:
                continue
            what = f"the {names.get(each, each)} of {place}"
            if each == "hours":
                place.values |= (
                    table.parse(row, each, partial(parse_hours, style=self.style), what) or {}
                )
            elif (value := table.parse(row, each, parsers[each], what)) is not None:
                place.values[each] = value
        opens, closes = place.values.get("opens", 0), place.values.get("closes", math.inf)
        if closes == 0 < opens and self.has_clock:
            place.values["closes"] = DAY
        elif closes < opens:
            texts = table.text(row, "opens") or opens, table.text(row, "closes") or closes
            cause = "the window of {} is inverted: it opens at {} and closes at {}"
            table.note(row, "closes", cause.format(place, *texts))


def parse_hours(cell: Cell, mark: Mark | None, style: Style) -> dict[str, float]:
    if len(parts := RANGE.split(as_text(cell))) != 2:
        raise BadCell(f"are not hours such as 08:30-17:00: {as_text(cell)[:40]!r}")
    opens, closes = (parse_moment(part, mark, style) for part in parts)
    return {"opens": opens, "closes": closes}
