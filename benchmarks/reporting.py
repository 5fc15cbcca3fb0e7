"""How the time of a report grows with its runs: python -m benchmarks.reporting RUNS…

The runs are made up, for four methods on 125 instances, each with twenty improvements.
"""

import json
import sys
from datetime import UTC, datetime
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

import rctvrp
from rctvrp.store import tables
from rctvrp.store.folder import Folder

METHODS, INSTANCES, IMPROVEMENTS = 4, 125, 20


def store(folder: Folder, number: int, random: np.random.Generator) -> None:
    seed, cell = divmod(number, METHODS * INSTANCES)
    instance, method = map(str, divmod(cell, METHODS))
    costs = 1000 + np.sort(random.exponential(50, IMPROVEMENTS))[::-1]
    settings = json.dumps({"algorithm": ["m"], "time": 10, "m": {"alpha": method}})
    run = {"instance": instance, "instance_hash": instance, "stops": int(instance), "seed": seed}
    run |= {"algorithm": "m", "settings": settings, "status": "feasible", "cost": costs[-1]}
    run |= {"time_limit": 10, "seconds": 10, "started": datetime.now(UTC)}
    trace = [{"seconds": (step + 1) / 2, "cost": cost} for step, cost in enumerate(costs)]
    files = tables.encode(str(number), {"runs": [run], "trace": trace})
    tables.write_run(folder, str(number), files)


def main(*sizes: int) -> None:
    with TemporaryDirectory() as path:
        random, stored = np.random.default_rng(1), 0
        analyse = rctvrp.analyse  # so that its import is not timed
        for size in sorted(sizes):
            for number in range(stored, size):
                store(Folder(path), number, random)
            stored, start = size, perf_counter()
            analyse(path).write()
            print(f"{size} runs: {perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
