"""A study as a list of runs, each with the key under which it is stored."""

import hashlib
import json
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path

from rctvrp.formats.best_known import (
    BestKnown,
    InstanceKey,
    Reference,
    changed_conditions,
    conditions_of,
)
from rctvrp.formats.day import is_sheet
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.reading import read
from rctvrp.model.errors import InputError, Notice, notify
from rctvrp.model.files import legible
from rctvrp.model.front import as_front
from rctvrp.model.problem import Problem
from rctvrp.runner.options import DEFAULT_TIME, RunSetup
from rctvrp.runner.studies.definition import Block, Definition, Grid, Variant
from rctvrp.runner.studies.formula import evaluate
from rctvrp.store.hashing import content_hash
from rctvrp.store.rows import Row, problem_columns

MAX_NOTICES = 5
KEY_LENGTH = 20
DEFAULT_LIMIT = "default"


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem that is loaded when its turn comes, as all together may not fit in memory."""

    name: str
    content: str  # its hash
    nodes: int
    load: Callable[[], Problem]
    group: str | None = None  # its set: the name of its folder
    risk_level: float | None = None
    reference: Reference | None = None
    is_sheet: bool = False

    def __str__(self) -> str:
        level = "" if self.risk_level is None else f" at risk level {self.risk_level:g}"
        return f"{self.group}/{self.name}{level}" if self.group else self.name


@dataclass(frozen=True, eq=False)
class Run:
    """One solve of one instance, with one setup and one seed."""

    key: str
    instance: Instance
    setup: RunSetup
    formula: str | None = None
    error: str | None = None  # why it cannot start

    @property
    def workers(self) -> int:
        return self.setup.options.workers or 1

    @property
    def algorithm(self) -> str:
        return ",".join(self.setup.methods[name].name for name in self.setup.options.algorithm)

    @property
    def work(self) -> float:
        """Give the run's limit, in seconds or iterations, times its number of workers."""
        options = self.setup.options
        return 0.0 if self.error else (options.time or options.iterations or 0) * self.workers

    def __str__(self) -> str:
        return f"{self.instance}, {self.algorithm}, seed {self.setup.options.seed}"

    def as_planned(self) -> Row:
        """Give its row of the table `planned`."""
        instance = {"instance": str(self.instance), "instance_hash": self.instance.content}
        seed = self.setup.options.seed
        return instance | {"key": self.key, "algorithm": self.algorithm, "seed": seed}

    def columns(self) -> Row:
        """Give the columns of `runs` that the study knows, and the run's result does not."""
        instance = self.instance
        return {
            "instance": instance.name,
            "instance_hash": instance.content,
            "instance_set": instance.group,
            "risk_level": instance.risk_level,
            "limit_formula": self.formula,
        }


def seeded_runs(
    instance: Instance, variant: Variant, seeds: Iterable[int], error: str | None = None
) -> Iterator[Run]:
    """Give a run for each seed, with its key.

    A key covers the instance's content, the settings, the seed and the solver's version. It leaves
    out folders and the instance's name, so that files may move.
    """
    setup = variant.setup
    if setup.options.workers == 1:
        setup = setup.but(sharing=False)
    config, names = setup.as_config(), setup.options.algorithm
    methods = [(setup.methods[name].name, config[name]) for name in names]
    options = setup.options.model_dump(exclude={"algorithm", "seed"}, exclude_none=True)
    if variant.formula not in (None, DEFAULT_LIMIT):  # two formulas may agree on some instances
        options["formula"] = "".join(str(variant.formula).split())
    if setup.initial:
        routes = setup.initial.routes
        options["initial"] = [(r.start_depot, *r.stops, r.end_depot, r.vehicle) for r in routes]
    common = json.dumps([instance.content, methods, options, setup.solver_version], sort_keys=True)
    for seed in seeds:
        key = hashlib.sha256(f"{common} {seed}".encode()).hexdigest()[:KEY_LENGTH]
        yield Run(key, instance, setup.but(seed=seed), variant.formula, error)


def list_runs(definition: Definition) -> list[Run]:
    """Give a study's runs in the order of its config. A run that occurs twice is listed once."""
    runs: dict[str, Run] = {}
    with warnings.catch_warnings(record=True, action="always", category=Notice) as caught:
        for block in definition.blocks:
            for run in _runs_of(definition, block):
                first = runs.setdefault(run.key, run).instance
                if str(first) != str(run.instance):
                    notify(f"{run.instance} is the same problem as {first}, and is left out")
    notices = list(dict.fromkeys(str(warning.message) for warning in caught or ()))
    for notice in notices[:MAX_NOTICES]:
        notify(notice)
    if len(notices) > MAX_NOTICES:
        notify(f"… and {len(notices) - MAX_NOTICES} more notices about the instances")
    instances = {str(run.instance): run.instance for run in runs.values()}
    unknown = [name for name, instance in instances.items() if instance.reference is None]
    if definition.best_known and unknown:
        notify(f"{len(unknown)} of the instances have no best-known cost, such as {unknown[0]}")
    return list(runs.values())


def _runs_of(definition: Definition, block: Block) -> Iterator[Run]:
    """Give a block's runs. Those that cannot start are included, with their error."""
    grid, seeds = block.grid, definition.scale.of_seeds(block.grid.seeds)
    variants = [_scaled(variant, definition.scale.time) for variant in block.variants]
    for path, options in product(block.files, block.readings):
        group, name = legible(path.parent.resolve().name), legible(path.stem)
        load = partial(_load, path, grid, options, variants)
        instance = Instance(name, "", 0, load, group, options.risk_level, is_sheet=is_sheet(path))
        try:
            problem = load()
        except InputError as error:
            instance = replace(instance, content=_hash_of_file(path, options))
            for variant in variants:
                yield from seeded_runs(instance, variant, seeds, str(error))
            continue
        instance = replace(instance, content=content_hash(problem), nodes=len(problem.ids))
        instance = replace(instance, is_sheet=problem.sheet_info is not None)
        if definition.best_known and not options.front:
            key = group, name, options.risk_level
            reference = _reference(definition.best_known, key, problem, path, options)
            instance = replace(instance, reference=reference)
        for variant in variants:
            setup, fault = _with_limit(definition, variant, instance.nodes), None
            try:
                setup = setup.for_problem(problem)
            except InputError as error:
                fault = str(error)
            formula = variant.formula or (None if variant.setup.has_limit else DEFAULT_LIMIT)
            yield from seeded_runs(instance, Variant(setup, formula), seeds, fault)


def _scaled(variant: Variant, factor: float) -> Variant:
    """Give the variant with a formula that multiplies its limit by the factor."""
    if factor == 1:
        return variant
    setup, options = variant.setup, variant.setup.options
    if not setup.has_limit:
        return Variant(setup.but(time=1.0), f"{factor:g} * ({DEFAULT_TIME})")
    limit = variant.formula or str(options.time or options.iterations).removesuffix(".0")
    return Variant(setup, f"{factor:g} * ({limit})")


def _load(path: Path, grid: Grid, options: ReadOptions, variants: list[Variant]) -> Problem:
    """Read the problem. Its vehicles come first by default only if they do for every variant."""
    problem = read(path, **options.given())
    if options.front:
        return as_front(problem, **grid.preferences())
    setups = [variant.setup for variant in variants]
    if len({(*s.options.lock, s.options.initial) if s.options.lock else () for s in setups}) > 1:
        raise InputError("the runs of one instance must all lock the same days")
    if all(setup.puts_vehicles_first for setup in setups):
        problem = problem.with_fewest_vehicles()
    return setups[0].with_locks(problem)


def _reference(
    table: BestKnown, key: InstanceKey, problem: Problem, path: Path, options: ReadOptions
) -> Reference | None:
    """Find the best-known cost for the problem as these options read it.

    An option that only repeats what the file says does not make it another problem.
    """
    given = options.given()
    changed = changed_conditions(given, problem.sheet_info is not None)
    for name in list(changed):
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            if content_hash(read(path, **given | {name: None})) == content_hash(problem):
                changed.remove(name)
    reference = table.find(key, conditions_of(problem_columns(problem)), changed)
    if changed and reference is None:
        advice = f"give the table a column {changed[0]} with this study's value"
        notify(f"a best-known cost counts only if it is for this problem: {advice}")
    return reference


def _with_limit(definition: Definition, variant: Variant, nodes: int) -> RunSetup:
    """Give the variant's setup, with its limit worked out from its formula if it has one."""
    if variant.formula is None:
        return variant.setup
    key = "time" if variant.setup.options.time else "iterations"
    try:
        limit = evaluate(variant.formula, nodes)
    except InputError as error:
        raise InputError(f"{definition.source}{key}: {error}") from None
    return variant.setup.but(**{key: limit if key == "time" else max(round(limit), 1)})


def _hash_of_file(path: Path, options: ReadOptions) -> str:
    """Hash a file that cannot be read as a problem. Once it is fixed, its runs get other keys."""
    try:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256")
    except OSError:
        digest = hashlib.sha256()
    digest.update(json.dumps([path.name, options.given()]).encode())
    return digest.hexdigest()[:16]
