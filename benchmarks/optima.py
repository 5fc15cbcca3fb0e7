"""Count the optima of set R that the papers' methods reach: python -m benchmarks.optima

Each method has up to 20 seeds for an instance, and stops at the first that reaches the optimum. The
instances that it misses with 300 iterations get 5,000.
"""

import warnings
from pathlib import Path

import pandas as pd

import rctvrp
from benchmarks.records import problem_of

METHODS = "m-cwg", "m-nng", "m-tnng", "p-cwg", "p-nng", "p-tnng", "p-tlk", "ant-lns"
SEEDS = range(1, 21)
BUDGETS = 300, 5000
ROUNDING = 0.0001  # of the optima in the table
TABLE = Path(__file__).parents[1] / "configs/studies/best_known.csv"


def reaches(name: str, optimum: float, method: str, iterations: int) -> bool:
    problem = problem_of(name)
    runs = (
        rctvrp.solve(problem, algorithm=method, iterations=iterations, seed=seed, workers=1)
        for seed in SEEDS
    )
    return any(run.cost is not None and run.cost <= optimum + ROUNDING for run in runs)


def main() -> None:
    warnings.simplefilter("ignore")
    costs = pd.to_numeric(pd.read_csv(TABLE, index_col="instance").cost, errors="coerce")
    optima = costs[costs.index.str.startswith("R/")].dropna()
    for method in METHODS:
        left = list(optima.index)
        for iterations in BUDGETS:
            left = [name for name in left if not reaches(name, optima[name], method, iterations)]
            reached = f"{len(optima) - len(left)} of {len(optima)}"
            print(f"{method:8} {iterations:5} iterations: {reached}", *left, flush=True)


if __name__ == "__main__":
    main()
