"""What the readers of workbooks share: a worksheet's rows as its spreadsheet program shows them."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from zipfile import ZipFile

from rctvrp.formats.cells import Cell, Row, Unscaled, as_cell, as_text
from rctvrp.model.errors import InputError

MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 5_000_000  # of a worksheet, with the empty ones before the last of each row
LAST_TIME_OF_DAY = 3  # in days: a larger number with the format of a time has a date


@dataclass
class Worksheet:
    name: str
    is_visible: bool
    rows: Callable[[], Iterator[Row]]  # those that are not empty
    # The first row, last row and column of each merged cell. XLSX gives them only after all rows.
    merged: list[tuple[int, int, int]] = field(default_factory=list)

    def with_merged_cells(self, rows: list[Row]) -> list[Row]:
        """Give each row the value of a cell that is merged over it."""
        numbers = [row.number for row in rows]
        for first, last, column in self.merged:
            covered = rows[bisect_left(numbers, first) : bisect_left(numbers, last + 1)]
            if len(covered) > 1 and (value := covered[0].cell(column)) != "":
                for row in covered:
                    row.cells += [""] * (column + 1 - len(row.cells))
                    row.cells[column], row.merged = value, row.merged | {column}
        return rows


def as_time(days: float, epoch: datetime) -> Cell:
    """Convert a number that is formatted as a date or a time. 26:00 stays so under either epoch."""
    span = timedelta(seconds=round(days * 86400))
    return span if days < LAST_TIME_OF_DAY else epoch + span


def as_shown(value: float, number_format: str) -> Cell:
    """Give a number with its format's leading zeros, or as `Unscaled` if the format scales it."""
    if re.fullmatch("00+", number_format) and float(value).is_integer():
        return as_text(as_cell(value)).zfill(len(number_format))
    return Unscaled(value) if re.search(r"[0#],+(?![0#,])", number_format) else as_cell(value)


def refuse_huge(path: Path, archive: ZipFile) -> None:
    if (size := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED_BYTES:
        limit = f"over the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB"
        cause = f"the workbook unpacks to {size / 1e6:,.0f} MB, which is {limit}: save it as CSV"
        raise InputError(f"{path}: {cause}")


def too_many_cells(path: Path) -> InputError:
    cause = f"a worksheet spans more than the limit of {MAX_CELLS:,} cells: save its table as CSV"
    return InputError(f"{path}: {cause}")


@contextmanager
def explaining_damage(path: Path) -> Iterator[None]:
    """Turn any failure of a workbook library into an `InputError` that gives advice."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:  # the libraries raise whatever their parsers do
        cause = "this is no workbook, or it is damaged or locked: save it as XLSX or CSV"
        raise InputError(f"{path}: {cause}") from None
