"""Excel 97 workbooks, through xlrd, which shows their hidden rows and merged cells."""

import io
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import xlrd

from rctvrp.formats.cells import Cell, Row, as_cell
from rctvrp.formats.cells.worksheet import Worksheet, as_shown, as_time

EPOCHS = datetime(1899, 12, 30), datetime(1904, 1, 1)


def worksheets(path: Path) -> Iterator[Worksheet]:
    book = xlrd.open_workbook(path, io.StringIO(), formatting_info=True, ragged_rows=True)
    for sheet in book.sheets():
        merged = [(top + 1, bottom, left) for top, bottom, left, _ in sheet.merged_cells]
        yield Worksheet(sheet.name, not sheet.visibility, partial(_rows, book, sheet), merged)


def _rows(book: Any, sheet: Any) -> Iterator[Row]:
    for index, found in enumerate(sheet.get_rows()):
        cells, layout = [_cell(book, cell) for cell in found], sheet.rowinfo_map.get(index)
        if any(cell != "" for cell in cells):
            yield Row(index + 1, cells, bool(layout and layout.hidden))


def _cell(book: Any, cell: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
        return as_time(cell.value, EPOCHS[book.datemode])
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return as_cell(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return as_shown(cell.value, shown.format_str if shown else "")
    return as_cell(cell.value)
