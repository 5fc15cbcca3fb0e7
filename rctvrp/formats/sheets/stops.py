"""Today's places, from a sheet of stops and perhaps a sheet of amounts."""

import re
from collections.abc import Iterator
from pathlib import Path

from rctvrp.formats.sheets.clock import duration_option, parse_hours
from rctvrp.formats.sheets.columns import OF_STOPS, OF_VISITS, parse_pairs, plain
from rctvrp.formats.sheets.grid import Row
from rctvrp.formats.sheets.numbers import BadCell
from rctvrp.formats.sheets.options import SheetOptions
from rctvrp.formats.sheets.places import Place, position_fields, read_point
from rctvrp.formats.sheets.selection import Filter, find_depots, identify
from rctvrp.formats.sheets.table import Ids, Table
from rctvrp.formats.sheets.visits import AMOUNTS, Visits, settle_window
from rctvrp.model.errors import InputError, notify
from rctvrp.model.words import count


class Stops:
    def __init__(self, path: Path, options: SheetOptions, cash: float | None) -> None:
        self.options, self.tables = options, _open_tables(path, options)
        self.table = table = self.tables[0]
        self.position = position_fields(table)
        self.geographic = bool(self.position) and "x" not in self.position
        if not self.position and options.matrix is None:
            raise table.error("expected lat and lon, or x and y: see --column and --matrix")
        if not table.rows:
            raise table.error("there is no row under the header")

        self.every, chosen = identify(table), Filter(table, options.where)
        depots = find_depots(table, self.every, options.depot, self.geographic)
        self.loose = [depot for depot in depots if depot.position is None]
        self.rows = [
            (row, place)
            for row, place in zip(table.rows, self.every, strict=True)
            if (place in depots if place.is_depot else chosen.passes(row))
        ]
        table.tell_of_columns(chosen.wanted)
        self.has_clock = False
        self.spoilt = set[str]()  # the ids whose amounts are at fault
        service = duration_option(options.service, "service")
        given = {"cash": cash, "deliver": options.deliver, "service": service}
        self.constants = {field: value for field, value in given.items() if value is not None}
        self._read_rows()
        for amounts in self.tables[1:]:
            self._join(amounts)
        self._fill_in()

    def _read_rows(self) -> None:
        table, visits = self.table, Visits(self.table, self.geographic)
        self.has_clock |= visits.has_clock
        for row, place in _unique(table, self.rows):
            table.check_width(row)
            if self.options.matrix is None or any(table.cell(row, f) != "" for f in self.position):
                read_point(table, row, place, self.position)
            visits.read(row, place)

    def _join(self, amounts: Table) -> None:
        if "id" not in amounts or len(amounts.columns) < 2:
            raise amounts.error("expected the column id, and cash or deliver: see --column")
        amounts.tell_of_columns()
        visits, today = Visits(amounts, self.geographic), {p.id: p for _, p in self.rows}
        self.has_clock |= visits.has_clock
        texts, pairs = [amounts.text(row, "id") for row in amounts.rows], []
        known = Ids(place.id for place in self.every).match(texts)
        for row, text, own in zip(amounts.rows, texts, known, strict=True):
            if own is None:
                amounts.note(row, "id", f"{self.table.path.name} has no stop {text!r}")
            elif own in today:
                pairs.append((row, today[own]))
        for row, place in _unique(amounts, pairs):
            amounts.check_width(row)
            visits.read(row, place)
        self.spoilt = {place.id for row, place in pairs if row.number in amounts.faults}
        listed = {place.id for _, place in pairs}
        if any(field in amounts and field not in self.constants for field in AMOUNTS):
            for row, place in self.rows:
                if place.id not in listed and not place.is_depot:
                    self.table.note(row, None, f"{place} has no row in {amounts.path.name}")

    def _fill_in(self) -> None:
        table, hours = self.table, self._depot_hours()
        for field in (field for field in AMOUNTS if field in self.constants and field in table):
            notify(f"{table.path}: it has a column for {field}, so --{field} is ignored")
        if set(self.constants).union(*(each.columns for each in self.tables)).isdisjoint(AMOUNTS):
            raise table.error("no column has cash: see --column, --amounts, --cash and --deliver")
        for place in [*self.loose, *(place for _, place in self.rows)]:
            if not place.is_depot:
                place.values = self.constants | place.values
                continue
            if dropped := [field for field in (*AMOUNTS, "service") if place.values.pop(field, 0)]:
                notify(f"{table.path}: at {place}, the {' and '.join(dropped)} is ignored")
            place.values |= hours

    def _depot_hours(self) -> dict[str, float]:
        if (text := self.options.depot_hours) is None:
            return {}
        self.has_clock |= ":" in text
        if self.has_clock:
            text = re.sub(r"^(\d\d?)\s*-\s*(\d\d?)$", r"\1:00-\2:00", text)
        try:
            hours = parse_hours(text, ".", "unclear" if self.has_clock else "minutes")
        except BadCell as fault:
            raise InputError(f"--depot-hours {fault}") from None
        if cause := settle_window(hours, self.has_clock):
            raise InputError(f"--depot-hours {cause}")
        return hours

    def sound(self) -> tuple[list[Place], list[str]]:
        """The places, and the faults for which rows are skipped. Else all faults are one error."""
        faults = [fault for table in self.tables for fault in table.listed_faults]
        is_bad = [row.number in self.table.faults or p.id in self.spoilt for row, p in self.rows]
        kept = [place for (_, place), bad in zip(self.rows, is_bad, strict=True) if not bad]
        lost_depot = sum(p.is_depot for p in kept) < sum(p.is_depot for _, p in self.rows)
        if faults and (not self.options.skip_bad_rows or lost_depot):
            hint = "a depot cannot be skipped" if lost_depot else "mend, or see --skip-bad-rows"
            raise InputError(
                f"{self.table.path} has {count(len(faults), 'fault')} ({hint}):", faults
            )
        for fault in faults:
            notify(f"skipped: {fault}")
        if all(place.is_depot for place in kept):
            raise InputError(f"{self.table.path}: no stop is left to plan for")
        return self.loose + kept, faults


def _open_tables(path: Path, options: SheetOptions) -> list[Table]:
    """The amounts of a second sheet replace the first's, and its times only where it has some."""
    fields, pairs = (*OF_STOPS, *OF_VISITS), parse_pairs(options.column, "column")
    mapped = {field.lower(): name for field, name in pairs.items()}
    tables = [Table(path, fields, mapped, options.decimal)]
    if options.amounts is not None:
        tables.append(Table(Path(options.amounts), ("id", *OF_VISITS), mapped, options.decimal))
        for field in tables[1].columns.keys() & AMOUNTS:
            tables[0].columns.pop(field, None)
    for field, name in mapped.items():
        if field not in fields:
            raise InputError(f"--column {field}={name}: the fields are {', '.join(fields)}")
        if not any(plain(name) in map(plain, table.header) for table in tables):
            raise tables[0].error(f"--column names the column {name}, which is not there")
    for table in tables:
        table.drop_total()
    return tables


def _unique(table: Table, pairs: list[tuple[Row, Place]]) -> Iterator[tuple[Row, Place]]:
    """All of them, while it notes each blank or repeated id."""
    first: dict[str, int] = {}
    for row, place in pairs:
        if not place.id:
            table.note(row, "id", "the id is blank")
        elif (number := first.setdefault(place.id, row.number)) != row.number:
            cause = f"the id {place.id} is a duplicate of that in {table.grid.place(number)}"
            table.note(row, "id", cause)
        yield row, place
