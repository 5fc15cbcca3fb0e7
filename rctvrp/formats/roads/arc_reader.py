"""What the readers of both layouts of a road table share: units, and the value of one arc."""

import math
from contextlib import suppress

import numpy as np

from rctvrp.formats.cells import Cell, CellError, Row, as_text, units, words_of
from rctvrp.formats.cells.clock import on_clock, parse_duration
from rctvrp.formats.cells.delimited import typed_cell
from rctvrp.formats.cells.numbers import DecimalMark, parse_amount
from rctvrp.formats.cells.raw_sheet import RawSheet
from rctvrp.formats.roads.measures import BLANK, Kind, Measure, RoadFile, Units
from rctvrp.model.arrays import LARGEST

NO_ARC = ("null", "none", "na", "n/a", "#n/a", "nan", "inf", "infinity", "-", "∞")

# The words in headings, titles and names of worksheets that say what a table measures.
TIME_UNITS = {"minutes", "min", "mins", "seconds", "secs"}
KINDS: dict[Kind, set[str]] = {
    "exposure": {"exposure", "risk"},
    "distance": {"distance", "distances", "dist", "length", *units.LENGTHS},
    "time": {"time", "times", "duration", "durations", "traveltime", *TIME_UNITS},
}


def kind_of(heading: Cell) -> Kind | None:
    """Give the kind of matrix that a heading, a title or a worksheet's name speaks of."""
    words = words_of(heading)
    return next((kind for kind, names in KINDS.items() if not names.isdisjoint(words)), None)


class ArcReader:
    """The base of the readers that fill a `RoadFile` from a table."""

    has_id_columns = False  # whether a fault's column is named by the id of the arc's end

    def __init__(
        self, file: RoadFile, raw: RawSheet, kind: Kind, stated: Units, mark: DecimalMark | None
    ) -> None:
        self.file, self.raw, self.kind, self.stated, self.mark = file, raw, kind, stated, mark
        self.index = {each: row for row, each in enumerate(file.ids)}

    def measure(self, kind: Kind, *texts: Cell) -> Measure:
        """Add an empty matrix, in the unit that the flag or else a heading or title states."""
        known = {"distance": units.LENGTHS, "time": units.TIMES}.get(kind, {})
        in_texts = (units.stated_unit(text, known) for text in texts)
        unit = self.stated.get(kind) or next(filter(None, in_texts), None)
        values = np.full((len(self.index), len(self.index)), BLANK)
        return self.file.measures.setdefault(kind, Measure(self.file.path, values, unit))

    def text(self, cell: Cell) -> str:
        return as_text(typed_cell(cell) if self.raw.separator else cell)

    def number(self, cell: Cell, kind: Kind, row: Row, start: int, end: int) -> float:
        """Give the value of the arc from start to end. A faulty cell is noted, and gives 0."""
        unit = self.file.measures[kind].unit
        if self.mark == "." and (kind != "time" or unit in (None, "min")):
            with suppress(ValueError, TypeError):
                if 0 <= (value := float(cell)) <= LARGEST:  # type: ignore[arg-type]
                    return value
        cell = typed_cell(cell) if self.raw.separator else cell
        if cell == "" or as_text(cell).lower() in NO_ARC:
            return BLANK if cell == "" else math.inf
        try:
            if kind == "time" or on_clock(cell) is not None:
                return parse_duration(cell, self.mark, unit if kind == "time" else None)
            return parse_amount(cell, self.mark)
        except CellError as fault:
            first, last = self.file.ids[start], self.file.ids[end]
            where = self.raw.where(row.number, last if self.has_id_columns else None)
            self.file.note(start, end, f"{where}: the arc from {first} to {last} {fault}")
            return 0.0
