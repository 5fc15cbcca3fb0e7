"""The column `instance_hash`, by which the runs of one problem are matched across releases."""

import hashlib
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from rctvrp.model.arguments import MAX_MATRIX_STOPS
from rctvrp.model.arrays import Floats
from rctvrp.model.distances import ComputedMatrix, Matrix
from rctvrp.model.problem import Problem

COSTS = ["fixed_cost", "cost_per_km", "cost_per_hour"]
VEHICLE = ["id", "count", "names", "capacity", "max_weight", "risk_threshold", "depot", "end_depot"]
VEHICLE += ["hours", "max_duration", "max_distance", "max_trips", *COSTS]
VEHICLE += ["break_duration", "break_hours", "break_after"]
ARRAYS = ["weights", "delivery_weights", "releases", "penalties", "priorities"]
RULES = [
    "partial",
    "max_wait",
    "standing_exposure",
    "finish_by_closing",
    "time_margin",
    "cash_margin",
]


@lru_cache(maxsize=2)
def content_hash(problem: Problem) -> str:
    """Hash the problem's ids, numbers and limits, and not its name or its file.

    The labels, their order and the spelling of each value are a stored format. A new part of a
    problem goes at the end, and must add nothing for a problem that does not use it.
    """
    digest = hashlib.sha256()
    for label, value in _parts(problem):
        if value is None:
            continue
        digest.update(label.encode())
        if isinstance(value, np.ndarray | ComputedMatrix):
            for row in _rows(problem, value):
                digest.update(
                    (row if label in ("windows", "forbidden", "penalties") else _finite(row)).data
                )
        else:
            digest.update(str(value).encode())
    return digest.hexdigest()[:16]


def _rows(problem: Problem, array: Matrix) -> Iterable[Floats]:
    """Give an array's rows. For a matrix that is too large to go through, give what defines it.

    That is its points, and its first row, which shows the metric, the rounding and the factor.
    """
    if isinstance(array, np.ndarray):
        return np.atleast_2d(array)
    if len(problem.stop_rows) > MAX_MATRIX_STOPS:
        return array.points.ravel(), array[0]
    return (array[row] for row in range(len(array)))


def _parts(problem: Problem) -> Iterator[tuple[str, object]]:
    yield "distances", problem.arcs.distance
    yield "cash", problem.cash
    yield "risk_threshold", problem.risk_threshold
    yield "capacity", problem.capacity
    yield "ids", problem.ids
    yield "depots", problem.depots
    yield "exposure", problem.exposure
    yield "forbidden", problem.forbidden
    yield "deliveries", problem.deliveries
    yield "travel_times", problem.arcs.time if problem.has_travel_times else None
    yield "service", problem.service
    yield "max_route_duration", problem.max_route_duration
    yield "windows", problem.windows
    yield "waiting", problem.waiting
    yield "max_routes", problem.max_routes
    yield "objective", repr(problem.objective)
    if problem.chain_start is not None:
        yield "chain_start", repr(problem.chain_start)
    if given := problem.preferences:
        yield "preferences", f"Preferences(weights={given.weights}, scaled={given.scaled})"
        yield "indifference", given.to_dict().get("indifference")
        yield "preference", given.to_dict().get("preference")
    if days := problem.days:
        limits = f"max_duration={days.max_duration}, turnaround={days.turnaround}"
        yield "days", f"Days({limits}, max_vehicles={days.max_vehicles})"
        yield from ((name, getattr(days, name)) for name in ("max_trips", *COSTS))
    for vehicle in problem.fleet or ():
        yield from ((f"fleet.{name}", getattr(vehicle, name)) for name in VEHICLE)
        yield "fleet.skills", sorted(vehicle.skills)
    yield from ((name, getattr(problem, name)) for name in ARRAYS)
    yield "skills", [(stop, sorted(own)) for stop, own in sorted(problem.skills.items())] or None
    yield "closures", sorted(problem.closures.items()) or None
    yield from ((name, getattr(problem, name) or None) for name in RULES)
    if history := problem.history:
        yield (
            "history",
            [(sorted(plan.times.items()), sorted(plan.edges)) for plan in history.plans],
        )
        yield "spread", (history.spread, sorted(history.spreads.items()), history.max_overlap)
    if past := problem.past:
        yield "past", (past.now, past.change_cost, sorted(past.homes.items()))
        for vehicle_name, day in sorted(past.days.items()):
            trips = [
                (t.departure, t.stops, t.starts, t.free, t.end_depot, t.loaded, t.undelivered)
                for t in day.trips
            ]
            yield "locked", (vehicle_name, day.is_over, day.rest, trips)


def _finite(row: Floats) -> Floats:
    """Turn infinite arcs into 0. The part "forbidden" tells them from arcs of length 0."""
    return np.where(row == np.inf, 0.0, row)
