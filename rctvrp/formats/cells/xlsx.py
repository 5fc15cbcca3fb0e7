"""XLSX workbooks, through the parsers inside openpyxl.

Its two public readers are not enough. The fast one shows neither hidden rows nor merged cells.
Both fill in every empty cell up to the last, and read all strings before the first row.
"""

import re
import warnings
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from rctvrp.formats.cells import Cell, Formula, Row, as_cell
from rctvrp.formats.cells.worksheet import (
    MAX_CELLS,
    Worksheet,
    as_shown,
    as_time,
    explaining_damage,
    refuse_huge,
    too_many_cells,
)
from rctvrp.model.errors import InputError

LAST_ROW = 1_048_576  # of any spreadsheet program
STRING, TEXT, RUN = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("si", "t", "r"))
ESCAPE = re.compile(r"_x(00[015][0-9A-F])_")  # of a control character, or of an underscore
RECALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


class Xlsx:
    def __init__(self, path: Path) -> None:
        self.path, self.reader = path, ExcelReader(BytesIO(path.read_bytes()), keep_links=False)
        archive = self.reader.archive
        refuse_huge(path, archive)
        with warnings.catch_warnings(action="ignore"):
            self.reader.read_manifest()
            self.reader.read_workbook()
            apply_stylesheet(archive, book := self.reader.wb)
        self.strings = _SharedStrings(self.reader)
        formats = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        self.formats = dict(enumerate(formats.get(s.numFmtId, "") for s in book._cell_styles))
        # A program that writes formulas without evaluating them stores 0 and asks to recalculate.
        self.is_stale = RECALCULATION.search(archive.read(self.reader.parser.workbook_part_name))

    def worksheets(self) -> Iterator[Worksheet]:
        for sheet, link in self.reader.parser.find_sheets():
            if "worksheet" in link.Type:
                yield self._worksheet(sheet.name, sheet.state == "visible", link.target)

    def _worksheet(self, name: str, is_visible: bool, part: str) -> Worksheet:
        sheet = Worksheet(name, is_visible, lambda: self._rows(part, sheet))
        return sheet

    def _rows(self, part: str, sheet: Worksheet) -> Iterator[Row]:
        with explaining_damage(self.path), self.reader.archive.open(part) as source:
            parser, size = _Parser(source, self.strings, data_only=True), 0
            for number, found in parser.parse():
                if not 1 <= number <= LAST_ROW:
                    cause = f"it has a row {number:,}, and the limit is {LAST_ROW:,}"
                    raise InputError(f"{self.path}: {cause}")
                layout = parser.row_dimensions.pop(str(number), {})
                cells = {each["column"]: cell for each in found if (cell := self._cell(each)) != ""}
                if (size := size + max(cells, default=0)) > MAX_CELLS:
                    raise too_many_cells(self.path)
                if cells:
                    is_hidden = layout.get("hidden") in ("1", "true") or layout.get("ht") == "0"
                    row = Row(number, [""] * max(cells), is_hidden)
                    for column, cell in cells.items():
                        row.cells[column - 1] = cell
                    yield row
            merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
            corners = (range_boundaries(each.ref) for each in merged)
            sheet.merged = [(top, bottom, left - 1) for left, top, _, bottom in corners]

    def _cell(self, cell: dict[str, Any]) -> Cell:
        value, style = cell["value"], cell["style_id"]
        if cell["formula"] is not None:
            is_missing = value is None and cell["data_type"] != "str"
            if is_missing or (self.is_stale and value in (0, "0")):
                return Formula(f"={cell['formula']}")
        if isinstance(value, str):
            return as_cell(ESCAPE.sub(lambda match: chr(int(match[1], 16)), value))
        if type(value) in (int, float) and style in self.reader.wb._date_formats:
            return as_time(value, self.reader.wb.epoch) if 0 <= value < 1e6 else float(value)
        if type(value) in (int, float) and style:
            return as_shown(value, self.formats.get(style, ""))
        return as_cell(value)


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> dict[str, Any]:
        """Give a cell's formula beside its stored result."""
        inline = element.find(INLINE_STRING)
        if inline is not None:
            element.remove(inline)  # openpyxl is slow with it
        cell = super().parse_cell(element)
        cell["formula"] = element.findtext(FORMULA_TAG)
        cell["value"] = cell["value"] if inline is None else _text_of(inline)
        return cell

    def parse_extensions(self, element: Any) -> None:
        """Skip the extensions, as openpyxl would warn of each one that it does not know."""


class _SharedStrings:
    """A workbook's strings. They are read on demand, so that a huge table is refused quickly."""

    def __init__(self, reader: ExcelReader) -> None:
        part = reader.package.find(SHARED_STRINGS)
        self.known: list[str] = []
        self.elements = iterparse(reader.archive.open(part.PartName[1:])) if part else iter(())

    def __getitem__(self, index: int) -> str:
        while index >= len(self.known):
            if (element := next(self.elements)[1]).tag == STRING:
                self.known.append(_text_of(element))
                element.clear()
        return self.known[index]


def _text_of(element: Any) -> str:
    return "".join(each.findtext(TEXT, "") for each in (element, *element.findall(RUN)))
