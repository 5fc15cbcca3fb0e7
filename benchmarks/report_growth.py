"""How the time of `rctvrp report` grows with the number of runs.

The folders are copies of a real study's runs, each copy under other instance names, so
that ten times the runs are also ten times the instances.
"""

import subprocess
import sys
import tempfile
from itertools import count, islice
from pathlib import Path
from time import perf_counter

import typer

from rctvrp.store import tables
from rctvrp.store.folder import Folder


def multiply(source: Folder, target: Folder, size: int) -> None:
    runs = tables.read_table(source, "runs", tables.stems(source, "runs")).to_pylist()
    details = {
        run["run_id"]: {
            table: tables.read_table(source, table, [run["run_id"]]).to_pylist()
            for table in ("visits", "trace")
        }
        for run in runs
    }
    for copy, run in islice(((copy, run) for copy in count() for run in runs), size):
        names = {column: f"{run[column]}-{copy}" for column in ("instance", "instance_hash")}
        run_id = f"{copy}-{run['run_id']}"
        rows = details[run["run_id"]] | {"runs": [run | names]}
        tables.write_run(target, run_id, tables.encode(run_id, rows))


def main(study: Path, sizes: str = "1000,3000,10000") -> None:
    for size in map(int, sizes.split(",")):
        with tempfile.TemporaryDirectory() as folder:
            multiply(Folder(study), Folder(folder), size)
            start = perf_counter()
            command = [sys.executable, "-m", "rctvrp", "report", folder]
            subprocess.run(command, check=True, capture_output=True)
            print(f"{size:,} runs: {perf_counter() - start:.1f} s", flush=True)


if __name__ == "__main__":
    typer.run(main)
