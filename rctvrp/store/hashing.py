"""The column `instance_hash`, by which the runs of one problem are matched across releases."""

import hashlib
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.problem import Problem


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
        if isinstance(value, np.ndarray):
            for row in np.atleast_2d(value):
                digest.update((row if label in ("windows", "forbidden") else _finite(row)).data)
        else:
            digest.update(str(value).encode())
    return digest.hexdigest()[:16]


def _parts(problem: Problem) -> Iterator[tuple[str, object]]:
    yield "distances", problem.distances
    yield "cash", problem.cash
    yield "risk_threshold", problem.risk_threshold
    yield "capacity", problem.capacity
    yield "ids", problem.ids
    yield "depots", problem.depots
    yield "exposure", problem.exposure
    yield "forbidden", problem.forbidden
    yield "deliveries", problem.deliveries
    yield "travel_times", problem.travel_times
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


def _finite(row: Floats) -> Floats:
    """Turn infinite arcs into 0. The part "forbidden" tells them from arcs of length 0."""
    return np.where(row == np.inf, 0.0, row)
