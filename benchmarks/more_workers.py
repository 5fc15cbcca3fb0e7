"""What more workers give on one large problem.

python -m benchmarks.more_workers INSTANCE WORKERS [OPTION=VALUE…]. The options are those of `read`.
One worker does 1,333 iterations for each stop, and the workers share as many. Then two workers get
60% of the time that the one took.
"""

import sys
from typing import Any

import rctvrp

SWEEPS, TIME_SHARE = 1333, 0.6


def main(path: str, workers: str, *words: str) -> None:
    options: dict[str, Any] = {key: _value(text) for key, text in (w.split("=") for w in words)}
    problem = rctvrp.read(path, **options)
    each = SWEEPS * len(problem.stop_rows) // int(workers)
    alone = rctvrp.solve(problem, iterations=each * int(workers), workers=1)
    timed = rctvrp.solve(problem, time=TIME_SHARE * alone.seconds, workers=2)
    shared = rctvrp.solve(problem, iterations=each, workers=int(workers))
    assert alone.cost and timed.cost and shared.cost
    print(
        f"{problem.name}: one worker {alone.cost:.8g} in {alone.seconds:.1f} s;"
        f" {workers} workers {shared.cost / alone.cost - 1:+.3%};"
        f" two workers in {timed.seconds:.1f} s {timed.cost / alone.cost - 1:+.3%}"
    )


def _value(text: str) -> float | str:
    return float(text) if text.replace(".", "", 1).isdigit() else text


if __name__ == "__main__":
    main(*sys.argv[1:])
