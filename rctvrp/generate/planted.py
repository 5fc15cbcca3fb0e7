"""Arms around a depot, each drawn along a planted route, as in sets O and S.

The n-th stop of a route has cash n, and the threshold just admits the route. The planted plan is
feasible, but a cheaper one may exist.
"""

import math

import numpy as np

from rctvrp.model.arguments import refuse_too_many
from rctvrp.model.arrays import Floats
from rctvrp.model.check.plans import check
from rctvrp.model.distances import ComputedMatrix
from rctvrp.model.errors import InputError
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem


def obelisks(stops: int, *, arms: int = 4, seed: int = 1) -> tuple[Problem, Plan]:
    """Generate an instance like those of set O, and its planted plan.

    Each route climbs one side of an obelisk, passes its tip, and comes down the other.
    """
    size = _arm_size(stops, arms, seed)
    side = [(-1, 2 * step) for step in range(1, size // 2 + 1)]
    tip = [(0, size + 1)] * (size % 2)
    return _plant("O", np.array([*side, *tip, *((1, y) for _, y in side[::-1])]), arms, seed)


def spirals(stops: int, *, arms: int = 4, seed: int = 1) -> tuple[Problem, Plan]:
    """Generate an instance like those of set S, and its planted plan.

    Each route drives straight to the end of an arm, and follows its half circle back.
    """
    size = _arm_size(stops, arms, seed)
    x = np.arange(size, 0, -1)
    return _plant("S", np.column_stack([x, np.sqrt(x * (size - x))]), arms, seed)


def _arm_size(stops: int, arms: int, seed: int) -> int:
    """Check the arguments, and give the number of stops on each arm."""
    if min(stops, arms) < 1 or seed < 0:
        raise InputError("expected at least 1 stop and 1 arm, and a seed of at least 0")
    if stops % arms:
        raise InputError(f"{stops} stops cannot be shared equally among {arms} arms")
    refuse_too_many(stops, "generate")
    return stops // arms


def _plant(kind: str, arm: Floats, arms: int, seed: int) -> tuple[Problem, Plan]:
    """Rotate copies of the arm around the depot, and give the problem and its planted plan.

    The stops are listed in a random order, so that the file does not give the plan away.
    """
    rotations = np.exp(2j * np.pi * np.arange(arms) / arms)
    stops = np.outer(rotations, arm[:, 0] + 1j * arm[:, 1])
    rows = 1 + np.random.default_rng(seed).permutation(stops.size).reshape(stops.shape)
    points, cash = np.zeros((stops.size + 1, 2)), np.zeros(stops.size + 1)
    points[rows] = np.stack([stops.real, stops.imag], axis=-1).round(3) + 0.0
    cash[rows] = np.arange(1, len(arm) + 1)
    name = f"{kind}-{stops.size}"
    problem = Problem(name=name, distances=ComputedMatrix(points), coordinates=points, cash=cash)
    plan = Plan.from_stops(problem, rows)
    return problem.replace(risk_threshold=math.ceil(check(problem, plan).max_risk)), plan
