"""Which rows are today's: the depots, and the stops that pass the filters."""

from collections.abc import Iterable

from rctvrp.formats.sheets.columns import parse_pairs, plain
from rctvrp.formats.sheets.grid import Row
from rctvrp.formats.sheets.numbers import BadCell
from rctvrp.formats.sheets.options import Pairs
from rctvrp.formats.sheets.places import Place, parse_point
from rctvrp.formats.sheets.table import Ids, Table
from rctvrp.model.errors import InputError, notify

DEPOT_TYPES = ("depot", "depots", "deposito", "vault", "cashcentre", "cashcenter")


def identify(table: Table) -> list[Place]:
    """A place for each row."""
    if "id" not in table:
        notify(f"{table.path}: with no column id, the rows under the header are 1, 2, 3, …")
    return [
        Place(
            id=table.text(row, "id") if "id" in table else str(index + 1),
            position=index,
            is_depot=plain(table.text(row, "type")) in DEPOT_TYPES,
            name=table.text(row, "name"),
            address=table.text(row, "address"),
        )
        for index, row in enumerate(table.rows)
    ]


def find_depots(
    table: Table, places: list[Place], given: str | Iterable[str] | None, geographic: bool
) -> list[Place]:
    """Those in use. One that is given by coordinates has no row."""
    names = [
        str(name).strip() for name in ([given] if isinstance(given, str | int) else given or ())
    ]
    ids, depots = Ids(place.id for place in places), list[Place]()
    for number, name in enumerate(dict.fromkeys(names), 1):
        if own := ids.find(name):
            depots += [place for place in places if place.id == own]
            continue
        try:
            point = parse_point(name, geographic=geographic)
        except BadCell:
            cause = (
                f"no row has this id, and it is no position {'LAT,LON' if geographic else 'X,Y'}"
            )
            raise InputError(f"{table.path}: --depot {name}: {cause}") from None
        label = "depot" if len(names) == 1 else f"depot-{number}"
        depots.append(Place(f"new-{label}" if ids.find(label) else label, point=point))
    typed = [place for place in places if place.is_depot]
    if not (depots := depots or typed):
        raise table.error("no row has the type depot: give --depot with an id or with coordinates")
    for place in typed:
        if place not in depots:
            notify(f"{table.path}: {place} is left out, as --depot names another")
    for place in depots:
        place.is_depot = True
    return depots


class Filter:
    def __init__(self, table: Table, where: Pairs | None) -> None:
        self.table, self.wanted = table, dict[int, set[str]]()
        for name, text in parse_pairs(where, "where").items():
            if (index := table.column(name)) is None:
                raise table.error(f"--where names the column {name}, which is not there")
            present = {_fold(table.text(row, index)) for row in table.rows}
            self.wanted[index] = set(
                map(_fold, [text] if _fold(text) in present else text.split(","))
            )
            for value in sorted(self.wanted[index] - present):
                raise InputError(f"{table.path}: --where: no row has {value} as its {name}")

    def passes(self, row: Row) -> bool:
        return all(_fold(self.table.text(row, i)) in values for i, values in self.wanted.items())


def _fold(text: str) -> str:
    return " ".join(text.casefold().split())
