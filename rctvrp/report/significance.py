"""Friedman's test, and Wilcoxon's with Holm's correction, as Demšar (2006) advises."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from rctvrp.model.arrays import Floats
from rctvrp.report.factors import natural

ALPHA = 0.05
DECIMALS = 9  # gaps that agree to this many decimals are ties
MAX_FOR_ALL_PAIRS = 10  # methods, up to which every pair is tested
MAX_FOR_ALL_SIGNS = 13  # differences, up to which the test enumerates every choice of signs


def pairs_seeds(runs: pd.DataFrame, is_wanted: bool) -> bool:
    """Say whether the tests pair seeds, as they do if that is wanted or there is one instance.

    Runs whose seeds differ by method are not paired on one instance, nor with outside results.
    """
    is_single = runs.label.nunique() == 1
    methods = runs.groupby("label").method.transform("nunique")
    is_even = (runs.groupby(["label", "seed"]).method.transform("nunique") == methods).all()
    return (is_wanted or is_single) and bool(is_even or not (is_single or runs.outside.any()))


def well_covered(runs: pd.DataFrame) -> pd.DataFrame:
    """Leave out each method that has plans on under half as many instances as some other.

    It would take those instances from the tests of all methods.
    """
    covered = runs.label.where(runs.gap.notna()).groupby(runs.method).transform("nunique")
    return runs[2 * covered >= covered.max()]


def blocks_of(runs: pd.DataFrame, treatment: str, by_seed: bool) -> pd.DataFrame:
    """Give the mean gaps for each instance, or instance and seed, where all treatments have a plan.

    A treatment that has no plan anywhere is left out.
    """
    index = ["label", "seed"] if by_seed else ["label"]
    means = runs[runs.gap.notna()].groupby([*index, treatment]).gap.mean()
    blocks = means.unstack(treatment).dropna()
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


def critical_difference(blocks: int, treatments: int) -> float:
    """Give the least difference of two mean ranks that is significant by Nemenyi's test."""
    q = stats.studentized_range.ppf(1 - ALPHA, treatments, np.inf) / np.sqrt(2)
    return float(q * np.sqrt(treatments * (treatments + 1) / (6 * blocks)))


def differences(first: pd.Series, second: pd.Series) -> Floats:
    return (first - second).round(DECIMALS).to_numpy()


def rank_biserial(found: Floats) -> float:
    """Give the share of the signed ranks that favour the first treatment, less that of the rest."""
    ranks = stats.rankdata(np.abs(found := found[found != 0]))
    return float(-np.sign(found) @ ranks / ranks.sum()) if len(found) else 0.0


def a12(first: pd.DataFrame, second: pd.DataFrame) -> float:
    """Give the chance that one of the first runs beats one of the second on the same instance.

    A tie counts half, and each instance the same (Vargha and Delaney 2000).
    """
    both = pd.concat(
        [first.assign(is_second=False), second.assign(is_second=True)], ignore_index=True
    )
    both["rank"] = both.gap.round(DECIMALS).groupby(both.label).rank()
    ranks, others = both[both.is_second].groupby("label")["rank"], first.groupby("label").size()
    return float(((ranks.mean() - (ranks.size() + 1) / 2) / others).mean())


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


def _tested(ranked: list[str]) -> Iterable[tuple[str, str]]:
    """Give every pair of methods, the better first, or of many only those with the best."""
    few = len(ranked) <= MAX_FOR_ALL_PAIRS
    return combinations(ranked, 2) if few else ((ranked[0], other) for other in ranked[1:])


def _without_a_plan(runs: pd.DataFrame) -> pd.Series:
    """Count each method's runs that have found no plan."""
    return (runs.status == "not-found").groupby(runs.method).sum()


def mann_whitney(runs: pd.DataFrame) -> pd.DataFrame:
    """Test pairs of methods on one instance, with all their runs as independent samples."""
    failures = _without_a_plan(runs)
    own, rows = dict(iter(runs[runs.gap.notna()].groupby("method"))), []
    for a, b in _tested(sorted(own, key=lambda method: own[method].gap.mean())):
        first, second = own[a].gap.round(DECIMALS), own[b].gap.round(DECIMALS)
        rows.append(
            {"method": a, "against": b, "mean_gap": first.mean(), "against_gap": second.mean()}
            | {"difference": first.mean() - second.mean(), "a12": a12(own[a], own[b])}
            | {"no_plan": failures[a], "against_no_plan": failures[b]}
            | {"p": np.nan_to_num(stats.mannwhitneyu(first, second).pvalue, nan=1.0)}
        )
    table = pd.DataFrame(rows)
    return table.assign(p_holm=holm(table.p.to_numpy()))


def pairs(blocks: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Test pairs of methods by Wilcoxon's test, the better ranked first."""
    failures = _without_a_plan(runs)
    used = runs[runs.gap.notna() & runs.label.isin(blocks.index.get_level_values("label"))]
    own, rows = dict(iter(used[["label", "gap"]].groupby(used.method))), []
    for a, b in _tested(list(mean_ranks(blocks).index)):
        found = differences(blocks[a], blocks[b])
        rows.append(
            {"method": a, "against": b, "blocks": len(blocks)}
            | {"mean_gap": blocks[a].mean(), "against_gap": blocks[b].mean()}
            | {"difference": found.mean(), "wins": (found < 0).sum()}
            | {"ties": (found == 0).sum(), "losses": (found > 0).sum()}
            | {"p": wilcoxon(blocks[a], blocks[b]), "p_holm": np.nan}
            | {"rank_biserial": rank_biserial(found), "a12": a12(own[a], own[b])}
            | {"no_plan": failures[a], "against_no_plan": failures[b]}
        )
    table = pd.DataFrame(rows)
    return table.assign(p_holm=holm(table.p.to_numpy()))
