"""The text above a report's tables: what is missing, who won, and what was counted."""

import json
from collections.abc import Collection, Iterator, Mapping

import pandas as pd

from rctvrp.model.words import count, some_of
from rctvrp.report.significance import ALPHA
from rctvrp.report.table import ReportTable

MAX_VERSIONS = 3
LATE_FACTOR, LATE_SECONDS = 1.05, 0.1
FULL_CPU = 0.9  # a run with a smaller share of a CPU is mentioned


def incompleteness(missing: pd.DataFrame) -> str:
    names = [f"{row.instance} ({row.algorithm})" for row in missing.itertuples()]
    runs = f"Incomplete: {missing.runs.sum():,} of the planned runs are missing"
    return f"{runs}, on {some_of(names, 4)}. The study's command does them."


def conclusion(tables: Mapping[str, ReportTable], unit: str) -> str:
    """Say which method has won, by how much and how surely. `unit` names the tests' blocks."""
    if not (tests := tables.get("wilcoxon") or tables.get("mann-whitney")):
        summary = tables["by-method"].frame if "by-method" in tables else None
        if summary is None or summary.mean_gap.isna().all():
            return "No run has a plan that can be compared."
        if len(summary) > 1:
            return "These runs allow no test of which method is best."
        [only] = summary.itertuples()
        instances = count(only.instances, "instance")
        return f"{only.method} has an average gap of {only.mean_gap:z.3f}% on {instances}."
    own = tests.frame[tests.frame.method == tests.frame.method[0]]
    pair, doubts = own.iloc[0], list(own.against[own.p_holm >= ALPHA])
    side, basis, test = "below" if pair.difference <= 0 else "above", "", "(Mann and Whitney's"
    if "wilcoxon" in tables:
        basis = f" on {pair.blocks:,} {unit}"
        test = f"against which it wins {pair.wins:,} and loses {pair.losses:,} (Wilcoxon's"
    text = (
        f"{pair.method} ranks first{basis}, with an average gap of {pair.mean_gap:z.3f}%. That is"
        f" {abs(pair.difference):.3f} points {side} the next, {pair.against}{',' if basis else ''}"
        f" {test} p = {pair.p_holm:.2g} after Holm's correction)."
    )
    if doubts:
        text += f" Its lead over {some_of(doubts, 4)} is not significant at the {ALPHA:.0%} level."
    else:
        text += f" Its lead over every other tested method is significant at the {ALPHA:.0%} level."
    if pair.no_plan:
        text += f" This leaves out {count(pair.no_plan, 'run')} in which it found no plan."
    return text


def notes(runs: pd.DataFrame, tables: Collection[str]) -> Iterator[str]:
    instances, sound = runs.drop_duplicates("label"), runs[runs.sound]
    yield f"Runs: {len(runs):,}. Instances: {len(instances):,}. Methods: {runs.method.nunique():,}."
    if behind := runs.is_behind.sum():
        cause = (
            "more vehicles or fewer stops than the best of their instance, where those come first"
        )
        yield f"Runs that count as having no plan, since theirs has {cause}: {behind:,}."
    if known := instances.best_known.count():
        yield (
            f"Instances with gaps from a best-known cost: {known:,}."
            " A cost within half a unit of its last digit has a gap of 0."
        )
    own = instances.reference[~instances.is_front].count() - known
    doubted = sound.label[sound.said_infeasible & sound.cost.notna()].nunique()
    repeats, bounds = runs["repeat"].sum(), runs.groupby("label").bound.transform("max")
    is_late = sound.seconds_to_best > LATE_FACTOR * sound.time_limit + LATE_SECONDS
    for number, what in (
        (own, "Instances with gaps from the best cost of these runs"),
        (instances.is_front.sum(), "Fronts, with gaps from the hypervolume of all runs together"),
        (sound.label[sound.status == "infeasible"].nunique(), "Infeasible instances"),
        (doubted, "Instances with a plan, though the best-known table calls them infeasible"),
        (runs.outside.sum(), "Outside results, whose machines and limits may differ from ours"),
        ((runs.cost < bounds * (1 - 1e-4)).sum(), "Outside costs below a proved lower bound"),
        ((sound.status == "not-found").sum(), "Runs without a plan, which the gaps leave out"),
        (len(runs) - len(sound) - repeats, "Runs that failed or were cut short, left out"),
        (((sound.cost > 0) & sound.gap.isna()).sum(), "Runs without a gap, as the reference is 0"),
        (is_late.sum(), "Runs whose best plan came well after their time limit"),
        (repeats, "Runs that repeat a method and a seed on an instance, left out"),
        ((sound.restarts > 0).sum(), "Runs that were done again, or had an actor restarted"),
    ):
        if number:
            yield f"{what}: {number:,}."
    seeds = sound.groupby(["method", "label"]).size().unstack()
    if seeds.isna().any(axis=None):
        yield "Not every method has run every instance, so compare their means with care."
    elif (seeds.nunique(axis="columns") > 1).any():
        yield "Some instances have fewer runs than others."
    if sound.method.nunique() > 1 and {"ranks", "mann-whitney"}.isdisjoint(tables):
        yield "There are no tests: they need two instances or seeds that every method has solved."
    yield from _machines(sound)
    for versions in runs.versions.dropna().unique()[:MAX_VERSIONS]:
        yield ", ".join(f"{name} {version}" for name, version in json.loads(versions).items()) + "."


def _machines(runs: pd.DataFrame) -> Iterator[str]:
    if len(models := runs.cpu_model.value_counts()):
        listed = [f"{model} ({count(number, 'run')})" for model, number in models.items()]
        yield f"CPUs: {some_of(listed, 4)}."
    shares = runs.cpu_share[runs.time_limit.notna()]
    if slowed := (shares < FULL_CPU).sum():
        least = f"The least was {shares.min():.0%} (see --min-cpu-share)."
        yield f"Timed runs that had under {FULL_CPU:.0%} of a CPU: {slowed:,}. {least}"
