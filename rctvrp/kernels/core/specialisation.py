"""Choose a specialisation of the kernels, so that a problem pays only for the features it has.

A feature flag turns a part of the arithmetic on. `OFF` and `ON` are tuples, whose *types* tell the
compiler their truth, so it drops the tests and the unused parts. A boolean flag is tested as the
kernel runs. Each combination of types is compiled once, so only the common kinds of problem have a
specialisation of their own.
"""

from typing import Any

import numpy as np

from rctvrp.model.features import Feature
from rctvrp.model.problem import Problem

FeatureFlag = bool | tuple[bool, ...]
OFF: FeatureFlag = ()
ON: FeatureFlag = (True,)

FREE_FEATURES = {Feature.CAPACITY, Feature.FLEET, Feature.DEPOTS}  # in every specialisation


def feature_flags(problem: Problem, whole: Problem | None = None) -> dict[str, FeatureFlag]:
    """Give the values of the feature flags of `ProblemData`.

    A part of a `whole` problem may lack some of its features, but gets the same specialisation.
    """
    features = problem.features - FREE_FEATURES
    has_windows = Feature.WINDOWS in features
    wanted = {
        "has_matrices": False,
        "has_forbidden": Feature.FORBIDDEN_ARCS in features,
        "has_deliveries": Feature.DELIVERIES in features,
        "timed": problem.is_timed,
        "has_windows": has_windows,
        "cumulative": Feature.ARRIVAL_TIMES in features,
        "reversible": not has_windows,
    }
    if _is_general(whole or problem):
        return {**wanted, "has_matrices": True}
    return {name: ON if is_on else OFF for name, is_on in wanted.items()}


def _is_general(problem: Problem) -> bool:
    """Say whether the problem needs the general specialisation, whose flags are booleans.

    The others have collections on one symmetric matrix, and at most one of windows and arrival
    times.
    """
    features = problem.features - FREE_FEATURES
    if features in ({Feature.WINDOWS}, {Feature.ARRIVAL_TIMES}):
        return problem.has_travel_times
    return bool(features)


def sample_like(problem: Problem) -> Problem:
    """Make a tiny problem that needs the same specialisation."""
    parts: dict[str, Any] = {"distances": np.ones((4, 4)) + _is_general(problem) * np.tri(4)}
    if problem.windows is not None:
        parts["windows"] = [(0, 99)] * 4
    else:
        parts["objective"] = problem.objective
    return Problem(cash=[0, 1, 1, 1], risk_threshold=9, **parts)
