"""Instances like those of set V: a CVRP's locations and demands, with risk as the only limit."""

from rctvrp.generate.windows import REPLACED
from rctvrp.model.errors import notify
from rctvrp.model.features import Feature
from rctvrp.model.problem import Problem
from rctvrp.model.risk_level import at_risk_level

DROPPED = REPLACED | {Feature.WINDOWS, Feature.ARRIVAL_TIMES}


def from_cvrp(problem: Problem, risk_level: float) -> Problem:
    """Replace the limits of a CVRP by a risk threshold at `risk_level`, as set V does."""
    if dropped := problem.features & DROPPED:
        notify(f"as in set V, the risk threshold replaces {' and '.join(sorted(dropped))}")
    limits = dict.fromkeys(("capacity", "max_routes", "max_route_duration", "windows", "service"))
    return at_risk_level(problem.replace(**limits, objective="distance"), risk_level)
