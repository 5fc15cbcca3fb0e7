"""The notes above a report's tables: what was counted, what was left out, and any caveats."""

import json
from collections.abc import Collection, Iterator

import pandas as pd

MAX_VERSIONS = 3


def notes(runs: pd.DataFrame, tables: Collection[str]) -> Iterator[str]:
    instances, sound = runs.drop_duplicates("label"), runs[runs.sound]
    yield f"Runs: {len(runs):,}. Instances: {len(instances):,}. Methods: {runs.method.nunique():,}."
    if known := instances.best_known.count():
        yield (
            f"Instances with gaps from a best-known cost: {known:,}."
            " A cost within half a unit of its last digit has a gap of 0."
        )
    own = instances.reference[~instances.is_front].count() - known
    doubted = sound.label[sound.said_infeasible & sound.cost.notna()].nunique()
    late = sum('"late"' in incidents for incidents in sound.incidents.dropna())
    repeats = runs["repeat"].sum()
    for number, what in (
        (own, "Instances with gaps from the best cost of these runs"),
        (instances.is_front.sum(), "Fronts, with gaps from the hypervolume of all runs together"),
        (sound.label[sound.status == "infeasible"].nunique(), "Infeasible instances"),
        (doubted, "Instances with a plan, though the best-known table calls them infeasible"),
        ((sound.status == "not-found").sum(), "Runs without a plan, which the gaps leave out"),
        (len(runs) - len(sound) - repeats, "Runs that failed or were interrupted, left out"),
        (repeats, "Runs that repeat a method and a seed on an instance, left out"),
        ((sound.restarts > 0).sum(), "Runs in which an actor was restarted"),
        (late, "Runs in which a worker missed the time limit"),
    ):
        if number:
            yield f"{what}: {number:,}."
    if sound.groupby(["method", "label"]).size().unstack().isna().any(axis=None):
        yield "Not every method has run every instance, so compare their means with care."
    if sound.method.nunique() > 1 and "ranks" not in tables:
        yield "There are no tests: they need two instances or seeds that every method has run."
    for versions in runs.versions.dropna().unique()[:MAX_VERSIONS]:
        yield ", ".join(f"{name} {version}" for name, version in json.loads(versions).items()) + "."
