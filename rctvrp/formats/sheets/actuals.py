"""The times and the amounts that a sheet states of visits, as they were planned or driven."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from rctvrp.formats.cells import Cell, CellError, Row, Unscaled, clock, units
from rctvrp.formats.cells.numbers import parse_amount
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.damage import note_damage
from rctvrp.formats.sheets.table import Table
from rctvrp.model.daytime import DAY
from rctvrp.model.plan import Record
from rctvrp.model.problem import Problem

BLANKS = ("", "-")


class Actual(NamedTuple):
    """What one row states. At a stop its `time` is the start of service."""

    time: float | None = None
    cash: float | None = None
    delivery: float | None = None
    planned: float | None = None


class Actuals:
    """Reads the columns `actual_time`, `actual_amount` and their like, and notes any faults."""

    def __init__(self, table: Table, problem: Problem, options: ReadOptions) -> None:
        self.table, self.problem, self.options = table, problem, options
        self.has_clock = bool(problem.sheet_info and problem.sheet_info.clock)
        self.time_units = {
            field: self._time_unit(field) for field in ("actual_time", "planned_time")
        }
        if any(field.startswith("actual") for field in table.columns):
            note_damage(table, table.rows)

    def _time_unit(self, field: str) -> str:
        cells, mark = (
            [c for c in self.table.cells(field) if c not in BLANKS],
            self.table.mark(field),
        )
        if stated := self.options.unit.get("hours"):
            return clock.as_meant(stated, cells, mark)
        return clock.unit_of_times(cells, mark, is_real=True) if self.has_clock else "min"

    def read(self, row: Row, location: str) -> Actual:
        if location not in self.problem.rows:
            return Actual()
        time = self._time(row, location)
        if location in self.problem.depots:
            return Actual(time)
        return Actual(time, *self._amounts(row, location), self._planned(row))

    def _time(self, row: Row, location: str) -> float | None:
        """Read an actual time. In hours that pass midnight, an early one is of the next day."""
        if self.table.cell(row, "actual_time") in BLANKS:
            return None
        unit, what = self.time_units["actual_time"], f"the time of {location}"
        time = self.table.parse(
            row,
            "actual_time",
            lambda cell, mark: clock.parse_moment(_unsigned(cell), mark, unit),
            what,
        )
        if time is None or not self.has_clock:
            return time
        rows = self.problem.rows[location], self.problem.depot_rows[0]
        own, depot = map(self.problem.hours_of, rows)
        opens, closes = max(own[0][0], depot[0][0]), min(own[-1][1], depot[-1][1])
        is_night = DAY < closes < math.inf and opens - time > time + DAY - closes
        return time + DAY if is_night else time

    def _planned(self, row: Row) -> float | None:
        """Read a planned time. A column of that name which holds something else does no harm."""
        cell = self.table.cell(row, "planned_time")
        if self.problem.windows is not None and cell not in BLANKS:
            with suppress(CellError):
                return clock.parse_moment(cell, ".", self.time_units["planned_time"])
        return None

    def _amounts(self, row: Row, stop: str) -> tuple[float | None, float | None]:
        """Give what was collected and what was delivered."""
        cash, delivery = (self._amount(row, f, stop) for f in ("actual_collect", "actual_deliver"))
        if (amount := self._amount(row, "actual_amount", stop)) is None:
            return cash, delivery
        collects, delivers = (
            each[self.problem.rows[stop]] for each in (self.problem.cash, self.problem.deliveries)
        )
        if collects and delivers:
            advice = "give its amounts in the columns actual_collect and actual_deliver"
            self.table.note(row, "actual_amount", f"{stop} collects and delivers: {advice}")
        return (cash, amount) if delivers else (amount, delivery)

    def _amount(self, row: Row, field: str, stop: str) -> float | None:
        if (cell := self.table.cell(row, field)) in BLANKS:
            return None
        amount = self.table.parse(row, field, parse_amount, f"the amount of {stop}")
        stated = self.options.unit.get("cash")
        scale = units.CASH[stated] if stated else units.stated_scale(self.table.heading(field))
        return amount if amount is None or isinstance(cell, Unscaled) else amount * (scale or 1)


def _unsigned(cell: Cell) -> Cell:
    """Drop the sign with which crew sheets mark a time that counts from the vehicle's start."""
    return cell.lstrip("'+") if isinstance(cell, str) else cell


def record_of(
    departure: float | None, visits: Sequence[tuple[str, Actual]], back: float | None
) -> Record | None:
    """Give a route's record, or None if its rows state nothing."""
    starts, cash, deliveries, planned = (
        {stop: value for stop, actual in visits if (value := getattr(actual, name)) is not None}
        for name in Actual._fields
    )
    record = Record(departure, starts, back, cash, deliveries, planned)
    return None if record == Record() else record
