"""The check of one route, which is evaluated arc by arc in plain Python."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

from rctvrp.model.arrays import Floats, finite
from rctvrp.model.check.timetable import Timetable, make_timetable, missed_windows
from rctvrp.model.check.windows import Choice, nearest_choice, window_choices, windows_along
from rctvrp.model.distances import along
from rctvrp.model.fleet import UNKNOWN, VehicleType
from rctvrp.model.plan import Route
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.units import Quantity, tell, tell_excess
from rctvrp.model.windows import ALL_DAY, Window


@dataclass(frozen=True)
class Violation:
    """A rule that a plan breaks, with the route and the stop concerned, if any."""

    kind: str
    message: str
    route: int | None = None  # counted from 1
    stop: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, "message": self.message, "route": self.route, "stop": self.stop}


@dataclass(frozen=True)
class RouteStats:
    """The figures of one route. The tuples have an entry for each location, with both depots."""

    distances: tuple[float, ...]  # driven so far, on arrival
    risks: tuple[float, ...]  # incurred so far, on arrival
    on_board: tuple[float, ...]  # cash on leaving; at the last depot, what is handed in
    times: tuple[float, ...]  # travel and service since departure, on arrival
    undelivered: float = 0.0  # on board from the depot to the end
    timetable: Timetable | None = None  # `check` adds it if time matters in the problem

    @property
    def length(self) -> float:
        return self.distances[-1]

    @property
    def risk(self) -> float:
        return self.risks[-1]

    @property
    def peak_cash(self) -> float:
        return max(self.on_board)

    @property
    def duration(self) -> float:
        return self.times[-1]

    @property
    def time_away(self) -> float:
        """Give its duration with any waiting."""
        return self.timetable.duration if self.timetable else self.duration


def known_path(problem: Problem, route: Route) -> list[int]:
    """Give the route's rows, without ids that the problem lacks. An unused route has none."""
    if not route.stops and route.start_depot == route.end_depot:
        return []
    ids = (route.start_depot, *route.stops, route.end_depot)
    return [problem.rows[stop] for stop in ids if stop in problem.rows]


def evaluate_route(problem: Problem, path: Sequence[int], undelivered: float = 0.0) -> RouteStats:
    """Add up the distance, risk, cash on board and time along a path.

    The amount `undelivered` is on board all the way.
    """
    on_board = _on_board(problem.cash, problem.deliveries, path)
    on_board = [cash + undelivered for cash in on_board] if undelivered else on_board
    arcs, lengths = problem.arcs, along(problem.arcs.distance, path)
    exposures = lengths if arcs.exposure is arcs.distance else along(arcs.exposure, path)
    travels = lengths if arcs.time is arcs.distance else along(arcs.time, path)
    distances, risks, times = [0.0], [0.0], [0.0]
    steps = zip(path, on_board, lengths, exposures, travels, strict=False)
    for here, cash, length, exposure, travel in steps:
        distances.append(distances[-1] + finite(length))
        risks.append(risks[-1] + cash * finite(exposure))
        times.append(times[-1] + problem.service.item(here) + finite(travel))
    if problem.standing_exposure:
        services = map(problem.service.item, path[1:])
        serving = (
            time * max(pair) for time, pair in zip(services, pairwise(on_board), strict=False)
        )
        risks = _with_standing(problem, risks, [0.0, *serving])
    return RouteStats(tuple(distances), tuple(risks), tuple(on_board), tuple(times), undelivered)


def _on_board(collected: Floats, delivered: Floats, path: Sequence[int]) -> list[float]:
    """Give the amount on board on leaving each location."""
    # What is still to be delivered is summed from the end, so it falls to exactly zero.
    to_deliver = [*accumulate(map(delivered.item, path[:0:-1]), initial=0.0)][::-1]
    so_far = accumulate(map(collected.item, path))
    return [a + b for a, b in zip(so_far, to_deliver, strict=False)] or [0.0]


def _with_standing(problem: Problem, risks: Sequence[float], standing: list[float]) -> list[float]:
    """Add the risk of standing still. `standing` has the cash × the time at each location."""
    before = [*accumulate(standing[:-1], initial=0.0)]
    before[-1] += standing[-1]
    return [
        risk + problem.standing_exposure * each for risk, each in zip(risks, before, strict=True)
    ]


def weights_on_board(problem: Problem, path: Sequence[int]) -> list[float]:
    """Give the weight on board on leaving each location."""
    collected, delivered = problem.weights, problem.delivery_weights
    if collected is None and delivered is None:
        return [0.0] * max(len(path), 1)
    zeros = 0 * problem.cash
    weights = (zeros if each is None else each for each in (collected, delivered))
    return _on_board(next(weights), next(weights), path)


def schedules(
    problem: Problem,
    path: Sequence[int],
    stats: RouteStats,
    vehicle: VehicleType,
    leaves: Window = ALL_DAY,
) -> list[RouteStats]:
    """Give the route with each timetable that keeps its windows and its threshold, shortest first.

    They have the risk of their waiting, and they leave within `leaves`. If there is no such
    timetable, give the one that comes nearest.
    """

    def choices(away: Window, leaves: Window, spread: bool = False) -> list[Choice]:
        return window_choices(
            problem, windows_along(problem, path, away, leaves, spread=spread), stats.times
        )

    away = _hours_away(problem, path, vehicle)
    found = choices(away, leaves, spread=True) if problem.has_spread else []
    found = found or choices(away, leaves) or choices(away, ALL_DAY) or choices(ALL_DAY, ALL_DAY)
    found = found or [nearest_choice(problem, path, stats.times)]
    return safe_first(
        problem, [_scheduled(problem, stats, each) for each in found], vehicle.risk_threshold
    )


def safe_first(
    problem: Problem, timed: list[RouteStats], threshold: float | None
) -> list[RouteStats]:
    """Keep a route's timetables that keep the threshold, shortest first, or else the safest."""
    if len(timed) == 1:
        return timed
    safe = [each for each in timed if not exceeds(with_margin(problem, each.risk), threshold)]
    return sorted(safe, key=lambda each: each.time_away) or [min(timed, key=lambda each: each.risk)]


def _scheduled(problem: Problem, stats: RouteStats, windows: Choice) -> RouteStats:
    return with_timetable(
        problem, stats, make_timetable(problem, windows, stats.times, stats.on_board)
    )


def with_timetable(problem: Problem, stats: RouteStats, timetable: Timetable) -> RouteStats:
    """Give a route's figures with its times, and with the risk of its waiting."""
    risks = stats.risks
    if problem.standing_exposure:
        waiting = [a * b for a, b in zip(timetable.waits, [0.0, *stats.on_board], strict=False)]
        risks = tuple(_with_standing(problem, risks, waiting))
    return replace(stats, risks=risks, timetable=timetable)


def leaving_at(problem: Problem, stats: RouteStats, departure: float) -> RouteStats:
    """Give a scheduled route with a later departure. One that waits at a stop has no later one."""
    assert stats.timetable
    windows = stats.timetable.windows
    return replace(
        stats, timetable=make_timetable(problem, windows, stats.times, stats.on_board, departure)
    )


def _hours_away(problem: Problem, path: Sequence[int], vehicle: VehicleType) -> Window:
    """Give the earliest departure and the latest return that releases and the vehicle allow."""
    start, end = vehicle.hours or ALL_DAY
    releases = () if problem.releases is None else map(problem.releases.item, path)
    return max([start, *releases]), end


def with_margin(problem: Problem, value: float) -> float:
    """Give cash or risk as it would be with the cash margin."""
    return value * (1 + problem.cash_margin / 100)


def objective_of(problem: Problem, stats: RouteStats) -> float:
    """Give a route's cost: its length, or the sum of its arrival times at stops."""
    return sum(stats.times[1:-1]) if problem.objective == "arrival-times" else stats.length


def route_violations(
    problem: Problem,
    path: Sequence[int],
    stats: RouteStats,
    vehicle: VehicleType | None = None,
    number: int = 1,
    name: str = "route 1",
) -> Iterator[Violation]:
    """Give the limits that one route breaks. `number` and `name` identify it in the plan.

    Without a `vehicle`, it is driven by one of the first type.
    """
    vehicle = vehicle or problem.vehicles.types[0]
    if path and stats.timetable is None and problem.waiting and problem.windows is not None:
        stats = schedules(problem, path, stats, vehicle)[0]
    weight = max(weights_on_board(problem, path))
    yield from violations_at_any_time(problem, path, stats, weight, vehicle, number, name)
    away = stats.time_away if problem.waiting else stats.duration
    for kind, figure, value, limit in (
        ("duration", "duration", stats.duration, problem.max_route_duration),
        ("shift", "time away", away, vehicle.max_duration),
    ):
        if limit is not None and exceeds(value, limit):
            excess = tell_excess(problem, "minutes", value, limit)
            yield Violation(kind, f"{name}: {figure} {excess}", number)
    if path and (problem.windows is not None or problem.has_fleet_rules):
        for kind, cause, at in _timing_faults(problem, path, stats, vehicle):
            yield Violation(kind, f"{name}: {cause}", number, at)


def violations_at_any_time(
    problem: Problem,
    path: Sequence[int],
    stats: RouteStats,
    weight: float,
    vehicle: VehicleType,
    number: int,
    name: str,
) -> Iterator[Violation]:
    """Give the limits on its load, its arcs and its skills that a route breaks."""
    margin = f" with the margin of {problem.cash_margin:g}%," if problem.cash_margin else ""
    figures: tuple[tuple[str, str, Quantity, float, float | None], ...] = (
        (
            "risk",
            f"{margin} risk",
            "risk",
            with_margin(problem, stats.risk),
            vehicle.risk_threshold,
        ),
        (
            "capacity",
            f"{margin} cash on board",
            "cash",
            with_margin(problem, stats.peak_cash),
            vehicle.capacity,
        ),
        ("weight", " weight on board", "weight", weight, vehicle.max_weight),
    )
    for kind, figure, quantity, value, limit in figures:
        if limit is not None and exceeds(value, limit):
            excess = tell_excess(problem, quantity, value, limit)
            yield Violation(kind, f"{name}:{figure} {excess}", number)
    if problem.forbidden is not None:
        for here, there in pairwise(path):
            if problem.forbidden[here, there]:
                start, end = problem.ids[here], problem.ids[there]
                message = f"{name}: the arc from {start} to {end} is forbidden"
                yield Violation("forbidden-arc", message, number, end)
    for stop in (problem.ids[row] for row in path if problem.skills and vehicle is not UNKNOWN):
        if lacking := problem.skills.get(stop, frozenset()) - vehicle.skills:
            message = f"{name}: {stop} needs {', '.join(sorted(lacking))}, which the vehicle lacks"
            yield Violation("skill", message, number, stop)


def _timing_faults(
    problem: Problem, path: Sequence[int], stats: RouteStats, vehicle: VehicleType
) -> Iterator[tuple[str, str, str | None]]:
    """Give the kind, cause and stop of each window, release or hours that the route cannot keep."""
    (start, end), at = _hours_away(problem, path, vehicle), problem.tell_time

    def choices_within(away: Window) -> list[Choice]:
        return window_choices(problem, windows_along(problem, path, away), stats.times)

    if choices_within((start, end)):
        return
    if closed := [row for row in path if not problem.service_windows[row]]:
        for row in closed:
            yield (
                "window",
                f"{problem.ids[row]} {tell_of_no_window(problem, row)}",
                problem.ids[row],
            )
    elif not (choices := choices_within(ALL_DAY)):
        nearest = _scheduled(problem, stats, nearest_choice(problem, path, stats.times))
        yield from (
            ("window", why, stop) for stop, why in describe_missed_windows(problem, path, nearest)
        )
    elif choices := choices_within((start, math.inf)):
        back = min(
            make_timetable(problem, each, stats.times, stats.on_board).service_starts[-1]
            for each in choices
        )
        delay = tell(problem, "minutes", back - end, up=True)
        cause = f"{delay} after its vehicle's hours end at {at(end)}"
        yield "hours", f"it is back at {at(back)} at the earliest, {cause}", None
    else:
        choices = choices_within(ALL_DAY)
        latest = max(
            min(w[1] - t for w, t in zip(each, stats.times, strict=True)) for each in choices
        )
        releases = problem.releases
        rows = (row for row in path if releases is not None and releases[row] == start)
        stop = next((problem.ids[row] for row in rows), None)
        rule = f"{stop} is released" if stop else "its vehicle's hours begin"
        yield (
            "release" if stop else "hours",
            f"it must leave by {at(latest)}, but {rule} at {at(start)}",
            stop,
        )


def tell_of_no_window(problem: Problem, row: int) -> str:
    """Say why a stop has no window."""
    needed = tell(problem, "minutes", problem.closing_margin(row))
    return f"is never open for the {needed} that its service or the time margin takes"


def keeps_limits(problem: Problem, path: Sequence[int], vehicle: VehicleType | None = None) -> bool:
    """Say whether a path breaks none of the limits on a single route."""
    return not any(route_violations(problem, path, evaluate_route(problem, path), vehicle))


def feasible_start(
    problem: Problem, path: Sequence[int], vehicle: VehicleType | None = None
) -> tuple[int, ...] | None:
    """Give the path with as few of its last stops left out as it takes to keep the limits."""
    shortened = ((*path[:end], path[-1]) for end in range(len(path) - 1, 1, -1))
    return next((each for each in shortened if keeps_limits(problem, each, vehicle)), None)


def describe_missed_windows(
    problem: Problem, path: Sequence[int], stats: RouteStats
) -> Iterator[tuple[str, str]]:
    """Give each location whose window is missed, and a sentence that says by how much."""
    assert stats.timetable
    at = problem.tell_time
    for position, delay in missed_windows(problem, stats.timetable, stats.times):
        row, start = path[position], stats.timetable.service_starts[position]
        stop, gap = problem.ids[row], tell(problem, "minutes", abs(delay), up=True)
        if delay > 0:
            rule = "its last start of service" if problem.closing_margin(row) else "it closes"
            if row in problem.depot_rows and exceeds(problem.hours_of(row)[0][1], start - delay):
                rule = "the vehicle's hours end"
            yield (
                stop,
                f"{stop} is reached at {at(start)}, {gap} after {rule} at {at(start - delay)}",
            )
        else:
            arrival, opens = stats.timetable.arrivals[position], start - delay
            gap = tell(problem, "minutes", opens - arrival, up=True)
            longest = (
                f" over {tell(problem, 'minutes', problem.max_wait)}" if problem.max_wait else ""
            )
            cause = f"{gap} before it opens at {at(opens)}, and no vehicle may wait{longest}"
            yield stop, f"{stop} is reached at {at(arrival)}, {cause}"
