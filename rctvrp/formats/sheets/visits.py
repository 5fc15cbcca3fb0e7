"""What is to be done at a location, and when: the amounts and times of a table's rows."""

import math
import re
import statistics
from collections.abc import Sequence
from functools import partial

from rctvrp.formats.cells import Cell, CellError, Row, Unscaled, as_text, clock, units
from rctvrp.formats.cells.dates import days_between, from_serial, split_date
from rctvrp.formats.cells.numbers import DecimalMark, parse_amount
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.columns import AMOUNTS, WINDOWS
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.sheets.table import Table
from rctvrp.model.daytime import DAY
from rctvrp.model.errors import InputError, notify
from rctvrp.model.sheet_info import as_clock

NAMES = {"cash": "cash", "deliver": "delivery", "opens": "opening time", "closes": "closing time"}
ON_AMOUNTS = re.compile(r"\b(amounts?|cash|figures|values)\b|^\W*in\b", re.IGNORECASE)
# In minutes: service that is longer at most stops, or at any, was probably given in seconds.
LONGEST_USUAL_SERVICE, LONGEST_SERVICE = 179, 299


class Visits:
    def __init__(self, table: Table, options: ReadOptions, is_real: bool) -> None:
        """Settle the columns' units. If the locations are real, times are times of day."""
        self.table, self.options = table, options
        ranges = (part for cell in table.cells("hours") for part in clock.split_range(cell))
        times = [cell for cell in (*table.cells("opens", "closes"), *ranges) if cell != ""]
        stated = options.unit.get("hours") or self._unit_in_headings()
        if stated:
            self.time_unit = clock.as_meant(stated, times, table.mark("closes"))
        else:
            self.time_unit = clock.unit_of_times(times, table.mark("closes"), is_real)
        self.has_clock = is_real or (bool(times) and (bool(stated) or self.time_unit != "min"))
        self.scales = {field: self._scale(field) for field in AMOUNTS if field in table}
        in_heading = units.stated_unit(table.heading("service"), units.TIMES)
        self.service_unit = options.unit.get("service") or in_heading
        if not self.service_unit and self.has_clock and clock.are_fractions(table.cells("service")):
            self.service_unit = "days"
        self.bare_service: list[float] = []  # the service times that no unit is stated for

    def _unit_in_headings(self) -> str | None:
        """Give the unit of time that a heading states. In Opening hours and (24h) there is none."""
        for heading in (self.table.heading(field) for field in WINDOWS):
            text = re.sub(r"(?i)(hours?|hrs)(?![^(\[]*[)\]])", "", heading)
            if unit := units.stated_unit(text, units.TIMES):
                return unit
        return None

    def _scale(self, field: str) -> float:
        """Give the factor that the flag, the heading, or a remark on the amounts states."""
        if unit := self.options.unit.get("cash"):
            return units.CASH[unit]
        remarks = (text for text in self.table.remarks if ON_AMOUNTS.search(text))
        for text in (self.table.heading(field), *remarks):
            if (scale := units.stated_scale(text)) not in (None, 1):
                cause = f"by {text!r}, amounts count × {scale:,.12g}"
                notify(f"{self.table.path}: {cause} (see --unit)")
            if scale:
                return scale
        return 1.0

    def read(self, row: Row, location: Location) -> None:
        """Read a row's amounts, service time and time window into its location."""
        table, values = self.table, location.values
        for field in (field for field in AMOUNTS if field in table):
            cell, what = table.cell(row, field), f"the {NAMES[field]} of {location}"
            if cell not in ("", "-" if location.is_depot else ""):
                if (amount := table.parse(row, field, parse_amount, what)) is not None:
                    scale = 1 if isinstance(cell, Unscaled) else self.scales[field]
                    values[field] = amount if scale == 1 else float(f"{amount * scale:.15g}")
            elif not location.is_depot and getattr(self.options, field) is None:
                advice = f"write 0 for none, or fill in every blank with --{field} 0"
                table.note(row, field, f"{what} is blank: {advice}")
        if table.cell(row, "service") != "":
            minutes = table.parse(row, "service", self._service, f"the service of {location}")
            values.update({} if minutes is None else {"service": minutes})
        self._read_window(row, location)

    def _service(self, cell: Cell, mark: DecimalMark | None) -> float:
        minutes = clock.parse_duration(cell, mark, self.service_unit)
        if minutes and not (self.service_unit or clock.has_own_unit(cell)):
            self.bare_service.append(minutes)
        return minutes

    def _read_window(self, row: Row, location: Location) -> None:
        table, window = self.table, dict[str, float]()
        for field in ("opens", "closes"):
            if table.cell(row, field) != "":
                opens = table.cell(row, "opens") if field == "closes" else ""
                parser = partial(self._moment, opens=opens)
                what = f"the {NAMES[field]} of {location}"
                if (moment := table.parse(row, field, parser, what)) is not None:
                    window[field] = moment
        hours = table.parse(row, "hours", self._hours, f"the hours of {location}") or {}
        if any(window.get(field, moment) != moment for field, moment in hours.items()):
            cause = f"the hours of {location} differ from its opening and closing times"
            table.note(row, "hours", f"{cause}: see --ignore", is_doubt=True)
        location.values |= window | hours
        if fault := settle_window(location.values, self.has_clock):
            field = "closes" if "closes" in table else "hours"
            table.note(row, field, f"the window of {location} {fault}")

    def _hours(self, cell: Cell, mark: DecimalMark | None) -> dict[str, float]:
        if not (parts := clock.split_range(cell)):
            return {}
        if len(parts) == 1:
            raise CellError(f"are not hours such as 08:30-17:00: {as_text(cell)[:40]!r}")
        if len(clock.split_range(parts[1])) > 1:
            cause = "have several ranges, and a stop can have only one: give the one to serve it in"
            raise CellError(f"{cause}: {as_text(cell)[:40]!r}")
        opens, closes = parts
        return {"opens": self._moment(opens, mark), "closes": self._moment(closes, mark, opens)}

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

    def refuse_absurd_service(self) -> None:
        """Refuse service times without a unit that are implausible as minutes."""
        if unit := suspected_unit(self.bare_service):
            column = f"{self.table.path}, column {self.table.heading('service')}"
            longest = f"{max(self.bare_service):g} minutes"
            meant = "seconds, or minutes and seconds" if unit == "s" else "hours"
            choices = "service=s, service=mm:ss" if unit == "s" else "service=h"
            cause = f"service would last up to {longest}, so these may be {meant}"
            raise InputError(f"{column}: {cause}: say which with --unit {choices} or service=min")


def suspected_unit(minutes: Sequence[float]) -> str | None:
    """Give "s" or "h" if these service times are absurd as minutes."""
    if not minutes:
        return None
    if statistics.median(minutes) > LONGEST_USUAL_SERVICE or max(minutes) > LONGEST_SERVICE:
        return "s"
    return "h" if statistics.median(minutes) < 1 else None


def settle_window(values: dict[str, float], has_clock: bool) -> str | None:
    """Change a closing time of 00:00 to 24:00, and give the window's fault, if it has one."""
    if has_clock and values.get("closes") == 0:
        values["closes"] = DAY
    if (opens := values.get("opens", 0.0)) <= (closes := values.get("closes", math.inf)):
        return None
    first, last = map(as_clock if has_clock else as_text, (opens, closes))
    hint = f" (the next morning is {as_clock(closes + DAY)})" if has_clock else ""
    return f"is inverted: it opens at {first} and closes at {last}{hint}"
