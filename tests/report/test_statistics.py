"""Each statistic of a report against an independent calculation."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from rctvrp import analyse
from rctvrp.report import curves
from rctvrp.report.anova import analyse_variance
from rctvrp.report.comparison import performance_ratios
from rctvrp.report.plots import alike
from rctvrp.report.significance import critical_difference

RANDOM = np.random.default_rng(1)


def test_effect_sizes(add, tmp_path):
    costs = {key: RANDOM.integers(101, 108, 4) for key in product("abcdefg", "xy")}
    for (instance, method), own in costs.items():
        for seed, cost in enumerate(own):
            add(instance, method, float(cost), seed)
    [pair] = analyse(tmp_path).tables["wilcoxon"].itertuples()
    samples = [(costs[each, pair.method], costs[each, pair.against]) for each in "abcdefg"]
    wins = [stats.mannwhitneyu(second, first).statistic / 16 for first, second in samples]
    assert pair.a12 == pytest.approx(np.mean(wins))
    gains = [second.mean() - first.mean() for first, second in samples]
    plus, minus = (
        stats.wilcoxon(sign * np.array(gains), alternative="greater").statistic for sign in (1, -1)
    )
    assert pair.rank_biserial == pytest.approx((plus - minus) / (plus + minus))


def test_the_critical_difference_is_that_of_demsar_s_example():
    assert critical_difference(14, 4) == pytest.approx(1.25, abs=0.005)
    assert alike([1.0, 1.5, 2.2, 2.4, 5.0], 1.0) == [(0, 1), (1, 3)]


def test_success_rates_times_and_primal_integrals(add, tmp_path):
    add("a", "m", 100, 1, trace=[(2, 125), (6, 100)])
    add("a", "m", 104, 2, trace=[(1, 104)])
    add("a", "m", None, 3)
    add("a", "quick", 99, time=5, trace=[(1, 99)])
    analysis = analyse(tmp_path, target=30)
    table = analysis.tables["targets"].set_index(["method", "target"]).loc["m"]
    assert table.success.to_dict() == pytest.approx(
        {30: 200 / 3, 5: 200 / 3, 1: 100 / 3, 0.1: 100 / 3, 0: 100 / 3}
    )
    assert table.median_seconds[[30, 5, 1]].tolist() == [1.5, 3.5, 6]
    assert table.expected_seconds[[30, 1]].tolist() == [(2 + 1 + 10) / 2, 6 + 10 + 10]
    integrals = [100 * (2 + 4 * 25 / 125) / 10, 100 * (1 + 9 * 4 / 104) / 10, 100, 10]
    assert analysis.runs.primal_integral.tolist() == pytest.approx(integrals)
    means = analysis.tables["primal-integrals"].primal_integral
    assert means.tolist() == pytest.approx([np.mean(integrals[:3]), 10])


def test_a_convergence_curve_never_rises_and_ends_at_its_limit():
    rows = [(str(run), 0.1, 1.0, "m", 10) for run in range(19)]
    rows += [("late", 2, 50.0, "m", 10), ("short", 0.1, 1.0, "n", 1)]
    steps = pd.DataFrame(rows, columns=["run_id", "seconds", "gap", "method", "duration"])
    found = curves.convergence(steps.assign(label="a"), as_share=False)
    assert set(found.m.dropna().round(9)) == {3.45}
    assert found.n.last_valid_index() == pytest.approx(1, rel=0.04)


def test_performance_ratios():
    index = pd.MultiIndex.from_product([[*"abc"], [*"xy"]], names=["label", "method"])
    ratios = performance_ratios(pd.Series([2, 3, np.nan, 5, np.inf, np.inf], index))
    assert ratios.to_numpy().tolist() == [[1, 1.5], [np.inf, 1], [np.inf, np.inf]]


def test_the_least_costs_are_bold_and_bounds_give_optimality_gaps(add, tmp_path):
    for method, costs in {"x": (100, 120), "y": (105, 106)}.items():
        for seed, cost in enumerate(costs):
            add("a", method, cost, seed, bound=90.0 + seed)
    analysis = analyse(tmp_path)
    assert analysis.tables["bounds"].iloc[0].tolist() == ["V/a", 91, 100, 9]
    analysis.write(tmp_path / "report")
    row = r"V/a & 100.00 & 105.00 & \textbf{105.50} & 10.00 & \textbf{100.00} & 110.00 & 10.00"
    assert row in (tmp_path / "report/comparison.tex").read_text()


def test_the_analysis_of_an_unbalanced_design_is_that_of_statsmodels():
    data = pd.DataFrame({name: RANDOM.choice(list("uvw"), 200) for name in "abs"})
    data["y"] = RANDOM.normal(size=200) + (data.a == "u") * (1 + (data.s == "v"))
    ours = analyse_variance(data.y, data[["a", "b"]], data[["s"]], data.s).set_index("term")
    theirs = anova_lm(ols("y ~ (a + b + s) ** 2", data).fit(), typ=2)
    theirs = theirs.rename(lambda term: term.lower().replace(":", " × ")).loc[ours.index]
    assert len(ours) == 7
    assert ours[["sum_of_squares", "df", "f", "p"]].to_numpy() == pytest.approx(
        theirs.to_numpy(), nan_ok=True
    )
    squares = theirs.sum_sq
    assert ours.eta_squared["a"] == pytest.approx(squares.a / (squares.a + squares.residual))


def test_the_anova_finds_planted_interactions_and_no_others(add, tmp_path):
    for instance, level, alpha, delta, seed in product("ab", (1, 2), (1, 2, 3), (1, 2), (1, 2)):
        planted = 3 * (alpha == 2) * (delta == 2) + 2 * (level == 2) * (delta == 1)
        cost = 105 + planted + 4 * (instance == "a") + RANDOM.normal(0, 0.3)
        add(f"{instance}_{level}.0", "m", cost, seed, {"alpha": alpha, "delta": delta})
    table = analyse(tmp_path).tables["anova"].set_index("term")
    interactions = table[table.index.str.contains("×")]
    assert list(interactions.index[interactions.p < 0.01]) == [
        "alpha × delta",
        "delta × risk level",
    ]
    assert (len(interactions), table.df["instance"], table.df.sum()) == (3, 2, 47)
