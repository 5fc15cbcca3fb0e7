"""How well the timed runs in a folder kept their limits, and how much of them was search."""

import json
from pathlib import Path

import pandas as pd
import typer


def main(folder: Path, cpus: int = 2) -> None:
    runs = pd.read_parquet(folder / "runs").query("iterations > 0")
    runs["summaries"] = runs.worker_summaries.map(json.loads)
    ends = runs.started + pd.to_timedelta(runs.seconds, "s")
    span = (ends.max() - runs.started.min()).total_seconds()
    ideal = (runs.time_limit * runs.workers).sum() / cpus
    print(f"{len(runs)} runs in {span:.1f} s: {span / ideal:.3f} × the ideal on {cpus} CPUs")
    workers = runs.explode("summaries").fillna({"instance_set": ""})
    figures = workers.assign(
        overrun=workers.seconds - workers.time_limit,
        searching=[each["search_seconds"] for each in workers.summaries] / workers.time_limit,
        memory_mb=[each["peak_memory_mb"] for each in workers.summaries],
    )
    table = figures.groupby("instance_set").agg(
        most_overrun=("overrun", "max"),
        mean_searching=("searching", "mean"),
        least_searching=("searching", "min"),
        most_memory_mb=("memory_mb", "max"),
    )
    print(table.round(3).to_string())


if __name__ == "__main__":
    typer.run(main)
