"""A saved reply of OSRM's table service. It has no ids, so its order must be the sheet's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rctvrp.formats.sheets.matrix import refuse_faults
from rctvrp.formats.sheets.places import Place
from rctvrp.formats.text import Text
from rctvrp.model.arrays import LARGEST, Floats
from rctvrp.model.distances import great_circle
from rctvrp.model.errors import InputError, notify

UNITS = {"distances": 1000, "durations": 60}  # metres become kilometres, and seconds minutes
LEEWAY = 0.1  # kilometres, beyond those by which OSRM says that it moved a point to a road
USUAL_SNAP = 1000  # metres, where it does not say
MOST_LISTED = 20


class Reply:
    def __init__(
        self,
        text: Text,
        today: Sequence[Place],
        orders: Sequence[Sequence[Place]],
        geographic: bool,
    ) -> None:
        """`orders` are those in which the places may have been asked for."""
        self.text, self.document, self.today = text, text.as_json(), today
        if (code := self.document.get("code", "Ok")) != "Ok":
            raise text.error(
                None, f"OSRM answered {code}: {self.document.get('message', 'no table')}"
            )
        tables = [self.document[key] for key in UNITS if key in self]
        if not tables or not all(_is_table(table) for table in tables):
            raise text.error(None, "expected OSRM's 'distances' or 'durations', lists of lists")
        sizes = {len(each) for table in tables for each in (table, *table)}
        if len(sizes) > 1:
            cause = "the table is not square: ask OSRM without 'sources' and 'destinations'"
            raise text.error(None, cause)
        size = sizes.pop()
        if not (fitting := [order for order in orders if len(order) == size]):
            counts = " or ".join(map(str, sorted({len(order) for order in orders})))
            cause = f"the reply has {size} places, and does not match the sheet, which has {counts}"
            raise text.error(None, cause)
        misfits = [list(self._misfits(order)) if geographic else [] for order in fitting]
        order, faults = min(zip(fitting, misfits, strict=True), key=lambda pair: len(pair[1]))
        if faults:
            cause = f"the reply does not match the sheet in its order, at {len(faults)} places:"
            raise InputError(f"{text.path}: {cause}", faults[:MOST_LISTED])
        indices = {id(place): index for index, place in enumerate(order)}
        self.indices = [indices[id(place)] for place in today]
        if estimates := self.document.get("fallback_speed_cells"):
            notify(f"{text.path}: OSRM found no road for {len(estimates)} arcs, and estimated them")

    def __contains__(self, key: str) -> bool:
        return self.document.get(key) is not None

    def _misfits(self, order: Sequence[Place]) -> list[str]:
        faults = {}
        for key in ("sources", "destinations"):
            try:
                for index, waypoint in enumerate(self.document.get(key) or ()):
                    if (place := order[index]).point is not None:
                        gap = float(
                            great_circle(
                                np.array(place.point), np.array(waypoint["location"], float)
                            )
                        )
                        if gap > LEEWAY + waypoint.get("distance", USUAL_SNAP) / 1000:
                            faults[index] = f"its place {index + 1} is {gap:,.1f} km from {place}"
            except (LookupError, TypeError, ValueError):
                raise self.text.error(None, f"'{key}' is not a 'location' for each place") from None
        return list(faults.values())

    def values(self, key: str) -> Floats:
        if key not in self:
            cause = f"the reply has no {key}: ask OSRM with annotations=duration,distance"
            raise self.text.error(None, cause)
        matrix, faults = np.zeros((len(self.today), len(self.today))), []
        for row, index in enumerate(self.indices):
            cells = [self.document[key][index][other] for other in self.indices]
            for column, cell in enumerate(cells):
                if cell is not None and not (type(cell) in (int, float) and 0 <= cell <= LARGEST):
                    arc = f"{key} from {self.today[row].id} to {self.today[column].id}"
                    cause = "negative" if type(cell) in (int, float) and cell < 0 else "no number"
                    faults.append(f"the cell of {arc} is {cause}: {str(cell)[:40]}")
            if not faults:
                matrix[row] = [np.inf if cell is None else cell / UNITS[key] for cell in cells]
        np.fill_diagonal(matrix, 0)
        return refuse_faults(self.text.path, matrix, faults)


def _is_table(table: Any) -> bool:
    return isinstance(table, list) and all(isinstance(row, list) for row in table)
