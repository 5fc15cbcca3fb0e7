"""The iterations a second of `hybrid` on one worker: python -m benchmarks.iteration_speed FILE…

To compare two versions, run it from their checkouts in turn, several times.
"""

import sys

import rctvrp

ITERATIONS = 500_000


def main(paths: list[str]) -> None:
    for path in paths:
        worker = rctvrp.solve(rctvrp.read(path), iterations=ITERATIONS, workers=1).workers[0]
        print(f"{path}: {ITERATIONS / worker.search_seconds:,.0f} a second, cost {worker.cost}")


if __name__ == "__main__":
    main(sys.argv[1:])
