"""Read an instance under the rules that a `plan.json` was made with."""

import os
import shlex
from pathlib import Path
from typing import Any

from rctvrp.formats import day
from rctvrp.formats.declaration import as_flag, as_words, parse_arguments, with_keywords
from rctvrp.formats.options import FILES, ReadOptions
from rctvrp.formats.reading import MAX_PLAN_BYTES, read
from rctvrp.formats.text import Text, first_character
from rctvrp.model.errors import InputError, notify
from rctvrp.model.files import FilePath
from rctvrp.model.problem import Problem

# A flag also replaces the recorded options that would contradict it.
REPLACES = {
    "risk_threshold": ("risk_level",),
    "risk_level": ("risk_threshold",),
    "speed": ("time_matrix",),
    "time_matrix": ("speed",),
    "chain": ("chain_start",),
    "chain_start": ("chain",),
}


@with_keywords(ReadOptions)
def read_as_planned(path: FilePath, plan: FilePath, **options: Any) -> Problem:
    """Read an instance with the options that the plan's file records. Keywords override them."""
    given = parse_arguments(ReadOptions, options)
    named = given.model_fields_set
    replaced = named.union(*(REPLACES.get(name, ()) for name in named))
    recorded = _recorded(Path(plan), given.encoding)
    origin = Path(str(recorded.pop("path", path)))
    rules = {name: value for name, value in recorded.items() if name not in replaced}
    for name in rules.keys() & FILES:
        rules[name] = _locate(Path(str(rules[name])), origin, Path(path), f"{plan}", as_flag(name))
    if not rules:
        return read(path, **options)
    flags = shlex.join(as_words(parse_arguments(ReadOptions, rules), "front"))
    flags = f"{flags} as a front".strip() if rules.get("front") else flags
    notify(f"{plan} was made with {flags}, and is checked so (see --flags-only)")
    return read(path, **rules, **given.model_dump(include=named))


def records_rules(plan: Path, encoding: str | None) -> bool:
    return bool(_recorded(plan, encoding))


def _recorded(plan: Path, encoding: str | None) -> dict[str, Any]:
    """Give the options that a `plan.json` records. Other files of plans record none."""
    if day.is_sheet(plan) or first_character(plan, encoding) != "{":
        return {}
    document = Text.read(plan, encoding, MAX_PLAN_BYTES).as_json()
    if not isinstance(rules := document.get("rules") or {}, dict):
        raise InputError(f"{plan}: expected 'rules' to hold options by their names")
    chain_start = document.get("chain_start")
    return rules if chain_start is None else rules | {"chain_start": chain_start}


def _locate(file: Path, origin: Path, path: Path, plan: str, flag: str) -> str:
    """Find a file that the plan names.

    It may have moved with the stops' file, so it is first sought at the same path relative to that.
    """
    beside = path.parent / os.path.relpath(file, origin.parent)
    for candidate in (beside, file, path.parent / file.name):
        if candidate.is_file():
            return str(file if file.is_file() and file.samefile(candidate) else candidate)
    advice = f"give {flag} FILE, or --flags-only"
    raise InputError(f"{plan} was made with {flag} {file}, which is not there: {advice}")
