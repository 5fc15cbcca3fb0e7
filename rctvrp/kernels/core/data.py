"""A problem as the kernels see it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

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

# Slightly stricter than the check, so that rounding cannot make it refuse what a kernel accepted.
LIMIT_FACTOR = 1 + 0.999 * TOLERANCE


LOCATION = record(
    cash=float, delivery=float, service=float, opens=float, closes=float, depot_exposure=float
)


class HasFlags(Protocol):
    """What `ProblemData` and `FleetData` have in common, for the kernels that serve both."""

    @property
    def locations(self) -> Records: ...
    @property
    def has_deliveries(self) -> FeatureFlag: ...
    @property
    def has_windows(self) -> FeatureFlag: ...


@by_reference
class ProblemData(NamedTuple):
    distance: Floats  # by arc, as [from, to]
    exposure: Floats  # by arc
    travel: Floats  # by arc: the travel time
    forbidden: Flags  # by arc; it has only one element if no arc is forbidden
    locations: Records  # LOCATION by row; `depot_exposure` is the least of an arc to a depot
    stops: Indices  # the stops' rows
    neighbours: Indices  # by location: the nearest other stops, nearest first
    depots: Indices  # the depots' rows
    depot: int  # the first depot, or the one at which inter-depot routes start
    chained: bool  # whether the routes are inter-depot routes
    max_routes: int
    risk_limit: float
    load_limit: float
    duration_limit: float
    day_limit: float  # on a route's duration with its waiting
    waiting: bool  # whether a vehicle may wait for a window to open
    speed: float  # about how far a vehicle gets in a unit of time
    min_lateness: float  # added to any lateness, so that a near miss has a real penalty too
    has_matrices: FeatureFlag  # the three matrices may differ, and need not be symmetric
    has_forbidden: FeatureFlag
    has_deliveries: FeatureFlag
    timed: FeatureFlag  # segments keep track of time
    has_windows: FeatureFlag
    cumulative: FeatureFlag  # the cost is the sum of the arrival times
    reversible: FeatureFlag  # routes are also evaluated backwards, which windows seldom allow


def problem_data(
    problem: Problem, whole: Problem | None = None, stops: Sequence[int] | None = None
) -> ProblemData:
    """Give the kernels' view of the problem, which may be a part of a `whole` one.

    If `stops` are given, only those are searched.
    """
    stops = problem.stop_rows if stops is None else stops
    depot = problem.rows[problem.chain_start or problem.depots[0]]
    distance = _finite(problem, problem.distances)
    exposure = distance if problem.exposure is None else _finite(problem, problem.exposure)
    travel = distance if problem.travel_times is None else _finite(problem, problem.travel_times)
    mean_travel = float(travel[depot].mean()) or 1.0
    forbidden = np.zeros((1, 1), bool) if problem.forbidden is None else problem.forbidden
    data = ProblemData(
        distance=read_only(distance),
        exposure=read_only(exposure),
        travel=read_only(travel),
        forbidden=read_only(forbidden),
        locations=_locations(problem),
        stops=np.array(stops, np.uint32),
        neighbours=_new_neighbours(problem, stops),
        depots=np.array(problem.depot_rows, np.uint32),
        depot=unsigned(depot),
        chained=problem.is_chained,
        max_routes=min(problem.max_routes or len(problem.ids), len(problem.ids)),
        risk_limit=limit(problem.risk_threshold),
        load_limit=limit(problem.capacity),
        duration_limit=limit(problem.max_route_duration),
        day_limit=limit(problem.max_day),
        waiting=problem.waiting,
        speed=float(distance[depot].mean()) / mean_travel,
        min_lateness=MIN_LATENESS * mean_travel,
        **feature_flags(problem, whole),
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
        is_finite = depot_exposure < math.inf
        depot_exposure = np.where(is_finite, depot_exposure, np.nan_to_num(detour, posinf=0.0))
    locations["depot_exposure"] = depot_exposure
    locations["closes"] = math.inf
    if problem.windows is not None:
        locations["opens"], locations["closes"] = problem.windows.T
        locations["closes"] *= LIMIT_FACTOR
    return locations


def limit(value: float | None) -> float:
    """Give a limit as the kernels apply it: with its tolerance, or infinite if there is none."""
    return math.inf if value is None else value * LIMIT_FACTOR


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Give a read-only view, as Ray does, so that numba needs only one specialisation."""
    view = array.view()
    view.flags.writeable = False
    return view


def _new_neighbours(problem: Problem, stops: Sequence[int]) -> Indices:
    """Allocate the table of neighbours.

    Moves draw a neighbour without testing that there is one, so a problem's only stop is its own.
    """
    width = min(NEIGHBOURS, len(stops) - 1) if len(stops) > 1 else len(stops)
    return np.full((len(problem.ids), width), stops[0] if stops else 0, np.uint32)


@kernel
def _find_neighbours(data: ProblemData, gaps: Floats) -> None:
    """Fill in each location's nearest stops. `gaps` is scratch space for one location's list.

    If two windows do not fit, the distance that could be driven in the misfit's time is added.
    """
    for location in range(len(data.locations) if len(gaps) else 0):
        nearest, count = TopK(data.neighbours[location], gaps), 0
        for stop in data.stops:
            gap = data.distance[location, stop]
            if data.has_forbidden and data.forbidden[location, stop]:
                gap = math.inf if data.forbidden[stop, location] else data.distance[stop, location]
            if data.has_windows:
                misfit = _window_misfit(data, location, stop)
                gap += data.speed * min(misfit, _window_misfit(data, stop, location))
            if stop != location and qualifies(nearest, count, gap):
                count = push(nearest, count, stop, gap)


@inline
def _window_misfit(data: ProblemData, here: int, there: int) -> float:
    """Give the lateness and weighted waiting that cannot be avoided on the arc."""
    a, b = data.locations[here], data.locations[there]
    step = a.service + data.travel[here, there]
    early, late = max(b.opens - step - a.closes, 0.0), max(a.opens + step - b.closes, 0.0)
    return late + (WAITING_MISFIT * early if data.waiting else early)
