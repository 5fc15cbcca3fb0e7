"""Today's locations, from a sheet of stops and perhaps a sheet of amounts."""

from pathlib import Path

from rctvrp.formats.cells import Row
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.sheets.carrying import carried_columns, read_notes
from rctvrp.formats.sheets.columns import AMOUNTS
from rctvrp.formats.sheets.damage import note_damage
from rctvrp.formats.sheets.depots import depot_hours, find_depots
from rctvrp.formats.sheets.directions import Typed, apply_types, meaning_of
from rctvrp.formats.sheets.locations import Location, position_fields, read_point
from rctvrp.formats.sheets.needs import read_needs, weight_scales
from rctvrp.formats.sheets.opening import open_tables
from rctvrp.formats.sheets.selection import Selection
from rctvrp.formats.sheets.table import Table
from rctvrp.formats.sheets.unread_columns import refuse_unread_limits
from rctvrp.formats.sheets.visits import Visits
from rctvrp.model.arguments import refuse_too_many
from rctvrp.model.errors import InputError, notify
from rctvrp.model.words import count

Pairs = list[tuple[Row, Location]]


class Stops:
    """The locations of a sheet.

    `every` has one for each row, and `rows` has today's, each with its row. `loose` has the depots
    that `--depot` gives by their coordinates, which have no row. `fleet` is the table of `--fleet`.
    """

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.options, (self.tables, self.fleet) = options, open_tables(path, options)
        self.weight_scales = weight_scales(filter(None, [*self.tables, self.fleet]))
        self.table = table = self.tables[0]
        self.position = position_fields(table)
        self.geographic = bool(self.position) and "x" not in self.position and not options.plane
        if not self.position and options.matrix is None:
            raise table.error("expected lat and lon, or x and y: see --column and --matrix")
        if not table.rows:
            raise table.error("there is no row under the header")

        self.every = self._identify()
        depots = find_depots(table, self.every, options.depot, self.geographic)
        self.loose = [depot for depot in depots if depot.position is None]
        self.selections = [Selection(each, options, self._filters(each)) for each in self.tables]
        self.rows = self._select(depots)
        orders = self._orders(self.tables[1]) if options.amounts else []
        used = sum(location.is_depot for _, location in self.rows)
        refuse_too_many(
            len(self.rows) - used, str(path), used + len(self.loose), options.has_matrix
        )

        self.has_clock, self.turnaround = False, 0.0
        self.carried, self.date = carried_columns(self.tables, options.carry), options.date or ""
        self.visits = [self._read(0, self.rows), *([self._read(1, orders)] if orders else [])]
        for row, location in self.rows:
            if options.matrix is None or any(table.cell(row, f) != "" for f in self.position):
                read_point(table, row, location, self.position, self.geographic)
        self._fill_in(orders)
        # The ids whose row of amounts is at fault.
        self.spoilt = {each.id for row, each in orders if row.number in self.tables[-1].faults}

    def _identify(self) -> list[Location]:
        """Give a location for each row."""
        table, types = self.table, self.options.type
        if "id" not in table:
            notify(f"{table.path}: with no column id, the rows under the header are 1, 2, 3, …")
        texts = {str(cell) for cell in table.cells("type", "action")}
        depot_types = {text for text in texts if meaning_of(text, types) == "depot"}
        return [
            Location(
                id=table.text(row, "id") if "id" in table else str(index + 1),
                position=index,
                is_depot=any(str(table.cell(row, f)) in depot_types for f in ("type", "action")),
                name=table.text(row, "name"),
                address=table.text(row, "address"),
                matrix_id=table.text(row, "matrix_id"),
            )
            for index, row in enumerate(table.rows)
        ]

    def _filters(self, table: Table) -> dict[str, str]:
        """Give the `--where` filters whose columns this table has.

        A filter that fits no table goes to the first, which then refuses it.
        """
        where = self.options.where
        own = {name for name in where if table.column(name) is not None}
        if table is self.table:
            own |= {name for name in where if self.tables[-1].column(name) is None}
        return {name: values for name, values in where.items() if name in own}

    def _select(self, depots: list[Location]) -> Pairs:
        """Give the stops that pass the filters, and the depots, which filters do not remove.

        But of a depot with a row for each day only today's is kept, and a hidden one may be
        skipped.
        """
        selection, wanted = self.selections[0], {depot.position for depot in depots}
        pairs = list(zip(self.table.rows, self.every, strict=True))
        kept = [(row, each) for row, each in pairs if each.position in wanted]
        current = {depot.id for row, depot in kept if selection.passes(row)}
        kept = [(row, d) for row, d in kept if d.id not in current or selection.passes(row)]
        if not self.options.depot and not all(row.hidden for row, _ in kept):
            selection.refuse_doubts([row for row, _ in kept if row.hidden])
            if self.options.hidden_rows == "skip":
                kept = [(row, depot) for row, depot in kept if not row.hidden]
        stops = [(row, stop) for row, stop in pairs if not stop.is_depot and selection.passes(row)]
        return sorted(kept + stops, key=lambda pair: pair[0].number)

    def _orders(self, amounts: Table) -> Pairs:
        """Join today's rows of the sheet of amounts to their locations.

        A stop without such a row is dropped with `--only-listed`. Otherwise it is a fault, unless a
        flag gives its amounts.
        """
        if "id" not in amounts or len(amounts.columns) < 2:
            raise amounts.error("expected the column id, and cash or deliver: see --column")
        rows = [row for row in amounts.rows if self.selections[1].passes(row)]
        texts, today = [amounts.text(row, "id") for row in rows], {p.id: p for _, p in self.rows}
        orders, known = [], Ids(location.id for location in self.every).match(texts)
        for row, text, own in zip(rows, texts, known, strict=True):
            if own is None:
                amounts.note(row, "id", f"{self.table.path.name} has no stop {text!r}")
            elif own in today:
                orders.append((row, today[own]))
        listed = {location.id for _, location in orders}
        if self.options.only_listed:
            self.rows = [(row, p) for row, p in self.rows if p.is_depot or p.id in listed]
        elif any(field in amounts and getattr(self.options, field) is None for field in AMOUNTS):
            advice = "to leave such stops out, give --only-listed"
            for row, stop in self.rows:
                if stop.id not in listed and not stop.is_depot:
                    cause = f"{stop} has no row in {amounts.path.name}"
                    self.table.note(row, None, f"{cause}: {advice}")
        return orders

    def _read(self, index: int, pairs: Pairs) -> Visits:
        """Read the amounts and the times of one sheet into the locations, and check their ids."""
        table, selection = self.tables[index], self.selections[index]
        rows = [row for row, _ in pairs]
        selection.refuse_doubts([row for row, location in pairs if not location.is_depot])
        days = selection.days_of([row for row, location in pairs if not location.is_depot])
        self.date = self.date or (str(days.pop()) if len(days) == 1 else "")
        used = [*selection.wanted, *self.carried[index].values()]
        refuse_unread_limits(table, rows, used)
        table.tell_of_columns(used)
        note_damage(table, rows)
        others = [
            self.options.depot_hours,
            *(self.fleet.cells("shift", "break_hours") if self.fleet else ()),
        ]
        visits = Visits(table, self.options, self.geographic, ":" in "".join(map(str, others)))
        self.has_clock |= visits.has_clock
        first_rows: dict[str, int] = {}  # by id
        for row, location in pairs:
            if not location.id:
                table.note(row, "id", "the id is blank")
            elif (first := first_rows.setdefault(location.id, row.number)) != row.number:
                cause = f"the id {location.id} is a duplicate of that in {table.raw.noun} {first}"
                table.note(row, "id", cause)
            visits.read(row, location)
            location.notes |= read_notes(table, row, self.carried[index])
            if not location.is_depot:
                read_needs(table, row, location, self.weight_scales)
        return visits

    def _fill_in(self, orders: Pairs) -> None:
        """Apply the amounts and the service that flags give, the depots' hours, and the types."""
        options, table = self.options, self.table
        service = options.minutes("service")
        given = {"cash": options.cash, "deliver": options.deliver, "service": service}
        constants = {field: value for field, value in given.items() if value is not None}
        amounts = {field for each in self.tables for field in AMOUNTS if field in each}
        if not amounts and constants.keys().isdisjoint(AMOUNTS):
            raise table.error("no column has cash: see --column, --amounts, --cash and --deliver")
        hours: dict[str, float] = {}
        if options.depot_hours is not None:
            hours, self.has_clock = depot_hours(options.depot_hours, self.has_clock)
        for location in [*self.loose, *(location for _, location in self.rows)]:
            if not location.is_depot:
                location.values = constants | location.values
                continue
            self.turnaround = max(self.turnaround, location.values.pop("service", 0.0))
            if dropped := [field for field in AMOUNTS if location.values.pop(field, 0)]:
                notify(f"{table.path}: {location} is not visited, so its {dropped[0]} is not read")
            location.values |= hours
        typed: dict[int | None, Typed] = {p.position: (table, row, p) for row, p in self.rows}
        if {"type", "action"} & self.tables[-1].columns.keys():
            typed |= {each.position: (self.tables[-1], row, each) for row, each in orders}
        stops = [each for each in typed.values() if not each[2].is_depot]
        apply_types(stops, options.type, amounts)

    def sound(self) -> tuple[list[Location], list[str]]:
        """Give the locations to plan, and the faults of the rows that are skipped.

        If the faulty rows may not be skipped, raise one error that lists all faults.
        """
        faults = [fault for table in self.tables for fault in table.listed_faults]
        is_bad = [row.number in self.table.faults or p.id in self.spoilt for row, p in self.rows]
        kept = [each for (_, each), bad in zip(self.rows, is_bad, strict=True) if not bad]
        hint = "mend, or see --skip-bad-rows"
        can_skip = self.options.skip_bad_rows
        if sum(p.is_depot for p in kept) < sum(p.is_depot for _, p in self.rows):
            hint, can_skip = "a depot cannot be skipped", False
        if any(table.has_doubts for table in self.tables):
            hint, can_skip = "a cell that can be read in two ways is never skipped", False
        if faults and not can_skip:
            summary = f"{self.table.path} has {count(len(faults), 'fault')} ({hint}):"
            raise InputError(summary, faults)
        for fault in faults:
            notify(f"skipped: {fault}")
        if all(location.is_depot for location in kept):
            raise InputError(f"{self.table.path}: no stop is left to plan for")
        return self.loose + kept, faults
