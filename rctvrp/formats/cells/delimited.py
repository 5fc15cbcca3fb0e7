"""The rows of a CSV file, one at a time, so that a large matrix is never held as text."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from rctvrp.formats.cells import PADDING, Cell, Row, as_cell
from rctvrp.formats.text import read_lines
from rctvrp.model.errors import InputError

SEPARATORS = ",;\t| "
SAMPLE_LINES, SAMPLE_WIDTH = 50, 400  # of the text that shows the separator
DECLARATION = re.compile(r'\s*"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)  # Excel's own first line
# Text that is escaped so that a spreadsheet does not convert it: ="007", '007 or '=1+1.
PROTECTED = re.compile(r"""="(.*)"|'(\d+|[=+\-@'].*)""", re.DOTALL)


def read_delimited(
    path: Path, encoding: str | None, max_bytes: int | None
) -> tuple[str, Iterator[Row]]:
    """Give the separator, and the rows that are not empty, with their cells as they were typed."""
    from clevercsv import Sniffer

    lines = read_lines(path, encoding, max_bytes)
    start = list(islice(lines, SAMPLE_LINES))
    if start and (declared := DECLARATION.fullmatch(start[0][:SAMPLE_WIDTH])):
        separator, start = declared[1], start[1:]
    else:
        sample = "\n".join(map(_sample_of, start))
        dialect = Sniffer().sniff(sample, delimiters=list(SEPARATORS)) if sample.strip() else None
        separator = (dialect and dialect.delimiter) or ","
    return separator, _rows(path, chain(start, lines), separator)


def _sample_of(line: str) -> str:
    """Give the start of a line, from which to guess the separator.

    Unbalanced quotation marks are removed, as they would hide the separators of the lines below.
    """
    start = line.rstrip("\n")[:SAMPLE_WIDTH]
    return start.replace('"', "") if start.count('"') % 2 else start


def typed_cell(cell: Cell) -> Cell:
    """Give a cell of a CSV file without its padding, and without any escape around it."""
    text = str(cell).strip(PADDING)
    protected = text.startswith(("=", "'")) and PROTECTED.fullmatch(text)
    return as_cell(protected[1] or protected[2]) if protected else text


def _rows(path: Path, lines: Iterator[str], separator: str) -> Iterator[Row]:
    """Parse the lines as CSV, and refuse a quotation mark that is not closed in its row."""
    spanned: list[str] = []  # the lines of the row that is being read
    has_ended = False

    def recorded_lines() -> Iterator[str]:
        nonlocal has_ended
        for line in lines:
            spanned.append(line)
            yield line
        has_ended = True

    number = width = 0
    is_spaced = False  # the file has a space after each separator
    try:
        for cells in csv.reader(recorded_lines(), delimiter=separator, skipinitialspace=True):
            if has_ended or _are_rows(spanned, separator, width, is_spaced):
                raise csv.Error("a quotation mark opens a cell, and is not closed in that row")
            if len(cells) > width:
                is_spaced = 2 * spanned[0].count(f"{separator} ") >= len(cells)
            number, width = number + 1, max(width, len(cells))
            spanned.clear()
            if any(cells):
                yield Row(number, list(cells))
    except csv.Error as error:
        cause = str(error)
        if cause.startswith("field larger"):
            limit = f"{csv.field_size_limit():,} characters"
            cause = f"a cell is over the limit of {limit}, or a quotation mark is not closed"
        raise InputError(f"{path}, row {number + 1}: {cause}") from None


def _are_rows(lines: list[str], separator: str, width: int, is_spaced: bool) -> bool:
    """Say whether the lines that were parsed as one row are really several rows.

    A cell may hold a line break, but then only one of the lines can be as wide as a row.
    """
    if len(lines) < 2:
        return False
    min_separators = max(0.7 * (width - 1), 1)
    unspaced = lines if is_spaced else [line.replace(f"{separator} ", "") for line in lines]
    return sum(line.count(separator) >= min_separators for line in unspaced) > 1
