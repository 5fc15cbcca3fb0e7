from pathlib import Path

import numpy as np
import pytest

from rctvrp import InputError
from rctvrp.runner.machine import usable_cpus
from rctvrp.runner.options import combine, default_time
from tests.problems import random_problem


def test_arguments_override_the_config(write):
    config = write("time = 3\nseed = 4\n[hybrid]\nmean_removed = 12\n")
    setup = combine(config, iterations=np.int64(10), seed=None)
    options, settings = setup.options, setup.settings
    assert (options.time, options.iterations, options.seed) == (None, 10, 4)
    assert settings["hybrid"].mean_removed == 12


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time = ", "not valid TOML.*line 1|not valid TOML.*end of document"),
        ("tme = 3", "unknown setting 'tme'"),
        ("time = inf", "time should be a finite number"),
        ("workers = 0", "workers should be greater than or equal to 1, not 0"),
        ('sharing = "no"', "sharing should be a valid boolean"),
        ('algorithm = "magic"', "unknown algorithm 'magic': choose from hybrid"),
        ("time = 1\niterations = 1", "not both"),
        ("[hybrid]\nheat = 1", r"\[hybrid\] unknown setting 'heat'"),
    ],
)
def test_bad_settings_are_named(write, content, message):
    with pytest.raises(InputError, match=f"bad.toml: .*({message})"):
        combine(write(content, "bad.toml"))


def test_the_default_time_grows_with_the_problem():
    assert [default_time(nodes) for nodes in (2, 200, 9000)] == [5, 20, 300]


@pytest.mark.parametrize(("machine", "usable"), [(64, 12), (3, 3)])
def test_slurm_and_the_machine_limit_the_cpus(monkeypatch, machine, usable):
    monkeypatch.setattr("loky.cpu_count", lambda: machine)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "12")
    assert usable_cpus() == usable


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[2].glob("configs/*.toml")), ids=lambda p: p.name
)
def test_the_shipped_configs_are_valid(path):
    setup = combine(path)
    assert tuple(setup.settings) == setup.options.algorithm


@pytest.mark.parametrize("twists", [(), ("roads",), ("windows",), ("arrivals",)])
def test_passing_the_file_of_defaults_changes_nothing(twists):
    problem, path = (
        random_problem(1, 5, twists),
        Path(__file__).parents[2] / "configs/defaults.toml",
    )
    own, filed = (combine(config).for_problem(problem).as_config() for config in (None, path))
    assert own == filed


def test_keys_may_be_typed_as_flags_are(write):
    setup = combine(write("Seed = 4\n[HYBRID]\nmean-removed = 12\n"))
    assert (setup.options.seed, setup.settings["hybrid"].mean_removed) == (4, 12)
