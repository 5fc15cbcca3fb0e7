"""Config files: read them, find the files that they name, and say what is wrong in them."""

import glob
import json
import os
import tomllib
from collections.abc import Callable, Mapping
from functools import partial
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
    return f"{path}: ", with_paths(table, partial(_locate, path.parent))


def with_paths(table: Mapping[str, Any], change: Callable[[str], str]) -> Table:
    """The config with `change` applied to the path of each input file in it."""

    def method(name: str) -> str:
        path, _, class_name = name.strip().rpartition(":")
        return f"{change(path)}:{class_name}" if is_users(name) else name

    def portfolio(value: Any) -> Any:
        names = value.split(",") if isinstance(value, str) else value
        return each(names, method) if isinstance(names, list) else value

    def each(value: Any, edit: Callable[[str], str]) -> Any:
        if isinstance(value, list):
            return [each(item, edit) for item in value]
        return edit(value) if isinstance(value, str) else value

    def changed(key: str, value: Any) -> Any:
        match key, value:
            case "algorithm", _:
                return portfolio(value)
            case "algorithms", _:
                return [portfolio(level) for level in listed(value)]
            case "instances" | "best_known", _:
                return each(value, change)
            case "grid", list():
                return [with_paths(g, change) if isinstance(g, dict) else g for g in value]
        return value

    return {method(key): changed(key, value) for key, value in table.items()}


def listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _as_in_a_file(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _as_in_a_file(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_in_a_file(item) for item in value]
    return os.fspath(value) if isinstance(value, PathLike) else native(value)


def native(value: Any) -> object:
    """NumPy's numbers, as a loop over seeds may give, as Python's."""
    return value.tolist() if hasattr(value, "tolist") else value


def _locate(folder: Path, name: str) -> str:
    """The name may be a glob, but the folder's own name is not."""
    name = os.path.expanduser(os.path.expandvars(name))  # noqa: PTH111 (Path's own can raise)
    is_glob = glob.escape(name) != name and not (folder / name).is_file()
    return str(Path(glob.escape(str(folder)) if is_glob else folder, name))


def parse_as_json(model: type[Model], values: object) -> Model:
    """Then a list may stand for a tuple and text for an enum, as they must in a file."""
    return model.model_validate_json(json.dumps(values, default=str))


def validate(model: type[Model], values: object, place: str, as_json: bool = False) -> Model:
    try:
        return parse_as_json(model, values) if as_json else model.model_validate(values)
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
            elif fault["type"] == "too_short":  # if it has items, they are at fault
                faults += [] if fault["input"] else [f"{key} is empty"]
            else:
                cause = fault["msg"].removeprefix("Input ")
                faults.append(f"{key} {cause}, not {fault['input']!r}")
        raise InputError(place + "; ".join(faults)) from None
