"""The routing problem. One immutable class covers all its variants."""

import dataclasses
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from rctvrp.model.arguments import (
    amounts_or_none,
    by_stop,
    checked_arcs,
    checked_penalties,
    checked_priorities,
    ids_and_depots,
    refuse_too_many,
    straight_lines,
)
from rctvrp.model.arrays import (
    Flags,
    Floats,
    Integers,
    amount_or_none,
    amounts,
    count_or_none,
    frozen,
    limit_or_none,
)
from rctvrp.model.contradictions import refuse_contradictions, refuse_wrong_vehicles
from rctvrp.model.days import Days
from rctvrp.model.distances import ComputedMatrix, Matrix, submatrix
from rctvrp.model.features import FLEET_FEATURES, Feature, Objective, features_of
from rctvrp.model.files import legible
from rctvrp.model.fleet import COSTS, MAX_VEHICLES, Fleet, VehicleType, skill_set
from rctvrp.model.history import History
from rctvrp.model.preferences import Preferences
from rctvrp.model.replanning.past import Past
from rctvrp.model.sheet_info import SheetInfo, UnservedStop, tell_time
from rctvrp.model.spread import StopSpread, stop_spread
from rctvrp.model.windows import ALL_DAY, Window, checked_closures, checked_windows, open_hours

TOLERANCE = 1e-9  # limits are inclusive, and may be exceeded by this fraction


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

    `fleet` is a list of `VehicleType`. `docs/fleet.md` explains it, and the arguments after it.
    `history` is a `History` of earlier plans. `past` is set by `replan`.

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
    _objective: Objective | None
    chain_start: str | None  # if given, routes are inter-depot, and the first starts here
    preferences: Preferences | None  # if given, the largest risk is a second objective
    days: Days | None  # if given, a vehicle drives several routes
    fleet: tuple[VehicleType, ...] | None  # as given; see `vehicles`
    weights: Floats | None  # collected
    delivery_weights: Floats | None
    skills: dict[str, frozenset[str]]  # by stop: what its vehicle needs
    closures: dict[str, tuple[Window, ...]]  # by stop: when it is closed within its window
    releases: Floats | None  # a stop's route may not leave earlier
    penalties: Floats | None  # for leaving a stop out; infinite if it is required
    partial: bool  # required stops may be left out too, but as few as possible
    priorities: Floats | None  # in a partial plan, the higher come first
    max_wait: float | None  # at one stop
    standing_exposure: float  # of a unit of time spent waiting or serving
    finish_by_closing: bool
    time_margin: float  # service starts at least so long before closing
    cash_margin: float  # the limits hold even for amounts that are so many percent higher
    history: History | None  # earlier plans, from which a plan must differ
    past: Past | None  # the part of the day that is locked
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
        objective: Objective | None = None,
        chain_start: object = None,
        preferences: Preferences | None = None,
        days: Days | None = None,
        fleet: Iterable[VehicleType] | None = None,
        weights: ArrayLike | None = None,
        delivery_weights: ArrayLike | None = None,
        skills: Mapping[Any, Iterable[str]] | None = None,
        closures: Mapping[Any, Iterable[Window]] | None = None,
        releases: ArrayLike | None = None,
        penalties: ArrayLike | None = None,
        partial: bool = False,
        priorities: ArrayLike | None = None,
        max_wait: float | None = None,
        standing_exposure: float = 0.0,
        finish_by_closing: bool = False,
        time_margin: float = 0.0,
        cash_margin: float = 0.0,
        history: History | None = None,
        past: Past | None = None,
        sheet_info: SheetInfo | None = None,
        unserved: Iterable[UnservedStop] = (),
    ) -> None:
        ids, depots = ids_and_depots(range(np.size(cash)) if ids is None else ids, depots)
        zeros = np.zeros(len(ids))
        points = None if coordinates is None else frozen(coordinates, "points", (len(ids), 2))
        distances = straight_lines(points, ids) if distances is None else distances
        arcs = distances, exposure, travel_times, forbidden
        if not all(isinstance(each, ComputedMatrix | None) for each in arcs):
            refuse_too_many(len(ids) - len(depots), "problem", has_matrix=True)
        matrices = {"distances": distances, "exposure": exposure, "travel_times": travel_times}
        checked = checked_arcs(matrices, forbidden, ids)
        stops = set(ids).difference(depots) if skills or closures else ()
        skills, closures = by_stop(skills, "skills", stops), by_stop(closures, "closures", stops)
        windows = [ALL_DAY] * len(ids) if windows is None and closures else windows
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
            windows=None if windows is None else checked_windows(windows, ids),
            waiting=bool(waiting if max_wait is None else max_wait),
            risk_threshold=limit_or_none(risk_threshold, "risk threshold"),
            capacity=limit_or_none(capacity, "capacity"),
            max_route_duration=limit_or_none(max_route_duration, "longest route duration"),
            max_routes=count_or_none(max_routes, "most routes"),
            _objective=objective,
            chain_start=None if chain_start is None else str(chain_start),
            preferences=preferences,
            days=Days() if days is None and fleet is not None else days,
            fleet=None if fleet is None else tuple(fleet),
            weights=amounts_or_none(weights, "weight", ids),
            delivery_weights=amounts_or_none(delivery_weights, "delivered weight", ids),
            skills={stop: own for stop, each in skills.items() if (own := skill_set(each))},
            closures={s: gaps for s, c in closures.items() if (gaps := checked_closures(s, c))},
            releases=amounts_or_none(releases, "release time", ids),
            penalties=checked_penalties(penalties, ids, depots),
            partial=bool(partial),
            priorities=checked_priorities(priorities, ids),
            max_wait=limit_or_none(max_wait, "longest wait") or None,
            standing_exposure=amount_or_none(standing_exposure, "standing exposure") or 0.0,
            finish_by_closing=bool(finish_by_closing),
            time_margin=amount_or_none(time_margin, "time margin") or 0.0,
            cash_margin=amount_or_none(cash_margin, "cash margin") or 0.0,
            history=history,
            past=past,
            sheet_info=sheet_info,
            unserved=tuple(unserved),
        )
        refuse_wrong_vehicles(self)
        refuse_contradictions(self)

    def replace(self, **changes: Any) -> Self:
        """Give a copy with some arguments changed. The arrays are shared."""
        return type(self)(**self._arguments() | changes)

    def _arguments(self) -> dict[str, Any]:
        names = (field.name for field in dataclasses.fields(self))
        return {name.lstrip("_"): getattr(self, name) for name in names}

    def only(self, rows: Sequence[int] | Integers, **changes: Any) -> Self:
        """Give a copy that has only the locations in these rows, and any changes of its limits."""
        changes.setdefault("ids", [self.ids[row] for row in rows])
        for name, value in self._arguments().items():
            if isinstance(value, np.ndarray | ComputedMatrix):
                is_matrix = name in ("distances", "exposure", "forbidden", "travel_times")
                changes[name] = submatrix(value, rows) if is_matrix else value[np.asarray(rows)]
        for name in ("skills", "closures"):
            values = getattr(self, name)
            changes[name] = {stop: values[stop] for stop in changes["ids"] if stop in values}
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
        could = self.windows is not None and not self.waiting and self.objective != "arrival-times"
        return self.replace(waiting=True, max_wait=None) if could else None

    def tell_time(self, moment: float) -> str:
        """Format a time for a message, as a clock time if the problem's sheet has those."""
        if self.sheet_info is None or not self.sheet_info.clock:
            return format(moment, ".12g" if self.sheet_info is None else ".6g")
        return tell_time(moment, has_hours=self.windows is not None)

    @property
    def rules(self) -> dict[str, Any] | None:
        """Give the arguments of `read` that it was read with, which a `plan.json` records."""
        return None if self.source is None else json.loads(self.source)

    @cached_property
    def objective(self) -> Objective:
        """Give what is minimised. By default it is money if any is given, and else distance."""
        counts_money = self.penalties is not None or (self.has_costs and not self.preferences)
        return self._objective or ("cost" if counts_money else "distance")

    def with_fewest_vehicles(self) -> Self:
        """Put the vehicles first if it is a sheet with shifts or a fleet, and has no objective."""
        is_open = self._objective is None and self.objective == "distance" and not self.preferences
        if not (is_open and self.sheet_info and (self.fleet or self.max_day is not None)):
            return self
        source = self.rules and json.dumps(self.rules | {"objective": "vehicles"})
        return self.replace(objective="vehicles", source=source)

    @property
    def max_day(self) -> float | None:
        return self.days.max_duration if self.days else None

    @property
    def max_vehicles(self) -> int | None:
        return self.days.max_vehicles if self.days else None

    @property
    def limits_cash(self) -> bool:
        """Say whether any vehicle has a cap or a threshold."""
        return any(
            (each.capacity, each.risk_threshold) != (None, None) for each in self.vehicles.types
        )

    @property
    def has_costs(self) -> bool:
        """Say whether any vehicle has a fixed cost or a rate."""
        owners = self.days or Days(), *(self.fleet or ())
        return any(getattr(each, name) is not None for each in owners for name in COSTS)

    @cached_property
    def vehicles(self) -> Fleet:
        """Give the vehicle types, each with all the limits and costs that hold for it."""
        days, given = self.days or Days(), self.fleet or (VehicleType("", MAX_VEHICLES),)
        rates = (getattr(each, name) for each in (days, *given) for name in COSTS[1:])
        defaults = {name: getattr(days, name) or 0.0 for name in COSTS}
        defaults |= {} if any(rate is not None for rate in rates) else {"cost_per_km": 1.0}
        limits = {"capacity": self.capacity, "risk_threshold": self.risk_threshold}
        limits |= {"max_duration": days.max_duration, "max_trips": days.max_trips}
        return Fleet(tuple(each.with_defaults(**limits, **defaults) for each in given))

    def depots_of(self, vehicle: VehicleType, *, with_end: bool = False) -> tuple[int, ...]:
        """Give the rows of the depots at which a type may start, and perhaps end its day."""
        starts = (self.rows[vehicle.depot],) if vehicle.depot else self.depot_rows
        return (*starts, self.rows[vehicle.end_depot]) if with_end and vehicle.end_depot else starts

    @property
    def longest_wait(self) -> float:
        """Give how long a vehicle may wait at a stop."""
        return (self.max_wait or math.inf) if self.waiting else 0.0

    def name_of(self, row: int) -> str:
        """Give the name that a location has in its sheet, if any."""
        return self.sheet_info.names[row] if self.sheet_info else ""

    def hours_of(self, row: int) -> tuple[Window, ...]:
        """Give the times at which a location is open."""
        if self.windows is None:
            return (ALL_DAY,)
        window = self.windows.item(row, 0), self.windows.item(row, 1)
        return open_hours(window, self.closures.get(self.ids[row], ()))

    def closing_margin(self, row: int) -> float:
        """Give how long before closing a location's service must start."""
        service = self.service.item(row) if self.finish_by_closing else 0.0
        return 0.0 if row in self.depot_rows else max(self.time_margin, service)

    @cached_property
    def service_windows(self) -> tuple[tuple[Window, ...], ...]:
        """Give each location's windows for the start of service. Margins may leave it none."""
        margins = map(self.closing_margin, range(len(self.ids)))
        return tuple(
            tuple(
                (a, max(b - margin, a)) for a, b in self.hours_of(row) if not exceeds(a + margin, b)
            )
            for row, margin in enumerate(margins)
        )

    @cached_property
    def spreads(self) -> tuple[StopSpread, ...]:
        """Give for each location what the spread leaves of its windows, which may be all."""
        return tuple(stop_spread(self, row) for row in range(len(self.ids)))

    @property
    def has_spread(self) -> bool:
        return bool(self.history and self.history.has_spread)

    @property
    def now(self) -> float:
        return self.past.now if self.past else 0.0

    def is_required(self, row: int) -> bool:
        """Say whether a stop has no penalty for which it could be left out."""
        return self.penalties is None or self.penalties.item(row) == math.inf

    @property
    def may_leave_out(self) -> bool:
        """Say whether a feasible plan may lack some stops."""
        return self.partial or self.penalties is not None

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
        return features_of(self)

    @property
    def has_fleet_rules(self) -> bool:
        """Say whether it has one of the rules of a real fleet, which `docs/fleet.md` lists."""
        return bool(self.features & FLEET_FEATURES)

    @property
    def has_free_routes(self) -> bool:
        """Say whether any vehicle may drive any route, and only time ties routes together."""
        return self.features & FLEET_FEATURES <= {Feature.FEWEST_VEHICLES}

    @property
    def searches_days(self) -> bool:
        """Say whether a search must plan the vehicle days, as they cannot be made up afterwards."""
        return self.has_fleet_rules or self.max_vehicles is not None

    @property
    def is_chained(self) -> bool:
        """Say whether its routes are inter-depot routes."""
        return self.chain_start is not None and len(self.depots) > 1

    @property
    def is_timed(self) -> bool:
        """Say whether time may matter to a limit or to the objective."""
        limits = Feature.DURATION, Feature.WINDOWS, Feature.SHIFT, Feature.VEHICLES
        return (
            bool(self.features & {*limits, Feature.ARRIVAL_TIMES} or self.history)
            or self.has_fleet_rules
        )

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {len(self.stop_rows)} stops>"


def exceeds(value: float, limit: float | None) -> bool:
    """Say whether a value is over its limit by more than the tolerance."""
    return limit is not None and value > limit * (1 + TOLERANCE)
