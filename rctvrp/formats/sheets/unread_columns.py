"""Columns that are not read, but seem to say when or whether a stop is served, or how."""

import re
from collections.abc import Iterable, Iterator, Sequence

from rctvrp.formats.cells import Cell, Row, as_text, words_of
from rctvrp.formats.cells.clock import on_clock, split_range
from rctvrp.formats.sheets.directions import CANCELLED, direction_of
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError

SAMPLE = 200  # of a column's different cells
TIME_LIMIT = re.compile(
    r"\b(deadline|lunch|lunchtime|siesta|cut ?off|(not|no) (before|after|later|earlier)"
    r"|time (window|slot|limit)|(arrive|deliver|collect|serve|visit) (by|before|after)"
    r"|break (from|to|start|end|time)|(closed|shut) (from|to|until)|mittagspause)\b"
)
# These words head a time limit only where the cells are numbers.
MAYBE_TIME_LIMIT = re.compile(r"\b(opens?|closes?|opening|closing|earliest|latest|tw|window)\b")
FIGURES = re.compile(r"[\d.,]{1,7}( ?- ?[\d.,]{1,7})?")


def refuse_unread_limits(table: Table, rows: Sequence[Row], filters: Iterable[int]) -> None:
    if faults := list(_faults(table, rows, {*table.columns.values(), *table.ignored, *filters})):
        raise InputError(f"{table.path}: some columns seem to matter, and are not read:", faults)


def _faults(table: Table, rows: Sequence[Row], settled: set[int | None]) -> Iterator[str]:
    for column in (column for column in range(len(table.header)) if column not in settled):
        name = table.heading(column)
        cells = list(dict.fromkeys(cell for row in rows if (cell := row.cell(column)) != ""))
        words = {as_text(cell): words_of(cell) for cell in cells[:SAMPLE]}
        ignore = f'--ignore "{name}"' if name else "give it a heading and --ignore it"
        if not cells:
            continue
        if _holds_times(name, cells[:SAMPLE]):
            advice = f'give --column opens="{name}" (or closes, hours or service), or {ignore}'
            yield f"{name or column + 1} seems to hold times, such as {cells[0]}: {advice}"
        elif text := next((t for t, own in words.items() if " ".join(own) in CANCELLED), None):
            yield f'{name} says "{text}": choose the rows with --where "{name}=…", or {ignore}'
        elif "deliver" not in table and any(direction_of(text) == "delivery" for text in words):
            advice = f'give --column action="{name}", or {ignore}'
            yield f"{name} seems to say which stops get a delivery: {advice}"
        elif words_of(name) in (["cash", "in"], ["cash", "out"]):
            advice = f'give --column cash="{name}" or --column deliver="{name}", or {ignore}'
            yield f"{name} seems to hold amounts: {advice}"


def _holds_times(heading: str, cells: list[Cell]) -> bool:
    words = " ".join(words_of(heading))
    if TIME_LIMIT.search(words):
        return True
    if MAYBE_TIME_LIMIT.search(words) and all(FIGURES.fullmatch(as_text(cell)) for cell in cells):
        return not {"balance", "amount", "cash", "year", "stock"}.intersection(words.split())
    return 2 * sum(map(_is_time, cells)) >= len(cells)


def _is_time(cell: Cell) -> bool:
    """A house number such as 12H is none, so a time must have its minutes, or am or pm."""
    parts = [cell] if on_clock(cell) is not None else split_range(cell)[:1]
    is_bare = isinstance(cell, str) and re.fullmatch(r"\d+ ?h", cell, re.IGNORECASE)
    return bool(parts) and on_clock(parts[0]) is not None and not is_bare
