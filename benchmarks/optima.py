"""Count the optima of set R that the papers' methods reach: python -m benchmarks.optima ITERATIONS

Each method has up to 20 seeds for an instance, and stops at the first that reaches the optimum.
"""

import os
import sys
import warnings
from pathlib import Path

import pandas as pd

import rctvrp

METHODS = "m-cwg", "m-nng", "m-tnng", "p-cwg", "p-nng", "p-tnng", "p-tlk", "ant-lns"
SEEDS = range(1, 21)
ROUNDING = 0.005  # of the optima in the table
TABLE = Path(__file__).parents[1] / "configs/studies/best_known.csv"


def reaches(name: str, optimum: float, method: str, iterations: int) -> bool:
    problem = rctvrp.read(Path(os.environ["RCTVRP_DATA"], "rctvrp", f"{name}.txt"))
    runs = (
        rctvrp.solve(problem, algorithm=method, iterations=iterations, seed=seed, workers=1)
        for seed in SEEDS
    )
    return any(run.cost is not None and run.cost <= optimum + ROUNDING for run in runs)


def main(iterations: int) -> None:
    warnings.simplefilter("ignore")
    costs = pd.to_numeric(pd.read_csv(TABLE, index_col="instance").cost, errors="coerce")
    optima = costs[costs.index.str.startswith("R/")].dropna()
    for method in METHODS:
        missed = [n for n, cost in optima.items() if not reaches(str(n), cost, method, iterations)]
        print(f"{method:8} {len(optima) - len(missed)} of {len(optima)}", *missed, flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]))
