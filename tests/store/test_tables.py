import json

import duckdb
import pandas as pd
import polars as pl
import pyarrow.dataset
import pytest

from rctvrp import read, solve
from rctvrp.store.hashing import content_hash
from tests.problems import DEMO, vault

READERS = {
    "pyarrow": lambda folder: pyarrow.dataset.dataset(folder).to_table().to_pandas(),
    "pandas": pd.read_parquet,
    "polars": lambda folder: pl.read_parquet(folder).to_pandas(),
    "duckdb": lambda folder: duckdb.read_parquet(f"{folder}/*.parquet").df(),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("result")
    for threshold in (89, 110):
        solve(vault(threshold), iterations=100, workers=1, seed=5, out=folder, overwrite=True)
    return folder


@pytest.mark.parametrize("load", READERS.values(), ids=READERS)
def test_tables_open_as_they_are(folder, load):
    runs, visits, trace = (load(folder / name) for name in ("runs", "visits", "trace"))
    runs = runs.sort_values("risk_threshold")
    assert runs.status.tolist() == ["infeasible", "feasible"]
    run = runs.iloc[1]
    assert (run.algorithm, run.seed, run.cost, run.max_risk) == ("hybrid", 5, 9, 110)
    assert json.loads(run.settings)["iterations"] == 100
    assert json.loads(run.versions).keys() >= {"rctvrp", "numba", "python"}
    assert visits.stop.tolist() == list("VABV")
    assert visits.risk.tolist() == [0, 0, 20, 110]
    assert trace.cost.min() == 9
    assert {*visits.run_id, *trace.run_id} == {run.run_id}
    assert {*runs.format_version, *visits.format_version, *trace.format_version} == {1}


def test_a_run_can_be_repeated_from_its_row(tmp_path):
    solve(read(DEMO, risk_threshold=50_000), iterations=500, workers=1, seed=7, out=tmp_path)
    [run] = pd.read_parquet(tmp_path / "runs").itertuples()
    assert solve(read(**json.loads(run.source)), config=json.loads(run.settings)).cost == run.cost


def test_the_hash_follows_the_content_and_not_the_name():
    assert content_hash(vault(110)) == content_hash(vault(110).replace(name="other"))
    assert content_hash(vault(110)) != content_hash(vault(109))
