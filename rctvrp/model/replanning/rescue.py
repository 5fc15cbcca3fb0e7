"""The collection of the cash of a vehicle that is out of service."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rctvrp.model.problem import Problem
from rctvrp.model.windows import ALL_DAY


def rescue_id(vehicle: str) -> str:
    return f"cash of {vehicle}"


def with_rescue(problem: Problem, vehicle: str, place: str) -> Problem:
    """Add a stop where the vehicle stands, as yet without cash. It is the last to be left out.

    It is always open, and takes as long as the service of the stop at that place.
    """
    stop, rows = rescue_id(vehicle), [*range(len(problem.ids)), problem.rows[place]]
    longer = problem.only(rows, ids=[*problem.ids, stop])
    priorities = 0 * longer.cash if longer.priorities is None else longer.priorities
    own: dict[str, Any] = dict.fromkeys(
        ("cash", "deliveries", "weights", "delivery_weights", "releases"), 0.0
    )
    own |= {"windows": ALL_DAY, "penalties": math.inf}
    changes: dict[str, Any] = {"priorities": np.append(priorities[:-1], priorities.max() + 1)}
    for name, value in own.items():
        if (values := getattr(longer, name)) is not None:
            changes[name] = [*values[:-1], value]
    if info := longer.sheet_info:
        name = f"Vehicle out of service at {place} {info.names[-1]}".strip()
        changes["sheet_info"] = replace(info, names=(*info.names[:-1], name))
    return longer.replace(**changes)
