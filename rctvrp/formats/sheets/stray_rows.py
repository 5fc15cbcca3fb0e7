"""Rows under the header that are not locations: totals, and notes below the table."""

import math
import re
from contextlib import suppress

from rctvrp.formats.cells import CellError, Row, as_text, plain, words_of
from rctvrp.formats.cells.numbers import parse_number
from rctvrp.formats.sheets.columns import AMOUNTS
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import notify

TOTAL = re.compile(r"(grand|sub)?(totals?|totaal|totale|totaux)|sum|summe|somme|suma|gesamt|razem")
POSITION = ("x", "y", "lat", "lon", "point")
MAX_TOTALS = 200  # rows that are compared with the sums above them


def drop_stray_rows(table: Table) -> None:
    """Remove the notes and the totals from a table, and tell the user of each."""
    while len(table.rows) > 1 and _is_note(table, table.rows[-1]):
        table.remarks.append(_label(table, note := table.rows.pop()))
        noun = "vehicle" if "vehicle_type" in table.fields else "location"
        notify(f"{table.raw.where(note.number)}: this note is no {noun}")
    kept, since, tries = list[Row](), 0, 0
    for row in table.rows:
        is_labelled = any(map(TOTAL.fullmatch, words_of(_label(table, row))))
        is_unnamed = "id" in table and not (table.text(row, "id") or table.text(row, "name"))
        tries += is_labelled or is_unnamed
        if (is_labelled or is_unnamed) and tries <= MAX_TOTALS:
            min_rows = 1 if is_labelled else 2
            parts = [rows for rows in (kept, kept[since:]) if len(rows) >= min_rows]
            if any(_sums(table, row, rows) for rows in parts) or _is_bare_total(table, row):
                notify(f"{table.raw.where(row.number)}: this total is not read")
                since = len(kept)
                continue
        kept.append(row)
    table.rows = kept


def _label(table: Table, row: Row) -> str:
    return table.text(row, "id") or next(filter(None, map(as_text, row.cells)), "")


def _is_note(table: Table, row: Row) -> bool:
    """Say whether a row is a sentence that stands alone, under rows that have several cells."""
    filled, usual = ([cell for cell in each.cells if cell != ""] for each in (row, table.rows[0]))
    if len(filled) != 1 or "vehicle" in table.fields:
        return False
    if "vehicle_type" in table.fields:  # a row with only an id would be a vehicle without limits
        return len(usual) > 1 and (len(as_text(filled[0]).split()) > 2 or ":" in as_text(filled[0]))
    return len(usual) > 2 and len(as_text(filled[0]).split()) > 2


def _is_bare_total(table: Table, row: Row) -> bool:
    """Say whether a row is called a total and has nothing of a location, whatever its sums."""
    is_total = TOTAL.fullmatch(plain(_label(table, row))) is not None
    if position := [field for field in POSITION if field in table]:
        return is_total and not any(table.text(row, field) for field in position)
    return is_total and not table.text(row, "type") and not any(field in table for field in AMOUNTS)


def _sums(table: Table, row: Row, rows: list[Row]) -> bool:
    """Say whether each amount and coordinate of the row is the sum, or the mean, of the others.

    A petrol station that is called Total has a position of its own, so it stays a stop.
    """
    filled = [field for field in (*AMOUNTS, *POSITION) if table.cell(row, field) != ""]
    for field in filled:
        total = math.fsum(_value(table, each, field) for each in rows)
        value = _value(table, row, field)
        sums = (total,) if field in AMOUNTS else (total, total / len(rows))
        tolerance = 1 if field in AMOUNTS and total > 1000 else 1e-4
        if field == "point" or not any(abs(value - each) <= tolerance for each in sums):
            return False
    return bool(filled)


def _value(table: Table, row: Row, field: str) -> float:
    with suppress(CellError):
        mark = table.mark(field) or ("," if "." in table.text(row, field) else ".")
        return parse_number(table.cell(row, field), mark, groups=field not in ("lat", "lon"))
    return 0.0
