"""Other solvers' results as runs of a report, from a table or from a folder of solution files."""

import json
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from rctvrp.formats.best_known import split_name
from rctvrp.formats.cells import folded
from rctvrp.formats.outside_results import OutsideResult, read_outside_results
from rctvrp.formats.reading import read, read_plan
from rctvrp.model.check.plans import check
from rctvrp.model.errors import InputError, Notice, notify
from rctvrp.model.problem import Problem
from rctvrp.model.words import some_of
from rctvrp.store.hashing import content_hash

SOLUTIONS = (".sol", ".json")
SEEDED = re.compile(r"(.+?)[-_. ]+(?:seed|run|s)?[-_= ]?(\d{1,18})", re.IGNORECASE)
OF_AN_INSTANCE = ["instance", "instance_hash", "set", "label", "risk_level", "spread", "stops"]
MAX_RATIO = 8  # between an outside cost and ours. Beyond it, the units differ


def is_outside(source: str) -> bool:
    """Say whether this is a file, or a local folder that has solution files and no runs."""
    path = Path(source)
    return path.is_file() or (not (path / "runs").is_dir() and any(_solution_files(path)))


def outside_runs(
    paths: Sequence[Path], runs: pd.DataFrame, data: Path | None, is_selection: bool
) -> pd.DataFrame:
    """Give a row for each outside result whose instance is among those of our runs.

    A source with no such instance is a mistake, unless the runs are a selection.
    """
    instances, rows = Instances(runs[~runs.is_front], data), []
    for path in {path.resolve(): path for path in paths}.values():
        results = read_outside_results(path) if path.is_file() else list(instances.checked(path))
        labels = [instances.find(each.instance, each.where) for each in results]
        unknown = [each.instance for each, label in zip(results, labels, strict=True) if not label]
        if len(unknown) == len(results) and not is_selection:
            cause = f"no instance of it, such as {unknown[0]}, is among those solved for one plan"
            raise InputError(f"{path}: {cause}, such as {runs.label.iloc[0]}")
        if names := list(dict.fromkeys(unknown)):
            notify(f"{path}: these instances have no runs here, and are left out: {some_of(names)}")
        rows += [vars(each) | {"label": to} for each, to in zip(results, labels, strict=True) if to]
    if not rows:
        return runs[:0]
    table = pd.DataFrame(rows).drop(columns="instance").astype({"cost": float, "seconds": float})
    _refuse_other_units(table, runs.groupby("label").cost.median())
    status = table.cost.notna().map({True: "feasible", False: "not-found"})
    table = table.assign(
        seed=_seeds(table),
        algorithm=table.method,
        method=table.method + " (outside)",
        status=status.mask(table.error.notna(), "failed"),
        run_id=[f"outside-{number}" for number in table.index],
        factors=[{} for _ in table.index],
        is_front=False,
        outside=True,
    )
    return table.drop(columns=["where", "origin"]).merge(
        instances.firsts[OF_AN_INSTANCE], on="label"
    )


def _seeds(table: pd.DataFrame) -> list[int]:
    """Give each row's seed. Those without one are numbered from 1, by instance and method."""
    seeds, taken, origins = [], defaultdict[tuple[str, str], set[int]](set), dict[object, Path]()
    for row in table.itertuples():
        key = row.label, row.method
        used, first = taken[key], origins.setdefault(key, row.origin)
        if pd.isna(row.seed) and first != row.origin:
            cause = f"{first} also has a result of {row.method} on {row.label}"
            raise InputError(f"{row.where}: {cause}: give each its own seed, or its own method")
        seeds.append(max(used, default=0) + 1 if pd.isna(row.seed) else int(row.seed))
        if seeds[-1] in used:
            cause = f"{row.method} has seed {seeds[-1]} twice on {row.label}"
            raise InputError(f"{row.where}: {cause}")
        used.add(seeds[-1])
    return seeds


def _refuse_other_units(table: pd.DataFrame, own_costs: pd.Series) -> None:
    ratios = table.cost / table.label.map(own_costs.where(own_costs > 0))
    for row in table[(ratios > MAX_RATIO) | (ratios < 1 / MAX_RATIO)].itertuples():
        cause = f"the cost is {row.cost:g}, where the runs have about {own_costs[row.label]:g}"
        raise InputError(f"{row.where}: {cause}: check its unit and its decimal separator")


class Instances:
    """The instances of our runs, under the names that another solver may have for them."""

    def __init__(self, runs: pd.DataFrame, data: Path | None) -> None:
        self.firsts, self.data = runs.drop_duplicates("label"), data
        self.labels = defaultdict[str, list[str]](list)  # by each name, without letter case
        for run in self.firsts.itertuples():
            group, name, _ = run.entry
            for each in {folded(f"{group}/{name}"), folded(name), folded(run.instance)}:
                self.labels[each].append(run.label)
        self.labels |= {folded(label): [label] for label in self.firsts.label}
        self.sets = set(map(folded, self.firsts.set)) - {""}
        self.problem = cache(self._problem)

    def find(self, name: str, where: str) -> str | None:
        """Give the label of the instance that has this name or path, if there is one."""
        group, stem = split_name(name)
        found = self.labels.get(folded(name)) or self.labels.get(folded(f"{group}/{stem}"))
        if not found and folded(group) not in self.sets:
            found = self.labels.get(folded(stem))
        if found and len(found) > 1:
            advice = "name it in full, or choose among them with --instances"
            raise InputError(f"{where}: {name} may be {' or '.join(found[:3])}: {advice}")
        return found[0] if found else None

    def checked(self, folder: Path) -> Iterator[OutsideResult]:
        """Check each solution file in the folder, whose name is that of the method."""
        for file in sorted(_solution_files(folder)):
            # A solver may keep the instance's suffix, as in `a.vrp_seed-1.vrp.sol`.
            stem = re.sub(r"\.(vrp|txt)(?![a-z])", "", file.stem, flags=re.IGNORECASE)
            name, seed = (file.parent.relative_to(folder) / stem).as_posix(), None
            if not self.find(name, str(file)) and (match := SEEDED.fullmatch(name)):
                name, seed = match[1], int(match[2])
            cost = error = None
            if label := self.find(name, str(file)):
                cost, error = _cost_or_fault(self.problem(label), file)
            yield OutsideResult(
                str(file), file.parent, name, folder.resolve().name, cost, seed, error=error
            )

    def _problem(self, label: str) -> Problem:
        """Read the instance as its run did, from the same path or else from the folder `data`."""
        [run] = self.firsts[self.firsts.label == label].itertuples()
        source: dict[str, Any] = json.loads(run.source) if pd.notna(run.source) else {"path": ""}
        path = Path(source.pop("path"))
        others = (f for f in self.data.rglob("*") if f.name == path.name) if self.data else ()
        for file in filter(Path.is_file, (path, *others)):
            with warnings.catch_warnings(action="ignore", category=Notice):
                if content_hash(problem := read(file, **source)) == run.instance_hash:
                    return problem
        cause = f"the runs read it from {path}, which has changed or is not there"
        raise InputError(f"{label}: its solutions cannot be checked, as {cause}: see --data")


def _cost_or_fault(problem: Problem, file: Path) -> tuple[float | None, str | None]:
    try:
        verdict = check(problem, read_plan(file, problem))
    except InputError as error:  # a solver that has run out of time may leave such a file
        return None, str(error)
    if verdict.feasible:
        return verdict.cost, None
    return None, f"{file.name} fails the check: {verdict.violations[0].message}"


def _solution_files(folder: Path) -> list[Path]:
    """Give the folder's `.sol` files or, if it has none, its JSON files."""
    files = [file for file in folder.rglob("*") if file.name[0] != "."] if folder.is_dir() else []
    found = ([file for file in files if file.suffix.lower() == suffix] for suffix in SOLUTIONS)
    return next(filter(None, found), [])
