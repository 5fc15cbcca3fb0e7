"""The features of a problem, by which a method says what it can solve."""

from enum import StrEnum
from typing import TYPE_CHECKING, Literal

import numpy as np

from rctvrp.model.arrays import is_symmetric

if TYPE_CHECKING:
    from rctvrp.model.problem import Problem

Objective = Literal["distance", "vehicles", "cost", "arrival-times"]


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
    VEHICLE_TYPES = "a fleet of vehicle types"
    TRIPS = "a limit on a vehicle's trips"
    COSTS = "money as the objective"
    FEWEST_VEHICLES = "the fewest vehicles as the objective"
    CLOSURES = "several windows for a stop"
    RELEASES = "release times"
    SKILLS = "stops that need skills"
    OPTIONAL = "optional stops"
    PARTIAL = "a partial plan"
    MAX_WAIT = "a limit on waiting"
    STANDING = "the risk of standing still"
    MARGINS = "margins of time or cash"
    SPREAD = "a spread of times from earlier plans"
    OVERLAP = "a limit on the overlap with earlier plans"
    PAST = "a day that is partly locked"


# The features under which a plan must say which type of vehicle drives each route.
FLEET_FEATURES = frozenset(
    {Feature.VEHICLE_TYPES, Feature.TRIPS, Feature.COSTS, Feature.FEWEST_VEHICLES}
    | {Feature.CLOSURES, Feature.RELEASES, Feature.SKILLS, Feature.OPTIONAL, Feature.PARTIAL}
    | {Feature.MAX_WAIT, Feature.STANDING, Feature.MARGINS}
    | {Feature.SPREAD, Feature.OVERLAP, Feature.PAST}
)


def features_of(problem: "Problem") -> frozenset[Feature]:
    lengths = problem.arcs.distance
    has_time_margin = problem.windows is not None and bool(
        problem.time_margin or problem.finish_by_closing
    )
    present = {
        Feature.CAPACITY: problem.capacity is not None,
        Feature.ASYMMETRY: isinstance(lengths, np.ndarray) and not is_symmetric(lengths),
        Feature.EXPOSURE: problem.exposure is not None,
        Feature.FORBIDDEN_ARCS: problem.forbidden is not None,
        Feature.DELIVERIES: bool(problem.deliveries.any()),
        Feature.DURATION: problem.max_route_duration is not None,
        Feature.FLEET: problem.max_routes is not None,
        Feature.WINDOWS: problem.windows is not None,
        Feature.DEPOTS: len(problem.depots) > 1,
        Feature.ARRIVAL_TIMES: problem.objective == "arrival-times",
        Feature.SHIFT: problem.max_day is not None,
        Feature.VEHICLES: problem.max_vehicles is not None,
        Feature.VEHICLE_TYPES: problem.fleet is not None,
        Feature.TRIPS: bool(problem.days and problem.days.max_trips),
        Feature.COSTS: problem.objective == "cost",
        Feature.FEWEST_VEHICLES: problem.objective == "vehicles",
        Feature.CLOSURES: bool(problem.closures),
        Feature.RELEASES: problem.releases is not None,
        Feature.SKILLS: bool(problem.skills),
        Feature.OPTIONAL: problem.penalties is not None,
        Feature.PARTIAL: problem.partial,
        Feature.MAX_WAIT: problem.max_wait is not None
        and (problem.windows is not None or problem.has_spread),
        Feature.STANDING: problem.standing_exposure > 0,
        Feature.MARGINS: bool(problem.cash_margin) or has_time_margin,
        Feature.SPREAD: problem.has_spread,
        Feature.OVERLAP: bool(problem.history and problem.history.limits_overlap),
        Feature.PAST: problem.past is not None,
    }
    return frozenset(feature for feature, is_present in present.items() if is_present)
