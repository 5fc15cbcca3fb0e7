"""Risk thresholds as multiples of the largest risk of serving one stop alone."""

import math

from rctvrp.model.check.routes import evaluate_route
from rctvrp.model.errors import InputError, notify
from rctvrp.model.problem import Problem
from rctvrp.model.units import tell


def at_risk_level(problem: Problem, level: float) -> Problem:
    """Give the problem with a threshold of `level` × the largest risk of serving a stop alone."""
    if not 0 < level < math.inf:
        raise InputError(f"the risk level must be a number above 0, not {level}")
    if not problem.stop_rows:
        return problem.replace(risk_threshold=0.0)
    risks = {problem.ids[stop]: _risk_alone(problem, stop) for stop in problem.stop_rows}
    stop = max(risks, key=risks.__getitem__)
    if risks[stop] == math.inf:
        raise InputError(
            f"stop {stop} cannot be served alone, as an arc between it and the depot is forbidden,"
            " so a risk level has no meaning here: give a risk threshold"
        )
    threshold = level * risks[stop]
    notify(
        f"risk threshold {tell(problem, 'risk', threshold, up=True)}:"
        f" {level:g} × {tell(problem, 'risk', risks[stop])}, the risk of serving stop {stop} alone"
    )
    return problem.replace(risk_threshold=threshold)


def _risk_alone(problem: Problem, stop: int) -> float:
    """Give the least risk of a route with just this stop, or infinity if all are forbidden."""
    paths = [(depot, stop, depot) for depot in problem.depot_rows]
    if problem.forbidden is not None:
        paths = [path for path in paths if not problem.forbidden[path[:-1], path[1:]].any()]
    return min((evaluate_route(problem, path).risk for path in paths), default=math.inf)
