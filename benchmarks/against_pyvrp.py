"""`hybrid` and PyVRP at the same time, on a core each. Install PyVRP first.

python -m benchmarks.against_pyvrp SET SEED…

SET is X, for plain CVRP in n/10 seconds, or one of the types with a fleet, in n/20 and at most 30.
It may also be a pattern of files under RCTVRP_DATA, in a folder that is named after their type.
"""

import math
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import rctvrp

# How PyVRP is to round each set's distances, and what its costs are then multiples of.
ROUNDING = {"cvrp": ("round", 1), "HFVRP": ("exact", 100_000)}
ROUNDING |= dict.fromkeys(["MDVRPTW", "SDVRPTW"], ("exact", 1000))
ROUNDING |= dict.fromkeys(["MTVRPTWR", "PCVRPTW"], ("dimacs", 10))


def ours(path: Path, seconds: float, seed: int) -> float:
    return rctvrp.solve(rctvrp.read(path), time=seconds, seed=seed, workers=1).cost or math.inf


def theirs(path: Path, seconds: float, seed: int) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    if path.parent.name == "SDVRPTW":  # PyVRP 0.14.1 does not return from these
        return math.nan
    rounding, scale = ROUNDING[path.parent.name]
    data = pyvrp.read(path, round_func=rounding)
    return pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).cost() / scale


def main(name: str, seeds: list[int]) -> None:
    pattern = {"X": "cvrp/X-*.vrp"} | {kind: f"fleet/{kind}/*.vrp" for kind in ROUNDING}
    paths, gaps = sorted(Path(os.environ["RCTVRP_DATA"]).glob(pattern.get(name, name))), []
    print("instance,seed,best_known,hybrid,pyvrp")
    with ProcessPoolExecutor(2) as pool:
        for seed, path in ((seed, path) for seed in seeds for path in paths):
            problem = rctvrp.read(path)
            best = rctvrp.check(problem, rctvrp.read_plan(path.with_suffix(".sol"), problem)).cost
            seconds = (
                min(len(problem.stop_rows) / 20, 30) if problem.fleet else len(problem.ids) / 10
            )
            runs = [pool.submit(each, path, seconds, seed) for each in (ours, theirs)]
            costs = [run.result() for run in runs]
            gaps.append([100 * (cost / best - 1) for cost in costs])
            print(path.stem, seed, *(f"{cost:.2f}" for cost in (best, *costs)), sep=",", flush=True)
    own, other = map(fmean, zip(*gaps, strict=True))
    print(f"mean gaps: hybrid {own:.3f}%, PyVRP {other:.3f}%", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1], [int(word) for word in sys.argv[2:]] or [1])
