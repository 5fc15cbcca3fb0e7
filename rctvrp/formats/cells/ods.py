"""OpenDocument workbooks, through python-calamine."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import iterparse
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from rctvrp.formats.cells import Row, as_cell
from rctvrp.formats.cells.worksheet import MAX_CELLS, Worksheet, refuse_huge, too_many_cells

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Layout:
    """What calamine does not show of a worksheet: its hidden rows and merged cells."""

    def __init__(self) -> None:
        self.hidden: list[range] = []
        self.merged: list[tuple[int, int, int]] = []
        self.rows = self.width = 0

    def add(self, row: Any, path: Path) -> None:
        """Record the next row element, and refuse a worksheet that has too many cells."""
        first, column, is_filled = self.rows + 1, 0, False
        self.rows += int(row.get(f"{TABLE}number-rows-repeated", 1))
        for cell in row:
            if (height := int(cell.get(f"{TABLE}number-rows-spanned", 1))) > 1:
                self.merged.append((first, first + height - 1, column))
            column += int(cell.get(f"{TABLE}number-columns-repeated", 1))
            if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                self.width, is_filled = max(self.width, column), True
        if is_filled and self.rows * self.width > MAX_CELLS:
            raise too_many_cells(path)
        if is_filled and row.get(f"{TABLE}visibility", "visible") != "visible":
            self.hidden.append(range(first, self.rows + 1))


def worksheets(path: Path) -> Iterator[Worksheet]:
    with ZipFile(path) as archive, archive.open("content.xml") as content:
        refuse_huge(path, archive)
        layouts = dict(_layouts(content, path))
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    for sheet in book.sheets_metadata:
        layout, is_visible = layouts[sheet.name], sheet.visible == SheetVisibleEnum.Visible
        rows = partial(_rows, book, sheet.name, set().union(*layout.hidden))
        yield Worksheet(sheet.name, is_visible, rows, layout.merged)


def _layouts(content: IO[bytes], path: Path) -> Iterator[tuple[str, Layout]]:
    """Give the name and the layout of each worksheet."""
    layout = Layout()
    for _, element in iterparse(content):
        if element.tag == f"{TABLE}table-row":
            layout.add(element, path)
            element.clear()
        elif element.tag == f"{TABLE}table":
            yield element.get(f"{TABLE}name", ""), layout
            layout = Layout()


def _rows(book: CalamineWorkbook, name: str, hidden: set[int]) -> Iterator[Row]:
    values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for number, found in enumerate(values, 1):
        cells = list(map(as_cell, found))
        if any(cell != "" for cell in cells):
            yield Row(number, cells, number in hidden)
