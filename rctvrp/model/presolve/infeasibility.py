"""Proofs that a problem has no plan, with the stop that is to blame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rctvrp.model.check.routes import evaluate_route, keeps_limits
from rctvrp.model.presolve import enumeration
from rctvrp.model.presolve.fleet import why_too_small
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.shortest_paths import shortest_from_depots
from rctvrp.model.units import Quantity, tell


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
    obstacles = list(impossible_stops(problem, suspects_of(problem)))
    if not obstacles:
        obstacles += map(Obstacle, why_too_small(problem))
        is_tiny = len(problem.stop_rows) <= enumeration.MAX_ENUMERATED_STOPS
        if is_tiny and not enumeration.lone_plan(problem):
            obstacles += _by_enumeration(problem)
    return sorted(obstacles, key=lambda obstacle: -(obstacle.least_threshold or math.inf))


def suspects_of(problem: Problem) -> list[int]:
    """Give the suspects: the stops that cannot be served by a route of their own."""
    return [stop for stop in problem.stop_rows if not is_route(problem, stop)]


def is_route(problem: Problem, *stops: int) -> bool:
    """Say whether these stops, in this order, are a feasible route from some depot."""
    return any(keeps_limits(problem, (depot, *stops, depot)) for depot in problem.depot_rows)


def impossible_stops(problem: Problem, suspects: list[int]) -> Iterator[Obstacle]:
    """Give an obstacle for each suspect that provably no route can serve.

    Other stops may offer a short cut, so only shortest paths bound what a stop needs.
    """
    if not suspects:
        return
    out = shortest_from_depots(problem, problem.arcs.exposure)
    back = shortest_from_depots(problem, problem.arcs.exposure, homeward=True)
    time_out, time_back = out, back
    if problem.is_timed and problem.arcs.time is not problem.arcs.exposure:
        time_out = shortest_from_depots(problem, problem.arcs.time)
        time_back = shortest_from_depots(problem, problem.arcs.time, homeward=True)
    for row in suspects:
        stop, cash, delivery = problem.ids[row], problem.cash[row], problem.deliveries[row]
        if math.inf in (out[row], back[row]):
            way = "from a depot to it" if out[row] == math.inf else "from it to a depot"
            yield Obstacle(f"stop {stop}: forbidden arcs cut every way {way}", stop)
        elif exceeds(amount := max(cash, delivery), problem.capacity):
            message = _needs(problem, stop, "a capacity", "cash", amount, problem.capacity)
            advice = ": to serve it in several visits, split it into rows with ids of their own"
            yield Obstacle(message + advice if problem.sheet_info else message, stop)
        elif exceeds(risk := float(cash * back[row] + delivery * out[row]), problem.risk_threshold):
            yield Obstacle(_needs_threshold(problem, stop, risk), stop, risk)
        elif fault := _lack_of_time(problem, row, time_out[row], time_back[row]):
            yield Obstacle(fault, stop)


def _lack_of_time(problem: Problem, row: int, out: float, back: float) -> str | None:
    """Say which time limit or window a stop breaks, given its least times out and back."""
    stop, service = problem.ids[row], problem.service[row]
    limits = {"a route duration": problem.max_route_duration, "a vehicle's day": problem.max_day}
    for name, limit in limits.items():
        if exceeds(out + service + back, limit):
            return _needs(problem, stop, name, "minutes", out + service + back, limit)
    if problem.windows is None:
        return None
    (opens, closes), hours = problem.windows[row], problem.windows[list(problem.depot_rows)]
    at = problem.tell_time
    window = f"stop {stop}: its window from {at(opens)} to {at(closes)} cannot be kept"
    if exceeds(arrival := hours[:, 0].min() + out, closes):
        return f"{window}, as no vehicle is there before {at(arrival)}"
    if exceeds(returns := max(arrival, opens) + service + back, end := hours[:, 1].max()):
        cause = f"no vehicle is back before {at(returns)} and the depot closes at {at(end)}"
        return f"{window}, as {cause}"
    return None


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
    message = _needs_threshold(problem, stop, risk)
    yield Obstacle(f"{message} (every possible plan was tried)", stop, risk)


def _needs_threshold(problem: Problem, stop: str, risk: float) -> str:
    return _needs(problem, stop, "a risk threshold", "risk", risk, problem.risk_threshold)


def _needs(
    problem: Problem, stop: str, what: str, quantity: Quantity, minimum: float, limit: float | None
) -> str:
    """Say that a stop needs a higher limit than the problem has."""
    needed, given = tell(problem, quantity, minimum, up=True), tell(problem, quantity, limit or 0)
    return f"stop {stop} needs {what} of at least {needed}, but the limit is {given}"
