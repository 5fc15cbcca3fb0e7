"""Methods compared instance by instance: the papers' wide table, and performance profiles."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rctvrp.report.factors import in_natural_order
from rctvrp.report.summary import per_instance
from rctvrp.report.table import ReportTable

MAX_METHODS = 12
FIGURES = {"best_cost": "Best", "mean_cost": "Mean", "seconds": "Time s"}
DECIMALS = 2  # costs that are printed alike are both bold


def side_by_side(runs: pd.DataFrame, ranked: Sequence[str]) -> ReportTable:
    """Give a row for each instance, with each method's best cost, mean cost and mean time."""
    present = set(runs.method)
    methods = [method for method in ranked if method in present]
    cells = per_instance(runs[runs.method.isin(methods[:MAX_METHODS])], ["label", "method"])
    wide = cells.pivot(index="label", columns="method", values=list(FIGURES))
    columns = {f"{m} {name}": (name, m) for m in methods[:MAX_METHODS] for name in FIGURES}
    frame = pd.DataFrame({column: wide[key] for column, key in columns.items()})
    frame.insert(0, "reference", cells.groupby("label").reference.first())
    frame = in_natural_order(frame.rename_axis("instance").reset_index(), ["instance"])
    bold = pd.DataFrame(False, frame.index, frame.columns)
    for figure in ("best_cost", "mean_cost"):
        costs = frame[[c for c, (name, _) in columns.items() if name == figure]].round(DECIMALS)
        bold[costs.columns] = costs.eq(costs.min(axis="columns"), axis="index")
    note = "Each method's best and mean cost over its seeds, and its mean time. The least are bold."
    if len(methods) > MAX_METHODS:
        note += f" The best {MAX_METHODS} methods are shown."
    headings = {column: (method, FIGURES[name]) for column, (name, method) in columns.items()}
    return ReportTable("Comparison", note, frame, headings, bold)


def performance_ratios(figures: pd.Series) -> pd.DataFrame:
    """Divide each figure, by instance and method, by the least of any method on that instance.

    A method's performance profile is the distribution of its ratios (Dolan and Moré 2002). One that
    has no figure has an infinite ratio.
    """
    wide = figures.unstack("method").fillna(np.inf)
    least = wide.min(axis="columns")
    is_least = wide.le(least * (1 + 1e-9), axis="index") & np.isfinite(wide)
    return wide.div(least, axis="index").fillna(np.inf).mask(is_least, 1.0)


def bounds(runs: pd.DataFrame) -> pd.DataFrame:
    """Give a row for each instance with a lower bound, and how far the best plan is above it."""
    groups = runs.assign(instance=runs.label).groupby("instance")
    table = groups.agg(bound=("bound", "max"), best_cost=("cost", "min")).dropna(subset="bound")
    table["optimality_gap"] = optimality_gaps(table.best_cost, table.bound)
    return in_natural_order(table.reset_index(), ["instance"])


def optimality_gaps(costs: pd.Series, lower: pd.Series) -> pd.Series:
    """Give each cost's excess over its bound, in percent of the cost."""
    return (100 * (1 - lower / costs)).mask(costs == lower, 0.0).round(9)
