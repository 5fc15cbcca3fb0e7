"""The depots in use, and their hours."""

from collections.abc import Sequence

from rctvrp.formats.cells import CellError
from rctvrp.formats.cells.ids import Ids
from rctvrp.formats.sheets.hours import parse_hours
from rctvrp.formats.sheets.locations import Location, parse_point
from rctvrp.formats.sheets.table import Table
from rctvrp.model.errors import InputError, notify


def find_depots(
    table: Table, locations: list[Location], given: Sequence[str], geographic: bool
) -> list[Location]:
    """Give the depots that `--depot` names, or else the locations whose type is depot.

    A depot that is given by its coordinates is a new location, which has no row.
    """
    names = list(dict.fromkeys(name.strip() for name in given))
    ids, depots = Ids(location.id for location in locations if names), list[Location]()
    for number, name in enumerate(names, 1):
        if own := ids.find(name):
            depots += [location for location in locations if location.id == own]
            continue
        try:
            point = parse_point(name, geographic=geographic)
        except CellError:
            form = "LAT,LON" if geographic else "X,Y"
            cause = f"no row has this id, and it is no position {form}"
            raise InputError(f"{table.path}: --depot {name}: {cause}") from None
        label = "depot" if len(names) == 1 else f"depot-{number}"
        depots.append(Location(f"new-{label}" if ids.find(label) else label, point=point))
    typed = [location for location in locations if location.is_depot]
    if not (depots := depots or typed):
        raise table.error("no row has the type depot: give --depot with an id or with coordinates")
    for location in typed if names else ():
        if location not in depots:
            notify(f"{table.path}: {location} is left out, as --depot names another")
    for location in depots:
        location.is_depot = True
    return depots


def depot_hours(text: str, has_clock: bool) -> tuple[dict[str, float], bool]:
    """Parse `--depot-hours`. Also say whether times are times of day, which these may show."""
    try:
        return parse_hours(text, has_clock)
    except CellError as fault:
        raise InputError(f"--depot-hours {fault}") from None
