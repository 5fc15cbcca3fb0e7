"""Proofs that a problem has no plan, with the stop that is to blame."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from rctvrp.model.check.routes import evaluate_route, route_violations
from rctvrp.model.presolve import enumeration
from rctvrp.model.presolve.fleet import why_too_small
from rctvrp.model.presolve.stop_limits import Cause, StopLimits, needs
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.words import some_of

MAX_CAUSES = 5  # that a message gives for one stop


@dataclass(frozen=True)
class Obstacle:
    """A proven reason why a problem has no plan."""

    message: str
    stop: str | None = None
    least_threshold: float | None = None  # a lower bound on the threshold that a plan needs

    def to_dict(self) -> dict[str, Any]:
        return {"message": self.message, "stop": self.stop, "least_threshold": self.least_threshold}


def find_obstacles(problem: Problem) -> list[Obstacle]:
    """Say why no plan exists, the worst first. Beyond a few stops, finding none proves nothing."""
    if problem.partial:
        return []
    obstacles = list(
        impossible_stops(problem, [*filter(problem.is_required, suspects_of(problem))])
    )
    if not obstacles:
        obstacles += map(Obstacle, why_too_small(problem))
        if enumeration.can_enumerate(problem) and not enumeration.lone_plan(problem):
            obstacles += _by_enumeration(problem)
    return sorted(obstacles, key=lambda obstacle: -(obstacle.least_threshold or math.inf))


def suspects_of(problem: Problem) -> list[int]:
    """Give the suspects: the stops that cannot be served by a route of their own."""
    return [stop for stop in problem.stop_rows if not is_route(problem, stop)]


def is_route(problem: Problem, *stops: int) -> bool:
    """Say whether some vehicle can serve these stops, in this order, on one route."""
    for vehicle in problem.vehicles.available:
        for start in problem.depots_of(vehicle):
            for end in {start, problem.rows.get(vehicle.end_depot or "", start)}:
                stats = evaluate_route(problem, path := (start, *stops, end))
                is_near = not exceeds(stats.length, vehicle.max_distance)
                is_near &= not exceeds(stats.duration, vehicle.break_after)
                if is_near and not any(route_violations(problem, path, stats, vehicle)):
                    return True
    return False


def impossible_stops(problem: Problem, suspects: list[int]) -> Iterator[Obstacle]:
    """Give an obstacle for each suspect that provably no route can serve."""
    limits = StopLimits(problem)
    for row in suspects:
        stop, types = problem.ids[row], defaultdict[Cause | None, list[str]](list)
        for vehicle in problem.vehicles.available:
            types[limits.cause(row, vehicle)].append(vehicle.id)
        if None in types:
            continue
        causes = [cause for cause in types if cause]
        threshold = min(filter(None, (cause.least_threshold for cause in causes)), default=None)
        text = causes[0].text
        if problem.fleet:
            parts = (
                f"with {some_of(types[c])}, {f'it{c.text}'.removeprefix('it: ')}" for c in causes
            )
            text = f" fits no vehicle: {'; '.join(islice(parts, MAX_CAUSES))}"
        yield Obstacle(f"stop {stop}{text}", stop, threshold)


def _by_enumeration(problem: Problem) -> Iterator[Obstacle]:
    """Try every plan. If none is feasible, give the threshold that one would need, if any."""
    if enumeration.any_plan(problem) is not None:
        return
    if (riskiest := enumeration.riskiest_of_safest_plan(problem)) is None:
        yield Obstacle("every possible plan was tried, and none keeps the limits at any threshold")
        return
    risk = evaluate_route(problem, riskiest).risk
    depot, stops = riskiest[0], riskiest[1:-1]
    stop = problem.ids[max(stops, key=lambda s: evaluate_route(problem, (depot, s, depot)).risk)]
    cause = needs(problem, "a risk threshold", "risk", risk, problem.risk_threshold)
    yield Obstacle(f"stop {stop}{cause} (every possible plan was tried)", stop, risk)
