"""Times of day and durations, as minutes."""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Literal

from rctvrp.formats.sheets.grid import Cell, as_text
from rctvrp.formats.sheets.numbers import BadCell, Mark, parse_amount
from rctvrp.model.errors import InputError

DAY = 1440.0
# What a plain number means in a column of times.
Style = Literal["minutes", "fractions", "digits", "unclear"]

CLOCK = re.compile(
    r"(?:\d{4}-\d\d-\d\d[T ]|\d\d?[./-]\d\d?[./-]\d{2,4} )?"  # a date is dropped
    r"(\d{1,3})(?:\s*(?::|h|\.(?=\d\d\s*[apu]))\s*([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?"
    r"\s*(?:([ap])\.?\s?m\.?|(uhr|h|m|min))?",
    re.IGNORECASE | re.ASCII,
)
MINUTES = {
    **dict.fromkeys(("", "m", "min", "mins", "minute", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
}
RANGE = re.compile(r"\s*(?:-|–|—|\bto\b)\s*")


def on_clock(cell: Cell) -> float | None:
    """None unless it is written as a time."""
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) / 60
    if isinstance(cell, datetime | time):
        days = isinstance(cell, datetime) and cell.year == 1900  # how Excel has 24:00 and later
        rest = round(cell.second + cell.microsecond / 1e6) / 60
        return DAY * days + 60 * cell.hour + cell.minute + rest
    if not (match := CLOCK.fullmatch(" ".join(as_text(cell).split()))):
        return None
    hours, minutes, seconds, half, unit = match.groups()
    if not (minutes or half or (unit or "").lower() in ("h", "uhr")) or (half and int(hours) > 12):
        return None
    hour = int(hours) % 12 + 12 * (half in "pP") if half else int(hours)
    return 60 * hour + int(minutes or 0) + float(seconds or 0) / 60


def style_of(cells: Sequence[Cell], mark: Mark | None, is_real: bool) -> Style:
    """For the cells of all windows. With real places, a number of minutes must look like one."""
    plain = [cell for cell in cells if cell != "" and on_clock(cell) is None]
    values = []
    for cell in plain:
        try:
            values.append(parse_amount(cell, mark or "."))
        except BadCell:
            continue
    most, has_clock = max(values, default=0), any(on_clock(cell) is not None for cell in cells)
    are_digits = all(value % 100 < 60 and value.is_integer() for value in values) and most <= 2400
    if most <= 1 and (has_clock or is_real or not all(value.is_integer() for value in values)):
        return "fractions"
    if are_digits and any(re.fullmatch(r"0\d{3}", as_text(cell)) for cell in plain):
        return "digits"
    is_odd = is_real and (most <= 24 or (most > DAY and are_digits))
    return "unclear" if has_clock or is_odd else "minutes"


def parse_moment(cell: Cell, mark: Mark | None, style: Style) -> float:
    if (minutes := on_clock(cell)) is not None:
        if minutes > 2 * DAY:
            raise BadCell(f"is not a time of day: {as_text(cell)!r}")
        return minutes
    try:
        value = parse_amount(cell, "." if style == "fractions" and "." in str(cell) else mark)
    except BadCell:
        raise BadCell(f"is not a time such as 08:30: {as_text(cell)[:40]!r}") from None
    if style == "unclear":
        raise BadCell(f"is {as_text(cell)}, which may be hours or minutes: write it as 08:30 is")
    if style == "digits":
        return 60 * (value // 100) + value % 100
    return _from_fraction(value) if style == "fractions" else value


def parse_duration(cell: Cell, mark: Mark | None, unit: str = "") -> float:
    """A plain number is in the unit given, which may be "days"."""
    if (minutes := on_clock(cell)) is not None:
        return minutes
    if isinstance(cell, str) and (match := re.fullmatch(r"(.*\d)\s*([a-zA-Z]+)\.?", cell)):
        cell, unit = (match[1], match[2].lower()) if match[2].lower() in MINUTES else (cell, unit)
    value = parse_amount(cell, mark)
    return _from_fraction(value) if unit == "days" else value * MINUTES.get(unit, 1.0)


def duration_option(value: float | str | None, flag: str) -> float | None:
    try:
        return None if value is None else parse_duration(str(value), ".")
    except BadCell as fault:
        raise InputError(f"--{flag} {fault}: write minutes, 8h or 7:30") from None


def _from_fraction(days: float) -> float:
    """Excel cuts its digits short, so this is a whole minute if one is within ten seconds."""
    minutes = days * DAY
    return float(round(minutes)) if abs(minutes - round(minutes)) < 1 / 6 else minutes
