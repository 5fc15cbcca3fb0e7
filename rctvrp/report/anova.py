"""A factorial analysis of variance, with two-way interactions and the instances' own factors."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from rctvrp.model.arrays import Floats
from rctvrp.report.factors import natural

COLUMNS = ["algorithm", "response", "term", "df", "sum_of_squares", "f", "p", "eta_squared"]
ALL_METHODS = "all methods"
MAX_METHODS = 30  # for an analysis of them all
MAX_SIZES = 10  # numbers of stops that are levels. More are grouped into thirds
MAX_BLOCKS, MAX_COLUMNS = 300, 1200  # instances with a term of their own, and a model's columns
NOISE = 1e-12  # of the total sum of squares
BLOCK = ("instance",)

Term = tuple[str, ...]  # a factor, or two that interact


def anova(runs: pd.DataFrame) -> pd.DataFrame:
    """Give a row for each term of each model, for the gaps and, if they vary freely, the times."""
    runs, tables = runs[runs.gap.notna()], []
    for name, own, treatments in _models(runs):
        responses = {"gap": own.gap}
        if (own.time_limit.isna() | (own.status == "optimal")).all() and not own.outside.any():
            responses["log seconds"] = np.log10(own.seconds.clip(lower=1e-3))
        for response, values in responses.items():
            table = analyse_variance(values, treatments, _instance_factors(own), own.label)
            tables += [table.assign(algorithm=name, response=response)] if len(table) else []
    return pd.concat(tables, ignore_index=True)[COLUMNS] if tables else pd.DataFrame()


def _models(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    """Give the runs and the treatments for all the methods together, and for each algorithm."""
    if runs.algorithm.nunique() > 1 and runs.method.nunique() <= MAX_METHODS:
        yield ALL_METHODS, runs, runs[["method"]]
    for algorithm, own in runs[~runs.outside].groupby("algorithm"):
        settings = pd.DataFrame(list(own.factors), own.index).fillna("")
        if len(settings.columns) or runs.algorithm.nunique() == 1:
            yield algorithm, own, settings[sorted(settings.columns, key=natural)]


def _instance_factors(runs: pd.DataFrame) -> pd.DataFrame:
    size = runs.stops
    if size.nunique() > MAX_SIZES:
        thirds = runs.drop_duplicates("label").stops.quantile([1 / 3, 2 / 3])
        size = pd.Series(np.searchsorted(thirds, size), runs.index)
    factors = {"set": runs.set, "size": size, "risk level": runs.risk_level, "spread": runs.spread}
    # An instance without a level gets the first, so that only its set stands for that difference.
    return pd.DataFrame({name: each.fillna(each.min()).map(str) for name, each in factors.items()})


def analyse_variance(
    values: pd.Series, treatments: pd.DataFrame, facts: pd.DataFrame, instances: pd.Series
) -> pd.DataFrame:
    """Give each term's type II sum of squares, F-test and partial η².

    The terms are the treatments, the facts about the instances, the interactions of each treatment
    with the others and with the facts, and what is left of the differences between instances. A
    term's sum of squares is what it adds to all terms that do not contain it. Degrees of freedom
    come from the ranks, since benchmark sets are seldom balanced and their facts often coincide.
    """
    from statsmodels.regression.linear_model import OLS

    facts = facts.rename(columns={name: f"instance's {name}" for name in treatments})
    levels = pd.concat([treatments, facts], axis="columns")
    levels = levels.loc[:, levels.nunique() > 1]
    terms: list[Term] = [(name,) for name in levels]
    terms += [pair for pair in combinations(levels, 2) if pair[0] in treatments]
    sizes = [np.prod([levels[name].nunique() - 1 for name in term]) for term in terms]
    if not terms or sum(sizes) > MAX_COLUMNS or np.ptp(values) == 0:
        return pd.DataFrame()
    design = {term: _indicators([levels[name] for name in term]) for term in terms}
    if 1 < instances.nunique() <= MAX_BLOCKS:
        design[BLOCK] = _indicators([instances])

    # The triangular factor gives the same fits as all the runs do, at a cost that does not grow.
    centred = (values - values.mean()).to_numpy()
    whole = np.column_stack([np.ones(len(values)), *design.values(), centred])
    rows = np.asarray(np.linalg.qr(whole, "r"))
    owners = [term for term, columns in design.items() for _ in columns.T]

    def fit(without: set[Term]) -> tuple[float, int]:
        """Give the residual sum of squares and the rank of the model without these terms."""
        columns = rows[:, :-1][:, [True, *(term not in without for term in owners)]]
        basis, singular, _ = np.linalg.svd(columns, full_matrices=False)
        basis = basis[:, singular > 1e-9 * singular[0]]  # without the dependent columns
        return float(OLS(rows[:, -1], basis).fit().ssr), basis.shape[1]

    (residual, rank), table = fit(set()), []
    if (freedom := len(values) - rank) < 1:
        return pd.DataFrame()
    floor = NOISE * float(centred @ centred)
    for term in design:
        containing = {other for other in design if set(term) < set(other)}
        containing |= {BLOCK} if term[0] in facts else set()
        (less, low), (more, high) = fit(containing | {term}), fit(containing)
        if high > low:
            squares = less - more if less - more > floor else 0.0
            # Without any residual, as when no run is random, an effect is certain.
            f = (squares / (high - low)) / (residual / freedom) if residual > floor else np.inf
            f = f if squares else 0.0
            test = f, stats.f.sf(f, high - low, freedom), squares / (squares + max(residual, floor))
            table.append((" × ".join(term), high - low, squares, *test))
    table.append(("residual", freedom, residual, np.nan, np.nan, np.nan))
    return pd.DataFrame(table, columns=COLUMNS[2:])


def _indicators(factors: list[pd.Series]) -> Floats:
    """Give a column for each combination of the factors' levels but their first ones."""
    columns = np.ones((len(factors[0]), 1))
    for factor in factors:
        own = pd.get_dummies(factor, drop_first=True, dtype=float).to_numpy()
        columns = (columns[:, :, None] * own[:, None, :]).reshape(len(own), -1)
    return columns
