"""How closely a solve keeps its time, how much of it is search, and what memory it takes."""

from time import perf_counter

import typer

import rctvrp
from benchmarks.common import warm_ray
from rctvrp.generate import scattered


def main(
    stops: int = 1000, seconds: float = 10, workers: int = 2, algorithm: str = "hybrid"
) -> None:
    problem = scattered(stops)
    with warm_ray():
        start = perf_counter()
        result = rctvrp.solve(problem, algorithm=algorithm, time=seconds, workers=workers)
        spent = perf_counter() - start - result.startup_seconds - result.compile_seconds
    print(f"{result.status}, {spent - seconds:+.3f} s from the limit")
    for worker in result.workers:
        print(
            f"worker {worker.worker}: searching {worker.search_seconds / seconds:.1%} of the time,"
            f" {worker.iterations / seconds:,.0f} iterations/s, peak {worker.peak_memory_mb:.0f} MB"
        )


if __name__ == "__main__":
    typer.run(main)
