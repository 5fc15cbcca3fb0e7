"""Times of day and durations, as minutes."""

import re
import statistics
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from typing import Literal

from rctvrp.formats.sheets.grid import Cell, as_text
from rctvrp.formats.sheets.numbers import BadCell, Mark, parse_amount
from rctvrp.model.errors import InputError

DAY = 1440.0
SERIALS = 30_000, 80_000  # Excel's numbers for the days of our age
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
    """For the filled cells of all windows. With real places, minutes must look like minutes."""
    texts = [as_text(cell) for cell in cells if on_clock(cell) is None]
    has_clock, values = len(texts) < len(cells), _numbers(texts, mark)
    most, are_whole = max(values, default=0), all(value.is_integer() for value in values)
    are_digits = are_whole and most <= 2400 and all(value % 100 < 60 for value in values)
    if most <= 1 and (has_clock or is_real or not are_whole):
        return "fractions"
    if is_real and not are_whole and all(SERIALS[0] < value < SERIALS[1] for value in values):
        return "fractions"
    if are_digits and any(re.fullmatch(r"0\d{3}", text) for text in texts):
        return "digits"
    if is_real and most <= 24 and all(re.fullmatch(r"\d\d?\.(00|15|30|45)", t) for t in texts):
        return "digits"
    is_odd = most > 2 * DAY or statistics.median([value for value in values if value] or [0]) <= 24
    is_odd |= are_digits and (most > DAY or any(value % 15 for value in values))
    return "unclear" if has_clock or (is_real and is_odd) else "minutes"


def are_fractions(cells: Sequence[Cell]) -> bool:
    """Whether durations are Excel's, without their format."""
    values = _numbers([as_text(cell) for cell in cells], None)
    return max(values, default=1) < 0.25


def _numbers(texts: Sequence[str], mark: Mark | None) -> list[float]:
    values = []
    for text in texts:
        with suppress(BadCell):
            values.append(parse_amount(text, mark or "."))
    return values


def parse_moment(cell: Cell, mark: Mark | None, style: Style) -> float:
    text = as_text(cell)[:40]
    if re.fullmatch(r"2\d{3}-\d\d-\d\d([ T]00:00:00)?", text):
        raise BadCell(f"is a date, and not a time of day: {text}")
    if (minutes := on_clock(cell)) is not None:
        if minutes > 2 * DAY:
            raise BadCell(f"is not a time of day: {text!r}")
        return minutes
    try:
        value = parse_amount(cell, "." if style == "fractions" and "." in text else mark)
    except BadCell:
        raise BadCell(f"is not a time such as 08:30: {text!r}") from None
    if style == "unclear":
        raise BadCell(f"is {text}, which may be hours or minutes: write it as 08:30 is")
    if style == "digits":
        hours, rest = divmod(int(text.replace(".", "")), 100)
        return 60.0 * hours + rest
    return _from_fraction(value % 1 if value > 1 else value) if style == "fractions" else value


def parse_hours(cell: Cell, mark: Mark | None, style: Style) -> dict[str, float]:
    if re.fullmatch(r"24(/7|\s*h(ours|rs)?)", text := as_text(cell), re.IGNORECASE):
        return {}
    if len(parts := RANGE.split(text)) != 2:
        raise BadCell(f"are not hours such as 08:30-17:00: {text[:40]!r}")
    closes = parse_moment(parts[1], mark, style)
    if re.search(r"p\.?\s?m", parts[1], re.IGNORECASE) and parts[0][-1:].isdigit():
        afternoon = on_clock(f"{parts[0]} pm")  # as in 1:00-5:00 PM
        if afternoon is not None and afternoon <= closes:
            return {"opens": afternoon, "closes": closes}
    return {"opens": parse_moment(parts[0], mark, style), "closes": closes}


def parse_duration(cell: Cell, mark: Mark | None, unit: str = "") -> float:
    """A plain number is in the unit given, which may be "days"."""
    if (minutes := on_clock(cell)) is not None:
        return minutes / 60 if unit == "mmss" and re.fullmatch(r"\d+:\d\d", str(cell)) else minutes
    if isinstance(cell, str) and (match := re.fullmatch(r"(.*\d)\s*([a-zA-Z]+)\.?", cell)):
        cell, unit = (match[1], match[2].lower()) if match[2].lower() in MINUTES else (cell, unit)
    value = parse_amount(cell, mark)
    return (
        _from_fraction(value)
        if unit == "days"
        else value * MINUTES.get(unit.removeprefix("in"), 1.0)
    )


def duration_option(value: float | str | None, flag: str) -> float | None:
    try:
        return None if value is None else parse_duration(str(value), ".")
    except BadCell as fault:
        raise InputError(f"--{flag} {fault}: write minutes, 8h or 7:30") from None


def _from_fraction(days: float) -> float:
    """Excel cuts its digits short, so this is a whole minute if one is within ten seconds."""
    minutes = days * DAY
    return float(round(minutes)) if abs(minutes - round(minutes)) < 1 / 6 else minutes
