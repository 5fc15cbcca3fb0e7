"""What released versions wrote still opens, and what is written today has the same form."""

import json
import math
import shutil
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

import rctvrp
from rctvrp import Days, Preferences, Problem
from rctvrp.formats.plans import itinerary_json
from rctvrp.store.folder import Folder
from rctvrp.store.hashing import content_hash
from rctvrp.store.loading import load_result

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

RELEASED = Path(__file__).parents[1] / "released" / "version-1"
FOLDERS = ("solve", "day", "front", "study")
ROADS = [[0, 1, math.inf, 2], [1, 0, 3, 4], [5, 6, 0, 7], [8, 9, 1, 0]]
WINDOWS = [(0, math.inf), (0, 9), (1, 50), (2, 60)]
HASHES = {
    "d4e02bbcc3cad044": {},
    "ec15042e61315376": {"risk_threshold": 110, "capacity": 25.5},
    "b5e7a39dcfd4f1ef": {"distances": ROADS},
    "f4bf581526d98d91": {"exposure": ROADS, "travel_times": ROADS},
    "82f6f9aa6a0a97d2": {
        "deliveries": [0, 0, 1, 2],
        "service": [0, 0, 3, 4],
        "max_route_duration": 99,
    },
    "b2f3d346359aab5b": {"windows": WINDOWS, "waiting": True},
    "6e3e2bd6b44971de": {"objective": "arrival-times", "max_routes": 2},
    "85ae4c9a09923011": {"depots": ["V", "W"], "chain_start": "W"},
    "089e3303ebd33ef8": {"preferences": Preferences((1, 3), False)},
    "57aba3bb4a45b67f": {"days": Days(480, 15, 2)},
    "97daec50cb2ef490": {"days": Days()},
}
UNKNOWN = dict.fromkeys(["cpu_seconds", "waited_seconds", "cpu_model"])  # to version 1


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "released"))


def rows_of(folder, table="runs"):
    return pq.read_table(f"{folder}/{table}").to_pylist()


def keys_of(value, path=""):
    """Every key of a JSON value, however deep, with the keys that lead to it."""
    if isinstance(value, list):
        return set().union(*(keys_of(item, path) for item in value))
    if isinstance(value, dict):
        return {path}.union(*(keys_of(item, f"{path}/{key}") for key, item in value.items()))
    return {path}


@pytest.mark.parametrize(("expected", "changes"), HASHES.items())
def test_the_hash_has_the_released_values(expected, changes):
    distances = [[0, 1, 4, 8], [1, 0, 3, 3], [9, 2, 0, 2], [3, 5, 7, 0]]
    problem = Problem(ids="VWAB", depots="V", cash=[0, 0, 10, 20], distances=distances)
    assert content_hash(problem.replace(**changes)) == expected


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_stored_run_gives_its_problem_and_its_result(folder):
    for run in rows_of(folder):
        problem = rctvrp.read(**json.loads(run["source"]))
        assert content_hash(problem) == run["instance_hash"]
        assert rctvrp.check(problem, rctvrp.stored_plan(folder, run["run_id"])).cost == run["cost"]
        result = load_result(Folder(folder), run, problem).to_dict()
        assert result["workers"] == [UNKNOWN | each for each in json.loads(run["worker_summaries"])]


@pytest.mark.parametrize("name", ["plan.json", "plan.sol", "crews.csv", "crews.xlsx"])
def test_the_plan_files_of_a_day_are_read(name):
    [run] = rows_of("day")
    problem = rctvrp.read(**json.loads(run["source"]))
    verdict = rctvrp.check(problem, rctvrp.read_plan(f"day/{name}", problem))
    assert (verdict.feasible, verdict.cost) == (True, run["cost"])


def test_a_stored_front_gives_the_same_crew_sheets():
    front = rctvrp.stored_front("front")
    assert (len(front.points), front.chosen) == (5, 2)
    rctvrp.write_point(front.points[1], "again.csv")
    then, now = (pd.read_csv(name, dtype=str) for name in ("exported/point-1.csv", "again.csv"))
    assert now[then.columns].equals(then)
    assert set(now.action.dropna()) == {"collect", "deliver", "deliver and collect"}
    rctvrp.write_front(front, "front.html")
    assert Path("front.html").read_text().count('name="plan"') == 5
    for row in rows_of("front", "front"):
        old = json.loads(row["itinerary"])
        new = json.loads(itinerary_json.dumps(itinerary_json.loads(row["itinerary"])))
        new["visits"] = [visit[: len(old["visits"][0])] for visit in new["visits"]]
        assert {key: new[key] for key in old} == old


def test_a_stored_study_is_reported_with_its_references():
    runs = rctvrp.analyse("study").runs
    assert (len(runs), set(runs.reference)) == (4, {500})
    assert rctvrp.study("inputs/study.toml", out="study", dry_run=True).runs == 4


@pytest.mark.parametrize("folder", ["solve", "day", "front"])
def test_a_repeated_run_writes_every_released_key_and_column(folder):
    [old] = rows_of(folder)
    problem = rctvrp.read(**json.loads(old["source"]), objective="distance")
    rctvrp.solve(problem, config=json.loads(old["settings"]), out="new")
    [new] = rows_of("new")
    plans = (json.loads(Path(each, "plan.json").read_text()) for each in (folder, "new"))
    assert keys_of(next(plans)) <= keys_of(next(plans))
    for column in ("instance_hash", "days", "preferences", "incidents"):
        assert new[column] == old[column]
    before, now = (json.loads(row["settings"]) for row in (old, new))
    assert now | {"hybrid": {key: now["hybrid"][key] for key in before["hybrid"]}} == before
    for column in ("unserved", "worker_summaries"):
        assert keys_of(json.loads(old[column])) <= keys_of(json.loads(new[column]))
    for table in (path.name for path in Path(folder).iterdir() if path.is_dir()):
        released, today = (pq.read_table(f"{each}/{table}").schema for each in (folder, "new"))
        assert set(released) <= set(today)
