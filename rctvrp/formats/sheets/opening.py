"""Open the sheet of stops, and any sheet of amounts, with the columns that the flags name."""

import re
from pathlib import Path
from typing import Any

from rctvrp.formats.cells import as_text, plain
from rctvrp.formats.cells.dates import split_date
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.columns import AMOUNTS, OF_LOCATIONS, OF_VISITS, find_column
from rctvrp.formats.sheets.stray_rows import POSITION, drop_stray_rows
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError

FIELDS = (*OF_LOCATIONS, *OF_VISITS)
GERMAN_DAY = re.compile(r"mo|di|mi|do|fr|sa|so|mittwoch|\w+tag")


def open_tables(path: Path, options: ReadOptions) -> list[Table]:
    """Open the sheet of stops, and then any sheet of amounts.

    The second sheet's amounts replace those of the first. Its times do so only where it has some.
    """
    mapped = {field.lower(): name for field, name in options.column.items()}
    for field, name in mapped.items():
        if field not in FIELDS:
            raise InputError(f"--column {field}={name}: the fields are {', '.join(FIELDS)}")
    if options.only_listed and options.amounts is None:
        raise InputError("--only-listed needs --amounts, the sheet that lists today's stops")
    ignored = ignored_names(options)
    reading: dict[str, Any] = {"mapped": mapped, "ignored": ignored, "decimal": options.decimal}
    tables = [Table(options.source(path), FIELDS, _fit_for_stops, **reading)]
    if options.amounts is not None:
        source = options.source(options.amounts, "amounts")
        tables.append(Table(source, ("id", "lat", "x", *OF_VISITS), _fit_for_amounts, **reading))
        for field in ("lat", "x"):  # they only tell a worksheet of stops from one of amounts
            tables[1].columns.pop(field, None)
        for field in tables[1].columns.keys() & AMOUNTS:
            tables[0].ignored.add(tables[0].columns.pop(field, None))

    def is_there(name: str) -> bool:
        return any(find_column(table.header, name) is not None for table in tables)

    for name in (name for name in mapped.values() if not is_there(name)):
        raise tables[0].error(f"--column names the column {name}, which is not there")
    for text in options.ignore:
        for name in (name for name in text.split(",") if not (is_there(text) or is_there(name))):
            raise tables[0].error(f"--ignore names the column {name}, which is not there")
    for table in tables:
        drop_stray_rows(table)
        _settle_date_column(table)
    return tables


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
