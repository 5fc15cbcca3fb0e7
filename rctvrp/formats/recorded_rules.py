"""Read an instance under the rules that a `plan.json` was made with."""

import os
import shlex
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

from rctvrp.formats.declaration import as_flag, as_words, each_file, parse_arguments, with_keywords
from rctvrp.formats.options import FILES, ReadOptions
from rctvrp.formats.plans import plan_json
from rctvrp.formats.reading import is_json, read
from rctvrp.formats.text import Text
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
    return read(path, **with_recorded(path, plan, options))


def with_recorded(path: FilePath, plan: FilePath, options: dict[str, Any]) -> dict[str, Any]:
    """Add the options that a plan records to those that are given, and tell the user of them."""
    given = parse_arguments(ReadOptions, options)
    named = given.model_fields_set
    replaced = named.union(*(REPLACES.get(name, ()) for name in named))
    rules = recorded_for(path, plan, given.encoding, but=replaced)
    if rules:
        flags = shlex.join(as_words(parse_arguments(ReadOptions, rules), "front", "past"))
        flags = f"{flags} as a front".strip() if rules.get("front") else flags
        notify(f"{plan} was made with {flags}, which holds here too (see --flags-only)")
    return rules | given.model_dump(include=named)


def recorded_for(
    path: FilePath, plan: FilePath, encoding: str | None, but: Collection[str] = ()
) -> dict[str, Any]:
    """Give the options that a plan records, with their files as they are found from `path`."""
    recorded = _recorded(Path(plan), encoding)
    origin = Path(str(recorded.pop("path", path)))
    rules = {name: value for name, value in recorded.items() if name not in but}
    for name in rules.keys() & FILES:
        locate = partial(
            _locate, origin=origin, path=Path(path), plan=f"{plan}", flag=as_flag(name)
        )
        rules[name] = each_file(rules[name], locate)
    return rules


def records_rules(plan: Path, encoding: str | None) -> bool:
    return bool(_recorded(plan, encoding))


def _recorded(plan: Path, encoding: str | None) -> dict[str, Any]:
    """Give the options that a `plan.json` records. Other files of plans record none."""
    if not is_json(plan, encoding):
        return {}
    document = Text.read(plan, encoding, plan_json.MAX_BYTES).as_json()
    if not isinstance(rules := document.get("rules") or {}, dict):
        raise InputError(f"{plan}: expected 'rules' to hold options by their names")
    chain_start = document.get("chain_start")
    return rules if chain_start is None else rules | {"chain_start": chain_start}


def _locate(name: str, origin: Path, path: Path, plan: str, flag: str) -> str:
    """Find a file that the plan names.

    It may have moved with the stops' file, so it is first sought at the same path relative to that.
    """
    file = Path(name)
    beside = path.parent / os.path.relpath(file, origin.parent)
    sibling = Path(plan).parent.parent / file.parent.name / file.name  # as an alternative is
    for candidate in (beside, file, sibling if flag == "--history" else path.parent / file.name):
        if candidate.is_file():
            return str(file if file.is_file() and file.samefile(candidate) else candidate)
    advice = f"give {flag} FILE, or --flags-only"
    raise InputError(f"{plan} was made with {flag} {file}, which is not there: {advice}")
