"""The figures and the times of a trip whose first stops are locked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rctvrp.model.check.routes import RouteStats, evaluate_route, weights_on_board, with_timetable
from rctvrp.model.check.timetable import Timetable, make_timetable
from rctvrp.model.check.windows import Choice, window_choices, windows_along
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.replanning.past import LockedTrip
from rctvrp.model.windows import ALL_DAY, Window


def locked_path(problem: Problem, trip: LockedTrip) -> list[int]:
    """Give the rows from a trip's depot to its last locked stop."""
    return [problem.rows[location] for location in (trip.start_depot, *trip.stops)]


def may_join(problem: Problem, trip: LockedTrip, row: int) -> bool:
    """Say whether a trip under way can serve a stop. It cannot if it left without its load."""
    amounts = problem.deliveries, problem.delivery_weights
    has_delivery = any(each is not None and each[row] for each in amounts)
    is_late = problem.releases is not None and exceeds(problem.releases[row], trip.departure)
    return problem.ids[row] in trip.loaded or not (has_delivery or is_late)


def so_far(problem: Problem, trip: LockedTrip) -> RouteStats:
    """Evaluate a trip until it can leave its last locked stop."""
    stats = _figures(problem, trip, locked_path(problem, trip))
    return with_timetable(problem, stats, _timetable(trip, (), (), ()))


def ended(problem: Problem, trip: LockedTrip, path: Sequence[int]) -> RouteStats:
    """Evaluate a trip that is not under way. One that broke down ends where it stands."""
    stats = _figures(problem, trip, path[:-1] if trip.broke_down else path)
    if trip.broke_down:
        figures = stats.distances, stats.risks, stats.on_board, stats.times
        distances, risks, on_board, times = ((*own, own[-1]) for own in figures)
        stats = RouteStats(distances, risks, on_board, times, stats.undelivered)
    return with_timetable(problem, stats, _timetable(trip, (trip.free,), (trip.free,), (ALL_DAY,)))


def going_on(
    problem: Problem, trip: LockedTrip, path: Sequence[int], away: Window
) -> list[RouteStats]:
    """Give a trip under way with each timetable that keeps the windows of its open stops."""
    stats, last = _figures(problem, trip, path), len(trip.stops)
    times = [
        0.0,
        *(time - stats.times[last] + _idle(problem, trip) for time in stats.times[last + 1 :]),
    ]
    choices: list[Choice] = []
    for spread in (True, False) if problem.has_spread else (False,):
        windows = windows_along(problem, path[last:], away, spread=spread)
        windows[0] = {(trip.starts[-1], trip.starts[-1]): 0.0}
        choices = choices or window_choices(problem, windows, times)
    onward = (make_timetable(problem, each, times, stats.on_board[last:]) for each in choices)
    joined = (_timetable(trip, t.arrivals[1:], t.service_starts[1:], t.windows[1:]) for t in onward)
    return [with_timetable(problem, stats, timetable) for timetable in joined]


def without_windows(problem: Problem, trip: LockedTrip, path: Sequence[int]) -> RouteStats:
    """Evaluate a trip under way that misses a window. It waits as long as it may and must."""
    stats, time, arrivals, starts = (
        _figures(problem, trip, path),
        trip.starts[-1] + _idle(problem, trip),
        [],
        [],
    )
    for position in range(len(trip.stops) + 1, len(path)):
        arrivals.append(time := time + stats.times[position] - stats.times[position - 1])
        opens = next((a for a, b in problem.service_windows[path[position]] if time <= b), time)
        starts.append(time := min(max(time, opens), time + problem.longest_wait))
    return with_timetable(
        problem, stats, _timetable(trip, arrivals, starts, (ALL_DAY,) * len(starts))
    )


def weights_of(problem: Problem, trip: LockedTrip, path: Sequence[int]) -> list[float]:
    """Give the weight on board on leaving each location, with the deliveries that stay on board."""
    weights = problem.delivery_weights
    kept = 0.0 if weights is None else sum(map(weights.item, _passed_over(problem, trip, path)))
    return [weight + kept for weight in weights_on_board(problem, path)]


def _passed_over(problem: Problem, trip: LockedTrip, path: Sequence[int]) -> Iterator[int]:
    return (row for stop in trip.loaded if (row := problem.rows[stop]) not in path)


def _idle(problem: Problem, trip: LockedTrip) -> float:
    """Give how long a trip under way stands at its last locked stop after the service."""
    end = trip.starts[-1] + problem.service.item(problem.rows[trip.stops[-1]])
    return max(trip.free - end, 0.0) if trip.is_under_way else 0.0


def _figures(problem: Problem, trip: LockedTrip, path: Sequence[int]) -> RouteStats:
    kept = sum(map(problem.deliveries.item, _passed_over(problem, trip, path)))
    stats, last = evaluate_route(problem, path, trip.undelivered + kept), len(trip.stops)
    standing = problem.standing_exposure * _idle(problem, trip) * stats.on_board[last]
    first = min(last + 1, len(path) - 1)
    return replace(
        stats, risks=(*stats.risks[:first], *(risk + standing for risk in stats.risks[first:]))
    )


def _timetable(
    trip: LockedTrip, arrivals: Sequence[float], starts: Sequence[float], windows: Choice
) -> Timetable:
    """Give the times of the locked stops, followed by these."""
    return Timetable(
        (trip.departure, trip.departure),
        (trip.departure, *trip.arrivals, *arrivals),
        (trip.departure, *trip.starts, *starts),
        (*(ALL_DAY,) * (1 + len(trip.stops)), *windows),
    )
