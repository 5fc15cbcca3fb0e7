"""The papers' tables: gaps, optima found and times, with their spread over seeds."""

import numpy as np
import pandas as pd
from scipy import stats

from rctvrp.model.words import count
from rctvrp.report.factors import in_natural_order

SHOWN_IF_ANY = ("no_plan", "beaten", "proved", "against_no_plan")


def per_instance(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Aggregate the runs of each instance over their seeds, within the groups `by`."""
    runs = runs.assign(
        no_plan=runs.status == "not-found", proved=runs.status.isin(["optimal", "infeasible"])
    )
    cells = runs.groupby([*dict.fromkeys([*by, "label"])], dropna=False).agg(
        runs=("gap", "size"),
        plans=("gap", "count"),
        no_plan=("no_plan", "sum"),
        reference=("reference", "first"),
        best_cost=("cost", "min"),
        mean_cost=("cost", "mean"),
        best_gap=("gap", "min"),
        mean_gap=("gap", "mean"),
        sd=("gap", "std"),
        worst_gap=("gap", "max"),
        proved=("proved", "any"),
        seconds=("seconds", "mean"),
        seconds_to_best=("seconds_to_best", "mean"),
    )
    return cells.reset_index()


def summarise(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Aggregate the runs by these columns. Each instance counts the same, whatever its seeds."""
    cells = per_instance(runs, by)
    variance = cells.sd**2 / cells.plans  # of the instance's mean
    cells = cells.assign(
        reached=cells.best_gap <= 0,
        beaten=cells.best_gap < 0,
        variance=variance,
        doubt=variance**2 / (cells.plans - 1),
        single=cells.plans == 1,
    )
    table = cells.groupby(by, dropna=False).agg(
        instances=("runs", "size"),
        runs=("runs", "sum"),
        no_plan=("no_plan", "sum"),
        best_gap=("best_gap", "mean"),
        mean_gap=("mean_gap", "mean"),
        ci95=("variance", "sum"),
        sd=("sd", "mean"),
        worst_gap=("worst_gap", "max"),
        reached=("reached", "sum"),
        beaten=("beaten", "sum"),
        proved=("proved", "sum"),
        seconds=("seconds", "mean"),
        seconds_to_best=("seconds_to_best", "mean"),
        doubt=("doubt", "sum"),
        scored=("mean_gap", "count"),
        single=("single", "any"),
    )
    # Student's interval, with Welch and Satterthwaite's degrees of freedom for a sum of means.
    freedom = (table.ci95**2 / table.doubt).fillna(1.0)
    width = stats.t.ppf(0.975, freedom) * np.sqrt(table.ci95) / table.scored
    table["ci95"] = width.mask(table.single)
    return in_natural_order(table.drop(columns=["doubt", "scored", "single"]).reset_index(), by)


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """Give a row for each instance and method, with the confidence interval of its mean gap."""
    cells = per_instance(runs, ["label", "method"]).rename(columns={"label": "instance"})
    width = stats.t.ppf(0.975, cells.plans - 1) * cells.sd / np.sqrt(cells.plans)
    cells.insert(cells.columns.get_loc("sd"), "ci95", width)
    cells = cells.drop(columns="plans").astype({"proved": int})
    return in_natural_order(cells, ["instance", "method"])


def in_common(runs: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Keep the instances that every method has run, if there are any, and say which they are."""
    is_common = runs.groupby("label").method.transform("nunique") == runs.method.nunique()
    if not is_common.any():
        return runs, "Over each method's own instances, as none was run by all."
    instances = count(runs.label[is_common].nunique(), "instance")
    return runs[is_common], f"Over the {instances} that every method has run."


def without_idle_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns that have nothing to show. The CSV files always keep every column."""
    idle = [name for name in table if table[name].isna().all()]
    return table.drop(columns=idle + [n for n in SHOWN_IF_ANY if n in table and not table[n].any()])
