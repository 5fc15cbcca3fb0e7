"""The features of a problem, by which a method says what it can solve."""

from enum import StrEnum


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


# The features under which a plan must say which type of vehicle drives each route.
FLEET_FEATURES = frozenset(
    {Feature.VEHICLE_TYPES, Feature.TRIPS, Feature.COSTS, Feature.FEWEST_VEHICLES}
    | {Feature.CLOSURES, Feature.RELEASES, Feature.SKILLS, Feature.OPTIONAL, Feature.PARTIAL}
    | {Feature.MAX_WAIT, Feature.STANDING, Feature.MARGINS}
)
