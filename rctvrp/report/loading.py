"""The runs of some folders as one frame, with each run's method, reference and gap."""

import json
import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from rctvrp.formats.best_known import (
    OF_FLEETS,
    BestKnown,
    Reference,
    changed_conditions,
    conditions_of,
)
from rctvrp.formats.cells import as_text
from rctvrp.formats.day import SUFFIXES
from rctvrp.model.errors import InputError
from rctvrp.model.files import legible
from rctvrp.model.result import CUT_SHORT
from rctvrp.report.factors import add_methods
from rctvrp.report.fronts import FIGURES, hypervolumes
from rctvrp.store.folder import Folder
from rctvrp.store.references import read_references
from rctvrp.store.schemas import RUNS
from rctvrp.store.tables import read_table, stems

UNUSED = ("platform", "format_version")
LEVEL_IN_NAME = re.compile(r"_(\d+\.\d+)$")  # as in sets R and V
SPREAD_IN_NAME = re.compile(r"\d+_(\d+)_\d+\.\d+")  # of the cash, as in set R
NOISE = 1e-9  # the relative error of a cost that comes from the order in which it is summed


def read_runs(folders: Sequence[Folder]) -> pd.DataFrame:
    """Read the folders' runs. One that was cut short gets that as its error."""
    runs = pd.concat(map(_read_runs, folders, range(len(folders))), ignore_index=True)
    runs = runs.join(pd.DataFrame(map(_machines, runs.worker_summaries, runs.seconds), runs.index))
    faults = pd.Series(map(_cut_short, runs.itertuples()), runs.index, object)
    return runs.assign(error=runs.error.astype(object).fillna(faults), outside=False)


def _machines(summaries: object, seconds: float) -> dict[str, Any]:
    """Give the hosts and the CPUs of a run's workers, and the least share of a CPU that any had."""
    workers = json.loads(summaries) if isinstance(summaries, str) else []
    waits = [each["waited_seconds"] for each in workers if each.get("waited_seconds") is not None]
    hosts, models = (
        sorted({w.get(key) for w in workers} - {None}) for key in ("host", "cpu_model")
    )
    return {
        "hosts": ", ".join(hosts) or None,
        "cpu_model": ", ".join(models) or None,
        "cpu_seconds": sum(each["cpu_seconds"] for each in workers) if waits else np.nan,
        "cpu_share": 1 - max(waits) / seconds if waits and seconds else np.nan,
    }


def _cut_short(run: Any) -> str | None:
    """Say how a timed run has lost search time. A study of today stores no such run."""
    if pd.isna(run.time_limit):
        return None
    for incident in json.loads(run.incidents) if pd.notna(run.incidents) else ():
        if incident["kind"] in CUT_SHORT:
            return f"It was cut short. {incident['message']}"
    is_idle = run.status == "not-found" and run.iterations == 0 and pd.isna(run.cpu_seconds)
    return "It was cut short before its first iteration." if is_idle else None


def select(runs: pd.DataFrame, pattern: str | None) -> pd.DataFrame:
    """Keep the runs whose instance matches the pattern, and add their instances and methods."""
    runs = _add_instances(_without_duplicates(runs.sort_values(["started", "run_id"])))
    if pattern is not None:
        runs = runs[[fnmatchcase(name, pattern) for name in runs.label]]
        if runs.empty:
            raise InputError(f"no instance matches {pattern!r}: a name is like SET/NAME")
    runs["is_front"] = runs.preferences.notna()
    if not runs.is_front.all():  # then no mean may mix the two kinds of gap
        runs["algorithm"] += np.where(runs.is_front, " for fronts", "")
    return add_methods(runs.reset_index(drop=True))


def score(
    folders: Sequence[Folder], runs: pd.DataFrame, best_known: BestKnown | None
) -> pd.DataFrame:
    """Add each run's reference and gap.

    A run is `sound` unless it failed, was interrupted, or repeats an earlier run's method, instance
    and seed.
    """
    runs["sound"] = runs.error.isna() & ~runs.interrupted.eq(True)
    repeats = runs[runs.sound].duplicated(["method", "instance_hash", "seed"])
    runs["repeat"] = repeats.reindex(runs.index, fill_value=False)
    runs["sound"] &= ~runs["repeat"]
    if best_known is None:
        stored = read_references(folders)
        rows = map(stored.get, runs.instance_hash)
        known = [Reference(row["best_known"], row["tolerance"]) if row else None for row in rows]
    else:
        firsts = runs.drop_duplicates("instance_hash").astype(object)
        records = firsts.where(firsts.notna(), None).to_dict("records")
        found = {run["instance_hash"]: _reference(best_known, run) for run in records}
        known = [found[content] for content in runs.instance_hash]
    known = [None if front else each for each, front in zip(known, runs.is_front, strict=True)]
    return _add_hypervolumes(folders, _add_gaps(runs, known))


def _reference(table: BestKnown, run: dict[str, Any]) -> Reference | None:
    source = json.loads(run["source"] or "{}")
    is_sheet = PurePath(source.get("path", "")).suffix.lower() in SUFFIXES
    return table.find(run["entry"], conditions_of(run), changed_conditions(source, is_sheet))


def load_details(
    folders: Sequence[Folder], table: str, runs: pd.DataFrame, columns: list[str]
) -> pd.DataFrame:
    """Read these runs' rows of `visits`, `trace` or `front`, each from its own folder."""
    parts = [
        read_table(folder, table, runs.run_id[runs.folder == number], ["run_id", *columns])
        for number, folder in enumerate(folders)
    ]
    return pd.concat([part.to_pandas() for part in parts], ignore_index=True)


def _read_runs(folder: Folder, number: int) -> pd.DataFrame:
    if not (files := stems(folder, "runs")):
        raise InputError(f"{folder}: no results there: expected a folder with runs/, or a table")
    columns = [name for name in RUNS.names if name not in UNUSED]
    return read_table(folder, "runs", files, columns).to_pandas().assign(folder=number)


def _without_duplicates(runs: pd.DataFrame) -> pd.DataFrame:
    """Keep one attempt at each run that several folders have: the first that did not fail."""
    ranked = runs.sort_values("error", key=pd.notna, kind="stable")
    return ranked[~ranked.key.fillna(ranked.run_id).duplicated()].sort_values("started")


def _add_instances(runs: pd.DataFrame) -> pd.DataFrame:
    """Add each run's set, label and risk level, and its `entry` in a best-known table.

    A problem is identified by its content, and named as its first run names it.
    """
    rows = []
    for run in runs.drop_duplicates("instance_hash").itertuples():
        source = json.loads(run.source) if pd.notna(run.source) else {}
        path, level = PurePath(legible(source.get("path", ""))), source.get("risk_level")
        group, name = path.parent.name, path.stem or run.instance
        if pd.notna(run.instance_set):
            group, name, level = run.instance_set, run.instance, run.risk_level
        level = None if pd.isna(level) else level
        label = f"{group}/{name}".removeprefix("/") + (f" at {level:g}" if level else "")
        label += _overrides(source) + (" as a front" if pd.notna(run.preferences) else "")
        if (threshold := source.get("risk_threshold")) is not None:
            label += f" under {float(threshold):g}"
        named = LEVEL_IN_NAME.search(name) if threshold is None else None
        shown = level or (float(named[1]) if named else np.nan)
        spread = float(match[1]) if (match := SPREAD_IN_NAME.fullmatch(name)) else np.nan
        rows.append((run.instance_hash, group, label, shown, spread, (group, name, level)))
    columns = ["instance_hash", "set", "label", "risk_level", "spread", "entry"]
    instances = pd.DataFrame(rows, columns=columns)
    same_label = instances.label.duplicated(keep=False)
    instances.loc[same_label, "label"] += " #" + instances.instance_hash[same_label].str[:6]
    return runs.drop(columns="risk_level").merge(instances, on="instance_hash")


def _overrides(source: dict[str, Any]) -> str:
    """Describe the options with which an instance was read, for its label."""
    waiting = {True: " with waiting", False: " without waiting", None: ""}[source.get("waiting")]
    objective = f" for {source['objective']}" if source.get("objective") else ""
    chain = {True: " chained", False: " unchained", None: ""}[source.get("chain")]
    chain += f" from {source['chain_start']}" if source.get("chain_start") else ""
    names = {"vehicles": "fleet", "capacity": "cap", "max_duration": "day"}
    names |= {key: key.replace("_", " ") for key in OF_FLEETS}
    limits = (f", {name} {as_text(source[key])}" for key, name in names.items() if source.get(key))
    return waiting + objective + chain + "".join(limits)


def _add_gaps(runs: pd.DataFrame, known: list[Reference | None]) -> pd.DataFrame:
    """Add each run's reference cost and gap. A cost within the reference's rounding has gap 0."""
    runs["cost"] = runs.cost.where(runs.sound & ~runs.is_front)
    runs["is_behind"] = _is_behind(runs)
    runs["cost"] = runs.cost.mask(runs.is_behind)
    runs["best_known"] = np.array([each.cost if each else None for each in known], float)
    runs["said_infeasible"] = [each is not None and each.cost is None for each in known]
    runs["reference"] = runs.best_known.fillna(runs.groupby("label").cost.transform("min"))
    runs["tolerance"] = NOISE * runs.reference + [each.tolerance if each else 0 for each in known]
    runs["gap"] = gaps(runs.cost, runs.reference, runs.tolerance)
    return runs


def _is_behind(runs: pd.DataFrame) -> pd.Series:
    """Mark the plans whose cost says nothing, as they lose by what the objective puts before it."""
    sources = map(json.loads, runs.source.fillna("{}"))
    is_partial = [bool(each.get("partial")) and not each.get("optional") for each in sources]
    unserved = runs.unserved.where(is_partial).fillna("[]").map(lambda text: len(json.loads(text)))
    vehicles = runs.vehicles.where(runs.objective == "vehicles", 0)
    counts = (unserved * (runs.stops + 1) + vehicles).where(runs.cost.notna())
    return (counts > counts.groupby(runs.label).transform("min")).fillna(False).astype(bool)


def _add_hypervolumes(folders: Sequence[Folder], runs: pd.DataFrame) -> pd.DataFrame:
    """Add each front's hypervolume, and as its gap the shortfall from that of all runs together."""
    if (found := runs[runs.sound & (runs.points > 0)]).empty:
        return runs.assign(hypervolume=np.nan)
    volumes = hypervolumes(found, load_details(folders, "front", found, FIGURES))
    runs = runs.merge(volumes, how="left", on="run_id")
    shortfall = (100 * (1 - runs.hypervolume / runs.whole)).round(9)
    whole = runs.groupby("label").whole.transform("max")
    return runs.assign(gap=runs.gap.fillna(shortfall), reference=runs.reference.fillna(whole))


def gaps(costs: pd.Series, references: pd.Series, tolerances: pd.Series) -> pd.Series:
    """Give each cost's excess over its reference in percent, or 0 within the tolerance."""
    excess = costs - references
    return (100 * excess / references.where(references > 0)).mask(excess.abs() <= tolerances, 0.0)
