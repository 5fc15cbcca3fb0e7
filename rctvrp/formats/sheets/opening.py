"""Open the sheet of stops, and any sheet of amounts, with the columns that the flags name."""

import re
from pathlib import Path
from typing import Any

from rctvrp.formats.cells import as_text, plain
from rctvrp.formats.cells.dates import split_date
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.columns import (
    AMOUNTS,
    OF_FLEETS,
    OF_LOCATIONS,
    OF_VISITS,
    column_name,
    find_column,
)
from rctvrp.formats.sheets.needs import refuse_without_flags
from rctvrp.formats.sheets.selection import Selection
from rctvrp.formats.sheets.stray_rows import POSITION, drop_stray_rows
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError

FIELDS = (*OF_LOCATIONS, *OF_VISITS)
# By what `--column` calls them. The prefix is needed only where the stops have such a field too.
FLEET_FIELDS = {f"fleet_{column_name(field)}": field for field in OF_FLEETS}
FLEET_FIELDS |= {field: field for field in OF_FLEETS if field not in FIELDS}
GERMAN_DAY = re.compile(r"mo|di|mi|do|fr|sa|so|mittwoch|\w+tag")


def open_tables(path: Path, options: ReadOptions) -> tuple[list[Table], Table | None]:
    """Open the sheet of stops and then any sheet of amounts, and also any sheet of the fleet.

    The second sheet's amounts replace those of the first. Its times do so only where it has some.
    """
    mapped = {field.lower(): name for field, name in options.column.items()}
    for field, name in mapped.items():
        if field not in FIELDS and not (options.fleet and field in FLEET_FIELDS):
            raise InputError(f"--column {field}={name}: the fields are {', '.join(FIELDS)}")
    if options.only_listed and options.amounts is None:
        raise InputError("--only-listed needs --amounts, the sheet that lists today's stops")
    ignored = ignored_names(options)
    reading: dict[str, Any] = {"mapped": mapped, "ignored": ignored, "decimal": options.decimal}
    unread: tuple[str, ...] = () if options.partial else ("priority",)
    unread += () if options.history or options.spread is not None else ("spread",)
    unread += () if options.has_matrix else ("matrix_id",)
    tables = [
        Table(
            options.source(path), [f for f in FIELDS if f not in unread], _fit_for_stops, **reading
        )
    ]
    if options.amounts is not None:
        source = options.source(options.amounts, "amounts")
        fields = ["id", "lat", "x", *(field for field in OF_VISITS if field not in unread)]
        tables.append(Table(source, fields, _fit_for_amounts, **reading))
        for field in ("lat", "x"):  # they only tell a worksheet of stops from one of amounts
            tables[1].columns.pop(field, None)
        for field in tables[1].columns.keys() & AMOUNTS:
            tables[0].ignored.add(tables[0].columns.pop(field, None))
    fleet = _open_fleet(options.fleet, options, tables) if options.fleet else None

    def is_there(name: str) -> bool:
        name = name.removeprefix("fleet=")
        return any(
            table and find_column(table.header, name) is not None for table in (*tables, fleet)
        )

    for name in (name for name in mapped.values() if not is_there(name)):
        raise tables[0].error(f"--column names the column {name}, which is not there")
    for text in options.ignore:
        for name in (name for name in text.split(",") if not (is_there(text) or is_there(name))):
            raise tables[0].error(f"--ignore names the column {name}, which is not there")
    for table in tables:
        drop_stray_rows(table)
        _settle_date_column(table)
        refuse_without_flags(table, options)
    if options.optional and not any("penalty" in table for table in tables):
        raise tables[0].error(
            "--optional needs a column penalty, with the cost of leaving a stop out"
        )
    return tables, fleet


def _open_fleet(path: str, options: ReadOptions, others: list[Table]) -> Table:
    """Open a fleet's sheet. To ignore a column of the stops does not lift a vehicle's limit."""
    names = ignored_names(options)
    theirs = [n for n in names if any(find_column(t.header, n) is not None for t in others)]
    fields = ((FLEET_FIELDS.get(field.lower()), name) for field, name in options.column.items())
    mapped = {field: name for field, name in fields if field}
    ignored = [name.removeprefix("fleet=") for name in names if name not in theirs]
    source = options.source(path, "fleet")
    table = Table(source, OF_FLEETS, _fit_for_fleet, mapped, ignored, options.decimal)
    table.ignored |= {find_column(table.header, name) for name in theirs} - {
        *table.columns.values()
    }
    drop_stray_rows(table)
    table.rows = Selection(table, options, {}).visible()
    return table


def _fit_for_fleet(fields: set[str]) -> int:
    return len(fields - {"vehicle_type", "shift", "skills", "depot"}) * 2 + (
        "vehicle_type" in fields
    )


def _settle_date_column(table: Table) -> None:
    """Decide by its cells whether a column Due date, or Tag (German for day), holds the day."""
    if plain(table.heading("closes")) == "duedate" and "date" not in table:
        parts = [split_date(cell) for cell in table.cells("closes") if cell != ""]
        if parts and all(day and as_text(time) in ("", "00:00:00") for day, time in parts):
            table.columns["date"] = table.columns.pop("closes")
    if plain(table.heading("date")) == "tag" and "date" not in table.mapped:
        cells = set(table.cells("date"))
        if not any(split_date(cell)[0] or GERMAN_DAY.fullmatch(plain(cell)) for cell in cells):
            del table.columns["date"]


def ignored_names(options: ReadOptions) -> list[str]:
    """Give the headings that `--ignore` may mean: each value whole, and split at its commas."""
    return [name.strip() for text in options.ignore for name in (text, *text.split(","))]


def _fit_for_stops(fields: set[str]) -> int:
    """Score a worksheet with these fields as the sheet of stops."""
    has_amounts, has_position = (not fields.isdisjoint(each) for each in (AMOUNTS, POSITION))
    return 4 * has_position + 2 * has_amounts + ({"id", "type"} <= fields)


def _fit_for_amounts(fields: set[str]) -> int:
    """Score a worksheet with these fields as the sheet of amounts."""
    if "id" not in fields or len(fields) < 2:
        return 0
    return 1 + 2 * (not fields.isdisjoint(AMOUNTS)) + fields.isdisjoint(POSITION)
