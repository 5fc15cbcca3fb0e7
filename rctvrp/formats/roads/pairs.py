"""A road table with a row for each pair of locations."""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from rctvrp.formats.cells import Cell, Row, plain, words_of
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.roads.arc_reader import ArcReader, kind_of
from rctvrp.formats.roads.measures import Kind
from rctvrp.model.arrays import Floats
from rctvrp.model.errors import InputError, notify

# The words in the headings of the columns from and to.
STARTS = {"from", "origin", "source", "start", "orig", "input", "von", "i"}
ENDS = {"to", "destination", "target", "end", "dest", "nach", "j"}


def pair_columns(header: Sequence[Cell]) -> tuple[int, int] | None:
    """Give the columns from and to, if the table has a row for each pair."""
    if not 2 < len(header) <= 30:
        return None
    start, end = _column_named(header, STARTS), _column_named(header, ENDS)
    return None if start is None or end is None else (start, end)


def _column_named(header: Sequence[Cell], names: set[str]) -> int | None:
    """Give the first column with such a heading. A single letter counts only in the first two."""
    for index, cell in enumerate(header):
        words = set(words_of(cell)) - {"id", "stop", "node", "code", "location"}
        if words and words <= names and (len(plain(cell)) > 1 or index < 2):
            return index
    return None


class PairReader(ArcReader):
    def read(self, start: list[Row]) -> None:
        """Fill the matrices. `start` has the rows that were already taken from the file."""
        file, header = self.file, self.raw.header.cells
        ends = pair_columns(header) or (0, 1)
        columns, wanted = self._columns(ends), Ids(file.ids)
        for kind, column in columns.items():
            self.measure(kind, header[column])
        found: dict[Cell, int | None] = {}  # each label's row in the matrices
        for row in chain(start, self.raw.rows):
            for label in (label for label in map(row.cell, ends) if label not in found):
                found[label] = self.index.get(wanted.find(self.text(label)) or "")
            first, last = found[row.cell(ends[0])], found[row.cell(ends[1])]
            if first is not None and last is not None and first != last:
                self._enter(row, columns, first, last)
        file.labels = set(map(self.text, found)) - {""}
        listed = set(found.values()) - {None}
        file.lacks = {each: "no row" for each, row in self.index.items() if row not in listed}
        for measure in file.measures.values():
            self._mirror_if_one_way(measure.values, len(listed))

    def _columns(self, ends: tuple[int, int]) -> dict[Kind, int]:
        """Give the column of each kind of matrix to read. Distances may come with times."""
        header = self.raw.header.cells
        others = [index for index, cell in enumerate(header) if index not in ends and cell != ""]
        columns: dict[Kind, int] = {}
        for index in others:
            if kind := kind_of(header[index]):
                columns.setdefault(kind, index)
        if len(others) == 1 and (not columns or self.kind == "exposure"):
            return {self.kind: others[0]}
        if self.kind not in columns:
            cause = f"it has a row for each pair, but no column headed {self.kind}"
            raise InputError(f"{self.file.path}: {cause}")
        kinds = ("distance", "time") if self.kind == "distance" else (self.kind,)
        return {kind: column for kind, column in columns.items() if kind in kinds}

    def _enter(self, row: Row, columns: dict[Kind, int], start: int, end: int) -> None:
        """Store the values of one row, and note any that contradict an earlier row."""
        where, width = self.raw.where(row.number), len(self.raw.header.cells)
        if self.raw.separator and any(row.cells[width:]):
            self.file.note(start, end, f"{where}: it has more cells than the header")
        for kind, column in columns.items():
            values = self.file.measures[kind].values
            value = self.number(row.cell(column), kind, row, start, end)
            value = math.inf if math.isnan(value) else value
            if not math.isnan(before := values[start, end]) and before != value:
                arc = f"the arc from {self.file.ids[start]} to {self.file.ids[end]}"
                self.file.note(start, end, f"{where}: {arc} has another {kind} in an earlier row")
            values[start, end] = value

    def _mirror_if_one_way(self, values: Floats, size: int) -> None:
        """Copy each arc to its reverse if no pair is listed in both directions."""
        is_listed = ~np.isnan(values)
        if size > 2 and not (is_listed & is_listed.T).any():
            np.fmin(values, values.T, out=values)
            notify(f"{self.file.path}: each pair is listed once, so it holds for both directions")
        elif missing := size * (size - 1) - int(is_listed.sum()):
            notify(f"{self.file.path}: {missing:,} arcs have no row, and are forbidden")
