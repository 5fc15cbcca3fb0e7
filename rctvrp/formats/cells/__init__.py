"""Tables of any kind of file as rows of cells, and cells as numbers, times, dates and ids."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any

Cell = str | float | time | date | timedelta  # an empty one is ""

MAX_ROWS = 110_000  # of any table but a matrix: the most stops, with room for depots and notes
MAX_FIGURE_LENGTH = 100  # a longer cell is no number, time or heading

# White space, and the invisible Unicode characters that get copied along with text.
PADDING = "".join(char for char in map(chr, range(0x3001)) if char.isspace())
PADDING += "\ufeff\u200b\u200e\u200f\u202a\u202c"
WORD = re.compile(r"[^\W\d_]+|\d+")


class CellError(ValueError):
    """An error that says what is wrong with a cell. The reader adds where the cell is."""


class AmbiguousCellError(CellError):
    """The cell can be read in two ways. A flag must settle that, so its row is never skipped."""


class Formula(str):
    """The text of a formula that no spreadsheet program has evaluated."""


class Unscaled(float):
    """An amount that its workbook stores in full, and shows in thousands or millions."""


@dataclass(slots=True)
class Row:
    number: int  # as a spreadsheet shows it
    cells: list[Cell]
    hidden: bool = False
    merged: frozenset[int] = frozenset()  # the columns in which it shares a cell with other rows

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def as_cell(value: Any) -> Cell:
    """Convert a value from a workbook or from JSON to a cell."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, str):
        return value.strip(PADDING)
    if isinstance(value, int):  # a long id would lose digits as a float
        return str(value) if isinstance(value, bool) or abs(value) > 2**53 else float(value)
    if isinstance(value, float | time | date | timedelta):
        return value
    return "" if value is None else str(value)


def as_text(cell: Cell) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def folded(text: str) -> str:
    """Give the text without differences of letter case, spacing, width and composition."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def words_of(cell: Cell) -> list[str]:
    """Give the words and the numbers of a heading, without case, accents and signs."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", as_text(cell)[:MAX_FIGURE_LENGTH])
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return WORD.findall("".join(char for char in letters if not unicodedata.combining(char)))


def plain(cell: Cell) -> str:
    """Give the words and the numbers of a heading joined together, for comparing headings."""
    return "".join(words_of(cell))
