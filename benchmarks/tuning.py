"""A full factorial run over α and Δ, which the paper leaves out, on generated instances.

A gap is measured from the best cost that any setting reached on the instance.
"""

from functools import cache
from itertools import product
from pathlib import Path

import typer

import rctvrp
from benchmarks.common import Row, tabulate
from rctvrp.generate import obelisks, scattered, spirals

DELTAS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
GRIDS = {
    "m-cwg": ((2, 4, 8, 16, 32, 64, 128), (None,)),
    **dict.fromkeys(("m-nng", "m-tnng"), ((2, 3, 5, 8), (None,))),
    **dict.fromkeys(("p-cwg", "p-nng", "p-tnng"), ((1, 2, 4), DELTAS)),
    "p-tlk": ((None,), DELTAS),
}


@cache
def instances() -> dict[str, rctvrp.Problem]:
    problems = [
        scattered(15, spread=4, risk_level=2, seed=11),
        scattered(19, spread=64, risk_level=3, seed=12),
        scattered(50, spread=64, risk_level=1.5, seed=13),
        scattered(120, spread=16, risk_level=3, seed=14),
        obelisks(54, arms=6)[0],
        obelisks(120, arms=8)[0],
        spirals(54, arms=6)[0],
        spirals(120, arms=8)[0],
    ]
    return {problem.name: problem for problem in problems}


def run(task: tuple[str, int | None, float | None, str, float]) -> Row:
    algorithm, alpha, delta, name, divisor = task
    problem, factors = instances()[name], {"alpha": alpha, "delta": delta}
    config = {algorithm: {key: value for key, value in factors.items() if value is not None}}
    seconds = len(problem.ids) / divisor
    result = rctvrp.solve(problem, algorithm=algorithm, time=seconds, workers=1, config=config)
    return {"algorithm": algorithm, **factors, "instance": name, "cost": result.cost}


def main(out: Path, divisor: float = 100, jobs: int = 1) -> None:
    tasks = [
        (algorithm, alpha, delta, name, divisor)
        for algorithm, (alphas, deltas) in GRIDS.items()
        for alpha, delta, name in product(alphas, deltas, instances())
    ]
    runs = tabulate(run, tasks, jobs, out)
    runs["gap"] = 100 * (runs.cost / runs.groupby("instance").cost.transform("min") - 1)
    for factor in ("alpha", "delta"):
        print(runs.pivot_table("gap", "algorithm", factor).round(2).to_string(na_rep=""))


if __name__ == "__main__":
    typer.run(main)
