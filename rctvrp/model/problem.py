"""The routing problem. One immutable class covers all its variants."""

import dataclasses
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from rctvrp.model.arrays import (
    Flags,
    Floats,
    Integers,
    amounts,
    count_or_none,
    frozen,
    is_symmetric,
    limit_or_none,
    matrix,
)
from rctvrp.model.days import Days
from rctvrp.model.distances import ComputedMatrix, Matrix, submatrix
from rctvrp.model.errors import InputError
from rctvrp.model.files import legible
from rctvrp.model.preferences import Preferences
from rctvrp.model.sheet_info import SheetInfo, UnservedStop, tell_time

MAX_STOPS = 100_000
MAX_MATRIX_STOPS = 10_000  # if a matrix is given, or a method needs one
MAX_BUILT = 2_000  # locations. Up to here, a matrix is built at once even if it could be computed
MAX_DEPOTS = 1_000
TOLERANCE = 1e-9  # limits are inclusive, and may be exceeded by this fraction

Ids = tuple[str, ...]
Objective = Literal["distance", "arrival-times"]


class Feature(StrEnum):
    """What a problem may have beyond collections under a risk threshold from one depot."""

    CAPACITY = "a cap on cash on board"
    ASYMMETRY = "asymmetric distances"
    EXPOSURE = "an exposure matrix"
    FORBIDDEN_ARCS = "forbidden arcs"
    DELIVERIES = "deliveries"
    DURATION = "a limit on a route's duration"
    FLEET = "a limit on the number of routes"
    WINDOWS = "time windows"
    DEPOTS = "several depots"
    ARRIVAL_TIMES = "the sum of arrival times as the objective"
    SHIFT = "a limit on a vehicle's day"
    VEHICLES = "a limit on vehicles that drive several routes"


class Arcs(NamedTuple):
    """Each arc's length, what it counts for in the risk, and its travel time."""

    distance: Matrix
    exposure: Matrix
    time: Matrix


@dataclasses.dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """A cash-in-transit routing problem: stops, depots, the arcs between them, and the limits.

    It needs `cash` (to collect at each location), and either `distances` or `coordinates`, between
    which distances are then straight lines. A route's risk is the cash on board × the exposure,
    summed over its arcs, and may not exceed `risk_threshold`.

    `exposure` and `travel_times` default to the distances. `capacity` limits the cash on board,
    `service` is the time spent at each stop, and `windows` bound the start of service; a vehicle
    that is early may wait only with `waiting`. `ids` default to the row numbers, and `depots` to
    the first id.

    Units are the user's own. Every array has one row for each location, depots included, and
    matrices go from row to column. `math.inf` in a matrix forbids that arc, and stays there. A
    limit of None does not apply. A problem is immutable: `replace` gives a changed copy.
    """

    _distances: Matrix
    cash: Floats
    risk_threshold: float | None
    capacity: float | None
    ids: tuple[str, ...]
    depots: tuple[str, ...]
    name: str
    source: str | None  # if it was read from a file, the arguments of `read` as JSON
    coordinates: Floats | None
    exposure: Floats | None
    forbidden: Flags | None
    deliveries: Floats
    _travel_times: Matrix | None
    service: Floats
    max_route_duration: float | None
    windows: Floats | None
    waiting: bool
    max_routes: int | None
    objective: Objective
    chain_start: str | None  # if given, routes are inter-depot, and the first starts here
    preferences: Preferences | None  # if given, the largest risk is a second objective
    days: Days | None  # if given, a vehicle drives several routes
    sheet_info: SheetInfo | None  # if it was read from a sheet
    unserved: tuple[UnservedStop, ...]  # the stops that were left out of it

    def __init__(
        self,
        *,
        distances: ArrayLike | None = None,
        cash: ArrayLike,
        risk_threshold: float | None = None,
        capacity: float | None = None,
        ids: Iterable[object] | None = None,
        depots: Iterable[object] | None = None,
        name: str = "problem",
        source: str | None = None,
        coordinates: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        forbidden: ArrayLike | None = None,
        deliveries: ArrayLike | None = None,
        travel_times: ArrayLike | None = None,
        service: ArrayLike | None = None,
        max_route_duration: float | None = None,
        windows: ArrayLike | None = None,
        waiting: bool = False,
        max_routes: int | None = None,
        objective: Objective = "distance",
        chain_start: object = None,
        preferences: Preferences | None = None,
        days: Days | None = None,
        sheet_info: SheetInfo | None = None,
        unserved: Iterable[UnservedStop] = (),
    ) -> None:
        ids, depots = _ids_and_depots(range(np.size(cash)) if ids is None else ids, depots)
        zeros = np.zeros(len(ids))
        points = None if coordinates is None else frozen(coordinates, "points", (len(ids), 2))
        distances = _straight_lines(points, ids) if distances is None else distances
        arcs = distances, exposure, travel_times, forbidden
        if not all(isinstance(each, ComputedMatrix | None) for each in arcs):
            refuse_too_many(len(ids) - len(depots), "problem", has_matrix=True)
        matrices = {"distances": distances, "exposure": exposure, "travel_times": travel_times}
        checked = _arcs(matrices, forbidden, ids)
        vars(self).update(
            _distances=checked["distances"],
            _travel_times=checked["travel_times"],
            exposure=checked["exposure"],
            forbidden=checked["forbidden"],
            ids=ids,
            depots=depots,
            name=legible(str(name)),
            source=source,
            cash=amounts(cash, "cash", ids),
            deliveries=amounts(zeros if deliveries is None else deliveries, "delivery", ids),
            service=amounts(zeros if service is None else service, "service time", ids),
            coordinates=points,
            windows=None if windows is None else _windows(windows, ids),
            waiting=bool(waiting),
            risk_threshold=limit_or_none(risk_threshold, "risk threshold"),
            capacity=limit_or_none(capacity, "capacity"),
            max_route_duration=limit_or_none(max_route_duration, "longest route duration"),
            max_routes=count_or_none(max_routes, "most routes"),
            objective=objective,
            chain_start=None if chain_start is None else str(chain_start),
            preferences=preferences,
            days=days,
            sheet_info=sheet_info,
            unserved=tuple(unserved),
        )
        self._refuse_contradictions()

    def _refuse_contradictions(self) -> None:
        for depot in self.depot_rows:
            if self.cash[depot] or self.deliveries[depot] or self.service[depot]:
                raise InputError(f"depot {self.ids[depot]} has cash, a delivery or a service time")
        if self.chain_start not in (None, *self.depots):
            depots = ", ".join(self.depots)
            raise InputError(f"chain start: {self.chain_start} is not among the depots {depots}")
        if not isinstance(self.preferences, Preferences | None):
            raise InputError(f"preferences: expected Preferences, not {self.preferences!r}")
        if not isinstance(self.days, Days | None):
            raise InputError(f"days: expected Days, not {self.days!r}")
        if self.days and (self.is_chained or self.objective == "arrival-times"):
            raise InputError("vehicle days go with neither a chain of depots nor 'arrival-times'")
        if self.objective not in ("distance", "arrival-times"):
            raise InputError(f"objective: {self.objective!r} is not 'distance' or 'arrival-times'")
        if self.objective == "arrival-times" and self.waiting and self.windows is not None:
            raise InputError("the objective 'arrival-times' cannot be combined with waiting")

    def replace(self, **changes: Any) -> Self:
        """Give a copy with some arguments changed. The arrays are shared."""
        return type(self)(**self._arguments() | changes)

    def _arguments(self) -> dict[str, Any]:
        names = (field.name for field in dataclasses.fields(self))
        return {name.lstrip("_"): getattr(self, name) for name in names}

    def only(self, rows: Sequence[int] | Integers, **changes: Any) -> Self:
        """Give a copy that has only the locations in these rows, and any changes of its limits."""
        changes["ids"] = [self.ids[row] for row in rows]
        for name, value in self._arguments().items():
            if isinstance(value, np.ndarray | ComputedMatrix):
                is_matrix = name in ("distances", "exposure", "forbidden", "travel_times")
                changes[name] = submatrix(value, rows) if is_matrix else value[np.asarray(rows)]
        if info := self.sheet_info:
            names = tuple(info.names[row] for row in rows)
            addresses = tuple(info.addresses[row] for row in rows)
            changes["sheet_info"] = dataclasses.replace(info, names=names, addresses=addresses)
        return self.replace(**changes)

    def with_matrices(self) -> Self:
        """Give the problem with its matrices built, if they are computed from coordinates."""
        if all(isinstance(matrix, np.ndarray) for matrix in self.arcs):
            return self
        return self.replace(distances=self.distances, travel_times=self.travel_times)

    def with_waiting(self) -> Self | None:
        """Give a copy that allows waiting, or None if it is allowed already or cannot be."""
        could = self.windows is not None and not self.waiting and self.objective == "distance"
        return self.replace(waiting=True) if could else None

    def tell_time(self, moment: float) -> str:
        """Format a time for a message, as a clock time if the problem's sheet has those."""
        if self.sheet_info is None or not self.sheet_info.clock:
            return format(moment, ".12g" if self.sheet_info is None else ".6g")
        return tell_time(moment, has_hours=self.windows is not None)

    @property
    def rules(self) -> dict[str, Any] | None:
        """Give the arguments of `read` that it was read with, which a `plan.json` records."""
        return None if self.source is None else json.loads(self.source)

    @property
    def max_day(self) -> float | None:
        return self.days.max_duration if self.days else None

    @property
    def max_vehicles(self) -> int | None:
        return self.days.max_vehicles if self.days else None

    @cached_property
    def rows(self) -> dict[str, int]:
        """Give each id's row in the arrays."""
        return {location: row for row, location in enumerate(self.ids)}

    @cached_property
    def depot_rows(self) -> tuple[int, ...]:
        return tuple(self.rows[depot] for depot in self.depots)

    @cached_property
    def stop_rows(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(len(self.ids))) - set(self.depot_rows)))

    @cached_property
    def stop_numbers(self) -> tuple[int, ...]:
        """Give each stop's number in a solution file. They count from 1, unserved stops too."""
        taken = {each.number for each in self.unserved}
        return tuple(n for n in range(1, len(self.stop_rows) + len(taken) + 1) if n not in taken)

    @cached_property
    def arcs(self) -> Arcs:
        """Give the three matrices, without building any that is computed from coordinates."""
        exposure = self._distances if self.exposure is None else self.exposure
        time = self._distances if self._travel_times is None else self._travel_times
        return Arcs(self._distances, exposure, time)

    @cached_property
    def distances(self) -> Floats:
        """Give the whole matrix. That of a large problem with coordinates is built only now."""
        return np.asarray(self._distances)

    @cached_property
    def travel_times(self) -> Floats | None:
        return None if self._travel_times is None else np.asarray(self._travel_times)

    @property
    def has_travel_times(self) -> bool:
        """Say whether travel times were given, and are not simply the distances."""
        return self._travel_times is not None

    @property
    def arc_exposures(self) -> Floats:
        return self.distances if self.exposure is None else self.exposure

    @property
    def arc_times(self) -> Floats:
        return self.distances if self.travel_times is None else self.travel_times

    @cached_property
    def features(self) -> frozenset[Feature]:
        lengths = self._distances
        present = {
            Feature.CAPACITY: self.capacity is not None,
            Feature.ASYMMETRY: isinstance(lengths, np.ndarray) and not is_symmetric(lengths),
            Feature.EXPOSURE: self.exposure is not None,
            Feature.FORBIDDEN_ARCS: self.forbidden is not None,
            Feature.DELIVERIES: bool(self.deliveries.any()),
            Feature.DURATION: self.max_route_duration is not None,
            Feature.FLEET: self.max_routes is not None,
            Feature.WINDOWS: self.windows is not None,
            Feature.DEPOTS: len(self.depots) > 1,
            Feature.ARRIVAL_TIMES: self.objective == "arrival-times",
            Feature.SHIFT: self.max_day is not None,
            Feature.VEHICLES: self.max_vehicles is not None,
        }
        return frozenset(feature for feature, is_present in present.items() if is_present)

    @property
    def is_chained(self) -> bool:
        """Say whether its routes are inter-depot routes."""
        return self.chain_start is not None and len(self.depots) > 1

    @property
    def is_timed(self) -> bool:
        """Say whether time matters to a limit or to the objective."""
        limits = Feature.DURATION, Feature.WINDOWS, Feature.SHIFT, Feature.VEHICLES
        return bool(self.features & {*limits, Feature.ARRIVAL_TIMES})

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {len(self.stop_rows)} stops>"


def exceeds(value: float, limit: float | None) -> bool:
    """Say whether a value is over its limit by more than the tolerance."""
    return limit is not None and value > limit * (1 + TOLERANCE)


def refuse_too_many(stops: int, where: str, depots: int = 1, has_matrix: bool = False) -> None:
    if has_matrix and stops > MAX_MATRIX_STOPS:
        cause = f"{stops:,} stops are more than the limit of {MAX_MATRIX_STOPS:,} with a matrix"
        raise InputError(f"{where}: {cause}; with only coordinates it is {MAX_STOPS:,}")
    for number, noun, limit in ((depots, "depots", MAX_DEPOTS), (stops, "stops", MAX_STOPS)):
        if number > limit:
            raise InputError(f"{where}: {number:,} {noun} are more than the limit of {limit:,}")


def _ids_and_depots(given: Iterable[object], depots: Iterable[object] | None) -> tuple[Ids, Ids]:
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


def _straight_lines(points: Floats | None, ids: Ids) -> ComputedMatrix:
    if points is None:
        raise InputError("a problem needs distances or coordinates")
    for row in np.flatnonzero(~np.isfinite(points).all(axis=1)):
        raise InputError(f"stop {ids[row]}: its coordinates are not finite numbers")
    return ComputedMatrix(points)


def _arcs(matrices: dict[str, Any], forbidden: ArrayLike | None, ids: Ids) -> dict[str, Any]:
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


def _windows(values: ArrayLike, ids: Ids) -> Floats:
    windows = frozen(values, "windows", (len(ids), 2))
    amounts(windows[:, 0], "opening time", ids)
    for stop, (opens, closes) in zip(ids, windows, strict=True):
        if not opens <= closes:
            raise InputError(f"stop {stop}: the window opens at {opens:g} and closes at {closes:g}")
    return windows
