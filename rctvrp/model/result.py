"""What a solve gives back."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, Literal, Self

from rctvrp.model.check.verdict import Verdict
from rctvrp.model.front import Front
from rctvrp.model.plan import Plan
from rctvrp.model.presolve.infeasibility import Obstacle
from rctvrp.model.presolve.left_out import unserved_stops
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import UnservedStop

CUT_SHORT = ("restart", "late", "starved")  # the incidents by which a timed run loses search time
OF_SOME_PLANS = ("min_spread", "max_overlap", "narrow", "past_violations", "changes")  # JSON keys

Status = Literal["optimal", "feasible", "infeasible", "not-found"]


def gap_of(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None:
        return None
    return 100 * max(cost - bound, 0.0) / (cost or 1)


@dataclass(frozen=True)
class Improvement:
    """A worker found a checked plan that beat its own best."""

    seconds: float
    iteration: int
    worker: int
    algorithm: str
    cost: float
    counts: tuple[int, ...] = field(default=(), compare=False)  # as in `Verdict`; not stored


@dataclass(frozen=True)
class WorkerSummary:
    """What one worker of a run did, and the cost of its best plan."""

    worker: int
    algorithm: str
    seed: int
    host: str
    cost: float | None
    iterations: int
    search_seconds: float
    peak_memory_mb: float | None
    statistics: dict[str, float]
    cpu_seconds: float | None = None  # the first release stored none of these three
    waited_seconds: float | None = None  # for a CPU that other work had
    cpu_model: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "worker": self.worker,
            "algorithm": self.algorithm,
            "seed": self.seed,
            "host": self.host,
            "cost": self.cost,
            "iterations": self.iterations,
            "search_seconds": self.search_seconds,
            "peak_memory_mb": self.peak_memory_mb,
            "statistics": dict(self.statistics),
            "cpu_seconds": self.cpu_seconds,
            "waited_seconds": self.waited_seconds,
            "cpu_model": self.cpu_model,
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        return cls(
            worker=stored["worker"],
            algorithm=stored["algorithm"],
            seed=stored["seed"],
            host=stored["host"],
            cost=stored["cost"],
            iterations=stored["iterations"],
            search_seconds=stored["search_seconds"],
            peak_memory_mb=stored["peak_memory_mb"],
            statistics=stored["statistics"],
            cpu_seconds=stored.get("cpu_seconds"),
            waited_seconds=stored.get("waited_seconds"),
            cpu_model=stored.get("cpu_model"),
        )


@dataclass(frozen=True)
class Incident:
    """Something that went wrong in a run.

    An actor had to `restart`, a method raised an `error`, a worker was too `late` to be heard or
    was `starved` of CPU time, or a study had to `repeat` the run because of one of these.
    """

    kind: Literal["restart", "error", "late", "starved", "repeat"]
    message: str
    worker: int | None = field(default=None, compare=False)  # whose fault it is; this is not stored

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, "message": self.message}


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of a solve, and the settings that repeat it.

    `status` is "optimal" or "feasible" if there is a `plan`, "infeasible" if it is proved that
    there is none (`obstacles` says why), and otherwise "not-found". Without a plan, `cost` and
    `max_risk` are None. Any plan has passed the independent check, whose figures are in `verdict`.
    """

    problem: Problem
    status: Status
    verdict: Verdict | None = None  # the check of the plan; for a front, of the chosen plan
    front: Front | None = None
    initial: Verdict | None = None  # the check of the plan that the search was to start from
    bound: float | None = None  # no plan costs less
    obstacles: tuple[Obstacle, ...] = ()  # why the status is "infeasible"
    run_id: str
    started: datetime
    settings: dict[str, Any]  # as a config file would give them, with every default filled in
    solver_version: str = ""
    interrupted: bool = False
    seconds: float = 0.0  # from the loaded problem to the final plan, less the next two
    startup_seconds: float = 0.0  # starting Ray and its actors
    compile_seconds: float = 0.0  # compiling the kernels, or loading them
    workers: tuple[WorkerSummary, ...] = ()
    trace: tuple[Improvement, ...] = ()
    incidents: tuple[Incident, ...] = ()

    @property
    def restarts(self) -> int:
        return sum(incident.kind in ("restart", "repeat") for incident in self.incidents)

    @property
    def error(self) -> str | None:
        """Give the distinct errors that methods raised, one a line, or None if there were none."""
        errors = (incident.message for incident in self.incidents if incident.kind == "error")
        return "\n".join(dict.fromkeys(errors)) or None

    @property
    def plan(self) -> Plan | None:
        return None if self.verdict is None else self.verdict.plan

    @property
    def cost(self) -> float | None:
        return None if self.verdict is None else self.verdict.cost

    @property
    def gap(self) -> float | None:
        """Give by how many percent of its cost the plan can be above the optimum, if known."""
        return gap_of(self.cost, self.bound)

    @property
    def max_risk(self) -> float | None:
        return None if self.verdict is None else self.verdict.max_risk

    @cached_property
    def unserved(self) -> tuple[UnservedStop, ...]:
        """Give the stops that the plan does not serve, each with the reason."""
        return unserved_stops(self.problem, self.verdict)

    def to_dict(self) -> dict[str, Any]:
        """Give the object that `--json` prints and `plan.json` holds."""
        preferences, figures = (
            self.problem.preferences,
            self.verdict.to_dict() if self.verdict else {},
        )
        front = preferences and (self.front or Front((), preferences))
        return {
            "status": self.status,
            "cost": self.cost,
            "max_risk": self.max_risk,
            "vehicles": self.verdict and self.verdict.vehicles,
            "distance": figures.get("distance"),
            "costs": figures.get("costs"),
            "routes": figures.get("routes", []),
            "breaks": figures.get("breaks", []),
            **{key: figures[key] for key in OF_SOME_PLANS if key in figures},
            "unserved": [each.to_dict() for each in self.unserved],
            "bad_rows": list(self.problem.sheet_info.bad_rows if self.problem.sheet_info else ()),
            "initial_cost": self.initial and self.initial.cost,
            "instance": self.problem.name,
            "risk_threshold": self.problem.risk_threshold,
            "objective": self.problem.objective,
            "waiting": None if self.problem.windows is None else self.problem.waiting,
            "chain_start": self.problem.chain_start,
            "rules": self.problem.rules,
            "bound": self.bound,
            "gap": self.gap,
            "obstacles": [obstacle.to_dict() for obstacle in self.obstacles],
            "run_id": self.run_id,
            "settings": self.settings,
            "solver_version": self.solver_version,
            "interrupted": self.interrupted,
            "restarts": self.restarts,
            "incidents": [incident.to_dict() for incident in self.incidents],
            "seconds": self.seconds,
            "startup_seconds": self.startup_seconds,
            "compile_seconds": self.compile_seconds,
            "workers": [worker.to_dict() for worker in self.workers],
        } | (front.to_dict() if front else {})
