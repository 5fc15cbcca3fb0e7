"""A table of another solver's results: an instance, a method and a cost in each row."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rctvrp.formats.cells import MAX_ROWS, Cell, CellError, Row, as_text, folded, plain
from rctvrp.formats.cells.numbers import DecimalMark, mark_shown, parse_amount
from rctvrp.formats.cells.raw_sheet import RawSheet, Source, read_raw_sheet
from rctvrp.model.errors import InputError, notify
from rctvrp.model.words import some_of

HEADINGS = {
    "instance": ("instance", "file", "name"),
    "method": ("method", "algorithm", "solver", "solvername"),
    "cost": ("cost", "objective"),
    "seed": ("seed", "run", "randomseed"),
    "seconds": ("seconds", "time", "times", "timeseconds", "runtime"),  # "times" is `Time (s)`
}
SUMMARIES = ("total", "sum", "average", "avg", "mean")  # in place of an instance, below the table
NO_PLAN = ("", "-", "–", "na", "n/a", "nan", "inf", "none", "null", "infeasible", "not-found")


@dataclass(frozen=True)
class OutsideResult:
    where: str  # its file and row, for messages
    origin: Path  # its table, or the folder of its solution file
    instance: str
    method: str
    cost: float | None  # None for a run without a plan
    seed: int | None = None
    seconds: float | None = None
    error: str | None = None  # why its plan does not count


def read_outside_results(path: Path) -> list[OutsideResult]:
    """Read the table. Without a column for the method, that is named after the file."""
    raw = read_raw_sheet(Source(path), _score, lambda _, row, __: _score(row.cells), MAX_ROWS)
    rows, columns = list(map(raw.tidy, raw.rows)), _columns(raw.header.cells)
    if len(rows) > MAX_ROWS:
        raise InputError(f"{path}: it has more than the limit of {MAX_ROWS:,} rows")
    if lacking := [name for name in ("instance", "cost") if name not in columns]:
        raise InputError(f"{raw.where(raw.header.number)}: expected a column named {lacking[0]}")
    others = (cell for index, cell in enumerate(raw.header.cells) if index not in columns.values())
    if unread := list(filter(None, map(as_text, others))):
        notify(f"{path}: these columns are not read: {some_of(unread)}")
    figures = (row.cell(columns.get(name)) for row in rows for name in ("cost", "seconds"))
    mark = mark_shown(figures) or ("," if raw.separator == ";" else ".")
    rows = [row for row in rows if any(map(as_text, row.cells))]
    rows = [row for row in rows if plain(row.cell(columns["instance"])) not in SUMMARIES]
    results = [_result(raw, row, columns, mark) for row in rows]
    if not results:
        raise InputError(f"{path}: the table has no results")
    return results


def _result(raw: RawSheet, row: Row, columns: dict[str, int], mark: DecimalMark) -> OutsideResult:
    def text(name: str) -> str:
        if not (found := as_text(row.cell(columns[name]))):
            raise InputError(f"{raw.where(row.number, name)} is blank")
        return found

    def figure(name: str) -> float | None:
        cell = row.cell(columns.get(name))
        try:
            return None if folded(as_text(cell)) in NO_PLAN else parse_amount(cell, mark)
        except CellError as fault:
            raise InputError(f"{raw.where(row.number, name)} {fault}") from None

    if any(row.cells[len(raw.header.cells) :]):
        raise InputError(f"{raw.where(row.number)}: it has more cells than the header")
    if (seed := figure("seed")) is not None and not (seed.is_integer() and seed < 2**63):
        raise InputError(f"{raw.where(row.number, 'seed')} is not a whole number: {seed:g}")
    method = text("method") if "method" in columns else raw.path.stem
    facts = figure("cost"), None if seed is None else int(seed), figure("seconds")
    return OutsideResult(raw.where(row.number), raw.path, text("instance"), method, *facts)


def _columns(header: Sequence[Cell]) -> dict[str, int]:
    """Give the index of each known column. Of two headings for one, the first listed counts."""
    headings = list(map(plain, header))
    found = ((name, each) for name, spellings in HEADINGS.items() for each in reversed(spellings))
    return {name: headings.index(each) for name, each in found if each in headings}


def _score(cells: Sequence[Cell]) -> int:
    return len(_columns(cells))
