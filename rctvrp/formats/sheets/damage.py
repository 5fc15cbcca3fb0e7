"""Rows that do not hold what their user sees: a separator within a cell, or a stale formula."""

import re
from collections.abc import Iterable

from rctvrp.formats.cells import Formula, Row, words_of
from rctvrp.formats.sheets.columns import AMOUNTS
from rctvrp.formats.sheets.table import FIGURES, LARGE, Table

FIRST_GROUP = re.compile(r"\D{0,4}[1-9]\d{0,2}")
LAST_GROUP = re.compile(r"\d{3}(\.\d\d?)?")
TEXT_HEADINGS = {"name", "address", "note", "notes", "comment", "comments", "remark", "remarks"}


def note_damage(table: Table, rows: Iterable[Row]) -> None:
    """Note the rows that have too many cells, a split or merged amount, or a stale formula."""
    narrowest = min((len(row.cells) for row in table.rows), default=0)
    split = {field: _split_amounts(table, field) for field in LARGE}
    for row in rows:
        width = len(table.header)
        is_wide = any(row.cells[width:]) or len(row.cells) > max(width, narrowest)
        if is_wide and table.raw.separator:
            cause = "it has more cells than the header: is a separator in a cell without quotes?"
            table.note(row, None, cause)
            continue
        for field, column in table.columns.items():
            if row.number in split.get(field, ()):
                amount = f"{table.text(row, column)},{table.text(row, column + 1)}"
                advice = "write it without the comma or, if these are two cells, give --decimal ."
                table.note(row, field, f"{amount} may be one amount: {advice}", is_doubt=True)
            if field in AMOUNTS and column in row.merged:
                cause = "this amount is merged over several rows: give each row its own"
                table.note(row, field, cause)
            if field in ("id", "type", "action", "date", "vehicle_type", "skills", "matrix_id"):
                note_formula(table, row, column)


def note_formula(table: Table, row: Row, column: int) -> bool:
    """Note a cell that decides whether or how a row is planned, if its value is not known."""
    if is_formula := isinstance(row.cell(column), Formula):
        advice = "open the workbook in a spreadsheet program, and save it"
        table.note(row, column, f"its formula has not been worked out: {advice}", is_doubt=True)
    return is_formula


def _split_amounts(table: Table, field: str) -> set[int]:
    """Give the rows in which 12,500 without quotes may have become 12 and the next column's 500.

    Such a row is no wider than the header if it lacks its last cell, so other signs must show it.
    """
    if table.raw.separator != "," or table.decimal or field not in table:
        return set()
    column = table.columns[field]
    filled = (row for row in table.rows if table.text(row, column) not in ("", "0"))
    narrowest = min((len(row.cells) for row in filled), default=0)  # a depot's row may be short
    suspects, others = [], []  # rows that may be split, and the next cell of each other row
    for row in table.rows:
        first, last = table.text(row, column), table.text(row, column + 1)
        if FIRST_GROUP.fullmatch(first) and LAST_GROUP.fullmatch(last):
            suspects.append((row, last))
        else:
            others.append(last)
    is_numeric = column + 1 in map(table.columns.get, FIGURES)
    is_text = not TEXT_HEADINGS.isdisjoint(words_of(table.heading(column + 1)))
    if not is_numeric and not any(text.isdigit() for text in others):
        is_text |= any(map(bool, others))
    zeros = "0" if is_numeric else "000"
    return {
        row.number
        for row, last in suspects
        if is_text or len(row.cells) > narrowest or last.startswith(zeros)
    }
