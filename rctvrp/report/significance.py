"""Friedman's test, and Wilcoxon's with Holm's correction, as Demšar (2006) advises."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from rctvrp.model.arrays import Floats
from rctvrp.report.factors import natural

DECIMALS = 9  # gaps that agree to these are ties
MAX_FOR_ALL_PAIRS = 10
MAX_FOR_ALL_SIGNS = 13


def blocks_of(runs: pd.DataFrame, treatment: str, by_seed: bool) -> pd.DataFrame:
    """A row of mean gaps for each instance, or instance and seed, that every treatment has run.

    A run that found no plan makes its cell worse than any other.
    """
    runs = runs[runs.reference.notna()]
    runs = runs.assign(gap=runs.gap.mask(runs.status == "not-found", np.inf))
    index = ["label", "seed"] if by_seed else ["label"]
    groups = runs.groupby([*index, treatment]).gap
    blocks = groups.mean().mask(groups.max() == np.inf, np.inf).unstack(treatment).dropna()
    return blocks[sorted(blocks.columns, key=natural)].round(DECIMALS)


def mean_ranks(blocks: pd.DataFrame) -> pd.Series:
    return blocks.rank(axis="columns").mean().sort_values(kind="stable")


def friedman(blocks: pd.DataFrame) -> tuple[float, float]:
    """The statistic and its p-value, for three treatments or more."""
    ranks = blocks.rank(axis="columns")
    if (ranks.nunique(axis="columns") == 1).all():
        return 0.0, 1.0
    test = stats.friedmanchisquare(*ranks.to_numpy().T)
    return float(test.statistic), float(test.pvalue)


def differences(first: pd.Series, second: pd.Series) -> Floats:
    """An infinite one becomes the largest, which is all that ranks can tell."""
    found = (first - second).fillna(0.0).round(DECIMALS).to_numpy()
    beyond = np.abs(found[np.isfinite(found)]).max(initial=0.0) + 1
    return found.clip(-beyond, beyond)


def wilcoxon(first: pd.Series, second: pd.Series) -> float:
    """Two-sided. Ties are dropped."""
    found = differences(first, second)
    if len(found := found[found != 0]) > MAX_FOR_ALL_SIGNS:
        return float(stats.wilcoxon(found).pvalue)
    # SciPy does the same, but takes a second over it when ranks are shared.
    ranks, choices = stats.rankdata(np.abs(found)), np.arange(2 ** len(found))
    signs = 2 * (choices[:, None] >> np.arange(len(found)) & 1) - 1
    return float(np.mean(np.abs(signs @ ranks) >= abs(np.sign(found) @ ranks)))


def holm(p_values: Floats) -> Floats:
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1.0)


def pairs(blocks: pd.DataFrame) -> pd.DataFrame:
    """Every pair, the better ranked first. Of many methods, the best against each other one."""
    ranked = list(mean_ranks(blocks).index)
    few = len(ranked) <= MAX_FOR_ALL_PAIRS
    rows = []
    for a, b in combinations(ranked, 2) if few else ((ranked[0], b) for b in ranked[1:]):
        change, found = blocks[a] - blocks[b], differences(blocks[a], blocks[b])
        rows.append(
            {
                "method": a,
                "against": b,
                "difference": change[np.isfinite(change)].mean(),
                "wins": (found < 0).sum(),
                "ties": (found == 0).sum(),
                "losses": (found > 0).sum(),
                "p": wilcoxon(blocks[a], blocks[b]),
            }
        )
    table = pd.DataFrame(rows)
    return table.assign(p_holm=holm(table.p.to_numpy()))
