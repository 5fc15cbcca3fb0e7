"""The protocol that every method implements. The runner knows methods only through it."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol, Self

from pydantic import BaseModel, ConfigDict

from rctvrp.algorithms.elites import Elite, merge_elites
from rctvrp.model.arguments import MAX_MATRIX_STOPS
from rctvrp.model.features import Feature
from rctvrp.model.problem import Problem

# What workers share, by kind: "elites" is a tuple of `Elite`, and a method may add its own kinds.
Messages = Mapping[str, Any]

MAX_WHOLE = 900  # stops. A problem with more is decomposed, if its method can do that
MAX_WHOLE_DAYS = 1500  # likewise, if its vehicle days must be planned with its routes

# The features that concern one route at a time. Every method built on the kernels handles them.
_ARC_FEATURES = {Feature.ASYMMETRY, Feature.EXPOSURE, Feature.FORBIDDEN_ARCS}
_LIMIT_FEATURES = {Feature.CAPACITY, Feature.DELIVERIES, Feature.DURATION, Feature.SHIFT}
ROUTE_FEATURES = frozenset(_ARC_FEATURES | _LIMIT_FEATURES)


def start_of(messages: Messages) -> Elite:
    """Give the plan that the user wants a search to start from. Its cost is not known."""
    days = messages.get("start_days")
    return Elite.of_days(math.nan, days) if days else Elite(math.nan, messages["start"])


class Settings(BaseModel):
    """A method's parameters, which a config file sets in a table with the method's name."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    def for_problem(self, problem: Problem) -> Self:
        """Give the settings that a run uses and records.

        Override this if some defaults depend on the problem.
        """
        return self


@dataclass(frozen=True)
class Budget:
    """How much one call of `Search.advance` may do, and how far the run has come."""

    iterations: int  # the most that this call may do
    progress: float  # the fraction of the run that is done
    seconds: float  # the time left in the run; infinite if the run is limited by iterations
    gap: float | None = (
        None  # in percent: the run ends once a plan is proved to be so near the best
    )


@dataclass(frozen=True)
class Report:
    """What a search has found so far."""

    best: Elite | None = None  # the cheapest feasible plan so far
    bound: float | None = None  # a lower bound: no plan costs less
    proved: bool = False  # `best` is optimal or, if there is none, no plan exists
    finished: bool = False  # the method can do no more, though it has no proof
    statistics: Mapping[str, float] = field(default_factory=dict)  # any figures, by name
    front: tuple[Elite, ...] = ()  # if the method finds a front. Each plan must have its `risk`
    # Its best plans so far, each with the `perf_counter` at which it was found, if it knows that.
    history: tuple[tuple[float, Elite], ...] = ()


class Decomposition(Protocol):
    """A plan that the driver holds, and of which workers improve disjoint parts in rounds.

    A worker receives its parts at the start of each round, and offers what it has made of them. The
    driver reports the plans, and no coordinator is used.
    """

    best: Elite | None  # the cheapest feasible plan after any round so far

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        """Begin with no routes."""

    def start_from(self, plan: Elite) -> None:
        """Begin with the plan's routes, each of which is feasible. They may lack some stops."""

    def round_length(self, workers: int, left: float, is_timed: bool) -> float:
        """Give the next round's length, if each worker has `left` seconds or iterations left."""

    def cut(self, workers: int, begin: float, end: float) -> Sequence[Messages]:
        """Give each worker's messages for a round between these two fractions of the run."""

    def join(self, offers: Sequence[Messages]) -> None:
        """End the round with the workers' offers. Some may be missing."""


class Search(Protocol):
    """One worker's search. A subclass needs only `__init__`, `advance` and `report`.

    Each worker makes one instance, and calls `advance` again and again until the run ends. Between
    calls, it asks for a `report`.

    Workers cooperate through a coordinator: it combines each `offer` with its pool by `merge`, and
    its reply goes to `receive`. By default a search offers its best plan and ignores the reply.
    """

    handles: ClassVar[frozenset[Feature]] = frozenset()  # a problem with others is refused
    most_stops: ClassVar[int] = MAX_MATRIX_STOPS  # a problem with more is refused
    finds_front: ClassVar[bool] = False  # it finds a front, and not only the cheapest plan
    gives_bound: ClassVar[bool] = False  # its reports have a lower bound
    settings_type: ClassVar[type[Settings]] = Settings  # the class of its parameters
    # If it searches only parts: what makes the driver's plan from the problem, settings and seed.
    decomposition: ClassVar[Callable[[Problem, Any, int], Decomposition] | None] = None
    is_waiting: bool = False  # it has done its parts of a round
    runs_in: int | None = None  # the id of another thread or process that does its work now

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        """Set up the search. `settings` is a `settings_type`, and each worker has its own seed."""

    def advance(self, budget: Budget) -> int:
        """Search for at most about 50 ms, and give the number of iterations completed.

        That is 0 if the call ends within a long iteration. A run can be repeated exactly if the
        amount of work depends on the budget and not on the clock.
        """

    def report(self) -> Report:
        """Give the best that the search has found so far. It may be called after any `advance`."""

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        """Compile whatever this problem needs. This is called before the clock starts."""
        return

    @classmethod
    def warm_up(cls, problem: Problem, settings: Any) -> None:
        """Call `prepare`. Override this instead if the settings also decide what to compile."""
        cls.prepare(problem)

    def offer(self) -> Messages:
        """Give the messages to share, by kind. The reply has the pool's messages of those kinds."""
        best = self.report().best
        return {"elites": () if best is None else (best,)}

    def receive(self, messages: Messages) -> None:
        """Take in messages, such as the coordinator's reply to an offer. Any kind may be absent.

        If the user gave a plan to start from, its paths arrive here as the kind "start". Where
        vehicle days matter, those come too, as "start_days".
        """
        return

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        """Give the coordinator's new pool after an offer, without changing either argument.

        Override this if the method offers kinds other than "elites".
        """
        return {**pool, "elites": merge_elites(pool.get("elites", ()), offer.get("elites", ()))}

    def close(self) -> None:
        """Free what the search holds outside this process. This is called when the run is over."""
        return

    def snapshot(self) -> Any:
        """Give a picklable state, from which a new search of the same problem can carry on.

        By default it is a copy of all attributes but `problem` and `data`, which `__init__` must
        set again.
        """
        fixed = ("problem", "data")
        return copy.deepcopy({name: part for name, part in vars(self).items() if name not in fixed})

    def restore(self, snapshot: Any) -> None:
        """Carry on from a state that `snapshot` gave. This is called on a newly made search."""
        vars(self).update(copy.deepcopy(snapshot))
