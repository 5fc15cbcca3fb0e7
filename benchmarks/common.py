"""What the benchmarks share: reference costs, warm workers, and a table of runs."""

import csv
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

import rctvrp
from rctvrp.runner import cluster

Row = dict[str, Any]

warnings.simplefilter("ignore", rctvrp.Notice)


def name_of(path: Path) -> str:
    return f"{path.parent.name}/{path.stem}"


@cache
def references() -> dict[str, str]:
    with Path(__file__).with_name("references.csv").open() as file:
        return {row["instance"]: row["cost"] for row in csv.DictReader(file)}


def score(path: Path, result: rctvrp.Result) -> Row:
    """The gap in percent, and whether the reference is reached, allowing for its rounding."""
    reference, cost = references()[name_of(path)], result.cost
    row: Row = {"instance": name_of(path), "status": result.status, "cost": cost}
    if reference == "infeasible" or cost is None:
        return row | {"gap": None, "reached": result.status == reference}
    rounding = 0.5 * 10 ** -len(reference.partition(".")[2])
    gap = 100 * (cost / float(reference) - 1)
    return row | {"gap": gap, "reached": cost <= float(reference) + rounding * 1.001}


@contextmanager
def warm_ray() -> Iterator[None]:
    cluster.connect(None)
    from rctvrp.runner.hiring import keeping_actors

    with keeping_actors():
        yield


def tabulate(run: Callable[[Any], Row], tasks: Iterable[Any], jobs: int, out: Path) -> pd.DataFrame:
    """Run the tasks, `jobs` at a time, and write a row to the CSV file as each ends."""
    out.parent.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(jobs) as pool, out.open("w", newline="", buffering=1) as file:
        writer = csv.writer(file, lineterminator="\n")
        for number, row in enumerate(pool.map(run, tasks) if jobs > 1 else map(run, tasks)):
            values = [round(v, 4) if isinstance(v, float) else v for v in row.values()]
            writer.writerows([values] if number else [list(row), values])
    return pd.read_csv(out)
