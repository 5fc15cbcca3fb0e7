"""How gaps fall with time, from the trace of each run."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rctvrp.report.factors import in_natural_order
from rctvrp.report.loading import gaps

POINTS = 200  # on a curve's time axis
WITH_A_PLAN = 0.9  # the share of the runs at which a curve begins


def history(runs: pd.DataFrame, trace: pd.DataFrame) -> pd.DataFrame:
    """Give a row for each improvement of each run with a plan, in the order of time.

    A run's `duration` is its time limit if it has one. A run without a trace has one improvement,
    at its end.
    """
    solved = runs[runs.gap.notna() & ~runs.is_front]
    untraced = solved.loc[~solved.run_id.isin(trace.run_id), ["run_id", "seconds", "cost"]]
    steps = pd.concat([trace[untraced.columns], untraced.dropna()], ignore_index=True)
    facts = solved[["run_id", "method", "label", "reference", "tolerance", "outside"]]
    steps = steps.merge(facts.assign(duration=durations(solved)), on="run_id")
    steps["gap"] = gaps(steps.cost, steps.reference, steps.tolerance)
    return steps.sort_values("seconds", kind="stable")


def durations(runs: pd.DataFrame) -> pd.Series:
    return runs.time_limit.fillna(runs.seconds)


def convergence(steps: pd.DataFrame, as_share: bool) -> pd.DataFrame:
    """Give each method's mean gap over time, from when nine in ten of its runs have a plan.

    The others count with their first plan from then on, so the mean cannot rise when they join.
    """
    time = steps.seconds.clip(upper=steps.duration) / (steps.duration if as_share else 1)
    end = max(1.0 if as_share else steps.duration.max(), 1e-6)
    grid = np.geomspace(end / 1000, end, POINTS)
    steps = steps.assign(point=np.searchsorted(grid, time).clip(max=POINTS - 1))
    curves = {}
    for method, own in steps.groupby("method"):
        levels = own.groupby(["label", "run_id", "point"]).gap.last().unstack("point")
        levels = levels.reindex(columns=range(POINTS)).ffill(axis="columns")
        last = POINTS if as_share else np.searchsorted(grid, own.duration.max())
        is_drawn = (levels.notna().mean() >= WITH_A_PLAN) & (levels.columns <= last)
        curves[method] = levels.bfill(axis="columns").groupby("label").mean().mean().where(is_drawn)
    return pd.DataFrame(curves).set_axis(grid)


def target_column(target: float) -> str:
    return f"seconds_to_{target:g}"


def times_to_target(steps: pd.DataFrame, target: float) -> pd.Series:
    """Give, by run, the time at which it first came within `target` percent of its reference."""
    return steps[steps.gap <= target].drop_duplicates("run_id").set_index("run_id").seconds


def expected_times(runs: pd.DataFrame, target: float, by: list[str]) -> pd.Series:
    """Give the expected time to the target if a run that misses it is followed by another.

    That is the time spent by all runs, until they reach it or end, over the number that reach it.
    """
    spent = runs[target_column(target)].fillna(runs.seconds)
    groups = runs.assign(spent=spent, reached=runs.gap <= target, unknown=spent.isna()).groupby(by)
    return (groups.spent.sum() / groups.reached.sum()).mask(groups.unknown.any())


def success(runs: pd.DataFrame, targets: Sequence[float]) -> pd.DataFrame:
    """Give a row for each target and method, with how often and how soon its runs reach it."""
    tables = []
    for target in targets:
        groups = runs.assign(success=100.0 * (runs.gap <= target)).groupby("method")
        table = groups.agg(
            runs=("success", "size"),
            success=("success", "mean"),
            median_seconds=(target_column(target), "median"),
        )
        table["expected_seconds"] = expected_times(runs, target, ["method"]).replace(np.inf, np.nan)
        tables.append(in_natural_order(table.reset_index(), ["method"]).assign(target=target))
    table = pd.concat(tables, ignore_index=True)
    return table[["target", *table.columns.drop("target")]]


def primal_integrals(runs: pd.DataFrame, steps: pd.DataFrame) -> pd.Series:
    """Give each of our runs' primal gap, averaged over time, in percent (Berthold 2013).

    The primal gap is 1 without a plan, and then the excess over the reference as a share of the
    cost. The time is the longest of any run on the instance, so that all methods have the same.
    """
    own = runs[runs.sound & runs.reference.notna() & ~runs.is_front & ~runs.outside]
    horizons = durations(own).groupby(own.label).max()
    if (steps := steps[~steps.outside]).empty:
        return pd.Series(100.0, own.index)
    primal = (1 - 1 / (1 + steps.gap.clip(lower=0) / 100)).fillna(1.0).groupby(steps.run_id)
    fall = primal.shift(fill_value=1.0) - primal.shift(0)
    saved = fall * (1 - steps.seconds / steps.label.map(horizons)).clip(lower=0)
    return (100 * (1 - own.run_id.map(saved.groupby(steps.run_id).sum()).fillna(0))).clip(lower=0)
