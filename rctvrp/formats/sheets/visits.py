"""What is to be done at a place, and when: the amounts and times of a table's rows."""

import math
import re
from collections.abc import Callable
from functools import partial

from rctvrp.formats.sheets import clock
from rctvrp.formats.sheets.columns import plain, unit_of
from rctvrp.formats.sheets.grid import Row, as_text
from rctvrp.formats.sheets.numbers import parse_amount
from rctvrp.formats.sheets.places import Place
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import notify
from rctvrp.model.sites import as_clock

AMOUNTS = ("cash", "deliver")
NAMES = {"deliver": "delivery", "opens": "opening time", "closes": "closing time"}
DELIVERY_TYPES = ("delivery", "deliver", "dropoff", "replenishment", "refill")


class Visits:
    def __init__(self, table: Table, is_real: bool) -> None:
        """With real places, times are on the clock."""
        ranges = (part for cell in table.cells("hours") for part in clock.RANGE.split(str(cell)))
        times = [cell for cell in (*table.cells("opens", "closes"), *ranges) if cell != ""]
        self.table, self.style = table, clock.style_of(times, table.mark("closes"), is_real)
        self.has_clock = is_real or (bool(times) and self.style != "minutes")
        if is_real and self.style == "minutes":
            notify(f"{table.path}: its opening hours are read as minutes after midnight")
        unit = unit_of(table.header[table.columns["service"]]) if "service" in table else ""
        if not unit and self.has_clock and clock.are_fractions(table.cells("service")):
            unit = "days"
        moment = partial(clock.parse_moment, style=self.style)
        self.parsers: dict[str, Callable[..., float]] = dict.fromkeys(AMOUNTS, parse_amount)
        self.parsers |= {"opens": moment, "closes": moment}
        self.parsers["service"] = partial(clock.parse_duration, unit=unit)
        self._tell_of_doubts()

    def _tell_of_doubts(self) -> None:
        table = self.table
        for field in AMOUNTS:
            marked = [cell for cell in table.cells(field) if isinstance(cell, str) and "." in cell]
            could_be_thousands = all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell) for cell in marked)
            if marked and could_be_thousands and table.mark(field) == "." and not table.decimal:
                notify(
                    f"{table.path}: {marked[0]} is read with decimals: for thousands, --decimal ,"
                )
        if any(map(self._is_delivery, table.rows)):
            notify(f"{table.path}: where the type is a delivery, the amount is read as one")

    def _is_delivery(self, row: Row) -> bool:
        return "deliver" not in self.table and plain(self.table.text(row, "type")) in DELIVERY_TYPES

    def read(self, row: Row, place: Place) -> None:
        table, values = self.table, place.values
        for field, parser in self.parsers.items():
            is_needed = field in AMOUNTS and field in table and not place.is_depot
            if is_needed or table.cell(row, field) != "":
                what = f"the {NAMES.get(field, field)} of {place}"
                if (value := table.parse(row, field, parser, what)) is not None:
                    values[field] = value
        if table.cell(row, "hours") != "":
            hours = partial(clock.parse_hours, style=self.style)
            values |= table.parse(row, "hours", hours, f"the hours of {place}") or {}
        if self._is_delivery(row) and "cash" in values:
            values["deliver"], values["cash"] = values["cash"], 0.0
        if fault := settle_window(values, self.has_clock):
            field = "closes" if "closes" in table else "hours"
            table.note(row, field, f"the window of {place} {fault}")


def settle_window(values: dict[str, float], has_clock: bool) -> str | None:
    """To close at 00:00 is to close at midnight. Returns what is wrong, if anything."""
    if has_clock and values.get("closes") == 0:
        values["closes"] = clock.DAY
    if (opens := values.get("opens", 0.0)) <= (closes := values.get("closes", math.inf)):
        return None
    first, last = map(as_clock if has_clock else as_text, (opens, closes))
    hint = f" (the next morning is {as_clock(closes + clock.DAY)})" * has_clock
    return f"is inverted: it opens at {first} and closes at {last}{hint}"
