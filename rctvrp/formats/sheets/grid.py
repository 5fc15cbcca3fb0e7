"""A CSV, XLSX or GeoJSON file as rows of cells."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from rctvrp.formats.text import Text
from rctvrp.model.errors import InputError, notify

Cell = str | float | time | date | timedelta  # an empty one is ""
Score = Callable[[Sequence[Cell]], float]  # how much a row looks like the header

SEPARATORS = ",;\t| "
TITLE_ROWS = 40  # that may come before the header
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
PROTECTED = re.compile(r"""="(.*)"|'([=+\-@\d'].*)""", re.DOTALL)  # against a spreadsheet's guesses
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c"))


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]


@dataclass(frozen=True)
class Grid:
    path: Path
    rows: list[Row]  # from the header on, without the empty ones
    separator: str | None = None
    noun: str = "row"

    def place(self, row: int, column: str | None = None) -> str:
        return f"{self.noun} {row}" + (f", column {column}" if column else "")


def is_workbook(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) in (ZIP, OLD_EXCEL)
    except OSError:
        return False


def read_grid(path: Path, score: Score) -> Grid:
    """The header is the first row with the best score, however the file is split."""
    if is_workbook(path):
        sheets = dict(_worksheets(path))
        name = max(sheets, key=lambda name: _best(sheets[name], score)[0])
        if len(sheets) > 1:
            notify(f"{path}: of its worksheets, only {name!r} is read")
        return Grid(path, sheets[name][_best(sheets[name], score)[1] :])
    text = Text.read(path)
    if text.lines[0].text.startswith("{"):
        return Grid(path, _features(text), noun="feature")
    content, separators = text.content, SEPARATORS
    if declared := re.match(r'\s*"?sep=(.)"?[,;\t]*\n', content, re.IGNORECASE):
        content, separators = content[declared.end() :], declared[1]
    start = "\n".join(content.split("\n", 2 * TITLE_ROWS)[: 2 * TITLE_ROWS])
    tries = {each: list(_split(text, start, each, strict=False)) for each in separators}
    separator = max(tries, key=lambda each: _fitness(tries[each], score, each))
    rows = list(_split(text, content, separator, strict=separator != "\t"))
    if text.is_windows:
        notify(
            f"{path} is not UTF-8, and is read as Windows-1252, which may garble other alphabets"
        )
    if not rows:
        raise InputError(f"{path}: the file has no cell with anything in it")
    return Grid(path, rows[_best(rows, score)[1] :], separator)


def as_text(cell: Cell) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _best(rows: list[Row], score: Score) -> tuple[float, int]:
    scores = [score(row.cells) for row in rows[:TITLE_ROWS]] or [0]
    return max(scores), scores.index(max(scores))


def _fitness(rows: list[Row], score: Score, separator: str) -> tuple[bool, float, int]:
    """Spaces are the last resort, as they also part the words of a heading."""
    best, index = _best(rows, score)
    widths = Counter(len(row.cells) for row in rows[index:])
    width = len(rows[index].cells) if rows else 0
    return width > 1 and separator != " ", best, widths[width] * width


def _split(text: Text, content: str, separator: str, strict: bool) -> Iterator[Row]:
    content = re.sub(rf'" +(?=[{re.escape(separator.strip())}\n])', '"', content)
    reader = csv.reader(
        io.StringIO(content), delimiter=separator, skipinitialspace=True, strict=strict
    )
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(cleaned := list(map(_clean, cells))):
                yield Row(number, cleaned)
    except csv.Error as error:
        if strict:
            raise text.error(
                None, f"row {number + 1}: a quotation mark is out of place ({error})"
            ) from None


def _clean(value: Any) -> Cell:
    if isinstance(value, str):
        value = (value if value.isascii() else value.translate(INVISIBLE)).strip()
        match = value.startswith(("=", "'")) and PROTECTED.fullmatch(value)
        return (match[1] or match[2] or "") if match else value
    if isinstance(value, int):  # a long id would lose digits as a float
        return str(value) if isinstance(value, bool) or abs(value) > 2**53 else float(value)
    if isinstance(value, float | time | date | timedelta):
        return value
    return "" if value is None else str(value)


def _worksheets(path: Path) -> Iterator[tuple[str, list[Row]]]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):
            content = path.read_bytes()
            values, formulas = (
                load_workbook(io.BytesIO(content), read_only=True, data_only=only)
                for only in (True, False)
            )
            active = values.active.title
            sheets = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            sheets.sort(key=lambda sheet: sheet.title != active)
            found = [(sheet.title, list(_cells(sheet, formulas[sheet.title]))) for sheet in sheets]
    except Exception:  # openpyxl raises whatever its parsers do
        cause = "this is no XLSX workbook, or it is damaged or locked: save it as XLSX or CSV"
        raise InputError(f"{path}: {cause}") from None
    if not any(rows for _, rows in found):
        raise InputError(f"{path}: the workbook is empty")
    return ((name, rows) for name, rows in found if rows)


def _cells(values: Any, formulas: Any) -> Iterator[Row]:
    """A formula that no program has worked out stays as it was typed."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    for number, (own, typed) in enumerate(zip(values, formulas.values, strict=True), 1):
        cells = [
            _as_shown(cell) if cell.value is not None or cell.data_type == "str" else _clean(other)
            for cell, other in zip(own, typed, strict=True)
        ]
        if any(cell != "" for cell in cells):
            yield Row(number, cells)


def _as_shown(cell: Any) -> Cell:
    """Leading zeros may be only in a number's format."""
    if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return _clean(cell.value)


def _features(text: Text) -> list[Row]:
    features = text.as_json().get("features")
    if not (isinstance(features, list) and all(isinstance(each, dict) for each in features)):
        raise text.error(None, "expected GeoJSON with 'features', a list of points")
    records = []
    for feature in features:
        properties, geometry = feature.get("properties"), feature.get("geometry")
        record = {"geometry": _as_wkt(geometry) if isinstance(geometry, dict) else ""}
        record |= {"feature id": feature["id"]} if "id" in feature else {}
        records.append((properties if isinstance(properties, dict) else {}) | record)
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = [header, *([record.get(key) for key in header] for record in records)]
    return [Row(number, list(map(_clean, cells))) for number, cells in enumerate(rows)]


def _as_wkt(geometry: dict[str, Any]) -> str:
    kind, numbers = str(geometry.get("type")), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(numbers, list) and len(numbers) == 1:
        kind, numbers = "Point", numbers[0]
    if kind == "Point" and isinstance(numbers, list):
        return f"POINT ({' '.join(map(str, numbers))})"
    return kind
