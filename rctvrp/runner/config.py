"""Config files: read them, find the files that they name, and say what is wrong in them."""

import json
import os
import tomllib
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from rctvrp.algorithms.registry import is_users
from rctvrp.formats.text import Text
from rctvrp.model.errors import InputError

Config = str | PathLike[str] | Mapping[str, Any]
Table = dict[str, Any]
Model = TypeVar("Model", bound=BaseModel)


def load(config: Config | None) -> tuple[str, Table]:
    """How messages name the config, and its content. Paths in a file are from its own folder."""
    if config is None or isinstance(config, Mapping):
        return "config: ", _as_in_a_file(config or {})
    content = Text.read(path := Path(config)).content
    is_json = content.lstrip().startswith("{")
    try:
        table = json.loads(content) if is_json else tomllib.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    return f"{path}: ", with_paths(table, lambda name: str(path.parent / _expand(name)))


def with_paths(table: Mapping[str, Any], change: Callable[[str], str]) -> Table:
    """The config with `change` applied to the path of each input file in it."""

    def method(name: str) -> str:
        path, _, class_name = name.strip().rpartition(":")
        return f"{change(path)}:{class_name}" if is_users(name) else name

    def methods(names: str) -> str:
        return ",".join(map(method, names.split(",")))

    def each(value: Any, edit: Callable[[Any], Any], kind: type) -> Any:
        if isinstance(value, list):
            return [each(item, edit, kind) for item in value]
        return edit(value) if isinstance(value, kind) else value

    edits: dict[str, tuple[Callable[[Any], Any], type]] = {
        **dict.fromkeys(("algorithm", "algorithms"), (methods, str)),
        **dict.fromkeys(("instances", "best_known"), (change, str)),
        "grid": (lambda grid: with_paths(grid, change), Mapping),
    }
    return {
        method(key): each(value, *edits[key]) if key in edits else value
        for key, value in table.items()
    }


def _as_in_a_file(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _as_in_a_file(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_in_a_file(item) for item in value]
    return os.fspath(value) if isinstance(value, PathLike) else native(value)


def native(value: Any) -> object:
    """NumPy's numbers, as a loop over seeds may give, as Python's."""
    return value.tolist() if hasattr(value, "tolist") else value


def _expand(path: str) -> str:
    return os.path.expanduser(os.path.expandvars(path))  # noqa: PTH111 (Path's own can raise)


def validate(model: type[Model], values: object, place: str, as_json: bool = False) -> Model:
    """As JSON, a list may stand for a tuple and text for an enum, as they must in a file."""
    try:
        if as_json:
            return model.model_validate_json(json.dumps(values, default=str))
        return model.model_validate(values)
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            key = ".".join(part for part in fault["loc"] if isinstance(part, str)) or "table"
            if fault["type"] == "extra_forbidden":
                known = ", ".join(model.model_fields) or "none"
                faults.append(f"unknown setting {key!r} (known: {known})")
            elif fault["type"] == "missing":
                faults.append(f"{key} is missing")
            elif fault["type"] == "value_error":
                faults.append(str(fault["ctx"]["error"]))
            elif fault["type"] == "too_short" and fault["input"]:
                continue  # its items are at fault
            else:
                cause = fault["msg"].removeprefix("Input ")
                faults.append(f"{key} {cause}, not {fault['input']!r}")
        raise InputError(place + "; ".join(faults)) from None
