"""The routing problem. One immutable class covers all its variants."""

import dataclasses
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from rctvrp.model.arrays import (
    Flags,
    Floats,
    amounts,
    count_or_none,
    frozen,
    is_symmetric,
    limit_or_none,
    matrix,
)
from rctvrp.model.days import Days
from rctvrp.model.errors import InputError
from rctvrp.model.files import legible
from rctvrp.model.preferences import Preferences
from rctvrp.model.sheet_info import SheetInfo, UnservedStop, tell_time

MAX_STOPS = 10_000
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


@dataclasses.dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """A cash-in-transit routing problem: stops, depots, the arcs between them, and the limits.

    Only `distances` and `cash` (to collect at each location) are required. A route's risk is the
    cash on board × the exposure, summed over its arcs, and may not exceed `risk_threshold`.
    `exposure` and `travel_times` default to the distances. `capacity` limits the cash on board,
    `service` is the time spent at each stop, and `windows` bound the start of service; a vehicle
    that is early may wait only with `waiting`. `ids` default to the row numbers, and `depots` to
    the first id.

    Units are the user's own. Every array has one row for each location, depots included, and
    matrices go from row to column. `math.inf` in a matrix forbids that arc, and stays there. A
    limit of None does not apply. A problem is immutable: `replace` gives a changed copy.
    """

    distances: Floats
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
    travel_times: Floats | None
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
        distances: ArrayLike,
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
        size, zeros = len(ids), np.zeros(len(ids))
        matrices = {"distances": distances, "exposure": exposure, "travel_times": travel_times}
        vars(self).update(
            _arcs(matrices, forbidden, ids),
            ids=ids,
            depots=depots,
            name=legible(str(name)),
            source=source,
            cash=amounts(cash, "cash", ids),
            deliveries=amounts(zeros if deliveries is None else deliveries, "delivery", ids),
            service=amounts(zeros if service is None else service, "service time", ids),
            coordinates=None if coordinates is None else frozen(coordinates, "points", (size, 2)),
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
        return dataclasses.replace(self, **changes)

    def only(self, rows: Sequence[int]) -> Self:
        """Give a copy that has only the locations in these rows."""
        changes: dict[str, Any] = {"ids": [self.ids[row] for row in rows]}
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                is_matrix = name in ("distances", "exposure", "forbidden", "travel_times")
                changes[name] = value[np.ix_(rows, rows)] if is_matrix else value[list(rows)]
        if info := self.sheet_info:
            names = tuple(info.names[row] for row in rows)
            addresses = tuple(info.addresses[row] for row in rows)
            changes["sheet_info"] = dataclasses.replace(info, names=names, addresses=addresses)
        return self.replace(**changes)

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

    @property
    def arc_exposures(self) -> Floats:
        return self.distances if self.exposure is None else self.exposure

    @property
    def arc_times(self) -> Floats:
        return self.distances if self.travel_times is None else self.travel_times

    @cached_property
    def features(self) -> frozenset[Feature]:
        present = {
            Feature.CAPACITY: self.capacity is not None,
            Feature.ASYMMETRY: not is_symmetric(self.distances),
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


def refuse_too_many(stops: int, where: str, depots: int = 1) -> None:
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


def _arcs(matrices: dict[str, Any], forbidden: ArrayLike | None, ids: Ids) -> dict[str, Any]:
    """Check the matrices, and add under "forbidden" every arc that any of them rules out."""
    shape = (len(ids), len(ids))
    fields: dict[str, Any] = dict.fromkeys([*matrices, "forbidden"])
    masks = [] if forbidden is None else [frozen(forbidden, "forbidden", shape, bool)]
    for name, values in matrices.items():
        if values is not None or name == "distances":
            fields[name], missing = matrix([] if values is None else values, name, ids)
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
