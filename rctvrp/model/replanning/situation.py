"""What a planner knows when the day is planned again. It is stored among a plan's `rules`."""

from pydantic import NonNegativeFloat

from rctvrp.model.stated_plan import Stated, StatedPlan


class Served(Stated):
    """A row of the progress sheet."""

    time: float  # the start of service
    cash: NonNegativeFloat | None = None
    delivery: NonNegativeFloat | None = None


class Situation(Stated):
    plan: StatedPlan
    now: NonNegativeFloat
    progress: dict[str, Served] | None = None  # by stop; None if the day has gone to plan
    without: tuple[str, ...] = ()  # the vehicles that are out of service
    change_cost: NonNegativeFloat | None = None  # by default the plan's mean cost of an arc
