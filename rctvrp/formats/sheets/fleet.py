"""A fleet's sheet, with a row for each type of vehicle. See `docs/fleet.md`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from rctvrp.formats.cells import Cell, CellError, Row, as_text, clock, folded, plain, units
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.cells.numbers import DecimalMark, parse_amount
from rctvrp.formats.sheets.columns import FLEET_DURATIONS, FLEET_FIGURES, OF_FLEETS, column_name
from rctvrp.formats.sheets.damage import note_damage
from rctvrp.formats.sheets.hours import parse_hours
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.sheets.needs import skills_in
from rctvrp.formats.sheets.stops import Stops
from rctvrp.formats.sheets.table import Table
from rctvrp.model.arguments import MAX_STOPS
from rctvrp.model.errors import InputError, notify
from rctvrp.model.fleet import COSTS, MAX_TYPES, VehicleType
from rctvrp.model.windows import Window
from rctvrp.model.words import count, some_of

ARGUMENTS = {"shift": "hours", "break": "break_duration"}  # of `VehicleType`, where they differ
UNLIMITED = ("none", "nolimit", "unlimited", "inf")
# A duration without a unit may be hours if it is at most so many.
MOST_HOURS = {"max_duration": 24, "break_after": 24, "break": 2}


class FleetSheet:
    """The types of a fleet's sheet. No row of it is ever skipped."""

    def __init__(self, table: Table, stops: Stops) -> None:
        self.table, self.stops, self.options = table, stops, stops.options
        self.depots = [
            each for each in (*stops.loose, *(p for _, p in stops.rows)) if each.is_depot
        ]
        self.in_minutes = any(table.cells("cost_per_hour"))  # some rule is in real time
        self._refuse_unknown_columns()
        if not 0 < len(table.rows) <= MAX_TYPES:
            raise table.error(f"expected 1 to {MAX_TYPES:,} rows under the header")
        note_damage(table, table.rows)
        self.rows: dict[str, int] = {}  # the row of each name of a type or a vehicle
        types = [self._type(row, number) for number, row in enumerate(table.rows, 1)]
        self._note_blank_limits()
        if faults := table.listed_faults:
            raise InputError(f"{table.path} has {count(len(faults), 'fault')}:", faults)
        self.types = [each for each in types if each]
        if not any(each.count for each in self.types):
            raise InputError(f"{table.path}: the fleet has no vehicle, as every count is 0")
        self._note_lacking_skills()

    def _refuse_unknown_columns(self) -> None:
        table = self.table
        width = max(len(table.header), *(len(row.cells) for row in table.rows), 0)
        for column in set(range(width)) - {*table.columns.values(), *table.ignored}:
            if name := table.heading(column):
                known = ", ".join(map(column_name, OF_FLEETS))
                is_shared = any(each.column(name) is not None for each in self.stops.tables)
                ignore = f'--ignore "fleet={name}"' if is_shared else f'--ignore "{name}"'
                advice = f'rename it, or give --column fleet_COLUMN="{name}" or {ignore}'
                advice += f". The columns of a fleet are: {known}"
                where = table.raw.where(table.raw.header.number)
                raise InputError(f"{where}: the column {name} is not known: {advice}")
            for row in (row for row in table.rows if row.cell(column) != ""):
                if column < len(table.header) or not table.raw.separator:
                    table.note(row, None, f"{table.text(row, column)!r} stands under no heading")

    def _type(self, row: Row, number: int) -> VehicleType | None:
        """Give a row's type or, after noting its faults, None."""
        table = self.table
        name = table.text(row, "vehicle_type") if "vehicle_type" in table else f"type-{number}"
        if not name:
            table.note(row, "vehicle_type", "the id is blank")
        parsers: dict[str, Any] = {field: partial(self._figure, field) for field in FLEET_FIGURES}
        parsers |= {field: partial(self._duration, field) for field in FLEET_DURATIONS}
        parsers |= dict.fromkeys(("shift", "break_hours"), self._hours)
        parsers |= dict.fromkeys(("depot", "end_depot"), self._depot)
        values: dict[str, Any] = {
            ARGUMENTS.get(field, field): table.parse(
                row, field, parser, f"the {column_name(field)} of {name}"
            )
            for field, parser in parsers.items()
            if table.cell(row, field) not in ("", "-")
        }
        if table.cell(row, "count") == "-":
            table.note(row, "count", "a dash may mean no vehicle or one: write 0 or 1")
        if row.number in table.faults:
            return None
        try:
            vehicle = VehicleType(name, **values, skills=skills_in(table.cell(row, "skills")))
            vehicle.with_defaults(max_duration=self.options.minutes("max_duration"))
        except InputError as error:
            table.note(row, None, str(error))
            return None
        self._note_contradictions(row, vehicle)
        return vehicle

    def _figure(self, field: str, cell: Cell, mark: DecimalMark | None) -> float:
        if plain(cell) in UNLIMITED and field not in ("count", *COSTS):
            return MAX_STOPS if field == "max_trips" else math.inf
        value = parse_amount(cell, mark) * self._scale(field)
        if field in ("count", "max_trips") and not value.is_integer():
            raise CellError(f"is not a whole number: {as_text(cell)}")
        return int(value) if field in ("count", "max_trips") else float(f"{value:.15g}")

    def _scale(self, field: str) -> float:
        """Give the factor for a column of figures, by the unit that its heading states."""
        heading = self.table.heading(field)
        if field == "max_weight":
            return self.stops.weight_scales[self.table, field]
        if field not in ("capacity", "risk_threshold", *COSTS):
            return 1.0
        scale, unit = units.stated_scale(heading), self.options.unit.get("cash", "ones")
        if scale is None and unit != "ones" and field == "capacity":
            advice = f"head the column {field} (ones) or {field} ({unit})"
            raise CellError(f"may be in {unit}, as the stops' cash is, or not: {advice}")
        return scale or 1.0

    def _duration(self, field: str, cell: Cell, mark: DecimalMark | None) -> float:
        if plain(cell) in UNLIMITED:
            return 0.0 if field == "break" else math.inf
        unit = units.stated_unit(self.table.heading(field), units.TIMES)
        minutes = clock.parse_duration(cell, mark, unit)
        is_bare = not (unit or clock.has_own_unit(cell)) and clock.on_clock(cell) is None
        if is_bare and 0 < minutes <= MOST_HOURS[field]:
            raise CellError(f"may be hours or minutes: write {minutes:g}h or {minutes:g}min")
        self.in_minutes |= not is_bare
        return minutes

    def _hours(self, cell: Cell, mark: DecimalMark | None) -> Window | None:
        hours, has_clock = parse_hours(as_text(cell), self.stops.has_clock)
        if not has_clock and 0 < hours.get("closes", 0) <= 24:
            raise CellError(
                f"may be hours or minutes: write them as 06:00-14:00 is, not {as_text(cell)}"
            )
        self.stops.has_clock = has_clock
        return (hours["opens"], hours["closes"]) if hours else None

    def _depot(self, cell: Cell, mark: DecimalMark | None) -> str:
        """Find a depot by its id, or else by its name."""
        text, ids = as_text(cell), [depot.id for depot in self.depots]
        named = [depot.id for depot in self.depots if folded(depot.name) == folded(text)]
        if depot := Ids(ids).find(text) or (named[0] if len(named) == 1 else None):
            return depot
        raise CellError(f"is {text}, which is not among the depots {some_of(ids)}")

    def _note_contradictions(self, row: Row, vehicle: VehicleType) -> None:
        table, depots = self.table, [d for d in self.depots if vehicle.depot in (None, d.id)]
        for name in {vehicle.id, *map(vehicle.name, range(min(vehicle.count, MAX_TYPES)))}:
            if (first := self.rows.setdefault(name.casefold(), row.number)) != row.number:
                table.note(row, "vehicle_type", f"{table.raw.noun} {first} has the name {name} too")
                break
        if vehicle.hours and not any(_is_open(depot, vehicle.hours) for depot in depots):
            table.note(row, "shift", f"the depot of {vehicle.id} is closed for all of its hours")
        ends = [depot for depot in self.depots if depot.id == vehicle.end_depot]
        if vehicle.hours and ends and not _is_open(ends[0], vehicle.hours):
            table.note(row, "end_depot", f"{ends[0]} is closed for all the hours of {vehicle.id}")
        if vehicle.break_duration and not (vehicle.break_hours or vehicle.break_after):
            cause = "has no break_hours and no break_after, so its break may follow the day"
            notify(f"{table.raw.where(row.number)}: {vehicle.id} {cause}")

    def _note_blank_limits(self) -> None:
        """Note a blank limit on cash or risk that no flag fills, where another row has one."""
        table, options = self.table, self.options
        flags = {"capacity": options.capacity is not None}
        flags["risk_threshold"] = (options.risk_threshold, options.risk_level) != (None, None)
        for field in (field for field, has_flag in flags.items() if not has_flag):
            blank = [row for row in table.rows if table.cell(row, field) in ("", "-")]
            for row in blank if len(blank) < len(table.rows) else ():
                advice = f"fill it in, write none for no limit, or give --{field.replace('_', '-')}"
                table.note(row, field, f"it is blank, and another type has one: {advice}")

    def _note_lacking_skills(self) -> None:
        """Note the stops that must be served, though no vehicle has their skills."""
        if self.options.partial or self.options.skip_impossible:
            return
        owned = {each.skills for each in self.types if each.count}
        for row, stop in self.stops.rows:
            is_required = stop.values.get("penalty", math.inf) == math.inf
            if is_required and not any(stop.skills <= skills for skills in owned):
                lacking = " and ".join(sorted(stop.skills.difference(*owned) or stop.skills))
                cause = f"{stop} needs {lacking}, which no vehicle in {self.table.path.name} has"
                self.stops.table.note(row, None, cause)

    def in_unit(self, unit: str) -> Sequence[VehicleType]:
        """Give the types with their ranges in this unit, if a heading states another."""
        stated = units.stated_unit(self.table.heading("max_distance"), units.LENGTHS)
        if not (stated and unit):
            return self.types
        factor = units.KILOMETRES[stated] / units.KILOMETRES[unit]
        return [
            replace(t, max_distance=t.max_distance and t.max_distance * factor) for t in self.types
        ]


def _is_open(depot: Location, hours: Window) -> bool:
    opens, closes = depot.values.get("opens", 0.0), depot.values.get("closes", math.inf)
    return max(opens, hours[0]) <= min(closes, hours[1])
