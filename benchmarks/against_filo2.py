"""Large CVRP: `hybrid` and FILO2 on a core each, for the time that FILO2 takes by default.

python -m benchmarks.against_filo2 FILO2 SEED INSTANCE… FILO2 is the path of its program, and each
instance has its best-known plan beside it. While `hybrid` solves one, FILO2 solves the next.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import rctvrp


def theirs(program: str, seed: str, path: Path) -> tuple[float, float]:
    """Give FILO2's cost, and its seconds from start to end."""
    with TemporaryDirectory() as folder:
        command, start = [program, str(path), "--seed", seed], perf_counter()
        subprocess.run([*command, "--outpath", f"{folder}/"], check=True, stdout=subprocess.DEVNULL)
        seconds, [outcome] = perf_counter() - start, Path(folder).glob("*.out")
        return float(outcome.read_text().split()[0]), seconds


def main(program: str, seed: str, *names: str) -> None:
    paths = [Path(name) for name in names]
    rctvrp.solve(paths[0], iterations=1, workers=1)  # so that the kernels are compiled
    print("instance,seed,best_known,seconds,hybrid,filo2,hybrid_gap,filo2_gap")
    with ThreadPoolExecutor(1) as pool:
        runs = [pool.submit(theirs, program, seed, path) for path in paths]
        for path, run in zip(paths, runs, strict=True):
            other, seconds = run.result()
            start, problem = perf_counter(), rctvrp.read(path)
            left = seconds - (perf_counter() - start)
            own = rctvrp.solve(problem, time=left, seed=int(seed), workers=1).cost or float("inf")
            best = rctvrp.check(problem, rctvrp.read_plan(path.with_suffix(".sol"), problem)).cost
            figures = (f"{figure:.0f}" for figure in (best, seconds, own, other))
            gaps = (f"{100 * (cost / best - 1):.3f}" for cost in (own, other))
            print(path.stem, seed, *figures, *gaps, sep=",", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
