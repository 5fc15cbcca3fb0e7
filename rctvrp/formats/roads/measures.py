"""What every kind of road file gives: matrices over the sheet's locations, with their units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.errors import MAX_FAULTS, InputError, notify
from rctvrp.model.words import count

Kind = Literal["distance", "time", "exposure"]
Units = dict[Kind, str | None]  # as --unit states them

# The option that names each kind of file.
FLAGS: dict[Kind, str] = {"distance": "matrix", "time": "time_matrix"}
FLAGS["exposure"] = "exposure_matrix"
BLANK = math.nan  # a cell that is empty, until it is known what that means


@dataclass
class Measure:
    """One matrix. It is infinite where an arc is forbidden, and times are in minutes."""

    path: Path
    values: Floats
    unit: str | None = None  # as the file or --unit states it


@dataclass
class RoadFile:
    path: Path
    ids: Sequence[str]  # of the rows and the columns of its measures
    measures: dict[Kind, Measure] = field(default_factory=dict)
    labels: set[str] = field(default_factory=set)  # the ids as the file has them, if it has any
    lacks: dict[str, str] = field(default_factory=dict)  # by id, what is missing: "no row"
    faults: list[tuple[int, int, str]] = field(default_factory=list)  # of arcs, by their ends

    def note(self, start: int, end: int, fault: str) -> None:
        """Record a fault of an arc. It becomes an error only if both of its ends are planned."""
        self.faults.append((start, end, fault))
        if len(self.faults) > 50 * MAX_FAULTS:
            raise InputError(f"{self.path} has too many faults:", [f for *_, f in self.faults])

    def between(self, ids: Sequence[str]) -> dict[Kind, Measure]:
        """Give the measures for these ids only. A fault of an arc between them is an error."""
        index = {each: row for row, each in enumerate(self.ids)}
        rows = [index[each] for each in ids]
        kept = set(rows)
        if faults := [fault for start, end, fault in self.faults if {start, end} <= kept]:
            raise InputError(f"{self.path} has {count(len(faults), 'fault')}:", faults)
        for measure in self.measures.values():
            np.fill_diagonal(measure.values, 0)  # first, as stops may share an id
            if rows != list(range(len(self.ids))):
                measure.values = measure.values[np.ix_(rows, rows)]
            np.nan_to_num(measure.values, copy=False, nan=math.inf, posinf=math.inf)
        self.ids, self.faults = ids, []
        return self.measures


def mirror_if_half(path: Path, values: Floats, order: Sequence[int]) -> bool:
    """Fill in the other half of a table that has only one, and say whether it had.

    `order` has the rows that the file has, in its own order.
    """
    ranks = np.array(order)
    for ahead in (ranks, ranks[::-1]):
        are_blank = (np.isnan(values[row, ahead[:i]]).all() for i, row in enumerate(ahead))
        if len(ranks) > 2 and all(are_blank):
            for i, row in enumerate(ahead):
                values[row, ahead[:i]] = values[ahead[:i], row]
            notify(f"{path}: only one half is filled in, so it is mirrored for both directions")
            return True
    return False
