"""Gaps to the best-known costs, with a time limit that grows with the instance."""

from contextlib import nullcontext
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

import rctvrp
from benchmarks.common import Row, name_of, score, tabulate, warm_ray


@dataclass(frozen=True)
class Protocol:
    workers: int
    divisor: float
    seconds: float | None
    plans: Path | None

    def run(self, task: tuple[str, Path, int]) -> Row:
        algorithm, path, seed = task
        problem = rctvrp.read(path)
        limit = self.seconds or len(problem.ids) / self.divisor
        out = self.plans and self.plans / algorithm / name_of(path) / str(seed)
        result = rctvrp.solve(
            problem, algorithm=algorithm, time=limit, seed=seed, workers=self.workers, out=out
        )
        searching = min((worker.search_seconds for worker in result.workers), default=None)
        return {"algorithm": algorithm, "seed": seed, **score(path, result)} | {
            "seconds": result.seconds,
            "overrun": result.seconds - limit,
            "searching": searching and searching / limit,
        }


def main(
    files: list[Path],
    out: Annotated[Path, typer.Option(help="A CSV file, for a row a run.")],
    algorithms: Annotated[str, typer.Option(help="Each is run on its own.")] = "hybrid",
    workers: int = 2,
    divisor: Annotated[float, typer.Option(help="A run has nodes / divisor seconds.")] = 10,
    seconds: Annotated[float | None, typer.Option(help="A fixed limit instead.")] = None,
    seeds: int = 1,
    jobs: Annotated[int, typer.Option(help="Runs at a time, if each has one worker.")] = 1,
    plans: Annotated[Path | None, typer.Option(help="A folder to keep every result in.")] = None,
) -> None:
    tasks = product(algorithms.split(","), files, range(1, seeds + 1))
    with warm_ray() if workers > 1 else nullcontext():
        runs = tabulate(Protocol(workers, divisor, seconds, plans).run, tasks, jobs, out)
    runs["set"], runs["proved"] = runs.instance.str.split("/").str[0], runs.status == "optimal"
    summary = runs.groupby(["algorithm", "set"], sort=False).agg(
        runs=("status", "size"),
        plans=("cost", "count"),
        reached=("reached", "sum"),
        proved=("proved", "sum"),
        mean_gap=("gap", "mean"),
        worst_gap=("gap", "max"),
        most_overrun=("overrun", "max"),
        least_searching=("searching", "min"),
    )
    print(summary.round(3).to_string())


if __name__ == "__main__":
    typer.run(main)
