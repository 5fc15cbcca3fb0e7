"""Today's places, from a sheet of stops and perhaps a sheet of amounts."""

from collections.abc import Callable, Iterator
from pathlib import Path

from rctvrp.formats.sheets.clock import duration_option
from rctvrp.formats.sheets.columns import OF_STOPS, OF_VISITS, parse_pairs, plain
from rctvrp.formats.sheets.grid import Row, as_text
from rctvrp.formats.sheets.numbers import BadCell
from rctvrp.formats.sheets.options import SheetOptions
from rctvrp.formats.sheets.places import (
    Place,
    Visits,
    parse_hours,
    parse_point,
    position_fields,
    read_point,
)
from rctvrp.formats.sheets.table import Ids, Table
from rctvrp.model.errors import InputError, notify

FIELDS = (*OF_STOPS, *OF_VISITS)
DEPOT_WORDS = ("depot", "depots", "deposito", "vault", "base", "cashcentre", "cashcenter", "hub")


class Stops:
    def __init__(self, path: Path, options: SheetOptions, cash: float | None) -> None:
        self.options, mapped = options, _mapping(options)
        self.table = table = Table(path, FIELDS, mapped, options.decimal)
        self.tables = [table]
        if options.amounts is not None:
            fields = ("id", *OF_VISITS)
            self.tables.append(Table(Path(options.amounts), fields, mapped, options.decimal))
            for field in self.tables[1].columns.keys() - {"id"}:
                table.columns.pop(field, None)
        for name in mapped.values():
            if not any(plain(name) in map(plain, each.header) for each in self.tables):
                raise table.error(f"--column names the column {name}, which is not there")
        for each in self.tables:
            if each.rows and each.is_total(each.rows[-1]):
                notify(f"{each.path}, row {each.rows.pop().number}: this total is ignored")
        self.position = position_fields(table)
        self.geographic = bool(self.position) and "x" not in self.position
        if not self.position and options.matrix is None:
            raise table.error(
                "expected the columns lat and lon, or x and y: see --column, --matrix"
            )
        if not table.rows:
            raise table.error("there is no row under the header")

        self.every = [self._identify(row, index) for index, row in enumerate(table.rows)]
        self.named = set[str]()  # the ids that --depot gives
        self.spoilt = set[str]()  # those whose amounts are at fault
        self.loose = self._name_depots()  # those that have no row
        is_wanted = self._filter()
        pairs = zip(table.rows, self.every, strict=True)
        self.rows = [(row, place) for row, place in pairs if is_wanted(row, place)]
        self.has_clock = self.geographic
        self._read_rows()
        self._add_amounts(cash)
        self._tell_of_unused_columns()

    def _identify(self, row: Row, index: int) -> Place:
        text = self.table.text
        is_depot = plain(text(row, "type")) in DEPOT_WORDS
        own = text(row, "id") if "id" in self.table else str(index + 1)
        return Place(own, index, is_depot, text(row, "name"), text(row, "address"))

    def _name_depots(self) -> list[Place]:
        given, loose = self.options.depot, list[Place]()
        names = [given] if isinstance(given, str | int) else list(given or ())
        ids = Ids(place.id for place in self.every)
        for name in map(str, names):
            if own := ids.find(name.strip()):
                self.named.add(own)
                continue
            try:
                point = parse_point(name.strip(), geographic=self.geographic)
            except BadCell:
                pair = "LAT,LON" if self.geographic else "X,Y"
                cause = f"no row has this id, and it is not a position {pair} in range"
                raise InputError(f"{self.table.path}: --depot {name}: {cause}") from None
            label = "depot" if len(names) == 1 else f"depot-{len(loose) + 1}"
            loose.append(
                Place(f"new-{label}" if ids.find(label) else label, None, True, point=point)
            )
        for place in self.every:
            place.is_depot |= place.id in self.named
        if not loose and not any(place.is_depot for place in self.every):
            cause = "no row has the type depot: give --depot with an id or with coordinates"
            raise self.table.error(cause)
        return loose

    def _filter(self) -> Callable[[Row, Place], bool]:
        """A depot passes every filter. Given --depot, the other depots stay unused."""
        table, tests = self.table, []
        for name, text in parse_pairs(self.options.where, "where").items():
            index, values = table.column(name, "where"), {plain(text), *map(plain, text.split(","))}
            present = {plain(table.text(row, index)) for row in table.rows}
            for value in text.split(",") if plain(text) not in present else ():
                if plain(value) not in present:
                    raise InputError(
                        f"{table.path}: --where: no row has {value.strip()} as its {name}"
                    )
            tests.append((index, values))

        def is_wanted(row: Row, place: Place) -> bool:
            if place.is_depot:
                return place.id in self.named or not (self.named or self.loose)
            return all(plain(table.text(row, index)) in values for index, values in tests)

        return is_wanted

    def _read_rows(self) -> None:
        table, visits = self.table, Visits(self.table, self.geographic)
        self.has_clock |= visits.has_clock
        if "id" not in table:
            notify(f"{table.path}: with no column id, the rows under the header are 1, 2, 3, …")
        for row, place in _unique(table, self.rows):
            table.check_width(row)
            if self.options.matrix is None or any(table.cell(row, f) != "" for f in self.position):
                read_point(table, row, place, self.position)
            visits.read(row, place)

    def _add_amounts(self, cash: float | None) -> None:
        options = self.options
        constants = {"cash": cash, "deliver": options.deliver}
        constants["service"] = duration_option(options.service, "service")
        if len(self.tables) > 1:
            self._join(self.tables[1], is_filled=(cash, options.deliver) != (None, None))
        for field, value in constants.items():
            if value is not None and field != "service" and field in self.table:
                notify(f"{self.table.path}: it has a column for {field}, so --{field} is ignored")
        if all(
            constants[f] is None and not any(f in t for t in self.tables)
            for f in ("cash", "deliver")
        ):
            cause = (
                "it has no column cash or deliver: see --column, --amounts, --cash and --deliver"
            )
            raise self.table.error(cause)
        defaults = {field: value for field, value in constants.items() if value is not None}
        hours = self._depot_hours()
        for place in [*self.loose, *(place for _, place in self.rows)]:
            if not place.is_depot:
                place.values = defaults | place.values
                continue
            if dropped := [field for field in constants if place.values.pop(field, 0)]:
                notify(f"{self.table.path}: at {place}, the {' and '.join(dropped)} is ignored")
            place.values |= hours

    def _depot_hours(self) -> dict[str, float]:
        if (text := self.options.depot_hours) is None:
            return {}
        self.has_clock |= ":" in text
        try:
            return parse_hours(text, ".", "unclear" if self.has_clock else "minutes")
        except BadCell as fault:
            raise InputError(f"--depot-hours {fault}") from None

    def _join(self, amounts: Table, is_filled: bool) -> None:
        if "id" not in amounts or len(amounts.columns) < 2:
            raise amounts.error("expected the column id, and cash or deliver: see --column")
        visits, today = Visits(amounts, self.geographic), {p.id: p for _, p in self.rows}
        self.has_clock |= visits.has_clock
        texts = [amounts.text(row, "id") for row in amounts.rows]
        known, pairs = Ids(place.id for place in self.every).match(texts), []
        for row, text, own in zip(amounts.rows, texts, known, strict=True):
            if own is None:
                amounts.note(
                    row, "id", f"{self.table.path.name} has no stop {text or 'with no id'}"
                )
            elif own in today:
                pairs.append((row, today[own]))
        for row, place in _unique(amounts, pairs):
            amounts.check_width(row)
            visits.read(row, place)
        self.spoilt = {place.id for row, place in pairs if row.number in amounts.faults}
        listed = {place.id for _, place in pairs}
        for row, place in self.rows:
            if not (place.id in listed or place.is_depot or is_filled):
                self.table.note(row, None, f"{place} has no row in {amounts.path.name}")

    def _tell_of_unused_columns(self) -> None:
        filters = [self.table.column(name, "where") for name in parse_pairs(self.options.where, "")]
        for table in self.tables:
            used = {*table.columns.values(), *(filters if table is self.table else ())}
            unused = [as_text(c) for i, c in enumerate(table.header) if i not in used and c != ""]
            renamed = {f: as_text(table.header[i]) for f, i in table.columns.items()}
            read_as = [f"{name} as {f}" for f, name in renamed.items() if plain(name) != f]
            parts = [f"reading {', '.join(read_as)}"] * bool(read_as)
            parts += [f"ignoring {', '.join(unused)} (see --column)"] * bool(unused)
            if parts:
                notify(f"{table.path}: {'; '.join(parts)}")

    def sound(self) -> tuple[list[Place], list[str]]:
        """The places, and the faults for which rows are skipped. Else all faults are one error."""
        faults = [fault for table in self.tables for fault in table.listed_faults]
        is_bad = [row.number in self.table.faults or p.id in self.spoilt for row, p in self.rows]
        kept = [place for (_, place), bad in zip(self.rows, is_bad, strict=True) if not bad]
        lost_depot = sum(p.is_depot for p in kept) < sum(p.is_depot for _, p in self.rows)
        if faults and (not self.options.skip_bad_rows or lost_depot):
            hint = "a depot cannot be skipped" if lost_depot else "mend, or see --skip-bad-rows"
            count = f"{len(faults)} fault{'s' * (len(faults) > 1)}"
            raise InputError(f"{self.table.path} has {count} ({hint}):", faults)
        for fault in faults:
            notify(f"skipped: {fault}")
        if all(place.is_depot for place in kept):
            raise InputError(f"{self.table.path}: no stop is left to plan for")
        return self.loose + kept, faults


def _mapping(options: SheetOptions) -> dict[str, str]:
    mapped = {key.lower(): name for key, name in parse_pairs(options.column, "column").items()}
    for key in mapped.keys() - set(FIELDS):
        raise InputError(
            f"--column {key}={mapped[key]}: before the = comes one of {', '.join(FIELDS)}"
        )
    return mapped


def _unique(table: Table, pairs: list[tuple[Row, Place]]) -> Iterator[tuple[Row, Place]]:
    """All of them, while it notes each blank or repeated id."""
    first: dict[str, int] = {}
    for row, place in pairs:
        if not place.id:
            table.note(row, "id", "the id is blank")
        elif (number := first.setdefault(place.id, row.number)) != row.number:
            cause = f"the id {place.id} is a duplicate of that in {table.grid.place(number)}"
            table.note(row, "id", cause)
        yield row, place
