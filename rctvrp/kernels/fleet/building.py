"""Build the kernels' tables from a problem."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from rctvrp.kernels.core.data import LIMIT_FACTOR, limit, problem_data, read_only
from rctvrp.kernels.fleet import overlap
from rctvrp.kernels.fleet.data import ANY, BASE, TYPE, VISIT, FleetData
from rctvrp.kernels.fleet.past import Folding
from rctvrp.kernels.support.tables import Indices, Records
from rctvrp.model.arrays import Flags, Floats, is_symmetric
from rctvrp.model.check.objective import priority_of
from rctvrp.model.daytime import longest_real_day
from rctvrp.model.features import Feature
from rctvrp.model.fleet import HOUR, VehicleType
from rctvrp.model.problem import Problem
from rctvrp.model.windows import ALL_DAY

MAX_IMPORTANCE = 2**62  # of all stops together


def fleet_data(problem: Problem, folding: Folding) -> FleetData:
    core, features, vehicles = (
        problem_data(problem, stops=folding.stops),
        problem.features,
        folding.types,
    )
    visits, types = (
        _visits(problem, core.locations),
        np.array([_type(problem, v) for v in vehicles], TYPE),
    )
    allowed = _allowed(problem, vehicles)
    if problem.past:
        core, allowed = folding.fold(core, visits, types, allowed)
    has_hours = any(each.hours or each.break_duration for each in vehicles) or bool(problem.past)
    has_windows = (
        problem.windows is not None
        or problem.releases is not None
        or has_hours
        or problem.has_spread
    )
    has_durations = min(types["day_limit"].min(), core.duration_limit) < math.inf
    has_risk = types["risk_limit"].min() < math.inf or problem.preferences is not None
    has_waits = problem.waiting and (problem.windows is not None or problem.has_spread)
    has_deliveries = Feature.DELIVERIES in features
    bits = 1 << np.arange(allowed.shape[1]) % len(types) % 63
    visits["able"] = np.bitwise_or.reduce(allowed * bits, axis=1)[visits["row"]]
    return FleetData(
        distance=core.distance,
        exposure=core.exposure,
        travel=core.travel,
        distance_to=(distance_to := _transposed(core.distance)),
        exposure_to=distance_to if core.exposure is core.distance else _transposed(core.exposure),
        travel_to=distance_to if core.travel is core.distance else _transposed(core.travel),
        forbidden=core.forbidden,
        locations=visits,
        stops=_as_tour(core.distance, core.stops),
        neighbours=core.neighbours if problem.past else _compatible_first(core.neighbours, allowed),
        types=types,
        bases=_bases(problem, vehicles, len(folding.names)),
        allowed=allowed,
        anchors=types["anchor"][types["anchor"] != ANY].astype(np.uint32),
        **overlap.tables(problem),
        change_cost=problem.past.change_cost if problem.past else 0.0,
        now=problem.now,
        max_vehicles=min(folding.max_vehicles, len(problem.ids)),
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
        has_deliveries=has_deliveries,
        has_windows=has_windows,
        has_skills=bool(problem.skills) or not all(problem.service_windows) or bool(problem.past),
        has_weights=bool(visits["weight"].any() or visits["delivery_weight"].any()),
        has_prizes=problem.penalties is not None,
        has_spread=problem.has_spread,
        timed=bool(has_windows or has_durations or types["time_cost"].any()),
        tracks_loads=bool(has_risk or has_deliveries),
        joins_days=bool(has_hours or problem.releases is not None or types["max_trips"].max() > 1),
        places_waits=has_waits
        and bool(problem.max_wait or problem.standing_exposure or problem.has_spread),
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
    arrivals = [own.windows or {ALL_DAY: 0.0} for own in problem.spreads]  # see `_allowed`
    windows = [list(own) for own in arrivals]
    later = [(row, index) for row, own in enumerate(windows) for index in range(1, len(own))]
    pairs = [(row, 0) for row in range(len(windows))] + later
    visits = np.zeros(len(pairs), VISIT)
    visits["row"], visits["window"] = np.array(pairs).T
    visits["opens"], visits["closes"] = np.array([windows[row][n] for row, n in pairs]).T
    visits["arrives"] = [arrivals[row][windows[row][n]] for row, n in pairs]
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
    visits["home"], visits["exposure"] = ANY, problem.standing_exposure * visits["service"]
    visits["risk"] = visits["exposure"] * np.maximum(visits["cash"], visits["delivery"])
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
        *(problem.now, ANY, vehicle.count),
        (vehicle.max_trips or len(problem.ids)) if problem.days else 1,
    )


def _bases(problem: Problem, vehicles: Sequence[VehicleType], named: int) -> Records:
    """Give the table `BASE`. The first `named` types are single vehicles, which join no ring."""
    rows, types = problem.rows, enumerate(vehicles)
    bases = [
        (index, depot, rows[each.end_depot] if each.end_depot else depot, 0)
        for index, each in types
        for depot in problem.depots_of(each)
    ]
    table, rings = np.array(bases, BASE), defaultdict(list)
    for index, base in enumerate(bases):
        rings[base if base[0] < named else base[1:]].append(index)
    for ring in rings.values():
        table["other"][ring] = np.roll(ring, 1)
    return table


def _allowed(problem: Problem, vehicles: Sequence[VehicleType]) -> Flags:
    """Say which types may serve each location. None may if its margins leave it no window."""
    allowed = np.ones((len(problem.ids), len(vehicles)), bool)
    for stop, needed in problem.skills.items():
        allowed[problem.rows[stop]] = [needed <= each.skills for each in vehicles]
    allowed[[not own for own in problem.service_windows]] = False
    return allowed


def _compatible_first(neighbours: Indices, allowed: Flags) -> Indices:
    """Put those neighbours last that no type may serve together with the location."""
    if allowed.all():
        return neighbours
    masks = np.packbits(allowed, axis=1)
    is_apart = ~(masks[:, None] & masks[neighbours]).any(axis=2)
    return np.take_along_axis(neighbours, np.argsort(is_apart, axis=1, kind="stable"), axis=1)
