"""When a location can be served: its hours, its closing for lunch, and its release time."""

import math
import re
from functools import partial
from itertools import pairwise

from rctvrp.formats.cells import Cell, CellError, Row, as_text, clock, units
from rctvrp.formats.cells.dates import days_between, from_serial, split_date
from rctvrp.formats.cells.numbers import DecimalMark
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.columns import LUNCH, WINDOWS
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.sheets.table import Table
from rctvrp.model.daytime import DAY, MORNING
from rctvrp.model.sheet_info import as_clock
from rctvrp.model.windows import MAX_WINDOWS, Window, open_hours

NAMES = {"opens": "opening time", "closes": "closing time"}


class Hours:
    def __init__(
        self, table: Table, options: ReadOptions, is_real: bool, has_other_clock: bool
    ) -> None:
        """Settle the unit of the times. If the locations are real, they are times of day."""
        self.table = table
        ranges = (
            each for cell in table.cells("hours", "lunch") for each in clock.split_ranges(cell)
        )
        cells = table.cells("opens", "closes", "lunch_from", "lunch_to", "release")
        times = [cell for cell in (*cells, *(p for parts in ranges for p in parts)) if cell != ""]
        stated = options.unit.get("hours") or self._unit_in_headings()
        if stated:
            self.time_unit = clock.as_meant(stated, times, table.mark("closes"))
        else:
            self.time_unit = clock.unit_of_times(times, table.mark("closes"), is_real)
        if self.time_unit == "min" and not stated and has_other_clock and clock.may_be_hours(times):
            self.time_unit = "unclear"
        self.has_clock = is_real or (bool(times) and (bool(stated) or self.time_unit != "min"))

    def _unit_in_headings(self) -> str | None:
        """Give the unit of time that a heading states. In Opening hours and (24h) there is none."""
        for heading in (self.table.heading(field) for field in WINDOWS):
            text = re.sub(r"(?i)(hours?|hrs)(?![^(\[]*[)\]])", "", heading)
            if unit := units.stated_unit(text, units.TIMES):
                return unit
        return None

    def read(self, row: Row, location: Location) -> None:
        table = self.table
        self._read_window(row, location)
        self._read_lunch(row, location)
        if table.cell(row, "release") != "" and not location.is_depot:
            release = table.parse(row, "release", self._moment, f"the release time of {location}")
            location.values["release"] = release or 0.0
        if closures := sorted(each for own in location.closures.values() for each in own):
            window = location.values.get("opens", 0.0), location.values.get("closes", math.inf)
            if location.is_depot:
                table.note(row, None, f"{location} closes during the day, which a depot cannot")
            elif not 0 < len(open_hours(window, closures)) <= len(closures) + 1 <= MAX_WINDOWS:
                table.note(row, None, f"{location} must be open in 1 to {MAX_WINDOWS} ranges")

    def _read_window(self, row: Row, location: Location) -> None:
        table, window = self.table, dict[str, float]()
        for field in ("opens", "closes"):
            if table.cell(row, field) != "":
                opens = table.cell(row, "opens") if field == "closes" else ""
                parser = partial(self._moment, opens=opens)
                what = f"the {NAMES[field]} of {location}"
                if (moment := table.parse(row, field, parser, what)) is not None:
                    window[field] = moment
        hours = {}
        if ranges := table.parse(row, "hours", self._ranges, f"the hours of {location}"):
            hours = {"opens": ranges[0][0], "closes": ranges[-1][1]}
            location.closures["hours"] = [(a[1], b[0]) for a, b in pairwise(ranges) if a[1] < b[0]]
        if any(window.get(field, moment) != moment for field, moment in hours.items()):
            cause = f"the hours of {location} differ from its opening and closing times"
            table.note(row, "hours", f"{cause}: see --ignore", is_doubt=True)
        location.values |= window | hours
        if fault := settle_window(location.values, self.has_clock):
            field = "closes" if "closes" in table else "hours"
            table.note(row, field, f"the window of {location} {fault}")

    def _read_lunch(self, row: Row, location: Location) -> None:
        table, what = self.table, f"the lunch closing of {location}"
        filled = [field for field in LUNCH if table.cell(row, field) not in ("", "-")]
        lunches = (table.parse(row, "lunch", self._ranges, what) or []) if "lunch" in filled else []
        ends = [table.parse(row, f, self._moment, what) for f in filled if f != "lunch"]
        if len(ends) == 1:
            table.note(
                row, filled[0], f"{what} needs a start and an end ({table.if_other(filled[0])})"
            )
        elif ends and ends[0] is not None and ends[1] is not None:
            lunches.append((ends[0], ends[1]))
        for start, end in lunches:
            if start > end or (
                start < end and self._is_at_night(end, location.values.get("opens", DAY))
            ):
                times = "from {} to {}".format(
                    *map(as_clock if self.has_clock else as_text, (start, end))
                )
                table.note(row, filled[0], f"{what} is {times}: write it as 12:30 and 13:30 are")
        if lunches:
            location.closures["lunch"] = [(start, end) for start, end in lunches if start < end]

    def _is_at_night(self, moment: float, opens: float) -> bool:
        """Say whether a time that should follow `opens` looks like one that lacks its pm."""
        return self.has_clock and moment < min(opens, MORNING[0])

    def _ranges(self, cell: Cell, mark: DecimalMark | None) -> list[Window]:
        """Give the ranges of a cell in their order."""
        ranges, text = list[Window](), repr(as_text(cell)[:40])
        for parts in clock.split_ranges(cell):
            if len(parts) == 1 or len(clock.split_range(parts[1])) > 1:
                raise CellError(
                    f"are not hours such as 08:30-17:00 or 09:00-12:00; 14:00-17:00: {text}"
                )
            opens, closes = self._moment(parts[0], mark), self._moment(parts[1], mark, parts[0])
            ranges.append((opens, DAY if self.has_clock and closes == 0 else closes))
        if len(ranges) < 2:
            return ranges
        if any(a > b for a, b in ranges) or any(
            self._is_at_night(a, ranges[0][0]) for a, _ in ranges
        ):
            raise CellError(
                f"run backwards: write 2 pm as 14:00, and the next day from 24:00 on: {text}"
            )
        if any(a[1] > b[0] for a, b in pairwise(sorted(ranges))):
            raise CellError(f"have ranges that overlap: {text}")
        return sorted(ranges)

    def _moment(self, cell: Cell, mark: DecimalMark | None, opens: Cell = "") -> float:
        """Give a time in minutes. One that is dated the day after `opens` counts on past 24:00."""
        first, last = (
            split_date(each)[0] or (from_serial(each) if self.time_unit == "days" else None)
            for each in (opens, cell)
        )
        if not (first and last) or (days := days_between(first, last)) == 0:
            return clock.parse_moment(cell, mark, self.time_unit)
        if days != 1:
            raise CellError(f"is on {last}, and it opens on {first}: give the hours of one day")
        return DAY + clock.parse_moment(split_date(cell)[1], mark, self.time_unit)


def settle_window(values: dict[str, float], has_clock: bool) -> str | None:
    """Change a closing time of 00:00 to 24:00, and give the window's fault, if it has one."""
    if has_clock and values.get("closes") == 0:
        values["closes"] = DAY
    if (opens := values.get("opens", 0.0)) <= (closes := values.get("closes", math.inf)):
        return None
    first, last = map(as_clock if has_clock else as_text, (opens, closes))
    hint = f" (the next morning is {as_clock(closes + DAY)})" if has_clock else ""
    return f"is inverted: it opens at {first} and closes at {last}{hint}"


def parse_hours(text: str, has_clock: bool) -> tuple[dict[str, float], bool]:
    """Parse the one range of a depot or a vehicle. Also say whether times are times of day."""
    has_clock |= any(clock.on_clock(part) is not None for part in clock.split_range(text))
    if has_clock:
        text = re.sub(r"^(\d\d?) ?- ?(\d\d?)$", r"\1:00-\2:00", text.strip())
    if len(parts := clock.split_range(text)) == 1 or len(clock.split_ranges(text)) > 1:
        raise CellError(f"are not hours such as 08:30-17:00: {text[:40]!r}")
    is_digits = any(re.fullmatch(r"0\d[.]?\d\d", as_text(part)) for part in parts)
    unit = "hhmm" if is_digits else "mixed" if has_clock else "min"
    moments = [clock.parse_moment(part, ".", unit) for part in parts]
    hours = dict(zip(("opens", "closes"), moments, strict=False))
    if cause := settle_window(hours, has_clock or is_digits):
        raise CellError(cause)
    return hours, has_clock or is_digits
