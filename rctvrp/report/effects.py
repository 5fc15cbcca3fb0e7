"""The main effect of each setting that a study has varied."""

import math

import pandas as pd

from rctvrp.report import significance
from rctvrp.report.factors import in_natural_order, natural

COLUMNS = ["algorithm", "factor", "level", "runs", "no_plan", "mean_gap", "effect", "p"]


def main_effects(runs: pd.DataFrame, by_seed: bool) -> pd.DataFrame:
    """Give a row for each level of each factor, with its effect on the gap and a p-value."""
    parts = []
    for algorithm, own in runs[runs.reference.notna()].groupby("algorithm"):
        for factor in sorted({name for levels in own.factors for name in levels}, key=natural):
            if not (matched := _matched(own, factor)).empty:
                table = _effects(matched).assign(p=_p_value(matched, by_seed))
                parts.append(table.assign(algorithm=algorithm, factor=factor))
    return pd.concat(parts, ignore_index=True)[COLUMNS] if parts else pd.DataFrame(columns=COLUMNS)


def _matched(runs: pd.DataFrame, factor: str) -> pd.DataFrame:
    """Keep the runs whose instance and other settings were run with every level of the factor."""

    def others(levels: dict[str, str]) -> str:
        full = {"sharing": "false"} | levels  # a lone worker has no level
        return str(sorted(item for item in full.items() if item[0] != factor))

    runs = runs.assign(
        level=[levels.get(factor) for levels in runs.factors], rest=runs.factors.map(others)
    ).dropna(subset="level")
    present = runs.groupby(["label", "rest"])["level"].transform("nunique")
    return runs[(present == runs["level"].nunique()) & (present > 1)]


def _effects(runs: pd.DataFrame) -> pd.DataFrame:
    """Give each level's mean gap. A comparison in which some run found no plan is left out."""
    runs = runs.assign(no_plan=runs.gap.isna())
    scored = runs[~runs.groupby(["label", "rest"]).no_plan.transform("any")]
    cells = scored.groupby(["level", "label", "rest"]).gap.mean()
    table = runs.groupby("level").agg(runs=("gap", "size"), no_plan=("no_plan", "sum"))
    table["mean_gap"] = cells.groupby(["level", "label"]).mean().groupby("level").mean()
    table["effect"] = table.mean_gap - table.mean_gap.mean()
    return in_natural_order(table.reset_index(), ["level"])


def _p_value(runs: pd.DataFrame, by_seed: bool) -> float:
    """Test whether the levels differ: two by Wilcoxon's test, and more by Friedman's."""
    blocks = significance.blocks_of(runs, "level", by_seed)
    if min(blocks.shape) < 2:
        return math.nan
    if len(blocks.columns) == 2:
        return significance.wilcoxon(blocks.iloc[:, 0], blocks.iloc[:, 1])
    return significance.friedman(blocks)[1]
