"""Proofs that a problem has no plan, with the stop that is to blame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rctvrp.model import enumeration
from rctvrp.model.check import drive, route_violations
from rctvrp.model.paths import shortest_from_depots
from rctvrp.model.problem import Problem, exceeds


@dataclass(frozen=True)
class Obstacle:
    message: str
    stop: str | None = None
    least_threshold: float | None = None  # a lower bound on the threshold that a plan needs


def find_obstacles(problem: Problem) -> list[Obstacle]:
    """Why no plan exists, the worst first. Beyond a few stops, an empty list proves nothing."""
    suspects = [stop for stop in problem.stop_rows if not _can_be_served_alone(problem, stop)]
    obstacles = [*_impossible_stops(problem, suspects), *_small_fleet(problem)]
    doubtful = suspects or (problem.max_routes or math.inf) < len(problem.stop_rows)
    if not obstacles and doubtful and len(problem.stop_rows) <= enumeration.MOST_STOPS:
        obstacles += _by_enumeration(problem)
    return sorted(obstacles, key=lambda obstacle: -(obstacle.least_threshold or math.inf))


def _can_be_served_alone(problem: Problem, stop: int) -> bool:
    paths = ((depot, stop, depot) for depot in problem.depot_rows)
    return any(not any(route_violations(problem, path, drive(problem, path))) for path in paths)


def _impossible_stops(problem: Problem, suspects: list[int]) -> Iterator[Obstacle]:
    """Other stops may offer a short cut, so only shortest paths bound what a stop needs."""
    if not suspects:
        return
    out = shortest_from_depots(problem, problem.arc_exposures)
    home = shortest_from_depots(problem, problem.arc_exposures, homeward=True)
    travel = None
    if problem.max_route_duration is not None:
        travel = shortest_from_depots(problem, problem.arc_times)
        travel += shortest_from_depots(problem, problem.arc_times, homeward=True)
    for row in suspects:
        stop, cash, delivery = problem.ids[row], problem.cash[row], problem.deliveries[row]
        if math.inf in (out[row], home[row]):
            way = "from a depot to it" if out[row] == math.inf else "from it to a depot"
            yield Obstacle(f"stop {stop}: forbidden arcs cut every way {way}", stop)
        elif exceeds(amount := max(cash, delivery), problem.capacity):
            yield Obstacle(_needs(stop, "a capacity", amount, problem.capacity), stop)
        elif exceeds(risk := float(cash * home[row] + delivery * out[row]), problem.risk_threshold):
            message = _needs(stop, "a risk threshold", risk, problem.risk_threshold)
            yield Obstacle(message, stop, risk)
        elif travel is not None:
            duration, limit = travel[row] + problem.service[row], problem.max_route_duration
            if exceeds(duration, limit):
                yield Obstacle(_needs(stop, "a route duration", duration, limit), stop)


def _small_fleet(problem: Problem) -> Iterator[Obstacle]:
    if problem.max_routes is not None and problem.capacity is not None:
        total = max(problem.cash.sum(), problem.deliveries.sum())
        if exceeds(total, problem.max_routes * problem.capacity):
            yield Obstacle(
                f"{problem.max_routes} routes with a capacity of {problem.capacity:.12g}"
                f" cannot carry the total of {total:.12g}"
            )


def _by_enumeration(problem: Problem) -> Iterator[Obstacle]:
    if enumeration.any_plan(problem) is not None:
        return
    if (riskiest := enumeration.riskiest_of_safest_plan(problem)) is None:
        yield Obstacle("every possible plan was tried, and none keeps the limits at any threshold")
        return
    risk = drive(problem, riskiest).risk
    row = max(riskiest[1:-1], key=lambda row: drive(problem, (riskiest[0], row, riskiest[0])).risk)
    message = _needs(problem.ids[row], "a risk threshold", risk, problem.risk_threshold)
    yield Obstacle(f"{message} (every possible plan was tried)", problem.ids[row], risk)


def _needs(stop: str, what: str, least: float, limit: float | None) -> str:
    return f"stop {stop} needs {what} of at least {least:.12g}, but the limit is {limit:.12g}"
