"""The checks of a problem's arguments, and the limits on its size."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rctvrp.model.arrays import Floats, amounts, frozen, matrix
from rctvrp.model.distances import ComputedMatrix
from rctvrp.model.errors import InputError

MAX_STOPS = 100_000
MAX_MATRIX_STOPS = 10_000  # if a matrix is given, or a method needs one
MAX_BUILT = 2_000  # locations. Up to here, a matrix is built at once even if it could be computed
MAX_DEPOTS = 1_000

Ids = tuple[str, ...]


def refuse_too_many(stops: int, where: str, depots: int = 1, has_matrix: bool = False) -> None:
    if has_matrix and stops > MAX_MATRIX_STOPS:
        cause = f"{stops:,} stops are more than the limit of {MAX_MATRIX_STOPS:,} with a matrix"
        raise InputError(f"{where}: {cause}; with only coordinates it is {MAX_STOPS:,}")
    for number, noun, limit in ((depots, "depots", MAX_DEPOTS), (stops, "stops", MAX_STOPS)):
        if number > limit:
            raise InputError(f"{where}: {number:,} {noun} are more than the limit of {limit:,}")


def ids_and_depots(given: Iterable[object], depots: Iterable[object] | None) -> tuple[Ids, Ids]:
    """Check the ids and the depots, and give both as text. The first id is the default depot."""
    ids = tuple(map(str, given))
    if isinstance(depots, str):
        depots = [depots]
    depots = ids[:1] if depots is None else tuple(dict.fromkeys(map(str, depots)))
    if not depots:
        raise InputError("a problem needs a depot")
    refuse_too_many(len(ids) - len(depots), "problem", len(depots))
    for location, count in Counter(ids).items():
        if count > 1:
            raise InputError(f"the id {location} is used {count} times")
    for depot in depots:
        if depot not in ids:
            raise InputError(f"depot {depot} is not among the ids")
    return ids, depots


def straight_lines(points: Floats | None, ids: Ids) -> ComputedMatrix:
    if points is None:
        raise InputError("a problem needs distances or coordinates")
    for row in np.flatnonzero(~np.isfinite(points).all(axis=1)):
        raise InputError(f"stop {ids[row]}: its coordinates are not finite numbers")
    return ComputedMatrix(points)


def checked_arcs(matrices: dict[str, Any], forbidden: ArrayLike | None, ids: Ids) -> dict[str, Any]:
    """Check the matrices, and add under "forbidden" every arc that any of them rules out."""
    shape = (len(ids), len(ids))
    fields: dict[str, Any] = dict.fromkeys([*matrices, "forbidden"])
    masks = [] if forbidden is None else [frozen(forbidden, "forbidden", shape, bool)]
    for name, values in matrices.items():
        if isinstance(values, ComputedMatrix) and len(values) == len(ids) > MAX_BUILT:
            # By the triangle inequality, the first row bounds all others.
            fields[name] = values
            amounts(values[0], f"{name} from {ids[0]}", ids)
        elif values is not None:
            fields[name], missing = matrix(values, name, ids)
            masks += [] if missing is None else [missing]
    if masks:
        ruled_out = np.logical_or.reduce(masks)
        np.fill_diagonal(ruled_out, False)
        if ruled_out.any():
            fields["forbidden"] = frozen(ruled_out, "forbidden", shape, bool)
    return fields


def by_stop(values: Mapping[Any, Any] | None, name: str, stops: Collection[str]) -> dict[str, Any]:
    """Check that a mapping's keys are stops, and give it with ids as text."""
    if not isinstance(values, Mapping | None):
        raise InputError(f"{name}: expected a mapping from the ids of stops, not {values!r}")
    named = {str(stop): value for stop, value in (values or {}).items()}
    for stop in named.keys() - stops:
        raise InputError(f"{name}: {stop} is not a stop")
    return named


def amounts_or_none(values: ArrayLike | None, name: str, ids: Ids) -> Floats | None:
    """Check an amount for each location. If all are zero, give None."""
    checked = None if values is None else amounts(values, name, ids)
    return checked if checked is not None and checked.any() else None


def checked_penalties(values: ArrayLike | None, ids: Ids, depots: Ids) -> Floats | None:
    """Check the penalties for leaving stops out. If all stops are required, give None."""
    if values is None:
        return None
    penalties = np.where(np.isin(ids, depots), np.inf, frozen(values, "penalties", (len(ids),)))
    amounts(np.where(is_required := penalties == np.inf, 0.0, penalties), "penalty", ids)
    return None if is_required.all() else frozen(penalties, "penalties", (len(ids),))


def checked_priorities(values: ArrayLike | None, ids: Ids) -> Floats | None:
    if values is None:
        return None
    priorities: Floats = frozen(values, "priorities", (len(ids),))
    for row in np.flatnonzero(~np.isfinite(priorities)):
        raise InputError(f"stop {ids[row]}: its priority is not a finite number")
    return priorities
