"""A sheet's rows under their headings, and all that is wrong with them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import TypeVar

from rctvrp.formats.cells import MAX_ROWS, AmbiguousCellError, Cell, CellError, Row, as_text, plain
from rctvrp.formats.cells.numbers import DecimalMark, mark_shown
from rctvrp.formats.cells.raw_sheet import Source, has_figures, read_raw_sheet
from rctvrp.formats.sheets.columns import (
    ACTUAL_AMOUNTS,
    AMOUNTS,
    FLEET_FIGURES,
    LUNCH,
    PLANNED,
    WEIGHTS,
    Columns,
    find_column,
    recognise,
)
from rctvrp.model.errors import InputError, notify

Value = TypeVar("Value")
Fit = Callable[[set[str]], int]  # how well a worksheet with these fields suits its purpose

MAX_COLUMNS = 1000
# The fields whose headings a sheet may well use for something else.
RARE = (*WEIGHTS, *LUNCH, "release", "penalty", "priority", "spread")
NUMERIC = ("x", "y", "lat", "lon", "cash", "deliver", "service", "opens", "closes")
FIGURES = (*NUMERIC, *WEIGHTS, "penalty", *FLEET_FIGURES)  # these may show the decimal separator
# In these, a separator that may be for thousands is never taken for a decimal one.
LARGE = (
    *AMOUNTS,
    "penalty",
    "capacity",
    "risk_threshold",
    "max_weight",
    "fixed_cost",
    *ACTUAL_AMOUNTS,
)


class Table:
    def __init__(
        self,
        source: Source,
        fields: Sequence[str],
        fit: Fit,
        mapped: Mapping[str, str] | None = None,
        ignored: Sequence[str] = (),
        decimal: DecimalMark | None = None,
    ) -> None:
        """Read a table, and find the columns of these fields. `mapped` has some headings."""
        self.path, self.decimal = source.path, decimal
        self.fields, self.mapped = fields, mapped or {}

        def rank(_: str, header: Row, rows: Sequence[Row]) -> int:
            columns = self._recognise(header.cells)
            numeric = [columns[field][0] for field in (*NUMERIC, "point") if field in columns]
            return fit(set(columns)) if rows and (not numeric or has_figures(rows, numeric)) else 0

        self.raw = read_raw_sheet(source, lambda cells: len(self._recognise(cells)), rank, MAX_ROWS)
        self.header, rows = self.raw.header.cells, list(self.raw.rows)
        if len(rows) > MAX_ROWS:
            raise InputError(f"{self.path}: it has more than the limit of {MAX_ROWS:,} rows")
        if any(len(row.cells) > MAX_COLUMNS for row in (self.raw.header, *rows)):
            self._refuse_wide([self.raw.header, *rows])
        tidied = (row for row in map(self.raw.tidy, rows) if row.cells != self.header)
        self.rows = [row for row in tidied if any(cell != "" for cell in row.cells)]
        # The text above the header, and later that of any notes under the table.
        self.remarks = [as_text(cell) for row in self.raw.titles for cell in row.cells if cell]
        self.faults: dict[int, list[str]] = {}  # by the row's number
        self.has_doubts = False  # some fault is one that only a flag can settle
        self.ignored = {find_column(self.header, name) for name in ignored} - {None}
        self.columns: dict[str, int] = {}
        for field, (index, *twins) in self._recognise(self.header, self.ignored).items():
            if twins and field not in PLANNED:  # those are seldom read
                names = " and ".join(self.heading(column) for column in (index, *twins))
                cause = f"the columns {names} may each be the {field}"
                raise self.error(f"{cause}: rename one, or see --column and --ignore")
            self.columns[field] = index
        self.mark = cache(self._mark)

    def _recognise(self, cells: Sequence[Cell], ignored: Columns = ()) -> dict[str, list[int]]:
        return recognise(cells[:MAX_COLUMNS], self.fields, self.mapped, ignored)

    def _refuse_wide(self, rows: list[Row]) -> None:
        """Refuse a row that has content beyond `MAX_COLUMNS`, and drop the empty cells there."""
        for row in rows:
            if any(cell != "" for cell in row.cells[MAX_COLUMNS:]):
                cause = f"it has over the limit of {MAX_COLUMNS:,} columns"
                raise InputError(f"{self.raw.where(row.number)}: {cause}")
            del row.cells[MAX_COLUMNS:]

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def error(self, cause: str) -> InputError:
        headings = ", ".join(as_text(cell)[:30] for cell in self.header[:30] if cell != "")
        return InputError(f"{self.path}: {cause}. The headings found are: {headings}")

    def column(self, name: str) -> int | None:
        """Find a column by its heading, or else by the field that it holds."""
        index = find_column(self.header, name)
        return self.columns.get(name.lower()) if index is None else index

    def heading(self, field: str | int) -> str:
        return as_text(self.cell(self.raw.header, field))

    def cell(self, row: Row, field: str | int) -> Cell:
        return row.cell(self.columns.get(field) if isinstance(field, str) else field)

    def text(self, row: Row, field: str | int) -> str:
        return as_text(self.cell(row, field))

    def cells(self, *fields: str) -> list[Cell]:
        return [self.cell(row, field) for field in fields if field in self for row in self.rows]

    def note(self, row: Row, field: str | int | None, cause: str, is_doubt: bool = False) -> None:
        """Record a fault of a row. A doubt is one that a flag can settle, and is never skipped."""
        where = self.raw.where(row.number, None if field is None else self.heading(field))
        self.faults.setdefault(row.number, []).append(f"{where}: {cause}")
        self.has_doubts |= is_doubt

    def parse(self, row: Row, field: str, parser: Callable[..., Value], what: str) -> Value | None:
        """Parse a cell with its decimal separator. On a fault, note it and give None."""
        try:
            return parser(self.cell(row, field), self.mark(field))
        except CellError as fault:
            cause = f"{what} {fault}" + (f" ({self.if_other(field)})" if field in RARE else "")
            self.note(row, field, cause, isinstance(fault, AmbiguousCellError) or field in RARE)
            return None

    def if_other(self, field: str) -> str:
        """Give the advice for a column whose heading may have another meaning."""
        return f'if the column means something else, give --ignore "{self.heading(field)}"'

    @property
    def listed_faults(self) -> list[str]:
        return [fault for _, own in sorted(self.faults.items()) for fault in own]

    def tell_of_columns(self, filters: Iterable[int] = ()) -> None:
        """Tell the user which columns are read under another name, and which are ignored."""
        names, used = list(map(as_text, self.header)), {*self.columns.values(), *filters}
        taken = [
            f"{names[i]} as {f}" for f, i in self.columns.items() if plain(names[i]) != plain(f)
        ]
        unused = [name for index, name in enumerate(names) if name and index not in used]
        parts = [f"reading {', '.join(taken)}"] if taken else []
        parts += [f"ignoring {', '.join(unused)} (see --column)"] if unused else []
        if parts:
            notify(f"{self.path}: {'; '.join(parts)}")

    def _mark(self, field: str) -> DecimalMark | None:
        """Give the decimal separator for a cell such as 12.500, or None if nothing settles it.

        Coordinates are often pasted from elsewhere, with decimal points. So other numbers can show
        that a separator in an amount is for thousands, but only another amount can show that it is
        for decimals.
        """
        own = mark_shown(self.cells(field))
        if mark := (self.decimal or own) if field in LARGE else (own or self.decimal):
            return mark
        if mark := mark_shown(self.cells(*LARGE)):
            return mark
        mark = mark_shown(self.cells("lat", "lon"), groups=False)
        mark = mark or mark_shown(self.cells(*FIGURES))
        mark = mark or ("." if self.raw.separator == "," else None)
        texts = (cell for cell in self.cells(field) if isinstance(cell, str))
        return None if mark and field in LARGE and any(mark in text for text in texts) else mark
