"""The time to a first plan, and the memory: python -m benchmarks.scale INSTANCE STOPS

The instance is a VRPLIB file with coordinates. Its stops are drawn at random, and repeated with a
small shift if there are too few. Two workers then search for 20 s.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

import rctvrp
from rctvrp.runner.machine import peak_memory_mb

SECONDS = 20
SHIFT = 0.005  # as a share of the coordinates' standard deviation


def resized(problem: rctvrp.Problem, stops: int) -> rctvrp.Problem:
    assert problem.coordinates is not None
    random = np.random.default_rng(1)
    rows = [*problem.depot_rows, *np.resize(random.permutation(problem.stop_rows), stops)]
    points, own = problem.coordinates[rows], len(problem.ids)
    points[own:] += random.normal(0, SHIFT * points.std(), points[own:].shape)
    return rctvrp.Problem(coordinates=points, cash=problem.cash[rows], capacity=problem.capacity)


def main(path: str, stops: str) -> None:
    with TemporaryDirectory() as folder:
        [file] = rctvrp.write(resized(rctvrp.read(path), int(stops)), Path(folder, "resized.vrp"))
        start, problem = perf_counter(), rctvrp.read(file)
    reading, result = perf_counter() - start, rctvrp.solve(problem, time=SECONDS, workers=2)
    worker = max(each.peak_memory_mb or 0 for each in result.workers)
    print(
        f"{stops} stops: read in {reading:.1f} s, workers ready after"
        f" {result.startup_seconds + result.compile_seconds:.1f} s, a first plan after"
        f" {result.trace[0].seconds:.1f} s of {result.seconds:.1f} s; the driver took"
        f" {peak_memory_mb():.0f} MB, and a worker {worker:.0f} MB"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
