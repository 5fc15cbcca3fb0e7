"""What is to be done at a location, and when: the amounts and times of a table's rows."""

import re
import statistics
from collections.abc import Sequence
from functools import partial

from rctvrp.formats.cells import Cell, Row, Unscaled, clock, units
from rctvrp.formats.cells.numbers import DecimalMark, parse_amount
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.columns import AMOUNTS
from rctvrp.formats.sheets.hours import Hours
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError, notify

NAMES = {"cash": "cash", "deliver": "delivery"}
ON_AMOUNTS = re.compile(r"\b(amounts?|cash|figures|values)\b|^\W*in\b", re.IGNORECASE)
# In minutes: service that is longer at most stops, or at any, was probably given in seconds.
LONGEST_USUAL_SERVICE, LONGEST_SERVICE = 179, 299


class Visits:
    def __init__(
        self, table: Table, options: ReadOptions, is_real: bool, has_other_clock: bool
    ) -> None:
        """Settle the columns' units. If the locations are real, times are times of day.

        `has_other_clock` says that the depots' hours or the vehicles' are times of day.
        """
        self.table, self.options = table, options
        self.hours = Hours(table, options, is_real, has_other_clock)
        self.has_clock = self.hours.has_clock
        self.scales = {field: self._scale(field) for field in AMOUNTS if field in table}
        in_heading = units.stated_unit(table.heading("service"), units.TIMES)
        self.service_unit = options.unit.get("service") or in_heading
        if not self.service_unit and self.has_clock and clock.are_fractions(table.cells("service")):
            self.service_unit = "days"
        self.bare_service: list[float] = []  # the service times that no unit is stated for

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
        """Read a row's amounts, service time and hours into its location."""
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
        if table.cell(row, "spread") != "" and not location.is_depot:
            unit = units.stated_unit(table.heading("spread"), units.TIMES)
            spread = table.parse(
                row, "spread", partial(clock.parse_duration, unit=unit), f"the spread of {location}"
            )
            values.update({} if spread is None else {"spread": spread})
        self.hours.read(row, location)

    def _service(self, cell: Cell, mark: DecimalMark | None) -> float:
        minutes = clock.parse_duration(cell, mark, self.service_unit)
        if minutes and not (self.service_unit or clock.has_own_unit(cell)):
            self.bare_service.append(minutes)
        return minutes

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
