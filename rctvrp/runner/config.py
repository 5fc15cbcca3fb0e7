"""Config files: read them, and find the files that they name."""

import glob
import json
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from rctvrp.algorithms.registry import is_method, is_users
from rctvrp.formats.declaration import native
from rctvrp.formats.options import FILES
from rctvrp.formats.text import Text
from rctvrp.model.errors import InputError

Config = str | PathLike[str] | Mapping[str, Any]
ConfigTable = dict[str, Any]

FILE_KEYS = ("instances", "best_known", "initial", *FILES)
MAX_CONFIG_BYTES = 5_000_000


def load(config: Config | None) -> tuple[str, ConfigTable]:
    """Give the prefix that names the config in messages, and the config's content.

    Paths in a file are relative to that file's folder.
    """
    if config is None or isinstance(config, Mapping):
        return "config: ", _with_usual_keys(_as_in_a_file(config or {}), "config")
    content = Text.read(path := Path(config), max_bytes=MAX_CONFIG_BYTES).content
    is_json = content.lstrip().startswith("{")
    try:
        table = json.loads(content) if is_json else tomllib.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    return f"{path}: ", with_paths(_with_usual_keys(table, path), partial(_locate, path.parent))


def _with_usual_keys(table: ConfigTable, where: object) -> ConfigTable:
    """Give the table with its keys in their standard spelling.

    A key may be typed in any letter case, and with hyphens, as its flag is.
    """
    usual: ConfigTable = {}
    for key, value in table.items():
        name = key if is_users(key) else key.lower()
        if not is_method(name):
            name = re.sub(r"[- ]", "_", name.removeprefix("--"))
        if name in usual:
            raise InputError(f"{where}: {name} is given twice")
        if name == "grid" and isinstance(value, list):
            value = [_with_usual_keys(g, where) if isinstance(g, dict) else g for g in value]
        elif is_method(name) and not is_users(name) and isinstance(value, dict):
            value = _with_usual_keys(value, where)
        usual[name] = value
    return usual


def with_paths(table: Mapping[str, Any], change: Callable[[str], str]) -> ConfigTable:
    """Give the config with `change` applied to the path of each input file in it."""

    def with_method_path(name: str) -> str:
        path, _, class_name = name.strip().rpartition(":")
        return f"{change(path)}:{class_name}" if is_users(name) else name

    def with_method_paths(value: Any) -> Any:
        names = value.split(",") if isinstance(value, str) else value
        return map_strings(names, with_method_path) if isinstance(names, list) else value

    def map_strings(value: Any, edit: Callable[[str], str]) -> Any:
        if isinstance(value, list):
            return [map_strings(item, edit) for item in value]
        return edit(value) if isinstance(value, str) else value

    def changed(key: str, value: Any) -> Any:
        match key, value:
            case "algorithm", _:
                return with_method_paths(value)
            case "algorithms", _:
                return [with_method_paths(level) for level in listed(value)]
            case _ if key in FILE_KEYS:
                return map_strings(value, change)
            case "grid", list():
                return [with_paths(g, change) if isinstance(g, dict) else g for g in value]
        return value

    return {with_method_path(key): changed(key, value) for key, value in table.items()}


def listed(value: object) -> list[Any]:
    """Wrap a value in a list, unless it is one already."""
    return value if isinstance(value, list) else [value]


def _as_in_a_file(value: Any) -> Any:
    """Convert a Python value to the plain types that a config file would give."""
    if isinstance(value, Mapping):
        return {str(key): _as_in_a_file(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_in_a_file(item) for item in value]
    return os.fspath(value) if isinstance(value, PathLike) else native(value)


def _locate(folder: Path, name: str) -> str:
    """Give the path of `name` within the folder.

    The name may be a glob, but the folder is literal.
    """
    name = os.path.expanduser(os.path.expandvars(name))  # noqa: PTH111 (Path's own can raise)
    is_glob = glob.escape(name) != name and not (folder / name).is_file()
    return str(Path(glob.escape(str(folder)) if is_glob else folder, name))
