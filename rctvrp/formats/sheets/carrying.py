"""`--carry`: the columns of the stops that crews are to see, such as a key number or a note."""

from collections.abc import Sequence

from rctvrp.formats.cells import Row
from rctvrp.formats.sheets.columns import AMOUNTS, recognise
from rctvrp.formats.sheets.damage import note_formula
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError

Columns = dict[str, int]  # of one table, by the heading under which each is shown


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
    if is_read or recognise([table.heading(column)], AMOUNTS, {}):
        cause = f"the column {table.heading(column)} has amounts, which crews' pages do not show"
        raise InputError(
            f"{table.path}: --carry: {cause} without --show-amounts: give that instead"
        )


def read_notes(table: Table, row: Row, columns: Columns) -> dict[str, str]:
    """Give the row's cells in these columns, but for blank ones."""
    for column in columns.values():
        note_formula(table, row, column)
    return {name: text for name, column in columns.items() if (text := table.text(row, column))}
