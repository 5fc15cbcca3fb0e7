"""The settings of a solve, from a config file and from arguments."""

import tomllib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, ValidationError

from rctvrp.algorithms.registry import ALIASES, METHODS, canonical_name, find_method
from rctvrp.algorithms.search import Settings
from rctvrp.formats.text import Text
from rctvrp.model.errors import InputError

Config = str | PathLike[str] | Mapping[str, Any]
Model = TypeVar("Model", bound=Settings)


def _names(value: object) -> object:
    names = value.split(",") if isinstance(value, str) else value
    if isinstance(names, list | tuple):
        return tuple(canonical_name(str(name).strip()) for name in names)
    return value


class Options(Settings):
    algorithm: Annotated[tuple[str, ...], BeforeValidator(_names), Field(min_length=1)] = (
        "hybrid",
    )
    time: float | None = Field(None, gt=0)
    iterations: int | None = Field(None, ge=1, lt=2**63)
    seed: int = Field(1, ge=0, lt=2**63)
    workers: int | None = Field(None, ge=1)
    sharing: bool = True


def default_time(nodes: int) -> float:
    return min(max(nodes / 10, 5.0), 300.0)


def combine(config: Config | None, **arguments: object) -> tuple[Options, dict[str, Settings]]:
    """The options, and the settings of each method in them. Arguments override the config."""
    source, table = _load(config)
    names = [key for key in table if key in METHODS or key in ALIASES]
    settings = {
        canonical_name(name): _validate(
            find_method(name).settings_type, table.pop(name), f"{source}[{name}] "
        )
        for name in names
    }
    given = {name: _native(value) for name, value in arguments.items() if value is not None}
    for place, values in ((source, table), ("", given)):
        options = _validate(Options, values, place)
        if options.time and options.iterations:
            raise InputError(f"{place}give a time or a number of iterations, not both")
    if given.keys() & {"time", "iterations"}:
        table |= {"time": None, "iterations": None}
    options = Options.model_validate(table | given)
    if options.workers is not None and options.workers < len(options.algorithm):
        count = len(options.algorithm)
        raise InputError(f"{count} algorithms need {count} workers, not {options.workers}")
    return options, {
        name: settings.get(name) or find_method(name).settings_type() for name in options.algorithm
    }


def _native(value: Any) -> object:
    """A NumPy number, as a loop over seeds may give, as a Python one."""
    return value.item() if hasattr(value, "item") else value


def _load(config: Config | None) -> tuple[str, dict[str, Any]]:
    if config is None or isinstance(config, Mapping):
        return "config: ", dict(config or {})
    try:
        return f"{config}: ", tomllib.loads(Text.read(Path(config)).content)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{config}: not valid TOML: {error}") from None


def _validate(model: type[Model], values: object, place: str) -> Model:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            key = ".".join(map(str, fault["loc"])) or "table"
            if fault["type"] == "extra_forbidden":
                known = ", ".join(model.model_fields) or "none"
                faults.append(f"unknown setting {key!r} (known: {known})")
            elif fault["type"] == "value_error":
                faults.append(str(fault["ctx"]["error"]))
            else:
                cause = fault["msg"].removeprefix("Input ")
                faults.append(f"{key} {cause}, not {fault['input']!r}")
        raise InputError(place + "; ".join(faults)) from None
