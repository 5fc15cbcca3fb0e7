"""The settings of a run, from a config file and from arguments."""

import hashlib
import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import cycle
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, InstanceOf

from rctvrp.algorithms.elites import MAX_VISITS
from rctvrp.algorithms.method_file import MethodFile
from rctvrp.algorithms.protocol import MAX_WHOLE, Settings
from rctvrp.algorithms.registry import (
    DEFAULT,
    METHODS,
    PROVER,
    Method,
    canonical_name,
    find_method,
    is_method,
    refuse_unhandled,
)
from rctvrp.formats.declaration import (
    Count,
    Number,
    Options,
    Text,
    Texts,
    option,
    parse_arguments,
    validate,
)
from rctvrp.formats.options import PageOptions
from rctvrp.formats.reading import read_plan
from rctvrp.model.daytime import refuse_far_stops
from rctvrp.model.errors import InputError
from rctvrp.model.features import Feature
from rctvrp.model.plan import Plan
from rctvrp.model.preferences import Pair, Preferences, as_pair
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.whole_days import with_locked_days
from rctvrp.model.version import VERSION
from rctvrp.runner.config import Config, ConfigTable, load
from rctvrp.runner.distributed.cluster import WAIT_SECONDS
from rctvrp.runner.worker import WorkerSpec

SOLVER_PACKAGES = ("model", "kernels", "algorithms", "runner")
CHECKING_SECONDS = 1e-5  # roughly, to check one visit in a front's plan
ASSIGNING_SECONDS = 5e-4  # roughly, for each stop, to assign routes to vehicles
REPLAN_SECONDS = 5.0  # by default, and then with one worker, as Ray would take longer to start
SEED_BITS = 52  # so that any reader of JSON keeps a drawn seed exactly
DEFAULT_TIME = "min(max(n/10, 5), 300)"  # `default_time` as a formula of a study

FindMethod = Callable[[str], Method]


def method_names(value: object) -> object:
    """Parse a list of methods, or a text with commas, into their canonical names."""
    names = value.split(",") if isinstance(value, str) else value
    if isinstance(names, list | tuple):
        return tuple(canonical_name(str(name).strip()) for name in names)
    return value


Portfolio = Annotated[tuple[str, ...], BeforeValidator(method_names), Field(min_length=1)]


def _weights(value: Any) -> Pair:
    return Preferences(value).weights


def _plan_or_file(value: Any) -> Any:
    return str(value) if isinstance(value, PathLike) else value


class RunOptions(Options):
    """The options that decide a run. They are also the keys of a config, and of a study."""

    algorithm: Portfolio = option(
        "NAME[,NAME…]", f"Methods: {', '.join(METHODS)}, or FILE.py:CLASS.", (DEFAULT,)
    )
    time: Number | None = option(
        "S", "Seconds to search; by default nodes/10, 5 to 300.", gt=0, allow_inf_nan=False
    )
    iterations: Count | None = option(
        "N", "Iterations for each worker: a repeatable run.", ge=1, lt=2**63
    )
    seed: Count = option(
        "N", "The random seed; by default 1, or drawn for a history.", 1, ge=0, lt=2**63
    )
    workers: Count | None = option("N", "By default one for each CPU. 1 runs without Ray.", ge=1)
    sharing: bool = option("", "Let workers share what they find.", True, off="--no-sharing")
    prove: bool | None = option(
        "", f"Also run {PROVER}, which says how far from optimal the plan can be."
    )
    gap: Number | None = option(
        "X", "Prove, and end once the plan is within X percent.", ge=0, lt=100
    )
    initial: Annotated[str | InstanceOf[Plan], BeforeValidator(_plan_or_file)] | None = option(
        "PLAN", "Start from this plan, and give none that is worse.", exclude=True
    )
    lock: Texts = option(
        "VEHICLE[,…]", "Keep these vehicles' days of the initial plan.", [], exclude=True
    )


class ClusterOptions(Options):
    """The options that say where runs are done."""

    address: Text | None = option("HOST:PORT", "The head of an existing Ray cluster.")
    wait: Number = option("S", "How long to wait for a free CPU there.", WAIT_SECONDS, ge=0)
    grace: Number = option("S", "How long after the time limit a worker may answer.", 2.0, ge=0)
    min_cpu_share: Number = option(
        "SHARE", "A study repeats a timed run that had less of a CPU.", 1 / 3, ge=0, le=1
    )


class SolveOptions(PageOptions, ClusterOptions, RunOptions):
    """All the options of a solve, besides those that say how its file is read."""

    config: Any = option("FILE", "Settings in TOML, which flags override.")
    out: Text | None = option("DIR", "Where to write; by default under results/.")
    overwrite: bool = option("", "Replace DIR's plan files. Its tables keep every run.", False)

    def setup(self) -> "RunSetup":
        """Combine the config with those options of a run that were given explicitly."""
        names = self.model_fields_set & RunOptions.model_fields.keys()
        return combine(self.config, **{name: getattr(self, name) for name in names})


class FrontOptions(Options):
    """The options that choose among the plans of a front."""

    weights: Annotated[Pair, BeforeValidator(_weights)] | None = option(
        "COST,RISK", "How much each matters; at first 0.5,0.5."
    )
    scaled: bool | None = option(
        "", "Unscaled compares raw units, as the paper does.", off="--unscaled"
    )
    indifference: Annotated[Pair, BeforeValidator(partial(as_pair, "indifference"))] | None = (
        option("COST,RISK", "Savings up to these count for nothing; at first 1,1.")
    )
    preference: Annotated[Pair, BeforeValidator(partial(as_pair, "preference"))] | None = option(
        "COST,RISK", "Savings from these on count in full; at first 100,100."
    )

    def preferences(self) -> dict[str, Any]:
        """Give the fields of `Preferences` that were given."""
        return self.model_dump(include=set(FrontOptions.model_fields), exclude_none=True)


@dataclass(frozen=True)
class RunSetup:
    """All that decides a run, besides its problem.

    The keys of `methods` and `settings` are the names in `options.algorithm`.
    """

    options: RunOptions
    methods: dict[str, Method]
    settings: dict[str, Settings]
    reserve: float = 0.0  # seconds that are kept for what follows the search

    def but(self, **options: object) -> Self:
        """Give a copy with these options changed."""
        return replace(self, options=self.options.model_copy(update=options))

    @property
    def puts_vehicles_first(self) -> bool:
        """Say whether every method can minimise the vehicles."""
        return all(Feature.FEWEST_VEHICLES in each.search.handles for each in self.methods.values())

    def with_default_objective(self, problem: Problem) -> Problem:
        """Put the vehicles first, if that is the problem's default and every method can do it."""
        return problem.with_fewest_vehicles() if self.puts_vehicles_first else problem

    def with_locks(self, problem: Problem) -> Problem:
        """Lock the days of the initial plan that the option `lock` names."""
        initial = self.options.initial
        if initial and problem.past and problem.past.planned:
            raise InputError("--initial does not go with replan, which starts from its own plan")
        if not self.options.lock:
            return problem
        if initial is None:
            raise InputError("--lock needs --initial, the plan whose days are to stay")
        plan = read_plan(initial, problem) if isinstance(initial, str) else initial
        return with_locked_days(problem, plan, self.options.lock)

    def for_problem(self, problem: Problem) -> Self:
        """Give the setup with its limit, its methods' defaults and its initial plan filled in.

        Raise an `InputError` if a method cannot solve the problem.
        """
        refuse_far_stops(problem)
        is_alone = len(self.methods) == 1
        for method in self.methods.values():
            refuse_unhandled(method, problem, is_alone)
        settings = {name: each.for_problem(problem) for name, each in self.settings.items()}
        methods = {name: each.for_problem(problem, is_alone) for name, each in self.methods.items()}
        size = len(problem.ids)
        visits = min(4 * size**2, MAX_VISITS) if problem.preferences else size * (size > MAX_WHOLE)
        reserve = CHECKING_SECONDS * visits
        if problem.days:  # each plan is checked again once its routes have vehicles
            reserve = 2 * reserve + ASSIGNING_SECONDS * min(size, 1000)
        setup = replace(self, methods=methods, settings=settings, reserve=reserve)
        if isinstance(self.options.initial, str):
            setup = setup.but(initial=read_plan(self.options.initial, problem))
        if problem.history and "seed" not in self.options.model_fields_set:
            setup = setup.but(
                seed=secrets.randbits(SEED_BITS)
            )  # or the sheet would give the plan away
        if problem.past and problem.past.planned and not self.has_limit:
            return setup.but(
                time=REPLAN_SECONDS, workers=self.options.workers or len(self.options.algorithm)
            )
        return setup if self.has_limit else setup.but(time=default_time(size))

    @property
    def initial(self) -> Plan | None:
        """Give the plan to start from, once `for_problem` has read its file."""
        return self.options.initial if isinstance(self.options.initial, Plan) else None

    @property
    def is_decomposed(self) -> bool:
        """Say whether workers search only parts of the problem, once `for_problem` has been called.

        If not, the driver builds the matrices before the clock starts, and a machine has one copy.
        """
        return any(method.search.decomposition for method in self.methods.values())

    @property
    def has_limit(self) -> bool:
        return bool(self.options.time or self.options.iterations)

    def specs(self) -> list[WorkerSpec]:
        """Give each worker's spec. The workers take the methods in turn."""
        options = self.options
        seconds = options.time and options.time - min(self.reserve, options.time / 4)
        limits = seconds, options.iterations, options.gap
        return [
            WorkerSpec(index, self.methods[name], self.settings[name], options.seed, *limits)
            for index, name in zip(range(options.workers or 1), cycle(options.algorithm))
        ]

    @property
    def files(self) -> list[MethodFile]:
        return [method.file for method in self.methods.values() if method.file]

    @property
    def solver_version(self) -> str:
        """Give a version that changes with any source that a search runs, ours or the user's."""
        return "+".join([_own_version(), *dict.fromkeys(file.digest for file in self.files)])

    def as_config(self) -> ConfigTable:
        return _as_table(self.options) | {name: _as_table(s) for name, s in self.settings.items()}


def default_time(nodes: int) -> float:
    return min(max(nodes / 10, 5.0), 300.0)


def combine(config: Config | None, **arguments: object) -> RunSetup:
    """Give the setup that a config and arguments describe. The arguments override the config."""
    return setup_from(*load(config), arguments)


def setup_from(
    source: str, table: ConfigTable, arguments: ConfigTable, find: FindMethod = find_method
) -> RunSetup:
    """Validate a config's table and the arguments that override it, and give their setup.

    `source` is the prefix that names the config in messages.
    """
    values = {key: value for key, value in table.items() if not is_method(key)}
    given = {name: value for name, value in arguments.items() if value is not None}
    configured, passed = validate(RunOptions, values, source), parse_arguments(RunOptions, given)
    for where, options in ((source, configured), ("", passed)):
        if options.time and options.iterations:
            raise InputError(f"{where}give a time or a number of iterations, not both")
    overrides = {name: getattr(passed, name) for name in given}
    if given.keys() & {"time", "iterations"}:
        overrides = {"time": None, "iterations": None} | overrides
    options = configured.model_copy(update=overrides)
    asked_for = options.algorithm
    if options.prove or options.gap is not None:
        options = options.model_copy(update={"algorithm": _with_prover(options, find)})
    if options.workers is not None and options.workers < len(options.algorithm):
        count = len(options.algorithm)
        where = "" if given.keys() & {"algorithm", "workers"} else source
        raise InputError(f"{where}{count} algorithms need {count} workers, not {options.workers}")

    def settings_of(method: Method, values: object) -> Settings:
        where = f"{source}[{method.name}] "
        return validate(method.search.settings_type, values, where, as_json=True)

    # A user's method may be named by two paths, but is the same method under both.
    keys = [key for key in table if is_method(key)]
    tables = {(method := find(key)): settings_of(method, table[key]) for key in keys}
    if len(tables) < len(keys):
        raise InputError(f"{source}one method has two tables among {', '.join(keys)}")
    methods = {name: find(name) for name in options.algorithm}
    settings = {name: tables.get(m) or settings_of(m, {}) for name, m in methods.items()}
    if options.algorithm == (PROVER,) != asked_for:  # it stands in for the default method too
        settings[PROVER] = settings[PROVER].model_copy(update={"keeps_searching": True})
    return RunSetup(options, methods, settings)


def _with_prover(options: RunOptions, find: FindMethod) -> tuple[str, ...]:
    """Give the methods, with one that gives a bound."""
    if any(find(name).search.gives_bound for name in options.algorithm):
        return options.algorithm
    is_alone = (options.algorithm, options.workers) == ((DEFAULT,), 1)
    return (PROVER,) if is_alone else (*options.algorithm, PROVER)


def _as_table(settings: Settings | RunOptions) -> ConfigTable:
    return settings.model_dump(mode="json", exclude_none=True)


@cache
def _own_version() -> str:
    """Give the package's version, with a hash of the sources that a search runs."""
    digest = hashlib.sha256()
    for package in SOLVER_PACKAGES:
        for source in sorted((Path(__file__).parents[1] / package).rglob("*.py")):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION}+{digest.hexdigest()[:12]}"
