"""A planner's sheet of stops, with any road matrices, as a problem."""

import math
from itertools import chain
from pathlib import Path

import numpy as np

from rctvrp.formats.cells.clock import has_own_unit, on_clock
from rctvrp.formats.cells.raw_sheet import is_workbook
from rctvrp.formats.declaration import as_flag
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.roads import Roads
from rctvrp.formats.sheets.fleet import FleetSheet
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.sheets.outliers import are_degrees, outliers
from rctvrp.formats.sheets.stops import Stops
from rctvrp.formats.sheets.visits import suspected_unit
from rctvrp.model.arrays import Floats
from rctvrp.model.days import Days
from rctvrp.model.daytime import DAY
from rctvrp.model.errors import InputError, needing_memory, notify
from rctvrp.model.history import History
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import SheetInfo

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".geojson")


def is_sheet(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES or is_workbook(path)


def recognises(lines: list[str]) -> bool:
    """Say whether a file with another suffix is a sheet, by its JSON or its separators."""
    parted = max(sum(separator in line for line in lines[:20]) for separator in ",;\t|")
    return lines[0].startswith("{") or parted > len(lines[:20]) / 2


def read(path: Path, options: ReadOptions) -> Problem:
    stops = Stops(path, options)
    fleet = FleetSheet(stops.fleet, stops) if stops.fleet else None
    matrices = 2 + bool(options.exposure_matrix) if options.has_matrix else 0
    with needing_memory(path, len(stops.loose) + len(stops.rows), matrices):
        return _problem(path, options, stops, fleet, Roads(stops))


def _problem(
    path: Path, options: ReadOptions, stops: Stops, fleet: FleetSheet | None, roads: Roads
) -> Problem:
    locations, bad_rows = stops.sound()
    positions = [location.point for location in locations]
    points = None if None in positions else np.array(positions)
    swapped = () if points is None else _check_positions(stops, locations, points)

    def column(field: str, default: float = 0.0) -> list[float]:
        return [location.values.get(field, default) for location in locations]

    windows = np.column_stack([column("opens"), column("closes", math.inf)])
    closures = {p.id: own for p in locations if (own := [*chain(*p.closures.values())])}
    has_hours = fleet and any(each.hours or each.break_hours for each in fleet.types)
    has_windows = bool(
        (windows != (0, math.inf)).any() or closures or has_hours or any(column("release"))
    )
    shift = options.max_duration
    has_shift = shift is not None and (stops.geographic or not _is_bare(shift))
    in_minutes = has_shift or options.cost_per_hour or (fleet and fleet.in_minutes)
    arcs = roads.between(locations, points, bool(in_minutes) or (has_windows and stops.has_clock))
    _refuse_absurd_durations(stops, is_real=arcs.are_real or stops.has_clock)
    spreads = {each.id: each.values["spread"] for each in locations if "spread" in each.values}
    sheet_info = SheetInfo(
        names=tuple(location.name for location in locations),
        addresses=tuple(location.address for location in locations),
        geographic=stops.geographic,
        clock=stops.has_clock if has_windows else arcs.are_real,
        unit=arcs.unit,
        basis=arcs.basis,
        bad_rows=tuple(bad_rows),
        real_times=arcs.are_real,
        swapped=swapped,
        far_stops_accepted="far-stops" in options.accept,
        date=stops.date,
        carried=tuple(dict.fromkeys(chain(*stops.carried))),
        notes={location.id: location.notes for location in locations if location.notes},
    )
    return Problem(
        name=path.stem,
        ids=[location.id for location in locations],
        depots=[location.id for location in locations if location.is_depot],
        coordinates=points,
        distances=arcs.distances,
        travel_times=arcs.travel_times,
        exposure=arcs.exposure,
        cash=column("cash"),
        deliveries=column("deliver"),
        service=column("service"),
        windows=windows if has_windows else None,
        days=Days(turnaround=stops.turnaround),
        fleet=fleet.in_unit(arcs.unit) if fleet else None,
        weights=column("weight") if fleet else None,
        delivery_weights=column("deliver_weight") if fleet else None,
        skills={location.id: location.skills for location in locations if location.skills},
        closures=closures,
        releases=column("release"),
        penalties=column("penalty", math.inf) if options.optional else None,
        priorities=column("priority") if options.partial else None,
        history=History(spreads=spreads) if spreads else None,
        sheet_info=sheet_info,
    )


def _check_positions(stops: Stops, locations: list[Location], points: Floats) -> tuple[str, ...]:
    """Warn of locations far from the others, and give the ids of those that look swapped."""
    table, options = stops.table, stops.options
    if not (stops.geographic or options.plane or options.matrix) and are_degrees(points):
        x, y = (f'"{table.heading(axis)}"' for axis in "xy")
        advice = f"give --column lon={x} --column lat={y}, or --plane if they are a plane"
        raise InputError(f"{table.path}: its x and y look like degrees: {advice}")
    swapped = []
    for row, gap, is_swapped in outliers(points, stops.geographic):
        location, unit = locations[row], " km" if stops.geographic else ""
        number = None if location.position is None else table.rows[location.position].number
        pair = "latitude and longitude" if stops.geographic else "x and y"
        question = f"are its {pair} swapped?" if is_swapped else "is its position right?"
        where = table.path if number is None else table.raw.where(number)
        notify(f"{where}: {location} is far from the others ({gap:,.0f}{unit}): {question}")
        if is_swapped and stops.geographic and options.matrix is None:
            swapped.append(location.id)
    return tuple(swapped)


def _is_bare(duration: float | str) -> bool:
    """Say whether a duration is a plain number, without a unit or a colon."""
    return on_clock(str(duration)) is None and not has_own_unit(str(duration))


def _refuse_absurd_durations(stops: Stops, is_real: bool) -> None:
    """Refuse a duration without a unit if it is implausible as minutes."""
    options = stops.options
    for name in ("max_duration", "service", "turnaround"):
        if not (minutes := options.minutes(name)) or not _is_bare(getattr(options, name)):
            continue
        if name == "max_duration":
            unit = "h" if minutes <= 24 else "s" if is_real and minutes > 2 * DAY else None
        else:
            unit = suspected_unit([minutes]) if is_real else None
        if unit:
            cause = f"{minutes:g} may be {'hours' if unit == 'h' else 'seconds'} or minutes"
            raise InputError(f"{as_flag(name)} {cause}: write {minutes:g}{unit} or {minutes:g}min")
    for visits in stops.visits if is_real else ():
        visits.refuse_absurd_service()
