"""The main effect of each setting that a study has varied."""

import math

import pandas as pd

from rctvrp.report import significance
from rctvrp.report.factors import natural
from rctvrp.report.summary import summarise

COLUMNS = ["algorithm", "factor", "level", "runs", "mean_gap", "effect", "p"]


def main_effects(runs: pd.DataFrame, by_seed: bool) -> pd.DataFrame:
    """A level's mean gap is over all other factors, on the instances that every level has."""
    parts = []
    for algorithm, own in runs[runs.gap.notna()].groupby("algorithm"):
        for factor in sorted({name for levels in own.factors for name in levels}, key=natural):
            part = own.assign(level=[levels.get(factor) for levels in own.factors])
            part = part.dropna(subset="level")
            levels = part.level.nunique()
            part = part[part.groupby("label")["level"].transform("nunique") == levels]
            if levels > 1 and not part.empty:
                table = summarise(part, ["level"])
                effect, p = table.mean_gap - table.mean_gap.mean(), _p_value(part, by_seed)
                parts.append(table.assign(algorithm=algorithm, factor=factor, effect=effect, p=p))
    return pd.concat(parts, ignore_index=True)[COLUMNS] if parts else pd.DataFrame(columns=COLUMNS)


def _p_value(runs: pd.DataFrame, by_seed: bool) -> float:
    blocks = significance.blocks_of(runs, "level", by_seed)
    if len(blocks) < 2:
        return math.nan
    if len(blocks.columns) == 2:
        return significance.wilcoxon(blocks.iloc[:, 0], blocks.iloc[:, 1])
    return significance.friedman(blocks)[1]
