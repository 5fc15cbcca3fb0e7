"""The published plans against their table."""

import csv
from pathlib import Path

import pytest

from rctvrp import check, read, read_plan

PUBLISHED = Path(__file__).parents[1] / "results" / "published"


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_each_plan_is_feasible_and_costs_what_the_table_says(public_data):
    rows = list(csv.DictReader((PUBLISHED / "records.csv").read_text().splitlines()))
    assert len(rows) == len(list(PUBLISHED.glob("plans/*/*.sol"))) == 56 + 34 + 34
    for row in rows:
        problem = read(public_data / "rctvrp" / f"{row['instance']}.txt")
        verdict = check(problem, read_plan(PUBLISHED / "plans" / f"{row['instance']}.sol", problem))
        assert verdict.feasible
        assert verdict.cost == pytest.approx(float(row["new"]), abs=1e-4)
        assert 0 < float(row["bound"]) <= float(row["new"])
