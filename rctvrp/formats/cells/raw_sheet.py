"""The table in a CSV file, a workbook or GeoJSON: its header, and the rows under it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from zipfile import ZipFile

from rctvrp.formats.cells import Cell, Row, as_text, folded
from rctvrp.formats.cells.delimited import read_delimited, typed_cell
from rctvrp.formats.cells.features import feature_rows
from rctvrp.formats.cells.worksheet import Worksheet, explaining_damage
from rctvrp.formats.text import Text, first_character
from rctvrp.model.errors import InputError, notify

Score = Callable[[Sequence[Cell]], float]  # how much a row looks like the header
Rank = Callable[[str, Row, Sequence[Row]], float]  # of a worksheet, by its name, header and rows

TITLE_ROWS = 40  # that may come before the header
MAX_TEXT_BYTES = 50_000_000  # of a file that is read whole
MAX_GEOJSON_BYTES = 20_000_000
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Source:
    """A file, and what the user has said about how to open it."""

    path: Path
    role: str = ""  # the flag that names it, for --sheet; none for the stops
    encoding: str | None = None
    sheets: Sequence[str] = ()  # the values of --sheet
    is_plane: bool = False


@dataclass(frozen=True)
class RawSheet:
    """A table's header and rows, before its columns are recognised."""

    path: Path
    header: Row
    rows: Iterator[Row]  # without the empty ones; those of a CSV file still need `tidy`
    titles: Sequence[Row] = ()  # the rows above the header
    separator: str | None = None
    noun: str = "row"

    def where(self, row: int, column: str | None = None) -> str:
        return f"{self.path}, {self.noun} {row}" + (f", column {column}" if column else "")

    def tidy(self, row: Row) -> Row:
        """Remove the padding and the escapes from a row of a CSV file."""
        return _tidy(row) if self.separator else row


def is_workbook(path: Path) -> bool:
    return _signature(path) in (ZIP, OLD_EXCEL)


def read_raw_sheet(
    source: Source, score: Score, rank: Rank, max_rows: int | None = None
) -> RawSheet:
    """Find the table in a file. Its header is the first row with the best score.

    With `max_rows`, reading stops soon after that many rows, which the caller then refuses.
    """
    path, separator, noun = source.path, None, "row"
    limit = None if max_rows is None else max_rows + TITLE_ROWS + 1
    if is_workbook(path):
        sheet = _choose(source, score, rank)
        rows = iter(sheet.with_merged_cells(list(islice(sheet.rows(), limit))))
    elif first_character(path, source.encoding) == "{":
        text = Text.read(path, source.encoding, MAX_GEOJSON_BYTES)
        rows, noun = feature_rows(text, source.is_plane), "feature"
    else:
        separator, rows = read_delimited(path, source.encoding, limit and MAX_TEXT_BYTES)
    start = list(islice(rows, TITLE_ROWS))
    tidied = list(map(_tidy, start)) if separator else start
    if not any(cell != "" for row in tidied for cell in row.cells):
        raise InputError(f"{path}: the file has no cell with anything in it")
    index = _header_index(tidied, score)
    rest = islice(chain(start[index + 1 :], rows), limit)
    return RawSheet(path, tidied[index], rest, tidied[:index], separator, noun)


def _tidy(row: Row) -> Row:
    return replace(row, cells=list(map(typed_cell, row.cells)))


def _header_index(rows: Sequence[Row], score: Score) -> int:
    scores = [score(row.cells) for row in rows]
    return scores.index(max(scores))


def _signature(path: Path) -> bytes:
    """Give the first bytes of a file, which show whether it is a workbook."""
    try:
        with path.open("rb") as file:
            return file.read(4)
    except OSError:
        return b""


def _worksheets(path: Path) -> list[Worksheet]:
    """Open a workbook. Only the library that it needs is imported, as each is slow to load."""
    with explaining_damage(path):
        if _signature(path) == OLD_EXCEL:
            from rctvrp.formats.cells import xls

            return list(xls.worksheets(path))
        with ZipFile(path) as archive:
            is_ods = "content.xml" in archive.namelist()
        if is_ods:
            from rctvrp.formats.cells import ods

            return list(ods.worksheets(path))
        from rctvrp.formats.cells.xlsx import Xlsx

        return list(Xlsx(path).worksheets())


def _choose(source: Source, score: Score, rank: Rank) -> Worksheet:
    """Give the worksheet that --sheet names, or else the only one that fits best."""
    sheets, path = _worksheets(source.path), source.path
    prefix = f"{source.role}=" if source.role else ""
    by_name = {folded(sheet.name): sheet for sheet in sheets}
    own = [each.removeprefix(prefix) for each in source.sheets if each.startswith(prefix)]
    bare = [each for each in source.sheets if "=" not in each or folded(each) in by_name]
    for name in own if prefix else bare[:1]:
        if folded(name) not in by_name:
            names = ", ".join(sheet.name for sheet in sheets)
            raise InputError(f"{path}: --sheet: it has no worksheet {name}, but only {names}")
        return by_name[folded(name)]

    fits = {}
    for sheet in sheets:
        if sheet.is_visible and (rows := list(islice(sheet.rows(), 2 * TITLE_ROWS))):
            index = _header_index(rows[:TITLE_ROWS], score)
            fit = rank(sheet.name, rows[index], rows[index + 1 :])
            fits[sheet.name] = fit, 0 if fit else score(rows[index].cells)
    if not fits:
        raise InputError(f"{path}: the workbook is empty")
    best = [name for name, fit in fits.items() if fit == max(fits.values())]
    best = [name for name in best if folded(name) in map(folded, bare)] or best
    if len(best) > 1 and fits[best[0]][0]:
        cause = f"the worksheets {', '.join(best)} fit equally well"
        raise InputError(f"{path}: {cause}: choose one with --sheet {prefix}NAME")
    if len(fits) > 1:
        notify(f"{path}: the worksheet {best[0]} is read (see --sheet {prefix}NAME)")
    return by_name[folded(best[0])]


def has_figures(rows: Sequence[Row], columns: Sequence[int]) -> bool:
    """Say whether these columns hold any digit. A worksheet that only explains them has none."""
    texts = (as_text(row.cell(column))[:10] for row in rows for column in columns)
    return any(char.isdigit() for text in texts for char in text)
