"""Dates, which matter only to keep the days of a sheet apart."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from rctvrp.formats.cells import MAX_FIGURE_LENGTH, Cell, as_text, folded, words_of

SERIALS = 30_000, 80_000  # Excel's serial numbers for the years 1982 to 2119
EXCEL_EPOCH = date(1899, 12, 30)

NAME = r"[^\W\d_]{3,9}\.?"  # of a month or a weekday
DATE = re.compile(
    rf"(?:{NAME},? )?("
    r"\d{4}[./-]\d\d?[./-]\d\d?|\d\d?(?P<mark>[./-])\d\d?(?P=mark)(?:\d{4}|\d\d)"
    rf"|\d\d?(?:\.|st|nd|rd|th)?[ -]{NAME}[ -](?:\d{{4}}|\d\d)"
    rf"|{NAME} \d\d?(?:st|nd|rd|th)?,? \d{{4}}"
    r")(?:T|,? |$)"
)
WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
SPANS = {"daily": "mon-sun", "every day": "mon-sun", "all": "mon-sun", "any": "mon-sun"}
SPANS |= {"weekdays": "mon-fri", "weekends": "sat-sun"}


class Day(NamedTuple):
    """A day under both readings of 01/03/2027. A day such as Monday is kept as its text."""

    day_first: date | str
    month_first: date | str

    def __str__(self) -> str:
        if self.day_first == self.month_first or isinstance(self.day_first, str):
            return str(self.day_first)
        return f"{self.day_first:%d/%m/%Y}"


def split_date(cell: Cell) -> tuple[Day | None, Cell]:
    """Give the date at the start of a cell, if it has one, and the rest of the cell."""
    if isinstance(cell, datetime):
        return Day(cell.date(), cell.date()), cell.time()
    if isinstance(cell, date):
        return Day(cell, cell), ""
    if not isinstance(cell, str) or len(cell) > MAX_FIGURE_LENGTH:
        return None, cell
    if match := DATE.match(text := " ".join(cell.split())):
        return _parse(match[1]), text[match.end() :]
    return None, cell


def day_of(cell: Cell) -> Day | None:
    """Give the day in a column of dates, which may also hold Excel's numbers or weekdays."""
    day, text = split_date(cell)[0], folded(as_text(cell))
    return day or from_serial(cell) or (Day(text, text) if text else None)


def from_serial(cell: Cell) -> Day | None:
    """Give the date of a cell that holds Excel's serial number for it."""
    if (match := re.fullmatch(r"(\d{5})([.,]\d+)?", as_text(cell))) is None:
        return None
    day = EXCEL_EPOCH + timedelta(number := int(match[1]))
    return Day(day, day) if SERIALS[0] < number < SERIALS[1] else None


def days_between(first: Day, last: Day) -> int | None:
    """Give the fewest days from first to last under either reading, or None if last is earlier."""
    pairs = zip(first, last, strict=True)
    gaps = [(b - a).days for a, b in pairs if isinstance(a, date) and isinstance(b, date)]
    return 0 if first == last else min((gap for gap in gaps if gap >= 0), default=None)


def are_one_day(days: set[Day]) -> bool:
    """Say whether all of these can be the same day, if all dates are read in the same way."""
    for reading in zip(*days, strict=True):
        dates = {each for each in reading if isinstance(each, date)}
        common = set.intersection(*map(_weekdays, reading))
        if len(set(reading)) == 1 or (common and len(dates) < 2):
            return True
    return not days


def is_unclear(day: Day) -> bool:
    """Say whether a text seems to list several days, which are not understood."""
    text = day.day_first
    return isinstance(text, str) and not _weekdays(text) and bool(re.search(r"[,;/&+-]", text))


def _weekdays(day: date | str) -> set[int]:
    """Give the weekdays of a date, or of text such as Mon, Mon/Thu, Mon-Fri or daily."""
    if isinstance(day, date):
        return {day.weekday()}
    found = set[int]()
    for part in re.split(r"[,;/&+]|\band\b", SPANS.get(day, day)):
        words = [word for word in words_of(part) if word != "to"]
        ends = [n for w in words for n, name in enumerate(WEEKDAYS) if w[1:] and name.startswith(w)]
        if not ends or len(ends) != len(words):
            return set()
        is_span = len(ends) == 2 and re.search(r"[-–]|\bto\b", part)
        span = range(ends[0], ends[0] + (ends[-1] - ends[0]) % 7 + 1)
        found |= {number % 7 for number in (span if is_span else ends)}
    return found


@lru_cache(maxsize=1024)
def _parse(text: str) -> Day:
    from dateutil.parser import parse

    is_year_first = text[:4].isdigit()
    with suppress(ValueError, OverflowError):
        return Day(parse(text, dayfirst=not is_year_first).date(), parse(text).date())
    return Day(folded(text), folded(text))
