"""One plan, or two side by side, scored under the same rules whether or not they keep them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from rctvrp.model.check.verdict import Verdict
from rctvrp.model.fleet import HOUR
from rctvrp.model.itinerary import trip_names
from rctvrp.model.presolve.left_out import unserved_stops
from rctvrp.model.problem import Problem


class Change(NamedTuple):
    """A stop that two plans give to different vehicles, or that only one of them serves."""

    stop: str
    kind: Literal["new", "cancelled", "moved"]
    before: str | None  # its vehicle
    after: str | None

    def to_dict(self) -> dict[str, Any]:
        return {"stop": self.stop, "kind": self.kind, "from": self.before, "to": self.after}


@dataclass(frozen=True)
class Comparison:
    """The outcome of `compare`: a `Verdict` for each of the `plans`, and the `changes` of stops.

    `files` has the name of each plan's file, or None for a plan that was given as an object.
    """

    problem: Problem
    plans: tuple[Verdict, ...]
    files: tuple[str | None, ...]

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        first, last = (vehicles_by_stop(self.problem, self.plans[index]) for index in (0, -1))
        return changes_between(first, last)

    def to_dict(self) -> dict[str, Any]:
        """Give the object that `--json` prints."""
        plans = (
            verdict_dict(self.problem, verdict) | {"hours": verdict.working_time / HOUR}
            for verdict in self.plans
        )
        return {"plans": list(plans), "changes": [each.to_dict() for each in self.changes]}


def verdict_dict(problem: Problem, verdict: Verdict) -> dict[str, Any]:
    """Give the object that `check --json` prints."""
    unserved = [each.to_dict() for each in unserved_stops(problem, verdict)]
    return verdict.to_dict() | {"unserved": unserved}


def vehicles_by_stop(problem: Problem, verdict: Verdict) -> dict[str, str]:
    routes, names = verdict.plan.routes, trip_names(problem, verdict)
    return {stop: vehicle for index, (vehicle, _) in names.items() for stop in routes[index].stops}


def changes_between(before: dict[str, str], after: dict[str, str]) -> tuple[Change, ...]:
    """Compare two plans, each given as its vehicles by stop. Van 1 and van 1 are the same."""
    changes = []
    for stop in before | after:
        old, new = before.get(stop), after.get(stop)
        if old is None or new is None:
            changes.append(Change(stop, "new" if old is None else "cancelled", old, new))
        elif old.casefold() != new.casefold():
            changes.append(Change(stop, "moved", old, new))
    return tuple(changes)
