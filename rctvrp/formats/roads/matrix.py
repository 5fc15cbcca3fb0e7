"""A table of roads by id: a square matrix from row to column, or a row for each pair of places.

Each row is turned into numbers as it is read, so a matrix takes little more than 8 bytes a cell.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from rctvrp.formats.cells import Cell, CellError, Row, as_text, plain, units, words_of
from rctvrp.formats.cells.clock import on_clock, parse_duration
from rctvrp.formats.cells.delimited import typed_cell
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.cells.numbers import DecimalMark, mark_shown, parse_amount
from rctvrp.formats.cells.raw_sheet import RawSheet, Source, read_raw_sheet
from rctvrp.formats.roads.measures import BLANK, Kind, Measure, RoadFile, mirror_if_half
from rctvrp.model.arrays import LARGEST, Floats
from rctvrp.model.errors import InputError, notify

NO_ARC = ("null", "none", "na", "n/a", "#n/a", "nan", "inf", "infinity", "-", "∞")
SHAPE = "expected a square table, with one row and one column for each id"
SAMPLE = 5000  # cells that are asked for the decimal mark

# The words in the headings of a row for each pair, and in the names of worksheets.
STARTS = {"from", "origin", "source", "start", "orig", "input", "von", "i"}
ENDS = {"to", "destination", "target", "end", "dest", "nach", "j"}
KINDS: dict[Kind, set[str]] = {
    "exposure": {"exposure", "risk"},
    "distance": {"distance", "distances", "dist", "length", *units.LENGTHS},
    "time": {
        "time",
        "times",
        "duration",
        "durations",
        "traveltime",
        "minutes",
        "min",
        "mins",
        "seconds",
        "secs",
    },
}


def read_matrix(
    source: Source,
    kind: Kind,
    ids: Sequence[str],
    stated: dict[Kind, str | None],
    decimal: DecimalMark | None,
) -> RoadFile:
    """Read the arcs between these places. `stated` has the units that `--unit` gives."""
    wanted = Ids(ids)

    def score(cells: Sequence[Cell]) -> float:
        """The header is the first row with several cells that has some of the ids."""
        filled = [as_text(cell) for cell in cells if cell != ""]
        return 2 if _ends(cells) else len(filled) > 1 and any(map(wanted.find, filled))

    def rank(name: str, header: Row, _: Sequence[Row]) -> float:
        found = sum(wanted.find(as_text(cell)) is not None for cell in header.cells)
        named = _kind_of(name)
        return (found > 1 or bool(_ends(header.cells))) * (
            2 if not named else 3 if named == kind else 1
        )

    raw, file = read_raw_sheet(source, score, rank), RoadFile(source.path, ids)
    start = _sample(raw.rows)
    mark = mark_shown(cell for row in start for cell in raw.tidy(row).cells[1:]) or decimal
    mark = mark or ("." if raw.separator == "," else None)
    reader = _Pairs if _ends(raw.header.cells) else _Square
    reader(file, raw, kind, stated, mark).read(start)
    return file


def _sample(rows: Iterator[Row]) -> list[Row]:
    start = list(islice(rows, 3))
    return start + list(islice(rows, SAMPLE // max((len(row.cells) for row in start), default=1)))


def _kind_of(heading: Cell) -> Kind | None:
    words = words_of(heading)
    return next((kind for kind, names in KINDS.items() if not names.isdisjoint(words)), None)


def _ends(header: Sequence[Cell]) -> tuple[int, int] | None:
    """Give the columns from and to, if the table has a row for each pair."""
    if not 2 < len(header) <= 30:
        return None
    found = []
    for names in (STARTS, ENDS):
        columns = [
            index
            for index, cell in enumerate(header)
            if (words := set(words_of(cell)) - {"id", "stop", "node", "code", "location"})
            and words <= names
            and (len(plain(cell)) > 1 or index < 2)
        ]
        found += columns[:1]
    return (found[0], found[1]) if len(found) == 2 else None


class _Reader:
    def __init__(
        self,
        file: RoadFile,
        raw: RawSheet,
        kind: Kind,
        stated: dict[Kind, str | None],
        mark: DecimalMark | None,
    ) -> None:
        self.file, self.raw, self.kind, self.stated, self.mark = file, raw, kind, stated, mark
        self.index = {place: row for row, place in enumerate(file.ids)}

    def measure(self, kind: Kind, *texts: Cell) -> Measure:
        """Add an empty matrix, in the unit that the flag or else a heading or title states."""
        known = {"distance": units.LENGTHS, "time": units.TIMES}.get(kind, {})
        unit = self.stated.get(kind) or next(
            filter(None, (units.stated_unit(each, known) for each in texts)), None
        )
        values = np.full((len(self.index), len(self.index)), BLANK)
        return self.file.measures.setdefault(kind, Measure(self.file.path, values, unit))

    def text(self, cell: Cell) -> str:
        return as_text(typed_cell(cell) if self.raw.separator else cell)

    def number(self, cell: Cell, kind: Kind, row: Row, start: int, end: int) -> float:
        """Give the value of one arc, and note it if it is at fault."""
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
            place = self.raw.where(row.number, last if isinstance(self, _Square) else None)
            self.file.note(start, end, f"{place}: the arc from {first} to {last} {fault}")
            return 0.0


class _Square(_Reader):
    def read(self, start: list[Row]) -> None:
        file, raw, header = self.file, self.raw, self.raw.header.cells
        has_corner = not start or len(header) >= len(start[0].cells) or header[0] == ""
        headings = ([] if has_corner else [""]) + list(map(as_text, header))
        margin = self._column_of_labels(headings, start)
        self.width, labels = len(headings), [*headings[:margin], "", *headings[margin + 1 :]]
        titles = [cell for row in raw.titles for cell in row.cells if _kind_of(cell) == self.kind]
        values = self.measure(self.kind, headings[margin], *titles).values
        file.labels = set(labels) - {""}
        own = dict(zip(Ids(labels).match(file.ids), range(len(file.ids)), strict=True))
        own.pop(None, None)
        self._refuse_repeats(Counter(label for label in labels if label in own), "column")
        found = {i: own[label] for i, label in enumerate(labels) if label in own}
        self.columns, self.ends = list(found), list(found.values())

        seen, cut, spellings = Counter[str](), list[tuple[int, int, str]](), Ids(file.labels)
        for row in chain(start, raw.rows):
            label = spellings.find(self.text(row.cell(margin)))
            if label and label in own:
                seen[label] += 1
                values[own[label], self.ends] = self._numbers(row, own[label])
                if raw.separator and len(row.cells) <= self.columns[-1]:
                    cut.append((own[label], own[label], self._width_fault(row)))
        self._refuse_repeats(seen, "row")
        rows = {own[label] for label in seen}
        for place in set(self.index.values()) - rows:
            file.lacks[file.ids[place]] = "no row" + (
                "" if place in self.ends else " and no column"
            )
        if not mirror_if_half(file.path, values, [end for end in self.ends if end in rows]):
            file.faults += cut

    def _column_of_labels(self, headings: list[str], rows: list[Row]) -> int:
        """Give the first column that has the ids. Others, such as names, may come before it."""
        first, known = min(map(_first_filled, rows), default=0), Ids(headings)
        wanted = Ids(self.file.ids)
        others = (
            column
            for column, heading in enumerate(headings)
            if column > first and not (heading.isdigit() or wanted.find(heading))
        )

        def labels_in(column: int) -> int:
            return len({known.find(self.text(row.cell(column))) for row in rows} - {None})

        best = max((first, *islice(others, 5)), key=labels_in)
        return best if labels_in(best) >= len(rows) - 1 > labels_in(first) else first

    def _numbers(self, row: Row, start: int) -> Floats | list[float]:
        if self.raw.separator and any(map(self.text, row.cells[self.width :])):
            self.file.note(start, start, self._width_fault(row))
        padded = row.cells + [""] * (self.width - len(row.cells))
        cells = [padded[column] for column in self.columns]
        unit = self.file.measures[self.kind].unit if self.kind == "time" else None
        with suppress(ValueError, TypeError):
            if self.mark == "," and "." not in (line := ";".join(map(str, cells))):
                values = np.array(line.replace(",", ".").split(";"), float)
            else:
                is_plain = self.mark == "." or not any(
                    isinstance(c, str) and not c.isdigit() for c in cells
                )
                values = np.array(cells if is_plain else [], float)
            if len(values) == len(cells) and 0 <= values.min() <= values.max() <= LARGEST:
                return values / 60 if unit == "s" else values * units.MINUTES.get(unit or "", 1.0)
        return [
            0.0 if end == start else self.number(cell, self.kind, row, start, end)
            for cell, end in zip(cells, self.ends, strict=True)
        ]

    def _width_fault(self, row: Row) -> str:
        cause = f"it has {len(row.cells)} cells, and the header has {self.width}"
        return f"{self.raw.where(row.number)}: {cause}"

    def _refuse_repeats(self, counts: Counter[str], what: str) -> None:
        for label, number in counts.items():
            if number > 1:
                raise InputError(f"{self.file.path}: the id {label} has {number} {what}s: {SHAPE}")


class _Pairs(_Reader):
    def read(self, start: list[Row]) -> None:
        file, header = self.file, self.raw.header.cells
        ends = _ends(header) or (0, 1)
        columns, wanted = self._columns(ends), Ids(file.ids)
        for kind, column in columns.items():
            self.measure(kind, header[column])
        found: dict[Cell, int | None] = {}  # each label's place
        for row in chain(start, self.raw.rows):
            for label in (label for label in map(row.cell, ends) if label not in found):
                found[label] = self.index.get(wanted.find(self.text(label)) or "")
            first, last = found[row.cell(ends[0])], found[row.cell(ends[1])]
            if first is not None and last is not None and first != last:
                self._enter(row, columns, first, last)
        file.labels = set(map(self.text, found)) - {""}
        listed = {place for place in found.values() if place is not None}
        file.lacks = {place: "no row" for place, row in self.index.items() if row not in listed}
        for measure in file.measures.values():
            self._mirror_if_one_way(measure.values, len(listed))

    def _columns(self, ends: tuple[int, int]) -> dict[Kind, int]:
        header = self.raw.header.cells
        others = [index for index, cell in enumerate(header) if index not in ends and cell != ""]
        columns: dict[Kind, int] = {}
        for index in others:
            if kind := _kind_of(header[index]):
                columns.setdefault(kind, index)
        if len(others) == 1 and (not columns or self.kind == "exposure"):
            return {self.kind: others[0]}
        if self.kind not in columns:
            cause = f"it has a row for each pair, but no column headed {self.kind}"
            raise InputError(f"{self.file.path}: {cause}")
        kinds = ("distance", "time") if self.kind == "distance" else (self.kind,)
        return {kind: column for kind, column in columns.items() if kind in kinds}

    def _enter(self, row: Row, columns: dict[Kind, int], start: int, end: int) -> None:
        place, width = self.raw.where(row.number), len(self.raw.header.cells)
        if self.raw.separator and any(row.cells[width:]):
            self.file.note(start, end, f"{place}: it has more cells than the header")
        for kind, column in columns.items():
            values, value = (
                self.file.measures[kind].values,
                self.number(row.cell(column), kind, row, start, end),
            )
            value = math.inf if math.isnan(value) else value
            if not math.isnan(before := values[start, end]) and before != value:
                arc = f"the arc from {self.file.ids[start]} to {self.file.ids[end]}"
                self.file.note(start, end, f"{place}: {arc} has another {kind} in an earlier row")
            values[start, end] = value

    def _mirror_if_one_way(self, values: Floats, places: int) -> None:
        is_listed = ~np.isnan(values)
        if places > 2 and not (is_listed & is_listed.T).any():
            np.fmin(values, values.T, out=values)
            notify(f"{self.file.path}: each pair is listed once, so it holds for both directions")
        elif missing := places * (places - 1) - int(is_listed.sum()):
            notify(f"{self.file.path}: {missing:,} arcs have no row, and are forbidden")


def _first_filled(row: Row) -> int:
    return next(index for index, cell in enumerate(row.cells) if cell != "")
