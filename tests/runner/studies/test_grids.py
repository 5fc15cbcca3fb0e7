"""What a config's runs are. None of this needs Ray."""

import shutil
from pathlib import Path

import pytest

from rctvrp import InputError, Notice, study
from rctvrp.runner.studies.definition import define
from rctvrp.runner.studies.formula import evaluate
from rctvrp.runner.studies.runs import list_runs
from rctvrp.runner.studies.study import in_shard
from tests.problems import METHODS, loose_file, table

STUDIES = Path(__file__).parents[3] / "configs/studies"

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")


@pytest.fixture
def runs_of(tmp_path, write):
    loose_file(tmp_path / "A", "small.txt", stops=9)
    loose_file(tmp_path / "A", "large.txt", stops=99)
    return lambda text: list_runs(define(write(text, "study.toml")))


def keys(runs):
    return {run.key for run in runs}


def test_factors_multiply(runs_of):
    runs = runs_of("""
        instances = "A/*.txt"
        risk_levels = [1.5, 3]
        algorithms = ["hybrid", "alns", "p-tlk,hybrid"]
        seeds = [4, 7, 9]
        time = "max(2, n/10)"
        [ant-lns]
        destroyed = [0.3, 0.6]
        ants = [4, 8]
        operators = ["reverse", "2-opt"]
    """)
    assert len(keys(runs)) == 2 * 2 * (1 + 4 + 1) * 3
    limits = {(run.instance.name, run.setup.options.time) for run in runs}
    assert limits == {("small", 2), ("large", 10)}
    teams = {(run.algorithm, run.workers) for run in runs}
    assert teams == {("hybrid", 1), ("ant-lns", 1), ("p-tlk,hybrid", 2)}
    ants = [run.setup.settings["ant-lns"] for run in runs if run.algorithm == "ant-lns"]
    assert {(each.destroyed, each.ants) for each in ants} == {
        (0.3, 4),
        (0.3, 8),
        (0.6, 4),
        (0.6, 8),
    }
    assert {each.operators for each in ants} == {("reverse", "2-opt")}


def test_grids_inherit_and_override(runs_of):
    small, large = runs_of("""
        time = 3
        hybrid = {reach = 5, region = 9}
        [[grid]]
        instances = "A/small.txt"
        [[grid]]
        instances = "A/large.txt"
        iterations = "10 * n"
        hybrid.region = 7
    """)
    assert (small.setup.options.time, small.setup.settings["hybrid"].region) == (3, 9)
    options, settings = large.setup.options, large.setup.settings["hybrid"]
    assert (options.time, options.iterations, settings.reach, settings.region) == (None, 1000, 5, 7)


def test_a_key_follows_content_and_not_names(runs_of, tmp_path):
    def key(instance="A/small.txt", method="mine.py", more=""):
        [run] = runs_of(f"instances = '{instance}'\nalgorithms = '{method}:Pairs'\n{more}")
        return run.key

    for name in ("mine.py", "A/mine.py"):
        shutil.copy(METHODS, tmp_path / name)
    shutil.copy(tmp_path / "A/small.txt", tmp_path / "copy.txt")
    first = key()
    assert first == key("copy.txt", "A/mine.py", "time = 5\n['A/mine.py:Pairs']\npause = 0.001")
    changes = (
        "seeds = [2]",
        "time = 6",
        "workers = 2",
        "risk_levels = 2",
        "'mine.py:Pairs'.pause = 0",
    )
    others = [key("A/large.txt"), *(key(more=change) for change in changes)]
    (tmp_path / "mine.py").write_text(METHODS.read_text() + "# edited\n")
    assert len({first, key(), *others}) == len(others) + 2


def test_the_same_problem_is_run_once(runs_of, tmp_path):
    shutil.copy(tmp_path / "A/small.txt", tmp_path / "A/twin.txt")
    with pytest.warns(Notice, match="A/twin is the same problem as A/small"):
        assert len(runs_of("instances = 'A/*.txt'")) == 2


def test_limits_that_agree_on_an_instance_are_both_run(runs_of):
    assert len(runs_of("instances = 'A/*.txt'\ntime = [5, 'max(5, -1 + n/10)']")) == 4


def test_a_folders_name_is_no_syntax(tmp_path):
    loose_file(folder := tmp_path / "a,b [v2]")
    shutil.copy(METHODS, folder)
    (folder / "s.toml").write_text("instances = '*.txt'\nalgorithms = 'methods.py:Pairs,alns'")
    assert [run.algorithm for run in list_runs(define(folder / "s.toml"))] == [
        "methods.py:Pairs,ant-lns"
    ]


def test_shards_have_like_work(runs_of):
    runs = runs_of("instances = 'A/*.txt'\ntime = [1, 100]")
    assert [sum(run.work for run in in_shard(runs, (part, 2))) for part in (1, 2)] == [101, 101]


def test_shards_partition_the_runs(runs_of):
    runs = runs_of("instances = 'A/*.txt'\nseeds = 5")
    shards = [in_shard(runs, (part, 3)) for part in (1, 2, 3)]
    assert list(map(len, shards)) == [4, 3, 3]
    assert set.union(*map(keys, shards)) == keys(runs)
    with pytest.raises(InputError, match="shard 0/3: the part must be from 1 to 3"):
        in_shard(runs, (0, 3))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sed = 3", "unknown setting 'sed'"),
        ("seeds = 0", "seeds must be a count"),
        ("seeds = [1.5]", "seeds should be a valid integer"),
        ("time = 'n/0'", "time: 'n/0' must be above 0 and finite"),
        ("time = 'open(n)'", "is not a formula"),
        ("time = 'n'\niterations = 5", "not both"),
        ("time = [1, -1]", "time should be greater than 0"),
        ("algorithms = ['hybrid', 'magic']", "unknown algorithm 'magic'"),
        ("algorithms = 'hybrid,alns'\nworkers = 1", "2 algorithms need 2 workers"),
        ("hybrid.reach = [5, 500]", r"\[hybrid\] reach should be less than or equal to 64"),
        ("algorithms = 'alns'\nalns.ants = 1\nant-lns.steps = 1", "one method has two tables"),
        ("risk_levels = []", "risk_levels is empty"),
        ("p-tlk.kick = 5", "unknown setting 'kick'"),
        ("[[grid]]\ninstances = '$UNSET/*'", "grid 1: instances: no file matches.*variable"),
        ("seeds = 600000", "1,200,000 runs are more than the limit"),
    ],
)
def test_a_bad_config_is_named(runs_of, line, message):
    with pytest.raises(InputError, match=f"study.toml: .*{message}"):
        runs_of(f"instances = 'A/*.txt'\n{line}")


def test_a_formula_knows_precedence():
    assert evaluate("min(300, 1 + 2 * sqrt(n) ** 3 / 4)", 4) == 5


def test_a_dry_run_counts_and_writes_nothing(tmp_path):
    config = {"instances": loose_file(tmp_path), "seeds": 10, "workers": [1, 3], "time": 90}
    state = study(config, out=tmp_path / "out", dry_run=True)
    assert (state.runs, state.missing, state.cpu_hours) == (20, 20, 1.0)
    assert not (tmp_path / "out").exists()


def test_runs_that_cannot_start_are_rows_and_stay_until_retried(tmp_path, write):
    write("3\n50\n0 10", "cut.txt")
    loose_file(tmp_path, stops=70)
    config, out = {"instances": tmp_path / "*.txt", "algorithms": "mip"}, tmp_path / "out"
    assert study(config, out=out).failed == 2
    errors = table(out).set_index("instance").error
    assert "cut.txt" in errors["cut"]
    assert "mip cannot handle over 60 stops" in errors["loose"]
    assert study(config, out=out).finished == 0
    assert study(config, out=out, retry_failed=True).finished == 2
    assert len(table(out)) == len(list(out.glob("visits/*"))) == 2


@pytest.mark.parametrize("path", sorted(STUDIES.glob("*.toml")), ids=lambda path: path.name)
def test_the_shipped_studies_are_valid(path, monkeypatch):
    monkeypatch.setattr("rctvrp.runner.studies.definition.find_files", lambda name: [Path(name)])
    assert all(block.variants for block in define(path).blocks)


def test_the_papers_experiment_has_its_size(public_data, monkeypatch, tmp_path):
    monkeypatch.setenv("RCTVRP_DATA", str(public_data))
    state = study(STUDIES / "alns-paper.toml", out=tmp_path, dry_run=True)
    assert state.runs == 268 * 8 * 20
    assert state.cpu_hours == pytest.approx((144 * 5 + 124 * 30) * 8 * 20 / 3600)
