"""How gaps fall with time, from the trace of each run."""

import numpy as np
import pandas as pd

from rctvrp.report.loading import gaps

POINTS = 200  # on a curve's time axis


def history(runs: pd.DataFrame, trace: pd.DataFrame) -> pd.DataFrame:
    """Give a row for each improvement of each run with a plan, in the order of time."""
    solved = runs[runs.gap.notna() & ~runs.is_front]
    untraced = solved.loc[~solved.run_id.isin(trace.run_id), ["run_id", "seconds", "cost"]]
    steps = pd.concat([trace[untraced.columns], untraced], ignore_index=True)
    facts = solved[["run_id", "method", "label", "reference", "tolerance"]]
    steps = steps.merge(facts.assign(duration=solved.seconds), on="run_id")
    steps["gap"] = gaps(steps.cost, steps.reference, steps.tolerance)
    return steps.sort_values("seconds", kind="stable")


def convergence(steps: pd.DataFrame, as_share: bool) -> pd.DataFrame:
    """Give each method's mean gap over time, from when nine in ten of its runs have a plan."""
    time = (steps.seconds / steps.duration).clip(upper=1.0) if as_share else steps.seconds
    end = max(1.0 if as_share else steps.duration.max(), time.max(), 1e-6)
    grid = np.geomspace(end / 1000, end, POINTS)
    steps = steps.assign(point=np.searchsorted(grid, time).clip(max=POINTS - 1))
    curves = {}
    for method, own in steps.groupby("method"):
        levels = own.groupby(["label", "run_id", "point"]).gap.last().unstack("point")
        levels = levels.reindex(columns=range(POINTS)).ffill(axis="columns")
        means = levels.groupby("label").mean().mean()
        curves[method] = means.where(levels.notna().mean() >= 0.9)
    return pd.DataFrame(curves).set_axis(grid)


def times_to_target(steps: pd.DataFrame, target: float) -> pd.DataFrame:
    """Give the time at which each run first came within `target` percent of its reference."""
    return steps[steps.gap <= target].drop_duplicates("run_id")[["method", "seconds"]]
