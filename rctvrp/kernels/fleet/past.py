"""Fold the locked part of a day into the kernels' tables, and unfold it from their solutions.

Each vehicle that has left is a type of its own, and its last locked stop is its *anchor*: the first
stop of its first trip, which no move displaces. The anchor stands for the whole day so far. It is
reached at the day's first departure, over the day's distance. Its service lasts until the vehicle
is free, and has the cash on board and the risk that the trip has run. The other locked stops leave
the search.
"""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from rctvrp.kernels.core.data import LIMIT_FACTOR, ProblemData, read_only
from rctvrp.kernels.fleet.data import ANY
from rctvrp.kernels.support.tables import Records
from rctvrp.model.arrays import Flags
from rctvrp.model.check.locked_trips import ended, locked_path, may_join, so_far, weights_of
from rctvrp.model.check.routes import with_margin
from rctvrp.model.fleet import COSTS, VehicleType
from rctvrp.model.plan import RowDay, RowPath
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.replanning.past import LockedDay, LockedTrip, Past


class Folding:
    """The kernels' types are the vehicles in `names`, and then the rest of each of the problem's.

    Without a past it changes nothing.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.past, fleet = problem, problem.past or Past({}), problem.vehicles
        self.names = [name for name in self.past.vehicles if fleet.index_of(name) is not None]
        self.kinds = [
            fleet.index_of(name) or 0 for name in self.names
        ]  # their types in the problem
        self.days = {name: day for name, day in self.past.days.items() if day.trips}  # with anchors
        named = Counter(self.kinds)
        rest = [
            replace(each, count=each.count - named[n], names=())
            for n, each in enumerate(fleet.types)
        ]
        self.types = [*map(self._own_type, self.names, self.kinds), *rest]
        self.kinds += range(len(rest))
        anchors = {day.trips[-1].stops[-1] for day in self.days.values()}
        locked = self.past.stops - anchors
        self.stops = [row for row in problem.stop_rows if problem.ids[row] not in locked]
        self.max_vehicles = (
            (problem.max_vehicles or len(problem.ids) + len(self.past.days))
            - len(self.past.days)
            + len(self.days)
        )

    def _own_type(self, name: str, kind: int) -> VehicleType:
        vehicle, day = (
            replace(self.problem.vehicles.types[kind], count=1, names=()),
            self.past.days.get(name),
        )
        if day is None:
            return vehicle
        if not day.trips:
            return replace(vehicle, count=0)
        if not day.is_over:
            return replace(day.remaining(vehicle), depot=day.trips[0].start_depot)
        costs = {cost: getattr(vehicle, cost) for cost in COSTS}
        return VehicleType(
            name, depot=day.trips[0].start_depot, max_duration=math.inf, max_trips=1, **costs
        )

    def fold(
        self, core: ProblemData, visits: Records, types: Records, allowed: Flags
    ) -> tuple[ProblemData, Flags]:
        """Change the visits and the types in place, and give the new arcs and the new `allowed`."""
        problem, past, depots = self.problem, self.past, list(self.problem.depot_rows)
        arcs = {
            name: getattr(core, name).copy()
            for name in ("distance", "exposure", "travel", "forbidden")
        }
        joins = np.zeros_like(allowed)
        for index, name in enumerate(self.names):
            own = [problem.rows.get(stop, ANY) for stop, home in past.homes.items() if home == name]
            visits["home"][np.isin(visits["row"], own)] = index
            types[index]["ready"] = past.ready(
                name, problem.days.turnaround if problem.days else 0.0
            )
            if not (day := self.days.get(name)):
                continue
            trip, types[index]["anchor"] = day.trips[-1], (row := self._anchor(day))
            self._fold_anchor(day, visits[row], types[index])
            for matrix in (
                arcs[key] for key in arcs if key != "forbidden" or problem.forbidden is not None
            ):
                matrix[depots, row] = 0
                matrix[row, depots] *= trip.is_under_way
            arcs["distance"][depots, row] = sum(map(self._distance, day.trips))
            if trip.is_under_way:
                is_able = [may_join(problem, trip, r) for r in range(len(allowed))]
                joins[:, index] = allowed[:, index] & is_able & ~self._adds_to_excess(trip, index)
            allowed[:, index] &= not day.is_over
        loaded, anchors = (
            [problem.rows[stop] for stop in past.loaded],
            [*map(self._anchor, self.days.values())],
        )
        _fold_deliveries(visits, np.isin(visits["row"], loaded))
        allowed[loaded + anchors], joins[anchors] = False, False
        joins[anchors, [self.names.index(name) for name in self.days]] = True
        fields: dict[str, Any] = {key: read_only(matrix) for key, matrix in arcs.items()}
        return core._replace(**fields), np.hstack([allowed, joins])

    def _adds_to_excess(self, trip: LockedTrip, index: int) -> Flags:
        """Say by row whether a stop adds cash or weight of which the trip already has too much."""
        problem, vehicle = self.problem, self.types[index]
        adds = problem.cash > problem.deliveries
        adds &= exceeds(with_margin(problem, so_far(problem, trip).on_board[-1]), vehicle.capacity)
        weight = weights_of(problem, trip, locked_path(problem, trip))[-1]
        if problem.weights is not None and exceeds(weight, vehicle.max_weight):
            adds |= problem.weights > (
                0 if problem.delivery_weights is None else problem.delivery_weights
            )
        return adds

    def _anchor(self, day: LockedDay) -> int:
        return self.problem.rows[day.trips[-1].stops[-1]]

    def _distance(self, trip: LockedTrip) -> float:
        return (
            so_far(self.problem, trip)
            if trip.is_under_way
            else ended(self.problem, trip, self._path(trip))
        ).length

    def _path(self, trip: LockedTrip) -> RowPath:
        return (
            *locked_path(self.problem, trip),
            self.problem.rows[trip.end_depot or trip.start_depot],
        )

    def _fold_anchor(self, day: LockedDay, anchor: np.record, vehicle: np.record) -> None:
        """Let the anchor stand for the day so far. Its times are moved into the hours."""
        problem, trip, departure = self.problem, day.trips[-1], day.trips[0].departure
        opens, closes = problem.hours_of(problem.rows[trip.start_depot])[0]
        start = min(max(departure, opens, vehicle["opens"]), closes)
        end = max(trip.free if trip.is_under_way else min(trip.free, closes), start)
        vehicle["day_limit"] -= start - departure
        for name in (
            "cash",
            "delivery",
            "weight",
            "delivery_weight",
            "exposure",
            "risk",
            "importance",
            "arrives",
        ):
            anchor[name] = 0
        anchor["opens"], anchor["closes"], anchor["service"] = (
            start,
            start * LIMIT_FACTOR,
            end - start,
        )
        anchor["prize"], anchor["later"], anchor["is_anchor"] = math.inf, anchor["row"], True
        if trip.is_under_way:
            stats, weights = (
                so_far(problem, trip),
                weights_of(problem, trip, locked_path(problem, trip)),
            )
            allowed_risk = day.max_risk * LIMIT_FACTOR / (1 + problem.cash_margin / 100)
            anchor["cash"], anchor["weight"] = (
                stats.on_board[-1],
                min(weights[-1], vehicle["weight_limit"] / LIMIT_FACTOR),
            )
            anchor["risk"] = stats.risk - max(allowed_risk - vehicle["risk_limit"], 0.0)
            anchor["overload"] = max(anchor["cash"] * LIMIT_FACTOR - vehicle["load_limit"], 0.0)

    def locked_part(self, day: RowDay) -> RowDay:
        """Give the day of a vehicle that has left without its open stops."""
        return RowDay(
            day.type, tuple(map(self._path, self.days[day.vehicle].trips)), (), day.vehicle
        )

    def folded(self, day: RowDay) -> RowDay:
        """Give a whole vehicle day as the kernels have it."""
        kind = (
            self.names.index(day.vehicle)
            if day.vehicle in self.names
            else len(self.names) + day.type
        )
        if not (locked := self.days.get(day.vehicle)):
            return RowDay(kind, day.paths, day.windows)
        path, *later = day.paths[len(locked.trips) - 1 :]
        first = path[0], *path[len(locked.trips[-1].stops) :]
        count = sum(len(trip.stops) for trip in locked.trips)
        return RowDay(kind, (first, *later), day.windows and (0, *day.windows[count:]))

    def unfolded(self, day: RowDay) -> RowDay:
        """Give a day of the kernels as a whole vehicle day."""
        name = self.names[day.type] if day.type < len(self.names) else ""
        if not (locked := self.days.get(name)):
            return RowDay(self.kinds[day.type], day.paths, day.windows, name)
        *done, last = map(self._path, locked.trips)
        if locked.trips[-1].is_under_way or len(day.paths[0]) > 3:
            last = (*last[:-1], *day.paths[0][2:])
        windows = (
            day.windows and (0,) * sum(len(trip.stops) for trip in locked.trips) + day.windows[1:]
        )
        return RowDay(self.kinds[day.type], (*done, last, *day.paths[1:]), windows, name)


def _fold_deliveries(visits: Records, is_loaded: Flags) -> None:
    """Count the deliveries that are on board as negative collections, as they stay if not made."""
    own = visits[is_loaded]
    own["cash"], own["weight"] = (
        own["cash"] - own["delivery"],
        own["weight"] - own["delivery_weight"],
    )
    own["delivery"], own["delivery_weight"], own["is_loaded"] = 0.0, 0.0, True
    own["risk"] = own["exposure"] * np.maximum(own["cash"], 0.0)
    visits[is_loaded] = own
