"""What `ant-lns` gains from sharing: the same workers, seeds and iterations, in three modes."""

from itertools import product
from pathlib import Path
from typing import Annotated, Any

import typer
from scipy.stats import wilcoxon

import rctvrp
from benchmarks.common import Row, score, tabulate, warm_ray

MODES: dict[str, dict[str, Any]] = {
    "none": {"sharing": False},
    "elites": {"ant-lns": {"blend": 0}},
    "pheromones": {},
}


def run(task: tuple[tuple[Path, int], int, str]) -> Row:
    (path, iterations), seed, mode = task
    options: dict[str, Any] = {"iterations": iterations, "seed": seed, "config": MODES[mode]}
    result = rctvrp.solve(rctvrp.read(path), algorithm="ant-lns", workers=2, **options)
    work = {"iterations": iterations, "seconds": result.seconds}
    return {"mode": mode, "seed": seed, **score(path, result), **work}


def iterations_in(seconds: float, path: Path) -> int:
    trial = rctvrp.solve(rctvrp.read(path), algorithm="ant-lns", workers=2, time=2, sharing=False)
    return round(min(worker.iterations for worker in trial.workers) * seconds / 2)


def main(
    files: list[Path],
    out: Annotated[Path, typer.Option(help="A CSV file, for a row a run.")],
    seconds: Annotated[float, typer.Option(help="About how long a run should take.")] = 10,
    seeds: int = 10,
) -> None:
    with warm_ray():
        work = [(path, iterations_in(seconds, path)) for path in files]
        runs = tabulate(run, product(work, range(1, seeds + 1), MODES), 1, out)
    gaps = runs.pivot(index=["instance", "seed"], columns="mode", values="gap")[list(MODES)]
    print(gaps.groupby("instance").mean().round(3), gaps.mean().round(3), sep="\n")
    for a, b in (("elites", "none"), ("pheromones", "none"), ("pheromones", "elites")):
        change, p = (gaps[a] - gaps[b]).mean(), wilcoxon(gaps[a], gaps[b]).pvalue
        print(f"{a} against {b}: {change:+.3f} points, Wilcoxon p = {p:.3f}")


if __name__ == "__main__":
    typer.run(main)
