"""Times of day and durations, as minutes."""

import re
import statistics
from collections.abc import Sequence
from contextlib import suppress
from datetime import time, timedelta

from rctvrp.formats.cells import MAX_FIGURE_LENGTH, AmbiguousCellError, Cell, CellError, as_text
from rctvrp.formats.cells.dates import DATE, from_serial, split_date
from rctvrp.formats.cells.numbers import DecimalMark, parse_amount
from rctvrp.formats.cells.units import MINUTES, TIMES
from rctvrp.model.daytime import DAY

CLOCK = re.compile(
    r"(\d{1,3})(?: ?(?::|h|u|\.(?=\d\d ?[apuh])) ?([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?:([ap])\.? ?m\.?|(uhr|uur|h|hrs|m|min))?"
    r"(?:(?<=:\d\d:\d\d)[+-]\d\d:\d\d)?",  # with an offset from UTC, the time is the local one
    re.IGNORECASE | re.ASCII,
)
RANGE = re.compile(r" ?(?:-|–|—|\bto\b|\bbis\b) ?")
BETWEEN_RANGES = re.compile(r"(?:\s*(?:[;,&/|+\n]|\b[au]nd\b))+\s*")
ALWAYS = re.compile(r"24( ?[/x] ?7| ?h(ours|rs)?)", re.IGNORECASE)
UNIX_TIMES = 1e9  # a number above this is taken for a Unix timestamp

# A plain number in a column of times has a unit of `units.TIMES`. If its unit is in doubt, it
# has one of these keys instead, and is refused with that text.
DOUBTS = {
    "mixed": "which may be hours or minutes: write it as 08:30 is",
    "unclear": "which may be hours or minutes, or lack its colon: write it as 08:30 is, or give"
    " --unit hours=h, hours=min or hours=hhmm",
    "seconds": "which looks like seconds after midnight: if so, give --unit hours=s",
    "unix": "which looks like a Unix timestamp, in seconds and with no time zone: write the local"
    " time, as 08:30 is",
}


def on_clock(cell: Cell) -> float | None:
    """Give the minutes of a cell that is written as a time without a date, and else None."""
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) / 60
    if isinstance(cell, time):
        return 60 * cell.hour + cell.minute + round(cell.second + cell.microsecond / 1e6) / 60
    text = " ".join(as_text(cell)[:MAX_FIGURE_LENGTH].split())
    if not (match := CLOCK.fullmatch({"noon": "12:00", "midnight": "24:00"}.get(text, text))):
        return None
    hours, minutes, seconds, half, unit = match.groups("")
    if not (minutes or half or unit.lower() in ("h", "uhr", "uur")) or (half and int(hours) > 12):
        return None
    hour = int(hours) % 12 + 12 * (half in "pP") if half else int(hours)
    return 60 * hour + int(minutes or 0) + float(seconds.replace(",", ".") or 0) / 60


def split_range(cell: Cell) -> list[Cell]:
    """Split hours such as 08:30-17:00 into their times. Hours such as 24/7 give none."""
    text = " ".join(as_text(cell)[:MAX_FIGURE_LENGTH].split())
    if not text or ALWAYS.fullmatch(text):
        return []
    start = match.end() if (match := DATE.match(text)) else 0
    first, *last = RANGE.split(text[start:], maxsplit=1)
    if last and re.search(r"p\.? ?m", last[0], re.IGNORECASE) and first[-1:].isdigit():
        afternoon, closes = on_clock(f"{first} pm"), on_clock(last[0])  # as in 1:00-5:00 PM
        if afternoon is not None and closes is not None:
            first += " pm" if afternoon <= closes else "" if ":" in first else " am"
    return [text[:start] + first, *last]


def split_ranges(cell: Cell) -> list[list[Cell]]:
    """Split hours such as 09:00-12:00; 14:00-17:00 into ranges, and those into their times."""
    text = as_text(cell)[: 4 * MAX_FIGURE_LENGTH].strip(" ;,")
    for pieces in (BETWEEN_RANGES.split(text), RANGE.sub("-", text).split()):
        if len(pieces) > 1 and all(len(split_range(piece)) == 2 for piece in pieces):
            return [split_range(piece) for piece in pieces]
    return [parts] if (parts := split_range(cell)) else []


def unit_of_times(cells: Sequence[Cell], mark: DecimalMark | None, is_real: bool) -> str:
    """Infer the unit of the plain numbers in all time windows, or give a key of `DOUBTS`.

    `is_real` says that the locations are real, so that the times must be plausible times of day.
    """
    texts = [as_text(cell) for cell in cells if on_clock(split_date(cell)[1]) is None]
    has_clock, values = len(texts) < len(cells), _numbers(texts, mark)
    largest, are_whole = max(values, default=0), all(value.is_integer() for value in values)
    are_digits = are_whole and largest <= 2400 and all(value % 100 < 60 for value in values)
    if largest <= 1 and (has_clock or is_real or not are_whole):
        return "days"
    if is_real and not are_whole and all(map(from_serial, values)):
        return "days"
    if are_digits and any(re.fullmatch(r"0\d{3}", text) for text in texts):
        return "hhmm"
    quarters = (re.fullmatch(r"\d\d?\.(00|15|30|45)", text) for text in texts)
    if is_real and largest <= 24 and all(quarters):
        return "hhmm"
    if has_clock or not is_real:
        return "mixed" if has_clock else "min"
    if largest > 2 * DAY:
        return "unix" if largest > UNIX_TIMES else "seconds"
    if statistics.median([value for value in values if value] or [0]) <= 24:
        return "unclear"
    is_round = all(value % 15 == 0 for value in values) and largest <= DAY
    if are_digits and is_round and any(value % 100 % 15 for value in values):
        return "min"  # 540 and 1020 are round as minutes, and not as 5:40 and 10:20
    if are_digits:  # as minutes, 1700 would be tomorrow morning, and 830 would be 13:50
        return "hhmm" if largest > DAY and any(value % 15 for value in values) else "unclear"
    return "min"


def may_be_hours(cells: Sequence[Cell]) -> bool:
    """Say whether plain numbers are all so small that they may be hours of the day."""
    return 0 < max(_numbers(list(map(as_text, cells)), None), default=0) <= 24


def as_meant(unit: str, cells: Sequence[Cell], mark: DecimalMark | None) -> str:
    """Refine a stated unit by the cells: 0800 hrs is not 800 hours, and 9 beside 8.30 is 09:00."""
    largest = max(_numbers(list(map(as_text, cells)), mark), default=0)
    if unit in ("h", "hhmm") and largest > 48:
        return "hhmm"
    return "h.mm" if unit == "hhmm" else unit


def parse_moment(cell: Cell, mark: DecimalMark | None, unit: str) -> float:
    """Give a time of day in minutes. Any date before it is left to the caller."""
    text, (day, rest) = as_text(cell)[:40], split_date(cell)
    if day and as_text(rest) in ("", "00:00:00"):
        raise CellError(f"is a date, and not a time of day: {text}")
    if day and re.search(r"\d ?(Z|UTC)$", text):
        raise CellError(f"is {text}, which is in UTC: write the local time, as 08:30 is")
    if (minutes := on_clock(rest)) is None:
        minutes = _plain_moment(cell, mark, unit)
    elif minutes > 2 * DAY:
        raise CellError(f"is not a time of day: {text!r}")
    return minutes


def _plain_moment(cell: Cell, mark: DecimalMark | None, unit: str) -> float:
    """Give the minutes of a time of day that is written as a plain number in this unit."""
    text = as_text(cell)[:40]
    try:
        value = parse_amount(cell, "." if unit == "days" and "." in text else mark)
    except CellError:
        raise CellError(f"is not a time such as 08:30: {text!r}") from None
    if unit in DOUBTS:
        raise (CellError if unit == "mixed" else AmbiguousCellError)(f"is {text}, {DOUBTS[unit]}")
    if unit in ("hhmm", "h.mm"):
        is_whole = unit == "hhmm" and text.isdigit()
        hours, rest = divmod(value if is_whole else round(100 * value), 100)
        if rest >= 60:
            raise CellError(f"is not a time such as 0830: {text!r}")
        return 60.0 * hours + rest
    if unit == "s" and value > UNIX_TIMES:
        raise AmbiguousCellError(f"is {text}, {DOUBTS['unix']}")
    minutes = _in_minutes(value % 1 if unit == "days" and from_serial(value) else value, unit)
    if minutes > 2 * DAY and unit != "min":
        raise CellError(f"is not a time of day in the unit {unit}: {text}")
    return minutes


def has_own_unit(cell: Cell) -> bool:
    """Say whether a duration is written with its unit, as 8h and 90 min are."""
    return isinstance(cell, str) and any(map(str.isalpha, cell.lower().replace("e", "")))


def parse_duration(cell: Cell, mark: DecimalMark | None, unit: str | None = None) -> float:
    """Give a duration in minutes. A plain number is in the unit given, or else in minutes."""
    if (minutes := on_clock(cell)) is not None:
        is_short = unit in ("mmss", "s") and re.fullmatch(r"\d+:\d\d", as_text(cell))
        return minutes / 60 if is_short else minutes
    text = as_text(cell)[:MAX_FIGURE_LENGTH]
    if (match := re.fullmatch(r"(.*\d) ?([a-zA-Z]+)\.?", text)) and match[2].lower() in TIMES:
        cell, unit = match[1], TIMES[match[2].lower()]
    return _in_minutes(parse_amount(cell, mark), unit or "min")


def are_fractions(cells: Sequence[Cell]) -> bool:
    """Say whether durations are fractions of a day, as Excel's are once they lose their format."""
    values = _numbers([as_text(cell) for cell in cells], None)
    is_short = all(round(value, 2) == value for value in values)  # as hours are
    return max(values, default=1) < 0.25 and not is_short


def _numbers(texts: Sequence[str], mark: DecimalMark | None) -> list[float]:
    """Give the values of those texts that are amounts."""
    values = []
    for text in texts:
        with suppress(CellError):
            values.append(parse_amount(text, mark or "."))
    return values


def _in_minutes(value: float, unit: str) -> float:
    """Convert a value to minutes.

    Excel truncates fractions of a day, so one within ten seconds of a whole minute is rounded to
    it.
    """
    minutes = value / 60 if unit == "s" else value * MINUTES.get(unit, 1.0)
    is_near = unit == "days" and abs(minutes - round(minutes)) < 1 / 6
    return float(round(minutes)) if is_near else minutes
