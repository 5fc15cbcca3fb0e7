"""How often the default method gets the optimum of small days that mix every constraint."""

import logging
import math
from collections import Counter

import rctvrp
from tests.days import least_cost, mixed_day

INSTANCES, SECONDS = 400, 0.2


def main() -> None:
    logging.disable()
    outcomes = Counter[str]()
    for seed in range(INSTANCES):
        problem = mixed_day(seed, 4 + seed % 3, (None, None, 1, 2, 3)[seed % 5])
        truth, result = least_cost(problem), rctvrp.solve(problem, time=SECONDS, workers=1)
        cost = math.inf if result.status == "infeasible" else result.cost
        if cost != truth:
            print(f"seed {seed}: {result.status} at {result.cost}, and the optimum is {truth}")
        outcomes["wrong" if cost != truth else "optimal" if result.plan else "infeasible"] += 1
    print(dict(outcomes))


if __name__ == "__main__":
    main()
