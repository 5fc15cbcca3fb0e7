"""Tell apart the variants of an algorithm, by the settings in which its runs differ."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd
from natsort import natsort_keygen, ns

from rctvrp.model.errors import InputError
from rctvrp.model.words import some_of

natural = natsort_keygen(str, ns.FLOAT | ns.NOEXP)  # sorts 9 before 10, and 0.05 before 0.1


def add_methods(runs: pd.DataFrame) -> pd.DataFrame:
    """Add each run's `levels`, those that are `factors`, and its algorithm with those as `method`.

    A setting is a factor if runs of one algorithm on one instance differ in it. So a time limit
    that only follows the instance is none.
    """
    levels, seen = [], defaultdict[tuple[str, str, str], set[object]](set)
    for run in runs.itertuples():
        levels.append(own := _levels(run))
        compared = own | {"limit": str((run.time_limit, run.iteration_limit))}
        for name, level in compared.items():
            seen[run.algorithm, name, run.instance_hash].add(level)
    varied = {(algorithm, name) for (algorithm, name, _), found in seen.items() if len(found) > 1}
    factors, methods = [], []
    for algorithm, own in zip(runs.algorithm, levels, strict=True):
        factors.append({name: level for name, level in own.items() if (algorithm, name) in varied})
        methods.append(" ".join([algorithm, *(f"{k}={v}" for k, v in factors[-1].items())]))
    limits = [own["limit"] for own in levels]
    return runs.assign(levels=levels, factors=factors, method=methods, limit=limits)


def relabel(runs: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    """Rename methods. A label for an algorithm is followed by the levels of its methods."""
    known = list(dict.fromkeys([*runs.method, *runs.algorithm]))
    for name in labels.keys() - set(known):
        raise InputError(f"--label: no method is called {name}; there are {some_of(known)}")
    methods = [
        labels.get(method) or labels.get(algorithm, algorithm) + method.removeprefix(algorithm)
        for method, algorithm in zip(runs.method, runs.algorithm, strict=True)
    ]
    if len(set(methods)) < runs.method.nunique():
        raise InputError("--label: two methods would have the same name")
    return runs.assign(method=methods)


def _levels(run: Any) -> dict[str, str]:
    """Give each setting of a run that could be a factor, with its value as text."""
    settings = json.loads(run.settings)
    names, levels = settings["algorithm"], dict[str, str]()
    for name, short in zip(names, run.algorithm.split(","), strict=True):
        prefix = f"{short}." if len(names) > 1 else ""
        levels |= {prefix + key: _text(value) for key, value in settings.get(name, {}).items()}
    if workers := settings.get("workers"):
        levels["workers"] = str(workers)
        if workers > 1:
            levels["sharing"] = _text(settings["sharing"])
    unit = "s" if "time" in settings else "it"
    amount = settings.get("time") or settings.get("iterations")
    limit = run.limit_formula if pd.notna(run.limit_formula) else _text(amount)
    return levels | {"limit": f"{limit} {unit}", "version": str(run.solver_version)}


def _text(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(_text, value))
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def in_natural_order(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Sort the rows by these columns, comparing the numbers within texts by their value."""

    def ranks(column: pd.Series) -> pd.Series:
        order = sorted(column.dropna().unique(), key=natural)
        return column.map({value: rank for rank, value in enumerate(order)})

    return frame.sort_values(columns, key=ranks).reset_index(drop=True)
