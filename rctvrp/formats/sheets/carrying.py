"""`--carry`: the columns of the stops that crews are to see, such as a key number or a note."""

import re
from collections.abc import Sequence
from datetime import time, timedelta

from rctvrp.formats.cells import Cell, Row, as_text, words_of
from rctvrp.formats.sheets.columns import AMOUNTS, recognise
from rctvrp.formats.sheets.damage import note_formula
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError

Columns = dict[str, int]  # of one table, by the heading under which each is shown

MONEY_WORDS = {"cash", "amount", "amounts", "value", "balance", "sum", "total", "coin", "coins"}
NUMBER_WORDS = {"no", "nr", "number", "id", "code", "key", "seal"}  # as in Cash box no
FIGURE = re.compile(r"(\D{0,4}\d[\d.,'\s]*\D{0,4})?")


def carried_columns(tables: Sequence[Table], values: Sequence[str]) -> list[Columns]:
    """Find the columns in each table. A value is one heading, or else several with commas."""
    found: list[Columns] = [{} for _ in tables]
    for value in values:
        is_one = any(table.column(value) is not None for table in tables)
        for name in [value] if is_one else filter(None, map(str.strip, value.split(","))):
            heading = ""
            for table, own in zip(tables, found, strict=True):
                if (column := table.column(name)) is not None:
                    _refuse_amounts(table, column)
                    own[heading := heading or table.heading(column)] = column
            if not heading:
                raise tables[0].error(f"--carry names the column {name}, which is not there")
    return found


def _refuse_amounts(table: Table, column: int) -> None:
    is_read = column in (table.columns.get(field) for field in AMOUNTS)
    words, texts = (
        set(words_of(table.heading(column))),
        [table.text(row, column) for row in table.rows],
    )
    is_money = (
        words & MONEY_WORDS and not words & NUMBER_WORDS and all(map(FIGURE.fullmatch, texts))
    )
    if is_read or is_money or recognise([table.heading(column)], AMOUNTS, {}):
        cause = f"the column {table.heading(column)} has amounts, which crews' pages do not show"
        raise InputError(
            f"{table.path}: --carry: {cause} without --show-amounts: give that instead"
        )


def read_notes(table: Table, row: Row, columns: Columns) -> dict[str, str]:
    """Give the row's cells in these columns, but for blank ones."""
    for column in columns.values():
        note_formula(table, row, column)
    return {name: text for name, column in columns.items() if (text := _as_shown(row.cell(column)))}


def _as_shown(cell: Cell) -> str:
    """Give a cell as text, and a workbook's date or time without the zeros that it hides."""
    if isinstance(cell, time | timedelta):
        return as_text(cell).removesuffix(":00")
    return cell if isinstance(cell, str) else as_text(cell).removesuffix(" 00:00:00")
