"""A study's config: grids of instances, methods, settings and seeds."""

import glob
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field, ValidationError

from rctvrp.algorithms.registry import ALIASES, Method, canonical_name, find_method, is_method
from rctvrp.algorithms.search import Settings
from rctvrp.formats.best_known import BestKnown
from rctvrp.model.errors import InputError
from rctvrp.model.preferences import Preferences
from rctvrp.model.problem import Objective
from rctvrp.runner.config import Config, Table, listed, load, parse_as_json, validate
from rctvrp.runner.options import Portfolio, Setup, setup_from

MOST_RUNS = 1_000_000

Item = TypeVar("Item")


def _seeds(value: object) -> object:
    """A number stands for the seeds from 1 up to it."""
    if type(value) is int and not 1 <= value <= MOST_RUNS:
        raise ValueError(f"seeds must be a count from 1 to {MOST_RUNS:,} or a list, not {value}")
    return list(range(1, value + 1)) if type(value) is int else value


def _weights(value: Any) -> tuple[float, float]:
    return Preferences(value).weights


Levels = Annotated[list[Item], BeforeValidator(listed), Field(min_length=1)]
Positive = Annotated[float, Field(gt=0)]
Seed = Annotated[int, Field(ge=0, lt=2**63)]


class Grid(Settings):
    """`docs/studies.md` says what each means."""

    instances: Levels[str]
    risk_levels: Levels[Positive | None] = Field([None])
    distances: Literal["declared", "exact"] = "declared"
    cash: float | None = Field(None, ge=0)
    waiting: bool | None = None
    objective: Objective | None = None
    vehicles: int | None = Field(None, ge=1)
    chain: bool | None = None
    chain_start: str | None = None
    front: bool | None = None
    weights: Annotated[tuple[float, float], BeforeValidator(_weights)] | None = None
    scaled: bool | None = None
    algorithms: Levels[Portfolio] = Field([("hybrid",)])
    seeds: Annotated[list[Seed], BeforeValidator(_seeds), Field(min_length=1)] = Field([1])
    time: Levels[Any] = Field([None])
    iterations: Levels[Any] = Field([None])
    workers: Levels[Any] = Field([None])
    sharing: Levels[bool] = Field([True])


@dataclass(frozen=True)
class Variant:
    """A method with one choice of each factor. A formula sets its limit for each instance."""

    setup: Setup
    formula: str | None = None


@dataclass(frozen=True)
class Block:
    """A grid, with its files found and its factors multiplied out."""

    grid: Grid
    files: list[Path]
    variants: list[Variant]


@dataclass(frozen=True)
class Definition:
    source: str  # how messages name the config
    name: str
    best_known: BestKnown | None
    blocks: list[Block]


def define(config: Config) -> Definition:
    source, table = load(config)
    name = table.pop("name", Path(config).stem if isinstance(config, str | PathLike) else "study")
    best_known, grids = table.pop("best_known", None), table.pop("grid", [{}])
    if not isinstance(name, str) or not name or not isinstance(best_known, str | None):
        raise InputError(f"{source}name and best_known should be text")
    if not (isinstance(grids, list) and grids and all(isinstance(g, dict) for g in grids)):
        raise InputError(f"{source}grid should be tables that each start with [[grid]]")
    find = cache(find_method)  # a user's file is read once, however long the study takes
    blocks = [
        _block(f"{source}grid {number}: " if own else source, _inherit(table, own), find)
        for number, own in enumerate(grids, 1)
    ]
    size = sum(len(b.files) * _runs_a_file(b) for b in blocks)
    if size > MOST_RUNS:
        raise InputError(f"{source}{size:,} runs are more than the limit of {MOST_RUNS:,}")
    table_of_costs = None if best_known is None else BestKnown.read(Path(best_known))
    return Definition(source, name, table_of_costs, blocks)


def find_files(pattern: str) -> list[Path]:
    names = [pattern] if Path(pattern).is_file() else glob.glob(pattern, recursive=True)  # noqa: PTH207
    return sorted(Path(name) for name in names if Path(name).is_file())


def _runs_a_file(block: Block) -> int:
    return len(block.grid.risk_levels) * len(block.variants) * len(block.grid.seeds)


def _inherit(top: Table, own: Table) -> Table:
    names = {canonical_name(key): key for key in top if is_method(key)}  # as the top has them
    own = {names.get(ALIASES.get(key, key), key): value for key, value in own.items()}
    limits = {"time", "iterations"} if own.keys() & {"time", "iterations"} else set()
    table = {key: value for key, value in top.items() if key not in limits} | own
    for key in top.keys() & own.keys():
        if isinstance(top[key], dict) and isinstance(own[key], dict):
            table[key] = top[key] | own[key]
    return table


def _block(place: str, table: Table, find: Callable[[str], Method]) -> Block:
    grid = validate(Grid, {key: table[key] for key in table if not is_method(key)}, place)
    if not grid.front and (grid.weights, grid.scaled) != (None, None):
        raise InputError(f"{place}weights and scaled need front = true")
    files = []
    for pattern in grid.instances:
        if not (found := find_files(pattern)):
            hint = " (is the variable set?)" * ("$" in pattern)
            raise InputError(f"{place}instances: no file matches {pattern}{hint}")
        files += found
    choices = {key: list(_choices(find(key), table[key])) for key in table if is_method(key)}
    for key, tables in choices.items():  # even those of a method that is not run
        for settings in tables:
            setup_from(place, {key: settings}, {}, find)
    return Block(grid, list(dict.fromkeys(files)), list(_variants(place, grid, choices, find)))


def _variants(
    place: str, grid: Grid, choices: dict[str, list[Any]], find: Callable[[str], Method]
) -> Iterator[Variant]:
    for names, time, iterations, workers, sharing in product(
        grid.algorithms, grid.time, grid.iterations, grid.workers, grid.sharing
    ):
        limits = {"time": time, "iterations": iterations}
        formula = next((limit for limit in limits.values() if isinstance(limit, str)), None)
        options = {
            "algorithm": names,
            "workers": len(names) if workers is None else workers,
            "sharing": sharing,
            **{key: 1 if isinstance(limit, str) else limit for key, limit in limits.items()},
        }
        keys = [key for key in choices if find(key) in map(find, names)]
        for tables in product(*(choices[key] for key in keys)):
            table = options | dict(zip(keys, tables, strict=True))
            yield Variant(setup_from(place, table, {}, find), formula)


def _choices(method: Method, table: object) -> Iterator[object]:
    """A list is a factor's levels, unless it is itself a value that the setting takes."""
    if not isinstance(table, dict):
        yield table
        return
    levels = [
        value if isinstance(value, list) and value and _refuses(method, key, value) else [value]
        for key, value in table.items()
    ]
    for values in product(*levels):
        yield dict(zip(table, values, strict=True))


def _refuses(method: Method, key: str, value: object) -> bool:
    try:
        parse_as_json(method.search.settings_type, {key: value})
    except ValidationError as error:
        return any(fault["loc"][:1] == (key,) for fault in error.errors())
    return False
