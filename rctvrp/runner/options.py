"""The settings of a run, from a config file and from arguments."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import cycle
from pathlib import Path
from typing import Annotated, Self

from pydantic import BeforeValidator, Field

from rctvrp.algorithms.elites import MOST_VISITS
from rctvrp.algorithms.method_file import MethodFile
from rctvrp.algorithms.registry import (
    Method,
    canonical_name,
    find_method,
    is_method,
    refuse_unhandled,
)
from rctvrp.algorithms.search import Settings
from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem
from rctvrp.model.version import VERSION
from rctvrp.runner.config import Config, Table, load, native, validate
from rctvrp.runner.worker import Role

SOLVER_PACKAGES = ("model", "kernels", "algorithms", "runner")
CHECKING_SECONDS = 1e-5  # about, for a visit in a front's plan
ROSTERING_SECONDS = 5e-4  # and for a stop, to chain routes into vehicle days


def method_names(value: object) -> object:
    names = value.split(",") if isinstance(value, str) else value
    if isinstance(names, list | tuple):
        return tuple(canonical_name(str(name).strip()) for name in names)
    return value


Portfolio = Annotated[tuple[str, ...], BeforeValidator(method_names), Field(min_length=1)]


class Options(Settings):
    algorithm: Portfolio = ("hybrid",)
    time: float | None = Field(None, gt=0)
    iterations: int | None = Field(None, ge=1, lt=2**63)
    seed: int = Field(1, ge=0, lt=2**63)
    workers: int | None = Field(None, ge=1)
    sharing: bool = True


@dataclass(frozen=True)
class Setup:
    """All that decides a run, besides its problem. The mappings are by the options' names."""

    options: Options
    methods: dict[str, Method]
    settings: dict[str, Settings]
    reserve: float = 0.0  # seconds that are kept for what follows the search

    def but(self, **options: object) -> Self:
        return replace(self, options=self.options.model_copy(update=options))

    def for_problem(self, problem: Problem) -> Self:
        """With a limit, and its defaults. Refuses a problem that a method cannot handle."""
        for method in self.methods.values():
            refuse_unhandled(method, problem)
        settings = {name: each.for_problem(problem) for name, each in self.settings.items()}
        methods = {name: each.for_problem(problem) for name, each in self.methods.items()}
        visits = min(4 * len(problem.ids) ** 2, MOST_VISITS) if problem.preferences else 0
        reserve = CHECKING_SECONDS * (visits * (1 + bool(problem.days)))
        reserve += ROSTERING_SECONDS * min(len(problem.ids), 1000) * bool(problem.days)
        setup = replace(self, methods=methods, settings=settings, reserve=reserve)
        return setup if self.has_limit else setup.but(time=default_time(len(problem.ids)))

    @property
    def has_limit(self) -> bool:
        return bool(self.options.time or self.options.iterations)

    def roles(self) -> list[Role]:
        options = self.options
        seconds = options.time and options.time - min(self.reserve, options.time / 4)
        limits = seconds, options.iterations
        return [
            Role(index, self.methods[name], self.settings[name], options.seed, *limits)
            for index, name in zip(range(options.workers or 1), cycle(options.algorithm))
        ]

    @property
    def files(self) -> list[MethodFile]:
        return [method.file for method in self.methods.values() if method.file]

    @property
    def solver_version(self) -> str:
        """It changes with any source that a search runs, ours or the user's."""
        return "+".join([_own_version(), *dict.fromkeys(file.digest for file in self.files)])

    def as_config(self) -> Table:
        tables = {name: _plain(table) for name, table in self.settings.items()}
        return _plain(self.options) | tables


def default_time(nodes: int) -> float:
    return min(max(nodes / 10, 5.0), 300.0)


def combine(config: Config | None, **arguments: object) -> Setup:
    """Arguments override the config."""
    return setup_from(*load(config), arguments)


def setup_from(
    source: str, table: Table, arguments: Table, find: Callable[[str], Method] = find_method
) -> Setup:
    values = {key: value for key, value in table.items() if not is_method(key)}
    given = {name: native(value) for name, value in arguments.items() if value is not None}
    for place, part in ((source, values), ("", given)):
        options = validate(Options, part, place)
        if options.time and options.iterations:
            raise InputError(f"{place}give a time or a number of iterations, not both")
    if given.keys() & {"time", "iterations"}:
        values |= {"time": None, "iterations": None}
    options = Options.model_validate(values | given)
    if options.workers is not None and options.workers < len(options.algorithm):
        count = len(options.algorithm)
        place = "" if given.keys() & {"algorithm", "workers"} else source
        raise InputError(f"{place}{count} algorithms need {count} workers, not {options.workers}")

    def settings_of(method: Method, values: object) -> Settings:
        place = f"{source}[{method.name}] "
        return validate(method.search.settings_type, values, place, as_json=True)

    # A user's method may be named by two paths, but is the same method under both.
    keys = [key for key in table if is_method(key)]
    tables = {(method := find(key)): settings_of(method, table[key]) for key in keys}
    if len(tables) < len(keys):
        raise InputError(f"{source}one method has two tables among {', '.join(keys)}")
    methods = {name: find(name) for name in options.algorithm}
    settings = {name: tables.get(m) or settings_of(m, {}) for name, m in methods.items()}
    return Setup(options, methods, settings)


def _plain(settings: Settings) -> Table:
    return settings.model_dump(mode="json", exclude_none=True)


@cache
def _own_version() -> str:
    digest = hashlib.sha256()
    for package in SOLVER_PACKAGES:
        for source in sorted((Path(__file__).parents[1] / package).rglob("*.py")):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION}+{digest.hexdigest()[:12]}"
