"""A planner's sheet of stops, with any road matrices, as a problem."""

import math
from pathlib import Path

import numpy as np

from rctvrp.formats.sheets.grid import is_workbook
from rctvrp.formats.sheets.options import SheetOptions
from rctvrp.formats.sheets.outliers import outliers
from rctvrp.formats.sheets.places import Place
from rctvrp.formats.sheets.roads import Roads
from rctvrp.formats.sheets.stops import Stops
from rctvrp.formats.text import Text
from rctvrp.model.arrays import Floats
from rctvrp.model.errors import notify
from rctvrp.model.problem import Problem, refuse_too_many
from rctvrp.model.sites import Sites

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".geojson")


def is_sheet(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES or is_workbook(path)


def recognises(text: Text) -> bool:
    """Under another suffix: JSON, or lines with separators."""
    lines = [line.text for line in text.lines[:20]]
    parted = max(sum(separator in line for line in lines) for separator in ",;\t|")
    return lines[0].startswith("{") or parted > len(lines) / 2


def read(path: Path, options: SheetOptions, cash: float | None) -> Problem:
    stops = Stops(path, options, cash)
    refuse_too_many(sum(not place.is_depot for _, place in stops.rows), str(path))
    roads = Roads(stops)
    places, bad_rows = stops.sound()
    points = None if any(p.point is None for p in places) else np.array([p.point for p in places])
    for row, remark in outliers(points, stops.geographic).items() if points is not None else ():
        notify(f"{path}{_row_of(stops, places[row])}: {places[row]} {remark}")
    if points is not None and not (stops.geographic or options.matrix) and _are_degrees(points):
        notify(f"{path}: if x and y are degrees, give --column lon=x --column lat=y")
    arcs = roads.between(places, points)

    def column(field: str, default: float = 0.0) -> list[float]:
        return [place.values.get(field, default) for place in places]

    windows = np.column_stack([column("opens"), column("closes", math.inf)])
    has_windows = (windows != (0, math.inf)).any()
    for place in places if has_windows and stops.has_clock else ():
        if place.is_depot and "opens" not in place.values:
            notify(f"{path}: {place} has no hours, so it opens at 00:00: see --depot-hours")
    names, addresses = zip(*((place.name, place.address) for place in places), strict=True)
    manner = stops.geographic, stops.has_clock, arcs.unit, arcs.basis
    return Problem(
        name=path.stem,
        ids=[place.id for place in places],
        depots=[place.id for place in places if place.is_depot],
        coordinates=points,
        distances=arcs.distances,
        travel_times=arcs.travel_times,
        exposure=arcs.exposure,
        cash=column("cash"),
        deliveries=column("deliver"),
        service=column("service"),
        windows=windows if has_windows else None,
        sites=Sites(names, addresses, *manner, tuple(bad_rows)),
    )


def _are_degrees(points: Floats) -> bool:
    spans = np.ptp(points, axis=0)
    return bool((abs(points) <= (180, 90)).all() and spans.max() < min(1, abs(points).max() / 10))


def _row_of(stops: Stops, place: Place) -> str:
    if place.position is None:
        return ""
    return f", {stops.table.grid.place(stops.table.rows[place.position].number)}"
