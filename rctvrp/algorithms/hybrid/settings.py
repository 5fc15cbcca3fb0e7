"""The settings of `hybrid`, and their defaults for each kind of problem."""

from typing import Self

from pydantic import Field

from rctvrp.algorithms.protocol import MAX_WHOLE, Settings
from rctvrp.model.features import Feature
from rctvrp.model.problem import Problem

WITH_WINDOWS = {"links": 60, "reach": 64, "feasible_share": 0.5, "price_step": 0.03}
WITH_WINDOWS |= {"hot": 0.4, "cold": 0.02, "founder_sweeps": 2000.0, "toll": 0.0, "tolerated": 0.0}

FOR_PLAIN = {"mean_removed": 9.0, "reach": 32, "swap_rate": 0.1, "feasible_share": 0.55}
FOR_PLAIN |= {"hot": 0.22, "warm": 0.11, "warm_range": 5.0, "cold": 0.02, "toll": 60.0}
FOR_PLAIN |= {"founding": 0.45, "founder_share": 0.04, "founder_sweeps": 500.0, "isolation": 0.88}
FOR_PLAIN |= {"child_share": 0.0008, "child_sweeps": 50.0, "region": 60, "cap_rate": 0.7}
FOR_LARGE = FOR_PLAIN | {"swap_rate": 0.2}

FOR_ARRIVAL_TIMES = {"links": 20, "mean_removed": 10.0, "longest_string": 10.0, "toll": 0.0}
FOR_DAYS = {"links": 20, "reach": 20, "toll": 10.0}  # opening hours are wide windows

FOR_FLEETS = {"links": 6, "reach": 24, "mean_removed": 9.0, "longest_string": 7.0, "toll": 10.0}
FOR_FLEETS |= {"feasible_share": 0.55, "price_step": 0.03, "tolerated": 0.0, "swap_rate": 0.15}
FOR_FLEETS |= {
    "hot": 0.9,
    "warm": 0.25,
    "cold": 0.05,
    "founder_sweeps": 700.0,
    "child_sweeps": 60.0,
}
FOR_SKILLS = {"hot": 1.8, "warm": 0.45, "reach": 48}  # each type's trips lie farther apart
# Any change shifts the later stops towards their earlier times, so a cold search soon stands still.
FOR_SPREAD = {"hot": 5.0, "warm": 2.0, "cold": 0.3, "toll": 30.0, "links": 10}
FOR_SPREAD |= {"mean_removed": 6.0, "longest_string": 5.0}
FOR_PRIZES = {"hot": 0.8, "reach": 40, "mean_removed": 7.0, "longest_string": 10.0}
FOR_PRIZES |= {"feasible_share": 0.35, "tolerated": 0.8, "region": 100}
FOR_PRIZES |= {"founding": 0.6, "founder_share": 0.05, "founder_sweeps": 250.0}

FOR_FRONTS = {"founding": 0.1, "founder_share": 0.002, "founder_sweeps": 100.0, "region": 35}
FOR_FRONTS |= {"child_share": 0.0002, "child_sweeps": 15.0}
FOR_FRONTS |= {"hot": 0.4, "warm": 0.3, "cold": 0.02, "toll": 0.0}


def is_plain(problem: Problem) -> bool:
    """Say whether the problem has no feature but a capacity and a route limit, and is no front."""
    return problem.features <= {Feature.CAPACITY, Feature.FLEET} and problem.preferences is None


class HybridSettings(Settings):
    """The keys of the `[hybrid]` table. `docs/methods/hybrid.md` says more about each."""

    mean_removed: float = Field(7, ge=1, le=1000)  # mean number of stops removed in an iteration
    longest_string: float = Field(6, ge=1, le=1000)  # maximum string length
    reach: int = Field(20, ge=1, le=64)  # number of neighbours whose routes are scanned
    swap_rate: float = Field(0.2, ge=0, le=1)  # rate of tail swaps
    links: int = Field(0, ge=0, le=10_000)  # local search moves per iteration
    feasible_share: float = Field(0.3, gt=0, lt=1)  # target share of feasible solutions
    price_step: float = Field(0.02, gt=0, le=1)  # step by which a penalty weight changes
    hot: float = Field(0.3, gt=0)  # start temperature of an initial run, in mean arcs
    warm: float = Field(0.15, gt=0)  # typical start temperature of an offspring
    warm_range: float = Field(1, ge=1)  # ratio of the offspring's highest to their lowest start
    cold: float = Field(0.008, gt=0)  # final temperature
    founding: float = Field(0.4, ge=0, le=1)  # share of the initialisation phase
    founder_share: float = Field(0.1, gt=0, le=1)  # an initial run's share of the time
    founder_sweeps: float = Field(1000, gt=0)  # an initial run's iterations per stop
    child_share: float = Field(0.004, gt=0, le=1)  # an offspring's share of the time
    child_sweeps: float = Field(200, gt=0)  # an offspring's iterations per stop
    region: int = Field(50, ge=1)  # subproblem size, in stops
    pool: int = Field(6, ge=1, le=100)  # subpopulation size
    spacing: float = Field(0.1, ge=0, le=1)  # minimum diversity, as a broken pairs distance
    margin: float = Field(0.01, ge=0)  # cost tolerance for parents with fewer routes
    cap_rate: float = Field(0, ge=0, le=1)  # rate of offspring with their parent's route limit
    isolation: float = Field(0, ge=0, le=1)  # start of migration, as a fraction of the run
    assembly: float = Field(0.2, ge=0, le=10)  # set-partitioning effort; 0 for none
    toll: float = Field(30, ge=0)  # largest route penalty, in temperatures
    tolerated: float = Field(0.5, ge=0, le=1)  # largest share of infeasible routes allowed
    part_size: int = Field(500, ge=2)  # the most stops in a part, unless its routes are long
    part_routes: int = Field(12, ge=1)  # the fewest routes in a part
    part_hot: float = Field(1.2, gt=0)  # start temperature, in distances between neighbours
    part_cold: float = Field(0.04, gt=0)  # final temperature, likewise
    utilisation: float = Field(0.85, ge=0, lt=1)  # the utilisation penalty's first share of cost

    def for_problem(self, problem: Problem) -> Self:
        return self.model_copy(update=_defaults(problem) | self.model_dump(exclude_unset=True))


def _defaults(problem: Problem) -> dict[str, float]:
    """Give the defaults that differ from those of `HybridSettings` for this kind of problem."""
    if is_plain(problem):  # even with days, if they have no limits
        return FOR_LARGE if len(problem.stop_rows) > MAX_WHOLE else FOR_PLAIN
    defaults: dict[str, float] = {}
    if problem.windows is not None:
        defaults |= WITH_WINDOWS
    if problem.objective == "arrival-times":
        defaults |= FOR_ARRIVAL_TIMES
    if problem.days is not None:
        defaults |= FOR_DAYS
    if problem.searches_days:
        defaults |= FOR_FLEETS
    if problem.skills:
        defaults |= FOR_SKILLS
    if problem.has_spread:
        defaults |= FOR_SPREAD
    if problem.penalties is not None:
        defaults |= FOR_PRIZES
    if problem.preferences is not None:
        defaults |= FOR_FRONTS
    return defaults
