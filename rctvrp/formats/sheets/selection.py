"""Which rows are today's: those that pass the filters, are of the day, and are not hidden."""

from collections.abc import Mapping, Sequence

from rctvrp.formats.cells import Row, folded
from rctvrp.formats.cells.clock import split_range
from rctvrp.formats.cells.dates import Day, are_one_day, day_of, from_serial, is_unclear, split_date
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.damage import note_formula
from rctvrp.formats.sheets.directions import meaning_of
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError
from rctvrp.model.words import some_of


class Selection:
    def __init__(self, table: Table, options: ReadOptions, where: Mapping[str, str]) -> None:
        """Check the filters in `where`, which are those for this table, and the chosen day."""
        self.table, self.options = table, options
        self.wanted: dict[int, set[str]] = {}  # the values that pass, by column
        for name, text in where.items():
            if (index := table.column(name)) is None:
                raise table.error(f"--where names the column {name}, which is not there")
            if any(note_formula(table, row, index) for row in table.rows):
                raise InputError(table.listed_faults[0])
            present = {self._value(row, index) for row in table.rows}
            values = [text] if folded(text) in present else text.split(",")
            self.wanted[index] = set(map(folded, values))
            for value in sorted(self.wanted[index] - present):
                raise InputError(f"{table.path}: --where: no row has {value} as its {name}")
        self.days = self._chosen_days(options.date) if options.date else None

    def _value(self, row: Row, column: int) -> str:
        return folded(self.table.text(row, column).removesuffix(" 00:00:00"))

    def _chosen_days(self, text: str) -> set[Day]:
        """Give the sheet's spellings of the day. If they disagree, the one as typed wins."""
        days, wanted = self.days_of(self.table.rows), day_of(text)
        chosen = {day for day in days if wanted and _may_be(day, wanted)}
        chosen = chosen if are_one_day(chosen) else days & {wanted} or chosen
        for day in filter(is_unclear, days - chosen):
            advice = "write each as a date or as in Mon/Thu, or choose the rows with --where"
            cause = f"the day {day} is not understood"
            raise InputError(f"{self.table.path}: --date: {cause}: {advice}")
        if days and not chosen:
            cause = f"no row is of {text}: the days are {some_of(sorted(map(str, days)))}"
            raise InputError(f"{self.table.path}: --date: {cause}")
        return chosen

    def days_of(self, rows: Sequence[Row]) -> set[Day]:
        return {day for row in rows if (day := self._day(row))}

    def _day(self, row: Row) -> Day | None:
        """Give a row's day: by its column date, or by the date before its hours."""
        table = self.table
        if day := day_of(table.cell(row, "date")):
            return day
        hours = split_range(table.cell(row, "hours"))[:1]
        for cell in (table.cell(row, "opens"), *hours, table.cell(row, "closes")):
            day, time = split_date(cell)
            if day or (not str(time).removesuffix(".0").isdigit() and (day := from_serial(cell))):
                return day
        return None

    def passes(self, row: Row) -> bool:
        """Say whether a row is to be planned. A row without a day belongs to every day."""
        table, options = self.table, self.options
        types = (table.text(row, field) for field in ("type", "action") if options.type)
        return (
            all(self._value(row, column) in values for column, values in self.wanted.items())
            and (self.days is None or (day := self._day(row)) is None or day in self.days)
            and not (row.hidden and options.hidden_rows == "skip")
            and not any(meaning_of(text, options.type) == "skip" for text in types)
        )

    def visible(self) -> list[Row]:
        """Give the rows that count, of a table that has no days and no types."""
        rows = [row for row in self.table.rows if self.passes(row)]
        self.refuse_doubts(rows)
        return rows

    def refuse_doubts(self, rows: Sequence[Row]) -> None:
        """Refuse to plan these rows if some are hidden, or if they are of several days.

        Their user may have meant fewer of them. `--hidden-rows` settles the hidden ones.
        """
        path, hidden = self.table.path, [str(row.number) for row in rows if row.hidden]
        if hidden and self.options.hidden_rows is None:
            which = f"row {hidden[0]} is" if len(hidden) == 1 else f"rows {some_of(hidden)} are"
            advice = "say whether they count, with --hidden-rows include or --hidden-rows skip"
            raise InputError(f"{path}: {which} hidden, as a filter leaves rows: {advice}")
        if not are_one_day(days := self.days_of(rows)):
            names = sorted(map(str, days))
            advice = f'choose one, as with --date "{names[0]}"'
            if "date" in self.table:
                advice += f', or give --ignore "{self.table.heading("date")}" to plan all as one'
            raise InputError(f"{path}: its rows are of several days, {some_of(names)}: {advice}")


def _may_be(day: Day, wanted: Day) -> bool:
    """Say whether a day is the wanted one under either reading of the wanted date."""
    return any(are_one_day({day, Day(reading, reading)}) for reading in wanted)
