"""`hybrid` on a large instance, and on a random sample of 600 of its stops, at risk level 3."""

import sys
import warnings

import numpy as np

import rctvrp

SAMPLE, SECONDS = 600, 20


def main(path: str) -> None:
    warnings.simplefilter("ignore", rctvrp.Notice)
    whole = rctvrp.read(path)
    stops = np.random.default_rng(1).permutation(whole.stop_rows)[:SAMPLE].tolist()
    for problem in (whole.only([*whole.depot_rows, *stops]), whole):
        result = rctvrp.solve(rctvrp.at_risk_level(problem, 3), time=SECONDS, workers=1)
        worker, matrix = result.workers[0], whole.distances.nbytes / 1e6
        print(
            f"{len(problem.stop_rows)} stops: {worker.iterations / worker.search_seconds:,.0f}"
            f" iterations a second, a first plan after {result.trace[0].seconds:.2f} s,"
            f" {(worker.peak_memory_mb or 0) - matrix:.0f} MB beside the matrix, cost {result.cost}"
        )


if __name__ == "__main__":
    main(sys.argv[1])
