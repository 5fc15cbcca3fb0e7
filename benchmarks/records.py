"""Publish the best plan of each instance: python -m benchmarks.records FOLDER…

The folders hold runs of `hybrid` at its defaults. A published plan gives way only to a cheaper one,
or to an equal one that can be repeated exactly.
"""

import os
import sys
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

import rctvrp
from rctvrp.report.factors import in_natural_order

ROOT = Path(__file__).parents[1]
TABLE, PLANS = ROOT / "results/published/records.csv", ROOT / "results/published/plans"
ROUNDING = 0.05  # of the best-known costs
DECIMALS = 4
OUTCOMES = ["beaten", "matched", "missed"]


def candidates(folder: str) -> pd.DataFrame:
    runs = pd.read_parquet(Path(folder, "runs")).dropna(subset="cost")
    runs = runs[runs.instance_set.isin(["V", "O", "S"])]
    return runs.assign(
        instance=runs.instance_set + "/" + runs.instance,
        new=runs.cost.round(DECIMALS),
        command=[command_of(run) for run in runs.itertuples()],
        folder=folder,
    )


def command_of(run: Any) -> str:
    is_timed = pd.isna(run.iteration_limit)
    limit = f"--time {run.time_limit:g}" if is_timed else f"--iterations {run.iteration_limit:.0f}"
    return (
        f"rctvrp solve $RCTVRP_DATA/rctvrp/{run.instance_set}/{run.instance}.txt {limit}"
        f" --workers {run.workers} --seed {run.seed}{' --no-sharing' * (not run.sharing)}"
    )


def problem_of(instance: str) -> rctvrp.Problem:
    return rctvrp.read(Path(os.environ["RCTVRP_DATA"], "rctvrp", f"{instance}.txt"))


def publish(instance: str, plan: rctvrp.Plan) -> None:
    rctvrp.export(problem_of(instance), plan, PLANS / f"{instance}.sol", overwrite=True)


def outcomes(table: pd.DataFrame) -> pd.Series:
    """Say of each plan how it compares with the best-known cost."""
    limits = -float("inf"), -ROUNDING, ROUNDING, float("inf")
    return pd.cut(table.new - table.old.astype(float), limits, labels=OUTCOMES)


def main(folders: list[str]) -> None:
    warnings.simplefilter("ignore", rctvrp.Notice)
    published = pd.read_csv(TABLE)
    plans = [published[["instance", "new", "command"]], *map(candidates, folders)]
    runs = pd.concat(plans, ignore_index=True).drop(columns="bound", errors="ignore")
    runs["may_differ"] = ~runs.command.str.contains("--iterations")
    best = runs.sort_values(["new", "may_differ"]).drop_duplicates("instance")
    for run in best.dropna(subset="folder").itertuples():
        publish(run.instance, rctvrp.stored_plan(run.folder, run.run_id))
    known = pd.read_csv(ROOT / "configs/studies/best_known.csv")
    table = best.merge(known.rename(columns={"cost": "old", "source": "old_source"}), on="instance")
    table["outcome"] = outcomes(table)
    table = table.merge(published[["instance", "bound", "bound_seconds"]], on="instance")
    in_natural_order(table[published.columns], ["instance"]).to_csv(TABLE, index=False)
    print(table.outcome.value_counts().to_string())


if __name__ == "__main__":
    main(sys.argv[1:])
