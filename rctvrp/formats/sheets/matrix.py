"""A matrix with ids in its first row and its first column, from row to column."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

import numpy as np

from rctvrp.formats.sheets.clock import on_clock
from rctvrp.formats.sheets.grid import Cell, Row, as_text, read_grid
from rctvrp.formats.sheets.numbers import BadCell, Mark, mark_shown, parse_amount
from rctvrp.formats.sheets.table import Ids
from rctvrp.model.arrays import LARGEST, Floats
from rctvrp.model.errors import InputError
from rctvrp.model.words import count

NO_ARC = ("", "null", "none", "na", "n/a", "#n/a", "nan", "inf", "infinity", "-")
SHAPE = "expected a square table, with one row and one column for each id"
MOST_FAULTS = 200
SAMPLE = 5000  # cells that are asked for the decimal mark


class Matrix:
    def __init__(self, path: Path, ids: Sequence[str], decimal: Mark | None) -> None:
        wanted = Ids(ids)
        self.grid = read_grid(path, lambda cells: _as_header(wanted, cells))
        header, *rows = self.grid.rows
        margin = min((_first_filled(row) for row in rows), default=0)
        has_corner = not rows or len(header.cells) >= len(rows[0].cells) or header.cells[0] == ""
        headings = [""] * (not has_corner) + list(map(as_text, header.cells))
        self.columns = self._index(ids, dict(list(enumerate(headings))[margin + 1 :]), "column")
        starts = {index: as_text(row.cells[margin]) for index, row in enumerate(rows)}
        self.rows = {own: rows[index] for own, index in self._index(ids, starts, "row").items()}
        self.width = len(headings)
        cells = chain.from_iterable(row.cells[margin + 1 :] for row in rows)
        self.mark = decimal or mark_shown(islice(cells, SAMPLE))
        if self.mark is None and self.grid.separator == ",":
            self.mark = "."

    def _index(self, ids: Sequence[str], labels: dict[int, str], kind: str) -> dict[str, int]:
        found, counts = Ids(labels.values()).match(ids), Counter(labels.values())
        for label in found:
            if label and counts[label] > 1:
                raise InputError(
                    f"{self.grid.path}: the id {label} has {counts[label]} {kind}s: {SHAPE}"
                )
        indices = {label: index for index, label in labels.items()}
        return {own: indices[label] for own, label in zip(ids, found, strict=True) if label}

    def lacks(self, place: str) -> str | None:
        kinds = [
            kind for kind, own in (("row", self.rows), ("column", self.columns)) if place not in own
        ]
        return f"has no {' and no '.join(kinds)} in {self.grid.path.name}" if kinds else None

    def values(self, ids: Sequence[str]) -> Floats:
        """Infinite where an arc is forbidden."""
        columns, faults = [self.columns[each] for each in ids], list[str]()
        matrix = np.zeros((len(ids), len(ids)))
        for index, own in enumerate(ids):
            row = self.rows[own]
            if self.grid.separator and (
                len(row.cells) <= max(columns) or any(row.cells[self.width :])
            ):
                cause = f"it has {len(row.cells)} cells, and the header has {self.width}"
                faults.append(f"{self.grid.path}, row {row.number}: {cause}")
                continue
            cells = [row.cells[column] if column < len(row.cells) else "" for column in columns]
            cells[index] = 0.0
            matrix[index] = self._quickly(cells) or [
                self._parse(cell, faults, row, own, other)
                for cell, other in zip(cells, ids, strict=True)
            ]
        return refuse_faults(self.grid.path, matrix, faults)

    def _quickly(self, cells: list[Cell]) -> list[float] | None:
        with suppress(ValueError, TypeError):
            values = [float(cell) for cell in cells] if self.mark == "." else []  # type: ignore[arg-type]
            return values if all(0 <= value <= LARGEST for value in values) else None
        return None

    def _parse(self, cell: Cell, faults: list[str], row: Row, start: str, end: str) -> float:
        if isinstance(cell, str) and cell.lower() in NO_ARC:
            return math.inf
        try:
            return parse_amount(cell, self.mark)
        except BadCell as fault:
            if (minutes := on_clock(cell)) is None:
                place = f"{self.grid.path}, {self.grid.place(row.number, end)}"
                faults.append(f"{place}: the arc from {start} to {end} {fault}")
            return minutes or 0.0


def refuse_faults(path: Path, matrix: Floats, faults: list[str]) -> Floats:
    if faults:
        more = [f"… and {len(faults) - MOST_FAULTS:,} more"] * (len(faults) > MOST_FAULTS)
        raise InputError(f"{path} has {count(len(faults), 'fault')}:", faults[:MOST_FAULTS] + more)
    if not matrix[np.isfinite(matrix)].any():
        raise InputError(f"{path}: the matrix is all zero or empty for these places")
    if len(matrix) > 2 and not (np.triu(matrix).any() and np.tril(matrix).any()):
        raise InputError(f"{path}: one half of the matrix is all zero: fill in both directions")
    return matrix


def _as_header(wanted: Ids, cells: Sequence[Cell]) -> float:
    """The first row with several cells that has some of the ids. A title has only one."""
    filled = [as_text(cell) for cell in cells if cell != ""]
    return len(filled) > 1 and any(map(wanted.find, filled))


def _first_filled(row: Row) -> int:
    return next(index for index, cell in enumerate(row.cells) if cell != "")
