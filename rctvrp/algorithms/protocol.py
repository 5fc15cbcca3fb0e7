"""The protocol that every method implements. The runner knows methods only through it."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol, Self

from pydantic import BaseModel, ConfigDict

from rctvrp.algorithms.elites import Elite, merge_elites
from rctvrp.model.problem import MAX_STOPS, Feature, Problem

# What workers share, by kind: "elites" is a tuple of `Elite`, and a method may add its own kinds.
Messages = Mapping[str, Any]

# The rules of a single route that every method which is built on the kernels keeps to.
ROUTE_FEATURES = frozenset(
    {
        *(Feature.CAPACITY, Feature.ASYMMETRY, Feature.EXPOSURE, Feature.FORBIDDEN_ARCS),
        *(Feature.DELIVERIES, Feature.DURATION, Feature.SHIFT),
    }
)


class Settings(BaseModel):
    """A method's parameters, which a config file sets in a table with the method's name."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    def for_problem(self, problem: Problem) -> Self:
        """The settings that a run uses and records, if some defaults depend on the problem."""
        return self


@dataclass(frozen=True)
class Budget:
    iterations: int  # do no more than these in this call
    progress: float  # the fraction of the run that is done
    seconds: float  # left in the run; infinite when it is counted in iterations


@dataclass(frozen=True)
class Report:
    best: Elite | None = None
    bound: float | None = None  # no plan costs less
    proved: bool = False  # `best` is optimal or, if there is none, no plan exists
    finished: bool = False  # the method can do no more, though it has no proof
    statistics: Mapping[str, float] = field(default_factory=dict)
    front: tuple[Elite, ...] = ()  # of a method that finds one; each has its `risk`


class Search(Protocol):
    """One worker's search. A subclass needs only `__init__`, `advance` and `report`."""

    handles: ClassVar[frozenset[Feature]] = frozenset()
    most_stops: ClassVar[int] = MAX_STOPS
    finds_front: ClassVar[bool] = False  # in place of the cheapest plan
    settings_type: ClassVar[type[Settings]] = Settings

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None: ...

    def advance(self, budget: Budget) -> int:
        """Work for at most about 50 ms, and return the number of iterations completed.

        A run can be repeated if the amount of work depends on the budget and not on the clock.
        """

    def report(self) -> Report: ...

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        """Compile whatever this problem needs. Called before the clock starts."""
        return

    @classmethod
    def warm_up(cls, problem: Problem, settings: Any) -> None:
        """As `prepare`, for a method whose settings also decide what must be compiled."""
        cls.prepare(problem)

    def offer(self) -> Messages:
        """What to share. The reply holds the pool's messages of the same kinds."""
        best = self.report().best
        return {"elites": () if best is None else (best,)}

    def receive(self, messages: Messages) -> None:
        return

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        """The coordinator's pool after this method's offer. It must change neither argument."""
        return {**pool, "elites": merge_elites(pool.get("elites", ()), offer.get("elites", ()))}

    def close(self) -> None:
        """Free what the search holds outside this process. Called when the run is over."""
        return

    def snapshot(self) -> Any:
        """A picklable state, from which a new search of the same problem can carry on."""
        fixed = ("problem", "data")
        return copy.deepcopy({name: part for name, part in vars(self).items() if name not in fixed})

    def restore(self, snapshot: Any) -> None:
        vars(self).update(copy.deepcopy(snapshot))
