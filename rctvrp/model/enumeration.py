"""Settle whether a tiny problem has a plan, by trying every route."""

import math
from collections.abc import Iterator

from rctvrp.model.check import drive, route_violations
from rctvrp.model.plan import Path
from rctvrp.model.problem import SLACK, Problem, exceeds
from rctvrp.model.timetable import first_missed_window

MOST_STOPS = 8


def any_plan(problem: Problem) -> tuple[Path, ...] | None:
    everything, fleet = frozenset(problem.stop_rows), problem.max_routes or math.inf
    fewest: dict[frozenset[int], tuple[Path, ...]] = {frozenset(): ()}  # routes for a set of stops
    for depot in problem.depot_rows:
        for path in _feasible_routes(problem, (depot,)):
            stops = frozenset(path[1:-1])
            if len(fewest.get(stops, ())) == 1:
                continue
            for served, paths in list(fewest.items()):
                rival = fewest.get(served | stops)
                if served.isdisjoint(stops) and len(paths) < (len(rival) - 1 if rival else fleet):
                    fewest[served | stops] = (*paths, path)
            if everything in fewest:
                break
    return fewest.get(everything)


def riskiest_of_safest_plan(problem: Problem) -> Path | None:
    """The route whose risk is the least threshold that admits a plan, if any threshold does.

    The problem must have no plan at its own threshold.
    """
    riskiest, threshold = None, None
    while paths := any_plan(problem.replace(risk_threshold=threshold)):
        riskiest = max(paths, key=lambda path: drive(problem, path).risk)
        threshold = drive(problem, riskiest).risk * (1 - 2 * SLACK)
    return riskiest


def _feasible_routes(problem: Problem, start: Path) -> Iterator[Path]:
    """Routes that begin with `start`. One that fails on its way home may still be extended."""
    for stop in problem.stop_rows:
        if stop in start or (problem.forbidden is not None and problem.forbidden[start[-1], stop]):
            continue
        path = (*start, stop, start[0])
        trip = drive(problem, path)
        if not any(route_violations(problem, path, trip)):
            yield path
        if not (
            exceeds(trip.risks[-2], problem.risk_threshold)
            or exceeds(trip.peak_cash, problem.capacity)
            or exceeds(trip.times[-2], problem.max_route_duration)
            or first_missed_window(problem, path[:-1]) is not None
        ):
            yield from _feasible_routes(problem, path[:-1])
