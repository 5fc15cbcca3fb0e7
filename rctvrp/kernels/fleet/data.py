"""A problem with vehicle days, as the kernels see it."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.data import LIMIT_FACTOR, limit, problem_data, read_only
from rctvrp.kernels.core.specialisation import FeatureFlag
from rctvrp.kernels.support.jit import unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Flags, Floats, is_symmetric
from rctvrp.model.check.objective import priority_of
from rctvrp.model.daytime import longest_real_day
from rctvrp.model.features import Feature
from rctvrp.model.fleet import HOUR, VehicleType
from rctvrp.model.problem import Problem
from rctvrp.model.windows import ALL_DAY

NONE = unsigned(0)  # no trip or day. The first row of those tables is not used
MAX_IMPORTANCE = 2**62  # of all stops together

# A location in one of its windows. The first rows are the locations in their first windows.
VISIT = record(
    cash=float,
    delivery=float,
    service=float,
    opens=float,
    closes=float,
    release=float,
    weight=float,
    delivery_weight=float,
    prize=float,  # the penalty for leaving it out; infinite if it is required
    depot_exposure=float,
    importance=int,  # of a required stop: if possible more than that of all lower priorities
    able=int,  # a bit for each type that may serve it. Beyond 63 types, some share a bit
    row=np.uint32,
    window=np.uint32,  # its index among the location's windows
    later=np.uint32,  # the visit in the location's next window; after the last, in its first
)
TYPE = record(
    fixed_cost=float,
    distance_cost=float,
    time_cost=float,
    load_limit=float,
    risk_limit=float,
    weight_limit=float,
    day_limit=float,
    distance_limit=float,
    opens=float,  # its hours
    closes=float,
    break_duration=float,
    break_opens=float,
    break_closes=float,
    break_after=float,
    count=int,
    max_trips=int,
)
# A type of vehicle with a depot that it may use. `other` links those of the same depots in a ring.
BASE = record(type=np.uint32, depot=np.uint32, end_depot=np.uint32, other=np.uint32)


@by_reference
class FleetData(NamedTuple):
    distance: Floats  # by arc, as [from, to]
    exposure: Floats
    travel: Floats
    distance_to: Floats  # by arc, as [to, from], so that all arcs of one stop lie in two rows
    exposure_to: Floats
    travel_to: Floats
    forbidden: Flags
    locations: Records  # VISIT
    stops: Indices  # in an order in which most are near the one before
    neighbours: Indices
    types: Records  # TYPE
    bases: Records  # BASE
    allowed: Flags  # by location and type: whether the type has the skills for it
    max_vehicles: int
    max_routes: int
    risk_limit: float  # beside those of the types, as the search for a front sets it
    duration_limit: float
    prize_factor: float  # the search counts each prize so many times
    turnaround: float
    max_wait: float
    standing_exposure: float
    speed: float
    min_lateness: float
    partial: bool
    counts_vehicles: bool  # a plan with fewer vehicles is better, whatever it costs
    has_forbidden: FeatureFlag
    has_deliveries: FeatureFlag
    has_windows: FeatureFlag  # of locations, of vehicles or of breaks, or release times
    has_skills: FeatureFlag
    has_weights: FeatureFlag
    has_prizes: FeatureFlag
    timed: FeatureFlag
    tracks_loads: FeatureFlag  # the order of a trip's stops matters to a limit on its cash
    joins_days: FeatureFlag  # a day's times may differ from those of one trip
    places_waits: FeatureFlag  # it matters at which stops a vehicle waits


def fleet_data(problem: Problem) -> FleetData:
    core, features = problem_data(problem), problem.features
    visits, types = _visits(problem, core.locations), _types(problem)
    has_hours = any(each.hours or each.break_duration for each in problem.vehicles.types)
    has_windows = problem.windows is not None or problem.releases is not None or has_hours
    has_durations = min(types["day_limit"].min(), core.duration_limit) < math.inf
    has_risk = types["risk_limit"].min() < math.inf or problem.preferences is not None
    has_waits = problem.waiting and problem.windows is not None
    allowed = _allowed(problem)
    bits = 1 << np.arange(len(types)) % 63
    visits["able"] = np.bitwise_or.reduce(allowed * bits, axis=1)[visits["row"]]
    return FleetData(
        distance=core.distance,
        exposure=core.exposure,
        travel=core.travel,
        distance_to=(distance_to := _transposed(core.distance)),
        exposure_to=distance_to if problem.exposure is None else _transposed(core.exposure),
        travel_to=_transposed(core.travel) if problem.has_travel_times else distance_to,
        forbidden=core.forbidden,
        locations=visits,
        stops=_as_tour(core.distance, core.stops),
        neighbours=_compatible_first(core.neighbours, allowed),
        types=types,
        bases=_bases(problem),
        allowed=allowed,
        max_vehicles=min(problem.max_vehicles or len(problem.ids), len(problem.ids)),
        max_routes=core.max_routes,
        risk_limit=math.inf,
        prize_factor=1.0,
        duration_limit=core.duration_limit,
        turnaround=problem.days.turnaround if problem.days else 0.0,
        max_wait=limit(problem.longest_wait),
        standing_exposure=problem.standing_exposure,
        speed=core.speed,
        min_lateness=core.min_lateness,
        partial=problem.partial,
        counts_vehicles=problem.objective == "vehicles",
        has_forbidden=Feature.FORBIDDEN_ARCS in features,
        has_deliveries=Feature.DELIVERIES in features,
        has_windows=has_windows,
        has_skills=bool(problem.skills) or not all(problem.service_windows),
        has_weights=bool(visits["weight"].any() or visits["delivery_weight"].any()),
        has_prizes=problem.penalties is not None,
        timed=bool(has_windows or has_durations or types["time_cost"].any()),
        tracks_loads=bool(has_risk or Feature.DELIVERIES in features),
        joins_days=bool(has_hours or problem.releases is not None or types["max_trips"].max() > 1),
        places_waits=has_waits and bool(problem.max_wait or problem.standing_exposure),
    )


def _as_tour(distance: Floats, stops: Indices) -> Indices:
    """Order the stops by always going on to the nearest one that is left."""
    tour = stops.copy()
    for index in range(1, len(tour)):
        nearest = index + distance[tour[index - 1], tour[index:]].argmin()
        tour[index], tour[nearest] = tour[nearest], tour[index]
    return tour


def _transposed(matrix: Floats) -> Floats:
    return matrix if is_symmetric(matrix) else read_only(matrix.T.copy())


def _visits(problem: Problem, locations: Records) -> Records:
    windows = [own or (ALL_DAY,) for own in problem.service_windows]  # see `_allowed`
    later = [(row, index) for row, own in enumerate(windows) for index in range(1, len(own))]
    pairs = [(row, 0) for row in range(len(windows))] + later
    visits = np.zeros(len(pairs), VISIT)
    visits["row"], visits["window"] = np.array(pairs).T
    visits["opens"], visits["closes"] = np.array([windows[row][n] for row, n in pairs]).T
    visits["closes"] *= LIMIT_FACTOR
    visits["later"] = visits["row"]
    for index, (row, window) in enumerate(later, len(windows)):
        visits["later"][row if window == 1 else index - 1] = index
    columns = {name: locations[name] for name in ("cash", "delivery", "service", "depot_exposure")}
    optional = {"release": problem.releases, "prize": problem.penalties}
    optional |= {"weight": problem.weights, "delivery_weight": problem.delivery_weights}
    columns |= {name: values for name, values in optional.items() if values is not None}
    visits["prize"] = math.inf
    for name, values in (columns | {"importance": _importances(problem)}).items():
        visits[name] = values[visits["row"]]
    return visits


def _importances(problem: Problem) -> Floats:
    """Weigh the required stops so that each outweighs all those of lower priorities together.

    With very many priorities that would overflow, so each then outweighs only some of them.
    """
    required = [row for row in problem.stop_rows if problem.is_required(row)]
    levels = Counter(priority_of(problem, row) if problem.partial else 0 for row in required)
    weights, weight = {}, 1.0
    for left, (level, count) in zip(range(len(levels), 0, -1), sorted(levels.items()), strict=True):
        weights[level] = int(weight)
        weight *= min(count + 1, (MAX_IMPORTANCE / len(required) / weight) ** (1 / left))
    importances = np.zeros(len(problem.ids), int)
    importances[required] = [
        weights[priority_of(problem, row) * problem.partial] for row in required
    ]
    return importances


def _types(problem: Problem) -> Records:
    return np.array([_type(problem, each) for each in problem.vehicles.types], TYPE)


def _type(problem: Problem, vehicle: VehicleType) -> tuple[float, ...]:
    """Give a row of `TYPE`. The cash margin lowers the limits, which is the same as more cash."""
    rates = vehicle.fixed_cost, vehicle.cost_per_km, (vehicle.cost_per_hour or 0) / HOUR
    margin, longest = 1 + problem.cash_margin / 100, vehicle.max_duration
    if longest is None and problem.has_fleet_rules and problem.days:
        longest = longest_real_day(problem)
    (opens, closes), (first, last) = (
        vehicle.hours or ALL_DAY,
        vehicle.break_hours or (-math.inf, math.inf),
    )
    return (
        *((rate or 0.0 for rate in rates) if problem.objective == "cost" else (0.0, 1.0, 0.0)),
        *(limit(vehicle.capacity) / margin, limit(vehicle.risk_threshold) / margin),
        *map(limit, (vehicle.max_weight, longest, vehicle.max_distance)),
        *(opens, limit(closes), vehicle.break_duration or 0.0, first, limit(last)),
        limit(vehicle.break_after),
        vehicle.count,
        (vehicle.max_trips or len(problem.ids)) if problem.days else 1,
    )


def _bases(problem: Problem) -> Records:
    rows, types = problem.rows, enumerate(problem.vehicles.types)
    bases = [
        (index, depot, rows[each.end_depot] if each.end_depot else depot, 0)
        for index, each in types
        for depot in problem.depots_of(each)
    ]
    table, rings = np.array(bases, BASE), defaultdict(list)
    for index, base in enumerate(bases):
        rings[base[1:]].append(index)
    for ring in rings.values():
        table["other"][ring] = np.roll(ring, 1)
    return table


def _allowed(problem: Problem) -> Flags:
    """Say which types may serve each location. None may if its margins leave it no window."""
    allowed = np.ones((len(problem.ids), len(problem.vehicles.types)), bool)
    for stop, needed in problem.skills.items():
        allowed[problem.rows[stop]] = [needed <= each.skills for each in problem.vehicles.types]
    allowed[[not own for own in problem.service_windows]] = False
    return allowed


def _compatible_first(neighbours: Indices, allowed: Flags) -> Indices:
    """Put those neighbours last that no type may serve together with the location."""
    if allowed.all():
        return neighbours
    masks = np.packbits(allowed, axis=1)
    is_apart = ~(masks[:, None] & masks[neighbours]).any(axis=2)
    return np.take_along_axis(neighbours, np.argsort(is_apart, axis=1, kind="stable"), axis=1)
