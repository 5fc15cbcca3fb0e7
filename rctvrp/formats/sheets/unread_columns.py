"""Columns that are not read, but seem to say when or whether a stop is served, or how."""

import re
from collections.abc import Iterable, Iterator, Sequence

from rctvrp.formats.cells import Cell, Row, as_text, plain, words_of
from rctvrp.formats.cells.clock import on_clock, split_range
from rctvrp.formats.sheets.columns import DIRECTIONS
from rctvrp.formats.sheets.directions import CANCELLED, are_initials, direction_of
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError
from rctvrp.model.words import some_of

SAMPLE = 200  # of a column's different cells
TIME_LIMIT = re.compile(
    r"\b(deadline|lunch|lunchtime|siesta|cut ?off|(not|no) (before|after|later|earlier)"
    r"|time (window|slot|limit)"
    r"|(arrive|deliver|collect|serve|visit|finish|complete|done) (by|before|after)"
    r"|break (from|to|start|end|time)|(closed|shut) (from|to|until)|mittagspause)\b"
)
# These words head a time limit only where the cells are numbers.
MAYBE_TIME_LIMIT = re.compile(r"\b(opens?|closes?|opening|closing|earliest|latest|tw|window)\b")
MONEY = {"cash", "coin", "coins", "banknotes"}
NO_TIMES = {"balance", "amount", "cash", "year", "stock", "room"}
# The cells that call a visit off, by their column's heading.
CALLED_OFF = {
    **dict.fromkeys(CANCELLED, ("yes", "y", "true", "x", "1", "ja", "oui", "si")),
    **dict.fromkeys(("active", "enabled", "visit"), ("no", "n", "false", "0", "nein", "non")),
    "status": ("closed",),
}
FIGURES = re.compile(r"[\d.,]{1,7}( ?- ?[\d.,]{1,7})?")


def refuse_unread_limits(table: Table, rows: Sequence[Row], filters: Iterable[int]) -> None:
    """Refuse a table in which a column that is neither read nor ignored seems to matter."""
    if faults := list(_faults(table, rows, {*table.columns.values(), *table.ignored, *filters})):
        raise InputError(f"{table.path}: some columns seem to matter, and are not read:", faults)


def _faults(table: Table, rows: Sequence[Row], settled: set[int | None]) -> Iterator[str]:
    for column in (column for column in range(len(table.header)) if column not in settled):
        name = table.heading(column)
        cells = list(dict.fromkeys(cell for row in rows if (cell := row.cell(column)) != ""))
        texts = list(map(as_text, cells[:SAMPLE]))
        ignore = f'--ignore "{name}"' if name else "give it a heading and --ignore it"
        if not cells:
            continue
        if _holds_times(name, cells[:SAMPLE]):
            advice = f'give --column opens="{name}" (or closes, hours or service), or {ignore}'
            yield f"{name or column + 1} seems to hold times, such as {cells[0]}: {advice}"
        elif text := next((text for text in texts if _calls_off(name, text)), None):
            yield f'{name} says "{text}": choose the rows with --where "{name}=…", or {ignore}'
        elif "deliver" not in table and _hold_directions(texts):
            advice = f'give --column action="{name}", or {ignore}'
            yield f"{name} seems to say which stops get a delivery: {advice}"
        elif _holds_amounts(name, texts):
            advice = f'give --column cash="{name}" or --column deliver="{name}", or {ignore}'
            yield f"{name} seems to hold amounts: {advice}"
        elif plain(name) == "currency" and len(set(map(plain, texts))) > 1:
            yield f"{name} has {some_of(texts)}: give all amounts in one currency, and {ignore}"


def _calls_off(heading: str, text: str) -> bool:
    """Say whether a cell under this heading cancels its visit."""
    name, words = (" ".join(words_of(each)) for each in (heading, text))
    return words in CANCELLED or words in CALLED_OFF.get(name, ())


def _hold_directions(texts: list[str]) -> bool:
    """Say whether a column's texts tell deliveries from collections.

    One entrance called Delivery, among others such as Front and Side, does not.
    """
    directions = list(filter(None, map(direction_of, texts)))
    is_usual = "collection" in directions or 2 * len(directions) >= len(texts)
    return ("delivery" in directions and is_usual) or (len(texts) == 2 and are_initials(texts))


def _holds_amounts(heading: str, texts: list[str]) -> bool:
    """Say whether a column holds amounts, under a heading such as Cash in or Coins collected."""
    words = set(words_of(heading))
    is_named = not words.isdisjoint(MONEY) and words <= {*MONEY, *DIRECTIONS, "in", "out", "to"}
    return is_named and len(words) > 1 and any(re.search("[1-9]", text) for text in texts)


def _holds_times(heading: str, cells: list[Cell]) -> bool:
    words, are_figures = words_of(heading), all(FIGURES.fullmatch(as_text(c)) for c in cells)
    name = " ".join(words)
    is_named = TIME_LIMIT.search(name) or (are_figures and MAYBE_TIME_LIMIT.search(name))
    if is_named and NO_TIMES.isdisjoint(words):
        return True
    return 2 * sum(map(_is_time, cells)) >= len(cells) or set(map(plain, cells)) == {"am", "pm"}


def _is_time(cell: Cell) -> bool:
    """Say whether a cell starts with a time. A house number such as 12H does not count."""
    parts = [cell] if on_clock(cell) is not None else split_range(cell)[:1]
    is_bare = isinstance(cell, str) and re.fullmatch(r"\d+ ?h", cell, re.IGNORECASE)
    return bool(parts) and on_clock(parts[0]) is not None and not is_bare
