"""The times and the amounts that a sheet states of visits, as they were planned or driven."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial, reduce
from typing import NamedTuple

from rctvrp.formats.cells import Cell, CellError, Row, Unscaled, clock, units, words_of
from rctvrp.formats.cells.dates import days_between, split_date
from rctvrp.formats.cells.numbers import DecimalMark, parse_amount
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.columns import ACTUAL_AMOUNTS, PLANNED
from rctvrp.formats.sheets.damage import note_damage
from rctvrp.formats.sheets.table import Table
from rctvrp.model.check.audit import rounding_of
from rctvrp.model.daytime import DAY
from rctvrp.model.errors import notify
from rctvrp.model.plan import Record
from rctvrp.model.problem import Problem
from rctvrp.model.windows import ALL_DAY

BLANKS = ("", "-")


class Actual(NamedTuple):
    """What one row states. `time` is a start of service. The last three are planned."""

    time: float | None = None
    cash: float | None = None
    delivery: float | None = None
    start: float | None = None
    arrival: float | None = None
    departure: float | None = None


class Actuals:
    """Reads the columns `actual_time`, `actual_amount` and their like, and notes any faults."""

    def __init__(self, table: Table, problem: Problem, options: ReadOptions) -> None:
        self.table, self.problem, self.options = table, problem, options
        self.has_clock = bool(problem.sheet_info and problem.sheet_info.clock)
        self.time_units = {field: self._time_unit(field) for field in ("actual_time", *PLANNED)}
        dates = [day for cell in table.cells("actual_time") if (day := split_date(cell)[0])]
        self.first_day = (
            reduce(lambda a, b: b if days_between(a, b) is None else a, dates) if dates else None
        )
        if any(field.startswith("actual") for field in table.columns):
            note_damage(table, table.rows)
        for column, heading in enumerate(table.header):
            if "actual" in words_of(heading) and column not in table.columns.values():
                notify(
                    f"{table.path}: ignoring {heading}: only actual_time and actual_amount are read"
                )

    def _time_unit(self, field: str) -> str:
        cells = [_unsigned(cell) for cell in self.table.cells(field) if cell not in BLANKS]
        if stated := self.options.unit.get("hours"):
            return clock.as_meant(stated, cells, self.table.mark(field))
        return (
            clock.unit_of_times(cells, self.table.mark(field), is_real=True)
            if self.has_clock
            else "min"
        )

    def read(self, row: Row, location: str) -> Actual:
        planned = (self._planned(row, field) for field in PLANNED)
        if location not in self.problem.rows:
            return Actual(None, None, None, *planned)
        if location not in self.problem.depots:
            return Actual(self._time(row, location), *self._amounts(row, location), *planned)
        if any(self.table.text(row, field) not in (*BLANKS, "0") for field in ACTUAL_AMOUNTS):
            where = self.table.raw.where(row.number)
            notify(f"{where}: a depot's amount is not read, as it is the stops' sum")
        return Actual(self._time(row, location), None, None, *planned)

    def _time(self, row: Row, location: str) -> float | None:
        """Read an actual time. A later date, or hours past midnight, make it the next day's."""
        if (cell := self.table.cell(row, "actual_time")) in BLANKS:
            return None
        parser = partial(_moment, unit=self.time_units["actual_time"])
        time = self.table.parse(row, "actual_time", parser, f"the time of {location}")
        if time is None or not self.has_clock:
            return time
        if (
            (day := split_date(cell)[0])
            and self.first_day
            and (days := days_between(self.first_day, day))
        ):
            return time + days * DAY
        own, depot = map(
            self.problem.hours_of, (self.problem.rows[location], self.problem.depot_rows[0])
        )
        opens, closes = max(own[0][0], depot[0][0]), min(own[-1][1], depot[-1][1])
        is_night = DAY < closes < math.inf and opens - time > time + DAY - closes
        return time + DAY if is_night else time

    def _planned(self, row: Row, field: str) -> float | None:
        """Read a planned time. A column of that name which holds something else does no harm."""
        if (cell := self.table.cell(row, field)) not in BLANKS:
            with suppress(CellError):
                return _moment(cell, ".", self.time_units[field])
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


def _moment(cell: Cell, mark: DecimalMark | None, unit: str) -> float:
    return clock.parse_moment(_unsigned(cell), mark, unit)


def _unsigned(cell: Cell) -> Cell:
    """Drop the sign with which crew sheets mark a time that counts from the vehicle's start."""
    return cell.lstrip("'+") if isinstance(cell, str) else cell


def record_of(
    problem: Problem, start: Actual, visits: Sequence[tuple[str, Actual]], back: float | None
) -> Record | None:
    """Give a route's record, or None if its rows state nothing. `start` is the row of its depot.

    Of a stop that is listed twice, the larger values count.
    """

    def by_stop(name: str) -> dict[str, float]:
        values = ((stop, getattr(actual, name)) for stop, actual in visits)
        return dict(sorted(pair for pair in values if pair[1] is not None))

    planned, gap = start.departure, rounding_of(problem)
    leaves = ALL_DAY if planned is None else (max(planned - gap, 0.0), planned + gap)
    times, cash, deliveries, starts, arrivals = map(by_stop, Actual._fields[:-1])
    record = Record(start.time, times, back, cash, deliveries, starts, arrivals, leaves)
    return None if record == Record() else record
