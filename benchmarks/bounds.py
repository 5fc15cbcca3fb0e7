"""Publish a lower bound beside each best plan: python -m benchmarks.bounds SECONDS [INSTANCES…]

`bcp` starts from the published plan, on one core, and two instances run at a time. Those that are
proved are passed over. A published bound gives way only to a higher one, and a plan to a cheaper.
"""

import math
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd

import rctvrp
from benchmarks.records import DECIMALS, PLANS, TABLE, outcomes, problem_of, publish


def prove(instance: str, seconds: float) -> tuple[float, float, rctvrp.Plan, float]:
    """Give the bound, the cost, the plan and the seconds. A proved plan's cost is its bound."""
    warnings.simplefilter("ignore", rctvrp.Notice)
    problem = problem_of(instance)
    plan = rctvrp.read_plan(PLANS / f"{instance}.sol", problem)
    result = rctvrp.solve(problem, algorithm="bcp", initial=plan, time=seconds, workers=1)
    assert result.cost and result.bound and result.plan
    rounded = round if result.status == "optimal" else math.floor
    bound = rounded(result.bound * 10**DECIMALS) / 10**DECIMALS
    return bound, round(result.cost, DECIMALS), result.plan, round(result.seconds, 1)


def main(seconds: float, instances: list[str]) -> None:
    warnings.simplefilter("ignore", rctvrp.Notice)
    table = pd.read_csv(TABLE, index_col="instance")
    wanted = [name for name in instances or table.index if table.bound[name] != table.new[name]]
    with ProcessPoolExecutor(2) as pool:
        proofs = pool.map(partial(prove, seconds=seconds), wanted)
        for name, (bound, cost, plan, took) in zip(wanted, proofs, strict=True):
            print(f"{name}: bound {bound}, cost {cost}, published {table.new[name]}, {took} s")
            if cost < table.new[name]:
                publish(name, plan)
                command = f"python -m benchmarks.bounds {seconds:g} {name}"
                table.loc[name, ["new", "command"]] = cost, command
            if not bound <= table.bound[name]:
                table.loc[name, ["bound", "bound_seconds"]] = bound, took
            table.assign(outcome=outcomes(table)).to_csv(TABLE)
    print(f"{(table.bound == table.new).sum()} of {len(table)} are proved optimal")


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
