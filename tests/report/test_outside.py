"""Other solvers' results in a report."""

import pytest

from rctvrp import InputError, Notice, analyse, read, solve
from tests.problems import loose_file

CLEAN = "instance,method,cost,seed,seconds\nV/a,rival,110.5,1,2.5\nb,rival,130,1,3\nb,rival,,2,3\n"


@pytest.fixture(autouse=True)
def _ours(add):
    add("a", "m", 101), add("b", "m", 102)


def outside(*sources, **options):
    runs = analyse(*sources, **options).runs
    return runs[runs.outside][["instance", "method", "seed", "status", "cost", "seconds"]].fillna(0)


def test_outside_results_enter_the_tables_and_are_marked(tmp_path, write):
    analysis = analyse(tmp_path, write(CLEAN, "r.csv"))
    assert analysis.tables["ranks"].method.tolist() == ["m", "rival (outside)"]
    [pair] = analysis.tables["wilcoxon"].itertuples()
    assert (pair.difference, pair.against_no_plan) == (pytest.approx(1.5 - 20.25), 1)
    analysis.write(tmp_path / "report")
    assert "rival (outside)" in (tmp_path / "report/comparison.tex").read_text()


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        "Our results\n\n"
        + CLEAN.replace("instance,method", "Instance , SOLVER").replace("\n", "\r\n"),
        CLEAN.replace("V/a", "data\\V\\A.txt").replace(",,2", ",NA,2") + ",,,,\nAverage,,120,,\n",
        "instance\tcost\tTime (s)\na\t110.5\t2.5\nb\t130\t3\nb\t-\t3\n",
    ],
)
def test_a_table_may_be_saved_in_other_ways(tmp_path, write, text):
    clean = outside(tmp_path, write(CLEAN, "clean.csv"))
    assert outside(tmp_path, write(text, "rival.csv")).equals(clean)


def test_other_seeds_than_ours_are_not_paired(add, tmp_path, write):
    for seed in (2, 3, 4):
        add("a", "m", 100 + seed, seed)
    table = write("instance,cost,seed\na,300,0\na,100,1\na,100.5,2\n", "r.csv")
    analysis = analyse(tmp_path, table, instances="V/a")
    [pair] = analysis.tables["mann-whitney"].itertuples()
    assert (pair.method, pair.against_gap) == ("m", pytest.approx(200.5 / 3))
    assert (pair.p, pair.a12) == pytest.approx((22 / 35, 1 / 3))
    assert "wilcoxon" not in analysis.tables


def test_a_rival_with_few_instances_does_not_take_ours_from_the_tests(add, tmp_path, write):
    add("c", "m", 101), add("a", "n", 105), add("b", "n", 105), add("c", "n", 105)
    analysis = analyse(tmp_path, write("instance,cost\na,100\n", "r.csv"))
    assert analysis.tables["wilcoxon"][["method", "blocks"]].to_numpy().tolist() == [["m", 3]]
    assert "left out: r (outside)" in analysis.shown()["wilcoxon"].note


def test_two_tables_of_one_name_are_not_taken_for_seeds(tmp_path, write):
    (tmp_path / "other").mkdir()
    first, second = (write("instance,cost\na,105\n", name) for name in ("r.csv", "other/r.csv"))
    assert len(outside(tmp_path, first, first)) == 1
    with pytest.raises(InputError, match="give each its own seed, or its own method"):
        analyse(tmp_path, first, second)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,r,lots,1", "row 2, column cost is not a number"),
        ("a,r,105,1\na,r,106,1", "row 3: r has seed 1 twice on V/a"),
        ("a,r,105000,1", "row 2: the cost is 105000, where the runs have about 101"),
        ("a,r,105,1.5", "row 2, column seed is not a whole number"),
        ("a,,105,1", "row 2, column method is blank"),
        ("b,r,105,1", "row 2: b may be V/b or O/b"),
        ("z,r,105,1", "no instance of it, such as z"),
    ],
)
def test_a_fault_is_named_with_its_row(add, tmp_path, write, rows, message):
    add("b", "m", 102, instance_set="O", instance_hash="other")
    with pytest.raises(InputError, match=message):
        analyse(tmp_path, write(f"instance,method,cost,seed\n{rows}\n", "r.csv"))


def test_an_instance_that_we_have_not_run_is_left_out_by_name(tmp_path, write):
    with pytest.warns(Notice, match="left out: z$"):
        assert len(outside(tmp_path, write("instance,cost\na,105\nz,9\n", "r.csv"))) == 1


def test_solution_files_are_checked_even_if_the_instance_has_moved(tmp_path):
    path, rival = loose_file(tmp_path / "old"), tmp_path / "rival"
    cost = solve(read(path), iterations=50, workers=1, out=tmp_path / "own").cost
    rival.mkdir()
    (rival / "loose.txt_seed-7.sol").write_text(
        (tmp_path / "own/plan.sol").read_text() + "Cost 1\n"
    )
    (rival / "loose-8.sol").write_text("Route #1: 1\nCost 1\n")
    (rival / "loose-9.sol").write_text("No feasible solution\n")
    expected = [[7, "feasible", pytest.approx(cost)], [8, "failed", 0], [9, "failed", 0]]
    assert outside(tmp_path / "own", rival).iloc[:, 2:5].to_numpy().tolist() == expected

    path.parent.rename(tmp_path / "new")
    with pytest.raises(InputError, match=r"cannot be checked.*see --data"):
        analyse(tmp_path / "own", rival)
    failures = analyse(tmp_path / "own", rival, data=tmp_path / "new").tables["failures"]
    assert failures.error.str.contains("loose-8.sol fails the check").sum() == 1
