import json
import math
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rctvrp import InputError, analyse, read, solve
from rctvrp.report import curves
from rctvrp.report.significance import holm, wilcoxon
from tests.problems import loose_file


def test_the_papers_figures(add, tmp_path):
    for seed, cost in enumerate((100.05, 101, 105)):
        add("a_1.5", "m", cost, seed)
    for seed, cost in enumerate((99, 103, None)):
        add("b_2.0", "m", cost, seed)
    add("b_2.0", "m", 50, 9, error="it broke")
    analysis = analyse(tmp_path)
    [row] = analysis.tables["by-set"].itertuples()
    assert (row.instances, row.runs, row.no_plan, row.reached, row.beaten) == (2, 6, 1, 2, 1)
    assert (row.best_gap, row.mean_gap, row.worst_gap) == pytest.approx((-0.5, 1.5, 5))
    assert (row.seconds, row.seconds_to_best) == (10, 4)
    assert row.sd == pytest.approx((math.sqrt(7) + math.sqrt(8)) / 2)
    welch = stats.ttest_ind([0, 1, 5], [1, -3], equal_var=False).confidence_interval()
    assert row.ci95 == pytest.approx((welch.high - welch.low) / 4)
    levels = analysis.tables["by-risk-level"].set_index("risk_level").mean_gap
    assert levels.to_dict() == pytest.approx({1.5: 2, 2: 1})
    assert analysis.tables["failures"].error.tolist() == ["it broke"]


def test_the_reference_is_a_given_table_or_else_the_best_run(add, tmp_path, write):
    add("a", "m", 110, best_known=None)
    add("a", "n", 121, best_known=None)
    assert analyse(tmp_path).runs.gap.tolist() == pytest.approx([0, 10])
    given = analyse(tmp_path, best_known=write("instance,cost\nV/a,55", "best.csv"))
    assert given.runs.gap.tolist() == pytest.approx([100, 120])


def test_the_tests_agree_with_the_textbook(add, tmp_path):
    """With one order on all of n instances, χ² is n(k − 1), and Wilcoxon's p is 2 / 2ⁿ."""
    for instance in range(6):
        for rank, method in enumerate("xyz", 1):
            add(str(instance), method, 100 + rank * (instance + 1))
    add("only x has run this", "x", 150)
    found = analyse(tmp_path).tables
    assert found["ranks"].mean_rank.tolist() == [1, 2, 3]
    assert found["friedman"].iloc[0].tolist() == pytest.approx([6, 3, 12, math.exp(-6)])
    assert found["wilcoxon"].p.tolist() == pytest.approx([1 / 32] * 3)
    assert found["wilcoxon"].p_holm.tolist() == pytest.approx([3 / 32] * 3)
    assert holm(np.array([0.04, 0.01, 0.03, 0.005])) == pytest.approx([0.06, 0.03, 0.06, 0.02])


def test_equal_methods_do_not_differ_and_runs_without_a_plan_are_counted_apart(add, tmp_path):
    for instance in "ab":
        for method in "xyz":
            add(instance, method, 100)
    assert analyse(tmp_path).tables["friedman"].p.tolist() == [1]
    add("a", "z", None, seed=2)
    pairs = analyse(tmp_path).tables["wilcoxon"].set_index(["method", "against"])
    assert pairs.against_no_plan.to_dict() == {("x", "y"): 0, ("x", "z"): 1, ("y", "z"): 1}
    assert (set(pairs.blocks), set(pairs.ties)) == ({2}, {2})


def test_a_shorter_plan_with_more_vehicles_or_fewer_stops_has_no_gap(add, tmp_path):
    for method, cost, vehicles in (("x", 110, 2), ("y", 100, 3)):
        add("a", method, cost, objective="vehicles", vehicles=vehicles, stops=9, best_known=None)
        left_out = {"source": '{"partial": true}', "unserved": str([0] * vehicles)}
        add("b", method, cost, stops=9, best_known=None, **left_out)
    runs = analyse(tmp_path).runs
    assert runs.gap.fillna(-1).groupby(runs.method).agg(set).to_dict() == {"x": {0}, "y": {-1}}


def test_wilcoxon_s_difference_is_that_of_the_mean_gaps(add, tmp_path):
    for instance, (first, second) in enumerate([(101, 120), (103, 104), (110, 102)]):
        add(str(instance), "x", first), add(str(instance), "y", second)
    add("2", "x", None, seed=2)
    analysis = analyse(tmp_path)
    [pair], means = analysis.tables["wilcoxon"].itertuples(), analysis.tables["by-method"].mean_gap
    assert (pair.mean_gap, pair.against_gap) == pytest.approx(tuple(means))
    assert (pair.difference, pair.blocks, pair.no_plan) == (pytest.approx(-4), 3, 1)
    assert analysis.conclusion == (
        "x ranks first on 3 instances, with an average gap of 4.667%. That is 4.000 points below"
        " the next, y, against which it wins 2 and loses 1 (Wilcoxon's p = 0.75 after Holm's"
        " correction). Its lead over y is not significant at the 5% level. This leaves out 1 run"
        " in which it found no plan."
    )


@pytest.mark.parametrize(
    ("columns", "counts"),
    [
        ({"incidents": json.dumps([{"kind": kind, "message": "w2 was lost"}])}, counts)
        for kind, counts in {
            "late": False,
            "starved": False,
            "restart": False,
            "repeat": True,
        }.items()
    ]
    + [({"status": "not-found", "iterations": 0}, False)],
)
def test_a_timed_run_that_was_cut_short_enters_no_figure(add, tmp_path, columns, counts):
    add("a", "m", 101), add("a", "m", 150, seed=2, **columns)
    found = analyse(tmp_path).tables
    assert found["by-method"].runs.tolist() == [1 + counts]
    assert ("failures" in found) != counts


def test_a_method_can_be_given_a_label(add, tmp_path):
    for alpha in (1, 2):
        add("a", "my_sa.py:Sa", 101, settings={"alpha": alpha})
    labels = {"my_sa.py:Sa": "SA", "my_sa.py:Sa alpha=2": "hot"}
    assert list(analyse(tmp_path, labels=labels).runs.method) == ["hot", "SA alpha=1"][::-1]
    with pytest.raises(InputError, match="no method is called Sa; there are"):
        analyse(tmp_path, labels={"Sa": "SA"})


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs LaTeX")
def test_the_latex_tables_of_many_instances_fit_their_pages(add, tmp_path):
    for instance in range(60):
        for rank, method in enumerate(["hybrid", "a_long_file_name.py:AndItsClass", "&", "p-tlk"]):
            add(f"{instance}_1.5", method, 123456 + instance * rank, best_known=None, bound=1e5)
    analyse(tmp_path).write(out := tmp_path / "report")
    command = ["pdflatex", "-halt-on-error", "tables.tex"]
    for _ in range(2):  # a long table finds its widths in the first pass
        done = subprocess.run(command, cwd=out, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout


def test_main_effects_recover_an_additive_model(add, tmp_path):
    for instance, time in (("a", 10), ("b", 20)):
        for alpha, by_alpha in ((2, 0), (10, 3), (4, 6)):
            for delta, by_delta in ((0.1, 0), (0.05, 1)):
                settings = {"alpha": alpha, "delta": delta, "fixed": 1}
                add(instance, "m", 101 + by_alpha + by_delta, settings=settings, time=time)
    found = analyse(tmp_path).tables
    assert found["by-method"].method[0] == "m alpha=2 delta=0.05"
    assert found["effects"].level.tolist() == ["2", "4", "10", "0.05", "0.1"]
    assert found["effects"].effect.tolist() == pytest.approx([-3, 3, 0, 0.5, -0.5])


def test_effects_compare_like_with_like_and_count_runs_without_a_plan(add, tmp_path):
    for instance in "abc":
        add(instance, "m", 101, settings={"alpha": 1}, time=2)
        add(instance, "m", 130, settings={"alpha": 8}, time=2)
        add(instance, "m", None if instance == "c" else 120, settings={"alpha": 8}, time=20)
    effects = analyse(tmp_path).tables["effects"].set_index(["factor", "level"])
    assert effects.loc["limit"].effect.to_dict() == pytest.approx({"2 s": 5, "20 s": -5})
    assert effects.loc["limit"].no_plan.tolist() == [0, 1]
    assert effects.loc["alpha"].mean_gap.tolist() == pytest.approx([1, 30])


def test_a_repeated_seed_is_no_new_sample(add, tmp_path):
    for seed in (1, 2, 1, 1):
        add("a", "m", 100 + seed, seed)
    assert analyse(tmp_path).tables["by-method"].runs.tolist() == [2]


def test_the_quick_wilcoxon_is_scipys():
    found = pd.Series([1, 1, -2, 3, 3, -1, 4, 5.0])
    assert wilcoxon(found, 0 * found) == pytest.approx(stats.wilcoxon(found).pvalue)


def test_curves_follow_the_traces():
    steps = pd.DataFrame(
        [("r", 1, 9), ("s", 2, 5), ("r", 4, 1), ("s", 8, 3)], columns=["run_id", "seconds", "gap"]
    ).assign(method="m", label="a", duration=10)
    curve = curves.convergence(steps, as_share=False).m
    assert [curve.asof(seconds) for seconds in (3, 5, 10)] == [7, 3, 2]
    assert curve[:1.9].isna().all()
    assert curves.times_to_target(steps, 2).to_dict() == {"r": 4}


def test_the_files_keep_names_as_text(add, tmp_path):
    name = r"=<script>_$\frac{&%$"
    solve(read(loose_file(tmp_path)), iterations=10, workers=1, out=tmp_path)
    add(name, name, 101, instance_set=name, study=name)
    add(name, "_other", 102, settings={name: 1})
    add(name, "_other", 103, settings={name: 2})
    analyse(tmp_path).write(out := tmp_path / "report")
    page = (out / "report.html").read_text()
    assert "<script" not in page
    assert "=&lt;script&gt;" in page
    assert {source[:5] for source in re.findall(r'src="([^"]*)', page)} == {"data:"}
    assert f"'{name}" in set(pd.read_csv(out / "by-method.csv").method)
    latex = r"=$<$script$>$\_\$\textbackslash{}frac\{\&\%\$ & 1"
    assert latex in (out / "by-method.tex").read_text().replace(r"\allowbreak{}", "")
    plots = {path.stem.partition("-1-")[0] for path in out.glob("*.pdf")}
    assert plots >= {"convergence", "time-to-target", "gaps", "effects", "routes", "profile-cost"}

    analyse(tmp_path, instances="*/loose").write(out)
    assert not (out / "effects.pdf").exists()


def test_a_folder_without_plans_gives_a_page_and_one_without_runs_an_error(add, tmp_path):
    with pytest.raises(InputError, match="no results there"):
        analyse(tmp_path)
    add("a", "m", None, error="it broke", status="failed")
    analyse(tmp_path).write(tmp_path / "report")
    assert "it broke" in (tmp_path / "report/report.html").read_text()
    add("b", "m", None, status="infeasible", best_known=None)
    analyse(tmp_path).write(tmp_path / "report")
    assert "Infeasible instances: 1." in (tmp_path / "report/report.html").read_text()
