"""A checked plan as the vehicle days that a search starts from."""

from collections.abc import Sequence

from rctvrp.model.check.routes import RouteStats, known_path
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.plan import Route, RowDay
from rctvrp.model.problem import Problem


def row_days(verdict: Verdict) -> tuple[RowDay, ...]:
    """Give the days of a plan whose vehicles, depots and stops are all the problem's."""
    problem, days = verdict.problem, dict[str | None, RowDay]()
    named = problem.past.vehicles if problem.past else ()
    for route, stats in zip(verdict.plan.routes, verdict.trips, strict=True):
        kind, name = problem.vehicles.index_of(route.vehicle) or 0, route.vehicle or ""
        day = days.get(name) or RowDay(kind, (), (), name if name in named else "")
        path = tuple(known_path(problem, route))
        windows = day.windows + chosen_windows(problem, route, stats, path)
        days[name] = day._replace(paths=(*day.paths, path), windows=windows)
    return tuple(days.values())


def chosen_windows(
    problem: Problem, route: Route, stats: RouteStats, path: Sequence[int]
) -> tuple[int, ...]:
    """Give for each stop of the path the index of the window nearest to its time in the route."""
    if not (problem.closures or problem.has_spread):
        return ()
    times = stats.timetable.service_starts if stats.timetable else ()
    starts, chosen = dict(zip(known_path(problem, route), times, strict=False)), []
    for row in path[1:-1]:
        start = starts.get(row, 0.0)
        misses = [
            max(opens - start, start - closes) for opens, closes in problem.spreads[row].windows
        ]
        chosen.append(misses.index(min(misses)) if misses else 0)
    return tuple(chosen)
