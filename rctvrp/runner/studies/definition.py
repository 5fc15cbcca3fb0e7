"""A study's config: grids of instances, methods, settings and seeds."""

import glob
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_origin

from pydantic import BeforeValidator, Field, ValidationError

from rctvrp.algorithms.registry import ALIASES, Method, canonical_name, find_method, is_method
from rctvrp.formats.best_known import BestKnown
from rctvrp.formats.declaration import Count, parse_as_json, taken, validate
from rctvrp.formats.options import ReadOptions
from rctvrp.model.errors import InputError
from rctvrp.runner.config import Config, ConfigTable, listed, load
from rctvrp.runner.options import (
    FindMethod,
    FrontOptions,
    Portfolio,
    RunOptions,
    RunSetup,
    setup_from,
)
from rctvrp.runner.studies.reproduction import Factors, Scale, read_paper, read_scale
from rctvrp.store.rows import Row

MAX_RUNS = 1_000_000
PLURALS = {"risk_level": "risk_levels", "algorithm": "algorithms", "seed": "seeds"}

Item = TypeVar("Item")


def _seeds(value: object) -> object:
    """Expand a number into the seeds from 1 up to it."""
    if type(value) is int and not 1 <= value <= MAX_RUNS:
        raise ValueError(f"seeds must be a count from 1 to {MAX_RUNS:,} or a list, not {value}")
    return list(range(1, value + 1)) if type(value) is int else value


Levels = Annotated[list[Item], BeforeValidator(listed), Field(min_length=1)]
Seed = Annotated[Count, Field(ge=0, lt=2**63)]


class Grid(FrontOptions):
    """The keys of a study besides those of `ReadOptions`. `docs/studies.md` says what each means.

    The levels of the options of a run are checked by `RunOptions`, once they are combined.
    """

    instances: Levels[str]
    algorithms: Levels[Portfolio] = Field([("hybrid",)])
    seeds: Annotated[list[Seed], BeforeValidator(_seeds), Field(min_length=1)] = Field([1])


@dataclass(frozen=True)
class Variant:
    """A method with one choice of each factor. A formula sets its limit for each instance."""

    setup: RunSetup
    formula: str | None = None


@dataclass(frozen=True)
class Block:
    """A grid, with its files found and its factors multiplied out."""

    grid: Grid
    readings: list[ReadOptions]  # a file is read in each of these ways
    files: list[Path]
    variants: list[Variant]


@dataclass(frozen=True)
class Definition:
    """A study's config, read and validated."""

    source: str  # how messages name the config
    name: str
    best_known: BestKnown | None
    blocks: list[Block]
    scale: Scale
    paper: list[Row]  # the figures of the paper whose experiment this is


def define(config: Config, scaled_by: Factors | None = None) -> Definition:
    """Read a study's config, and expand each of its grids. `scaled_by` overrides its `scale`."""
    source, table = load(config)
    own_scale = read_scale(source, table.pop("scale", 1))
    scale = own_scale if scaled_by is None else read_scale("", scaled_by)
    paper = list(read_paper(source, table.pop("paper", []), scale))
    name = table.pop("name", Path(config).stem if isinstance(config, str | PathLike) else "study")
    best_known, grids = table.pop("best_known", None), table.pop("grid", [{}])
    if not isinstance(name, str) or not name or not isinstance(best_known, str | None):
        raise InputError(f"{source}name and best_known should be text")
    if not (isinstance(grids, list) and grids and all(isinstance(g, dict) for g in grids)):
        raise InputError(f"{source}grid should be tables that each start with [[grid]]")
    find = cache(find_method)  # a user's file is read once, however long the study takes
    table, grids = _with_plurals(source, table), [_with_plurals(source, own) for own in grids]
    blocks = [
        _block(f"{source}grid {number}: " if own else source, _inherit(table, own), find)
        for number, own in enumerate(grids, 1)
    ]
    size = sum(len(b.files) * len(b.readings) * len(b.variants) * len(b.grid.seeds) for b in blocks)
    if size > MAX_RUNS:
        raise InputError(f"{source}{size:,} runs are more than the limit of {MAX_RUNS:,}")
    table_of_costs = None if best_known is None else BestKnown.read(Path(best_known))
    return Definition(source, name, table_of_costs, blocks, scale, paper)


def find_files(pattern: str) -> list[Path]:
    names = [pattern] if Path(pattern).is_file() else glob.glob(pattern, recursive=True)  # noqa: PTH207
    return sorted(Path(name) for name in names if Path(name).is_file())


def _inherit(top: ConfigTable, own: ConfigTable) -> ConfigTable:
    """Give a grid's own keys, together with the top-level keys that it does not override."""
    names = {canonical_name(key): key for key in top if is_method(key)}  # as spelt in `top`
    own = {names.get(ALIASES.get(key, key), key): value for key, value in own.items()}
    limits = {"time", "iterations"} if own.keys() & {"time", "iterations"} else set()
    table = {key: value for key, value in top.items() if key not in limits} | own
    for key in top.keys() & own.keys():
        if isinstance(top[key], dict) and isinstance(own[key], dict):
            table[key] = top[key] | own[key]
    return table


def _with_plurals(source: str, table: ConfigTable) -> ConfigTable:
    """Rename flags' names to the plural keys for their levels. `seed = 7` is that seed alone."""
    for flag, plural in PLURALS.items():
        if flag in table and plural in table:
            raise InputError(f"{source}give {flag} or {plural}, not both")
    table = {key: listed(value) if key == "seed" else value for key, value in table.items()}
    return {PLURALS.get(key, key): value for key, value in table.items()}


def _block(where: str, table: ConfigTable, find: FindMethod) -> Block:
    """Validate one grid, find its files, and multiply out its factors."""
    keys = {key: table[key] for key in table if not is_method(key)}
    if "risk_levels" in keys:
        keys["risk_level"] = keys.pop("risk_levels")
    reading, running = taken(keys, ReadOptions), taken(keys, RunOptions)
    known = [*Grid.model_fields, *RunOptions.model_fields, *ReadOptions.model_fields, "risk_levels"]
    for key in keys.keys() - set(known):
        raise InputError(f"{where}unknown setting {key!r} (known: {', '.join(known)})")
    grid = validate(Grid, keys, where)
    readings = [validate(ReadOptions, each, where) for each in _combinations(where, reading)]
    if not all(each.front for each in readings) and (given := grid.preferences()):
        raise InputError(f"{where}to set {' and '.join(given)}, add front = true")
    files = []
    for pattern in grid.instances:
        if not (found := find_files(pattern)):
            hint = " (is the variable set?)" if "$" in pattern else ""
            raise InputError(f"{where}instances: no file matches {pattern}{hint}")
        files += found
    choices = {key: _choices(find(key), table[key]) for key in table if is_method(key)}
    for key, tables in choices.items():  # even those of a method that is not run
        for settings in tables:
            setup_from(where, {key: settings}, {}, find)
    levels = _combinations(where, {"algorithm": grid.algorithms} | running)
    variants = [each for options in levels for each in _variants(where, options, choices, find)]
    return Block(grid, readings, list(dict.fromkeys(files)), variants)


def _combinations(where: str, options: ConfigTable) -> list[ConfigTable]:
    """Give every combination of the options' levels.

    A list holds a factor's levels, unless the option takes several values, as `depot` does.
    """
    levels = {}
    for name, value in options.items():
        field = ReadOptions.model_fields.get(name)
        takes_several = field and get_origin(field.annotation) in (list, dict)
        levels[name] = [value] if takes_several else listed(value)
        if not levels[name]:
            raise InputError(f"{where}{PLURALS.get(name, name)} is empty")
    if math.prod(map(len, levels.values())) > MAX_RUNS:
        raise InputError(f"{where}the grid has more than the limit of {MAX_RUNS:,} runs")
    return [dict(zip(levels, values, strict=True)) for values in product(*levels.values())]


def _variants(
    where: str, options: ConfigTable, choices: dict[str, list[Any]], find: FindMethod
) -> Iterator[Variant]:
    """Give a variant for each combination of the settings of the methods in `options`."""
    formulas = {key: v for key in ("time", "iterations") if isinstance(v := options.get(key), str)}
    names = options["algorithm"]
    options = options | dict.fromkeys(formulas, 1) | {"workers": options.get("workers", len(names))}
    keys = [key for key in choices if find(key) in map(find, names)]
    for tables in product(*(choices[key] for key in keys)):
        table = options | dict(zip(keys, tables, strict=True))
        yield Variant(setup_from(where, table, {}, find), next(iter(formulas.values()), None))


def _choices(method: Method, table: object) -> list[object]:
    """Give every combination of the levels in a method's table of settings.

    A list holds a factor's levels, unless it is itself a value that the setting takes.
    """
    if not isinstance(table, dict):
        return [table]
    levels = [
        value if isinstance(value, list) and value and _refuses(method, key, value) else [value]
        for key, value in table.items()
    ]
    return [dict(zip(table, values, strict=True)) for values in product(*levels)]


def _refuses(method: Method, key: str, value: object) -> bool:
    """Say whether the value is invalid for this setting of the method."""
    try:
        parse_as_json(method.search.settings_type, {key: value})
    except ValidationError as error:
        return any(fault["loc"][:1] == (key,) for fault in error.errors())
    return False
