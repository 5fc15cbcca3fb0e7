"""What a plan costs, and what counts before its cost."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from rctvrp.model.fleet import HOUR, VehicleType
from rctvrp.model.problem import Problem


class Costs(NamedTuple):
    """A plan's cost in money. Where no rate is given, a unit of distance costs 1."""

    fixed: float
    distance: float
    time: float
    penalties: float


def costs_of(
    problem: Problem, days: Iterable[tuple[VehicleType, float, float]], left_out: Iterable[int]
) -> Costs:
    """Add up the costs of days, each with its distance and duration, and of stops left out."""
    parts = [
        (
            each.fixed_cost or 0,
            (each.cost_per_km or 0) * distance,
            (each.cost_per_hour or 0) * time / HOUR,
        )
        for each, distance, time in days
    ]
    fixed, distance, time = (math.fsum(part[index] for part in parts) for index in range(3))
    optional = [row for row in left_out if not problem.is_required(row)]
    penalties = 0.0 if problem.penalties is None else math.fsum(problem.penalties[optional])
    return Costs(fixed, distance, time, penalties)


def leading_counts(problem: Problem, left_out: Iterable[int], vehicles: int) -> tuple[int, ...]:
    """Give the counts by which plans are ranked before their cost, the weightiest first.

    In a partial plan, these are the required stops of each priority that are left out. Under the
    objective "vehicles", the vehicles follow.
    """
    counts = []
    if problem.partial:
        missing = Counter(priority_of(problem, row) for row in left_out if problem.is_required(row))
        levels = [0.0] if problem.priorities is None else set(problem.priorities.tolist())
        counts = [missing[level] for level in sorted(levels, reverse=True)]
    return (*counts, vehicles) if problem.objective == "vehicles" else tuple(counts)


def priority_of(problem: Problem, row: int) -> float:
    return 0.0 if problem.priorities is None else problem.priorities.item(row)
