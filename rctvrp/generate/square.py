"""Stops scattered over a square, as in set R."""

import math

import numpy as np

from rctvrp.model.arguments import refuse_too_many
from rctvrp.model.distances import ComputedMatrix
from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem
from rctvrp.model.risk_level import at_risk_level

HALF_SIDE = 50
MEAN_CASH = 130


def scattered(stops: int, *, spread: float = 16, risk_level: float = 2, seed: int = 1) -> Problem:
    """Generate an instance like those of set R.

    Coordinates are whole numbers within ±50. Cash is about 130, with the standard deviation
    `spread`.
    """
    if stops < 1 or seed < 0 or not 0 <= spread < math.inf:
        raise InputError("expected at least 1 stop, and a spread and a seed of at least 0")
    refuse_too_many(stops, "generate")
    random = np.random.default_rng(seed)
    points = random.integers(-HALF_SIDE, HALF_SIDE + 1, (stops + 1, 2)).astype(float)
    draws = random.normal(size=stops)
    cash = np.round(MEAN_CASH + spread * (draws - draws.mean()) / (draws.std() or 1)).clip(1)
    distances = ComputedMatrix(points)
    problem = Problem(name=f"R-{stops}", distances=distances, coordinates=points, cash=[0, *cash])
    return at_risk_level(problem, risk_level)
