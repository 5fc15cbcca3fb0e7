"""One plan, or two side by side, scored under the same rules whether or not they keep them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rctvrp.model.changes import Change, changes_between
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.fleet import HOUR
from rctvrp.model.itinerary import trip_names
from rctvrp.model.likeness import Likeness
from rctvrp.model.presolve.left_out import unserved_stops
from rctvrp.model.problem import Problem


@dataclass(frozen=True)
class Comparison:
    """The outcome of `compare`: a `Verdict` for each of the `plans`, and how two of them differ.

    `files` has the name of each plan's file, or None for a plan that was given as an object.
    """

    problem: Problem
    plans: tuple[Verdict, ...]
    files: tuple[str | None, ...]
    likeness: Likeness | None = None  # of the second plan to the first

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        return changes_between(vehicles_by_stop(self.plans[0]), vehicles_by_stop(self.plans[-1]))

    def to_dict(self) -> dict[str, Any]:
        """Give the object that `--json` prints."""
        return {
            "plans": [verdict_dict(v) | {"hours": v.working_time / HOUR} for v in self.plans],
            "changes": [each.to_dict() for each in self.changes],
            "likeness": self.likeness and self.likeness._asdict(),
        }


def verdict_dict(verdict: Verdict) -> dict[str, Any]:
    """Give the object that `check --json` prints."""
    unserved = [each.to_dict() for each in unserved_stops(verdict.problem, verdict)]
    return verdict.to_dict() | {"unserved": unserved}


def vehicles_by_stop(verdict: Verdict) -> dict[str, str]:
    routes, names = verdict.plan.routes, trip_names(verdict.problem, verdict)
    return {stop: vehicle for index, (vehicle, _) in names.items() for stop in routes[index].stops}
