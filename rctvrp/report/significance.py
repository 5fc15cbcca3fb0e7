"""Friedman's test, and Wilcoxon's with Holm's correction, as Demšar (2006) advises."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from rctvrp.model.arrays import Floats
from rctvrp.report.factors import natural

DECIMALS = 9  # gaps that agree to this many decimals are ties
MAX_FOR_ALL_PAIRS = 10  # methods, up to which every pair is tested
MAX_FOR_ALL_SIGNS = 13  # differences, up to which the test enumerates every choice of signs
PAIR_COLUMNS = ["method", "against", "difference", "wins", "ties", "losses", "p"]


def blocks_of(runs: pd.DataFrame, treatment: str, by_seed: bool) -> pd.DataFrame:
    """Give the mean gaps for each instance, or instance and seed, that every treatment has run.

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
    """Give Friedman's statistic and its p-value, for three treatments or more."""
    ranks = blocks.rank(axis="columns")
    if (ranks.nunique(axis="columns") == 1).all():
        return 0.0, 1.0
    test = stats.friedmanchisquare(*ranks.to_numpy().T)
    return float(test.statistic), float(test.pvalue)


def differences(first: pd.Series, second: pd.Series) -> Floats:
    """Subtract the gaps. An infinite difference becomes the largest, which keeps its rank."""
    found = (first - second).fillna(0.0).round(DECIMALS).to_numpy()
    beyond = np.abs(found[np.isfinite(found)]).max(initial=0.0) + 1
    return found.clip(-beyond, beyond)


def wilcoxon(first: pd.Series, second: pd.Series) -> float:
    """Give the p-value of the two-sided signed-rank test. Ties are dropped."""
    found = differences(first, second)
    if len(found := found[found != 0]) > MAX_FOR_ALL_SIGNS:
        return float(stats.wilcoxon(found).pvalue)
    # SciPy does the same, but takes a second if some ranks are tied.
    ranks, choices = stats.rankdata(np.abs(found)), np.arange(2 ** len(found))
    signs = 2 * (choices[:, None] >> np.arange(len(found)) & 1) - 1
    return float(np.mean(np.abs(signs @ ranks) >= abs(np.sign(found) @ ranks)))


def holm(p_values: Floats) -> Floats:
    """Adjust p-values for multiple tests by Holm's method."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1.0)


def pairs(blocks: pd.DataFrame) -> pd.DataFrame:
    """Test every pair of methods, the better ranked first, or of many only those with the best."""
    ranked = list(mean_ranks(blocks).index)
    few = len(ranked) <= MAX_FOR_ALL_PAIRS
    rows = []
    for a, b in combinations(ranked, 2) if few else ((ranked[0], b) for b in ranked[1:]):
        change, found = blocks[a] - blocks[b], differences(blocks[a], blocks[b])
        mean, p = change[np.isfinite(change)].mean(), wilcoxon(blocks[a], blocks[b])
        rows.append((a, b, mean, (found < 0).sum(), (found == 0).sum(), (found > 0).sum(), p))
    table = pd.DataFrame(rows, columns=PAIR_COLUMNS)
    return table.assign(p_holm=holm(table.p.to_numpy()))
