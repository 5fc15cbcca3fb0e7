"""A sheet's rows under their headings, and all that is wrong with them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TypeVar

from rctvrp.formats.sheets.columns import find_column, plain, recognise
from rctvrp.formats.sheets.grid import Cell, Row, as_text, read_grid
from rctvrp.formats.sheets.numbers import BadCell, Mark, mark_shown
from rctvrp.model.errors import InputError, notify

Value = TypeVar("Value")

NUMERIC = ("x", "y", "lat", "lon", "cash", "deliver", "service", "opens", "closes")
TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "totaal", "gesamt")


class Table:
    def __init__(
        self,
        path: Path,
        fields: Sequence[str],
        mapped: Mapping[str, str],
        decimal: Mark | None = None,
    ) -> None:
        self.path, self.decimal = path, decimal
        self.grid = read_grid(path, lambda cells: len(recognise(cells, fields, mapped)))
        (_, self.header), *rows = self.grid.rows
        self.rows = [row for row in rows if row.cells != self.header]
        self.usual_width = min((len(row.cells) for row in self.rows), default=0)
        self.faults: dict[int, list[str]] = {}  # by the row's number
        self.columns: dict[str, int] = {}
        for field, (index, *twins) in recognise(self.header, fields, mapped).items():
            if twins:
                name = as_text(self.header[index])
                raise self.error(f"two columns are headed {name}: rename one, or see --column")
            self.columns[field] = index
        self.mark = cache(self._mark)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def error(self, cause: str) -> InputError:
        headings = ", ".join(as_text(cell)[:30] for cell in self.header[:30] if cell != "")
        return InputError(f"{self.path}: {cause}. The headings found are: {headings}")

    def column(self, name: str) -> int | None:
        """By its heading, or by the field that it holds."""
        index = find_column(self.header, name)
        return self.columns.get(name.lower()) if index is None else index

    def cell(self, row: Row, field: str | int) -> Cell:
        index = self.columns.get(field) if isinstance(field, str) else field
        return row.cells[index] if index is not None and index < len(row.cells) else ""

    def text(self, row: Row, field: str | int) -> str:
        return as_text(self.cell(row, field))

    def cells(self, *fields: str) -> list[Cell]:
        return [self.cell(row, field) for field in fields if field in self for row in self.rows]

    def note(self, row: Row, field: str | None, cause: str) -> None:
        column = as_text(self.header[self.columns[field]]) if field and field in self else None
        fault = f"{self.path}, {self.grid.place(row.number, column)}: {cause}"
        self.faults.setdefault(row.number, []).append(fault)

    def parse(self, row: Row, field: str, parser: Callable[..., Value], what: str) -> Value | None:
        """The parser gets the cell and the decimal mark. What it finds wrong is noted."""
        try:
            return parser(self.cell(row, field), self.mark(field))
        except BadCell as fault:
            self.note(row, field, f"{what} {fault}")
            return None

    @property
    def listed_faults(self) -> list[str]:
        return [fault for _, own in sorted(self.faults.items()) for fault in own]

    def check_width(self, row: Row) -> None:
        width = len(self.header)
        is_wide = any(row.cells[width:]) or len(row.cells) > max(width, self.usual_width)
        if is_wide and self.grid.separator:
            cause = "it has more cells than the header: is a separator in a cell without quotes?"
            self.note(row, None, cause)

    def drop_total(self) -> None:
        """A last row that only sums the others."""
        for row in self.rows[-1:]:
            label = self.text(row, "id") or next(filter(None, map(as_text, row.cells)), "")
            if plain(label) in TOTALS and not any(self.cell(row, f) for f in ("x", "lat", "point")):
                notify(f"{self.path}, row {self.rows.pop().number}: this total is ignored")

    def tell_of_columns(self, filters: Iterable[int] = ()) -> None:
        names, used = list(map(as_text, self.header)), {*self.columns.values(), *filters}
        taken = [f"{names[i]} as {f}" for f, i in self.columns.items() if plain(names[i]) != f]
        unused = [name for index, name in enumerate(names) if name and index not in used]
        parts = [f"reading {', '.join(taken)}"] * bool(taken)
        parts += [f"ignoring {', '.join(unused)} (see --column)"] * bool(unused)
        if parts:
            notify(f"{self.path}: {'; '.join(parts)}")

    def _mark(self, field: str) -> Mark | None:
        """By the column's own cells, or else by the others'.

        Coordinates often come with points from elsewhere, so they cannot show that money has three
        decimals. A file with commas between its cells has decimal points, unless it shows others.
        """
        if own := self.decimal or mark_shown(self.cells(field)):
            return own
        own_text = " ".join(cell for cell in self.cells(field) if isinstance(cell, str))
        if mark := mark_shown(self.cells("cash", "deliver")):
            return mark
        mark = mark_shown(self.cells(*NUMERIC))
        if mark and not (field in ("cash", "deliver") and mark in own_text):
            return mark
        is_bare = re.fullmatch(r"[\d.,\s]*", own_text)  # else a currency sign settles it
        return "." if self.grid.separator == "," and mark != "," and is_bare else None


class Ids:
    """Also finds an id in another case or without its leading zeros, if only one fits."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.exact = set(ids)
        self.loose: dict[str, list[str]] = {}
        for each in self.exact:
            self.loose.setdefault(_loosen(each), []).append(each)

    def find(self, wanted: str) -> str | None:
        if wanted in self.exact:
            return wanted
        similar = self.loose.get(_loosen(wanted), [])
        return similar[0] if len(similar) == 1 else None

    def match(self, wanted: Sequence[str]) -> list[str | None]:
        """None of ours stands for two that differ."""
        taken, loose = self.exact.intersection(wanted), Ids(wanted).loose
        return [
            each if each in taken
            else found if (found := self.find(each)) not in taken and len(loose[_loosen(each)]) == 1
            else None
            for each in wanted
        ]  # fmt: skip


def _loosen(text: str) -> str:
    return text.casefold().removesuffix(".0").lstrip("0")
