"""Publish a lower bound beside each best plan: python -m benchmarks.bounds SECONDS [INSTANCES…]

`bcp` starts from the published plan, on one core, and two instances run at a time. Those that are
proved are passed over, and a published bound gives way only to a higher one.
"""

import math
import os
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

import rctvrp
from benchmarks.records import DECIMALS, PLANS, TABLE


def prove(instance: str, seconds: float) -> tuple[float, float, float]:
    """Give the bound, the cost and the seconds. A plan that is proved has its cost for a bound."""
    warnings.simplefilter("ignore", rctvrp.Notice)
    problem = rctvrp.read(Path(os.environ["RCTVRP_DATA"], "rctvrp", f"{instance}.txt"))
    plan = rctvrp.read_plan(PLANS / f"{instance}.sol", problem)
    result = rctvrp.solve(problem, algorithm="bcp", initial=plan, time=seconds, workers=1)
    assert result.cost and result.bound
    rounded = round if result.status == "optimal" else math.floor
    return rounded(result.bound * 10**DECIMALS) / 10**DECIMALS, result.cost, result.seconds


def main(seconds: float, instances: list[str]) -> None:
    table = pd.read_csv(TABLE, index_col="instance")
    wanted = [name for name in instances or table.index if table.bound[name] != table.new[name]]
    with ProcessPoolExecutor(2) as pool:
        outcomes = pool.map(partial(prove, seconds=seconds), wanted)
        for name, (bound, cost, took) in zip(wanted, outcomes, strict=True):
            print(
                f"{name}: bound {bound}, cost {cost:.4f}, published {table.new[name]}, {took:.1f} s"
            )
            if not bound <= table.bound[name]:
                table.loc[name, ["bound", "bound_seconds"]] = bound, round(took, 1)
                table.to_csv(TABLE)
    print(f"{(table.bound == table.new).sum()} of {len(table)} are proved optimal")


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
