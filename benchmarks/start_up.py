"""How soon `rctvrp --help` ends, and how soon `solve --workers 1` searches, with a warm cache."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import pandas as pd

INSTANCE = Path(__file__).parents[1] / "instances" / "demo-200.txt"
REPEATS = 7


def call(*arguments: str | Path) -> float:
    """Returns when it began."""
    start = time.time()
    subprocess.run([sys.executable, "-m", "rctvrp", *arguments], capture_output=True, check=True)
    return start


def until_help() -> float:
    start = call("--help")
    return time.time() - start


def until_search() -> float:
    with tempfile.TemporaryDirectory() as out:
        start = call("solve", INSTANCE, "--workers", "1", "--iterations", "1", "--out", out)
        run = pd.read_parquet(Path(out, "runs")).iloc[0]
    return run.started.timestamp() + run.startup_seconds + run.compile_seconds - start


def main() -> None:
    for measure in (until_help, until_search):
        measure()
        seconds = [measure() for _ in range(REPEATS)]
        print(f"{measure.__name__}: median {median(seconds):.2f} s, longest {max(seconds):.2f} s")


if __name__ == "__main__":
    main()
