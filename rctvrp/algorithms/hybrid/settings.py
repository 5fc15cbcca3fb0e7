"""The settings of `hybrid`, and their defaults for each kind of problem."""

from typing import Self

from pydantic import Field

from rctvrp.algorithms.protocol import Settings
from rctvrp.model.problem import Feature, Problem

WITH_WINDOWS = {
    **{"links": 60, "reach": 64, "feasible_share": 0.5, "price_step": 0.03},
    **{"hot": 0.4, "cold": 0.02, "founder_sweeps": 2000.0, "toll": 0.0, "tolerated": 0.0},
}
FOR_PLAIN = {
    **{"mean_removed": 9.0, "reach": 32, "swap_rate": 0.1, "feasible_share": 0.55, "region": 60},
    **{"hot": 0.22, "warm": 0.11, "cold": 0.02, "founding": 0.45, "founder_share": 0.04},
    **{"founder_sweeps": 500.0, "child_share": 0.0008, "child_sweeps": 50.0},
    **{"toll": 60.0, "warm_range": 5.0, "cap_rate": 0.7, "isolation": 0.88},
}
FOR_ARRIVAL_TIMES = {"links": 20, "mean_removed": 10.0, "longest_string": 10.0, "toll": 0.0}
FOR_DAYS = {"links": 20, "reach": 20, "toll": 10.0}  # opening hours are wide windows
FOR_FRONTS = {
    **{"founding": 0.1, "founder_share": 0.002, "founder_sweeps": 100.0, "region": 35, "toll": 0.0},
    **{"child_share": 0.0002, "child_sweeps": 15.0, "hot": 0.4, "warm": 0.3, "cold": 0.02},
}


def is_plain(problem: Problem) -> bool:
    return problem.features <= {Feature.CAPACITY, Feature.FLEET} and problem.preferences is None


class HybridSettings(Settings):
    """`docs/methods/hybrid.md` says what each means."""

    mean_removed: float = Field(7, ge=1, le=1000)
    longest_string: float = Field(6, ge=1, le=1000)
    reach: int = Field(20, ge=1, le=64)
    swap_rate: float = Field(0.2, ge=0, le=1)
    links: int = Field(0, ge=0, le=10_000)
    feasible_share: float = Field(0.3, gt=0, lt=1)
    price_step: float = Field(0.02, gt=0, le=1)
    hot: float = Field(0.3, gt=0)
    warm: float = Field(0.15, gt=0)
    warm_range: float = Field(1, ge=1)
    cold: float = Field(0.008, gt=0)
    founding: float = Field(0.4, ge=0, le=1)
    founder_share: float = Field(0.1, gt=0, le=1)
    founder_sweeps: float = Field(1000, gt=0)
    child_share: float = Field(0.004, gt=0, le=1)
    child_sweeps: float = Field(200, gt=0)
    region: int = Field(50, ge=1)
    pool: int = Field(6, ge=1, le=100)
    spacing: float = Field(0.1, ge=0, le=1)
    margin: float = Field(0.01, ge=0)
    cap_rate: float = Field(0, ge=0, le=1)
    isolation: float = Field(0, ge=0, le=1)
    assembly: float = Field(0.2, ge=0, le=10)
    toll: float = Field(30, ge=0)
    tolerated: float = Field(0.5, ge=0, le=1)

    def for_problem(self, problem: Problem) -> Self:
        return self.model_copy(update=_defaults(problem) | self.model_dump(exclude_unset=True))


def _defaults(problem: Problem) -> dict[str, float]:
    if is_plain(problem):  # even with days, if they have no limits
        return FOR_PLAIN
    defaults: dict[str, float] = {}
    if problem.windows is not None:
        defaults |= WITH_WINDOWS
    if problem.objective == "arrival-times":
        defaults |= FOR_ARRIVAL_TIMES
    if problem.days is not None:
        defaults |= FOR_DAYS
    if problem.preferences is not None:
        defaults |= FOR_FRONTS
    return defaults
