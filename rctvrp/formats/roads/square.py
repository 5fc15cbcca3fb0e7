"""A square road matrix, with the arc from each row's id to each column's id."""

from collections import Counter
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from rctvrp.formats.cells import Row, as_text, units
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.roads.arc_reader import ArcReader, kind_of
from rctvrp.formats.roads.measures import mirror_if_half
from rctvrp.model.arrays import LARGEST, Floats
from rctvrp.model.errors import InputError

SHAPE = "expected a square table, with one row and one column for each id"


class SquareReader(ArcReader):
    has_id_columns = True

    def read(self, start: list[Row]) -> None:
        """Fill the matrix. `start` has the rows that were already taken from the file."""
        file, raw, header = self.file, self.raw, self.raw.header.cells
        has_corner = not start or len(header) >= len(start[0].cells) or header[0] == ""
        headings = ([] if has_corner else [""]) + list(map(as_text, header))
        margin = self._column_of_labels(headings, start)
        self.width, labels = len(headings), [*headings[:margin], "", *headings[margin + 1 :]]
        titles = [cell for row in raw.titles for cell in row.cells if kind_of(cell) == self.kind]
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
        for index in set(self.index.values()) - rows:
            file.lacks[file.ids[index]] = "no row" if index in self.ends else "no row and no column"
        if not mirror_if_half(file.path, values, [end for end in self.ends if end in rows]):
            file.faults += cut

    def _column_of_labels(self, headings: list[str], rows: list[Row]) -> int:
        """Give the first column that has the ids. Others, such as names, may come before it."""
        first, known = min(map(_first_filled, rows), default=0), Ids(headings)
        wanted = Ids(self.file.ids)
        later = list(enumerate(headings))[first + 1 :]
        others = (column for column, text in later if not (text.isdigit() or wanted.find(text)))

        def labels_in(column: int) -> int:
            return len({known.find(self.text(row.cell(column))) for row in rows} - {None})

        best = max((first, *islice(others, 5)), key=labels_in)
        return best if labels_in(best) >= len(rows) - 1 > labels_in(first) else first

    def _numbers(self, row: Row, start: int) -> Floats | list[float]:
        """Give a row's values for the wanted columns: at once if all are plain, else one by one."""
        if self.raw.separator and any(map(self.text, row.cells[self.width :])):
            self.file.note(start, start, self._width_fault(row))
        padded = row.cells + [""] * (self.width - len(row.cells))
        cells = [padded[column] for column in self.columns]
        unit = self.file.measures[self.kind].unit if self.kind == "time" else None
        with suppress(ValueError, TypeError):
            if self.mark == "," and "." not in (line := ";".join(map(str, cells))):
                values = np.array(line.replace(",", ".").split(";"), float)
            else:
                texts = (cell for cell in cells if isinstance(cell, str))
                is_plain = self.mark == "." or all(map(str.isdigit, texts))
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


def _first_filled(row: Row) -> int:
    return next(index for index, cell in enumerate(row.cells) if cell != "")
