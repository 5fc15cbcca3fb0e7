"""A problem as the kernels see it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.core.specialisation import FeatureFlag, feature_flags
from rctvrp.kernels.support.jit import inline, kernel, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.kernels.support.top_k import TopK, push, qualifies
from rctvrp.model.arrays import Flags, Floats
from rctvrp.model.problem import TOLERANCE, Problem
from rctvrp.model.shortest_paths import shortest_from_depots

NEIGHBOURS = 64
MIN_LATENESS = 0.1  # of the mean time from the depot to a stop
WAITING_MISFIT = 0.2  # how much waiting, where it is allowed, counts against a neighbour

# A hair stricter than the check, so that rounding cannot make it refuse what a kernel accepted.
LIMIT_FACTOR = 1 + 0.999 * TOLERANCE


LOCATION = record(
    cash=float, delivery=float, service=float, opens=float, closes=float, depot_exposure=float
)


@by_reference
class ProblemData(NamedTuple):
    distance: Floats
    exposure: Floats
    travel: Floats
    forbidden: Flags
    locations: Records  # PLACE; `depot_exposure` is the least exposure of an arc to a depot
    stops: Indices
    neighbours: Indices  # for each place, the nearest other stops, nearest first
    depots: Indices
    depot: int  # the first, or where the chain starts
    chained: bool
    max_routes: int
    risk_limit: float
    load_limit: float
    duration_limit: float
    day_limit: float  # on a route's duration with its waiting
    waiting: bool
    speed: float  # about how far a vehicle gets in a unit of time
    min_lateness: float  # what a route that misses its windows by a hair is charged for
    has_matrices: FeatureFlag  # the three matrices may differ, and need not be symmetric
    has_forbidden: FeatureFlag
    has_deliveries: FeatureFlag
    timed: FeatureFlag
    has_windows: FeatureFlag
    cumulative: FeatureFlag
    has_vehicle_limit: FeatureFlag  # the routes must fit into the days of so many vehicles
    reversible: FeatureFlag  # routes are also priced reversed, which windows would seldom allow


def problem_data(problem: Problem) -> ProblemData:
    depot = problem.rows[problem.chain_start or problem.depots[0]]
    distance = _finite(problem, problem.distances)
    exposure = distance if problem.exposure is None else _finite(problem, problem.exposure)
    travel = distance if problem.travel_times is None else _finite(problem, problem.travel_times)
    trip_time = float(travel[depot].mean()) or 1.0
    forbidden = np.zeros((1, 1), bool) if problem.forbidden is None else problem.forbidden
    data = ProblemData(
        distance=_read_only(distance),
        exposure=_read_only(exposure),
        travel=_read_only(travel),
        forbidden=_read_only(forbidden),
        locations=_locations(problem),
        stops=np.array(problem.stop_rows, np.uint32),
        neighbours=_room_for_neighbours(problem),
        depots=np.array(problem.depot_rows, np.uint32),
        depot=unsigned(depot),
        chained=problem.is_chained,
        max_routes=min(problem.max_routes or len(problem.ids), len(problem.ids)),
        risk_limit=limit(problem.risk_threshold),
        load_limit=limit(problem.capacity),
        duration_limit=limit(problem.max_route_duration),
        day_limit=limit(problem.max_day),
        waiting=problem.waiting,
        speed=float(distance[depot].mean()) / trip_time,
        min_lateness=MIN_LATENESS * trip_time,
        **feature_flags(problem),
    )
    _find_neighbours(data, np.empty(data.neighbours.shape[1]))
    return data


def _finite(problem: Problem, matrix: Floats) -> Floats:
    """Give a missing arc the largest value of the others, since the kernels subtract arcs."""
    if problem.forbidden is None or matrix.max() < math.inf:
        return matrix
    return np.minimum(matrix, matrix.max(where=matrix < math.inf, initial=0.0))


def _locations(problem: Problem) -> Records:
    locations = np.zeros(len(problem.ids), LOCATION)
    locations["cash"], locations["delivery"] = problem.cash, problem.deliveries
    locations["service"] = problem.service
    depot_exposure = problem.arc_exposures[:, problem.depot_rows].min(axis=1)
    if depot_exposure.max() == math.inf:
        detour = shortest_from_depots(problem, problem.arc_exposures, homeward=True)
        depot_exposure = np.where(
            depot_exposure < math.inf, depot_exposure, np.nan_to_num(detour, posinf=0.0)
        )
    locations["depot_exposure"] = depot_exposure
    locations["closes"] = math.inf
    if problem.windows is not None:
        locations["opens"], locations["closes"] = problem.windows.T
        locations["closes"] *= LIMIT_FACTOR
    return locations


def limit(value: float | None) -> float:
    return math.inf if value is None else value * LIMIT_FACTOR


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Arrays from Ray are read-only. If all are, numba compiles one version for both."""
    view = array.view()
    view.flags.writeable = False
    return view


def _room_for_neighbours(problem: Problem) -> Indices:
    """Moves draw a stop's neighbour without a test, so a problem's only stop is its own."""
    stops = problem.stop_rows
    width = min(NEIGHBOURS, len(stops) - 1) if len(stops) > 1 else len(stops)
    return np.full((len(problem.ids), width), stops[0] if stops else 0, np.uint32)


@kernel
def _find_neighbours(data: ProblemData, gaps: Floats) -> None:
    """A stop whose window does not fit is as far as could be driven in the time between them."""
    for location in range(len(data.locations) if len(gaps) else 0):
        nearest, count = TopK(data.neighbours[location], gaps), 0
        for stop in data.stops:
            gap = data.distance[location, stop]
            if data.has_forbidden and data.forbidden[location, stop]:
                gap = math.inf if data.forbidden[stop, location] else data.distance[stop, location]
            if data.has_windows:
                gap += data.speed * min(
                    _misfit(data, location, stop), _misfit(data, stop, location)
                )
            if stop != location and qualifies(nearest, count, gap):
                count = push(nearest, count, stop, gap)


@inline
def _misfit(data: ProblemData, here: int, there: int) -> float:
    a, b = data.locations[here], data.locations[there]
    step = a.service + data.travel[here, there]
    early, late = max(b.opens - step - a.closes, 0.0), max(a.opens + step - b.closes, 0.0)
    return late + (WAITING_MISFIT * early if data.waiting else early)
