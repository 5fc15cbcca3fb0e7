"""Plain CVRP: `hybrid` and PyVRP at the same time, on a core each, for n/10 seconds.

python -m benchmarks.against_pyvrp SEED… Install PyVRP first.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import rctvrp


def ours(path: Path, seconds: float, seed: int) -> float | None:
    return rctvrp.solve(rctvrp.read(path), time=seconds, seed=seed, workers=1).cost


def theirs(path: Path, seconds: float, seed: int) -> float | None:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(path, round_func="round")
    return pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).cost()


def main(seeds: list[int]) -> None:
    paths, gaps = sorted(Path(os.environ["RCTVRP_DATA"], "cvrp").glob("X-*.vrp")), []
    print("instance,seed,best_known,hybrid,pyvrp")
    with ProcessPoolExecutor(2) as pool:
        for seed, path in ((seed, path) for seed in seeds for path in paths):
            problem = rctvrp.read(path)
            best = rctvrp.check(problem, rctvrp.read_plan(path.with_suffix(".sol"), problem)).cost
            runs = [pool.submit(each, path, len(problem.ids) / 10, seed) for each in (ours, theirs)]
            costs = [run.result() or float("inf") for run in runs]
            gaps.append([100 * (cost / best - 1) for cost in costs])
            print(path.stem, seed, *(f"{cost:.0f}" for cost in (best, *costs)), sep=",", flush=True)
    own, other = map(fmean, zip(*gaps, strict=True))
    print(f"mean gaps: hybrid {own:.3f}%, PyVRP {other:.3f}%", file=sys.stderr)


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [1])
