"""Compare the plans and the speed of this checkout with those of another commit.

Run it as `python -m benchmarks.guard [COMMIT]`. Both versions solve the same generated instances
for the same number of iterations, in turns, so that they meet the same load on the machine.
"""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import IO, Annotated, Any

import typer

import rctvrp

ROOT = Path(__file__).parents[1]
MAX_GAP, MAX_SLOWDOWN = 0.1, 3.0  # in percent, on average over all cases

DAY = {"path": "day.csv", "matrix": "day-roads.csv", "capacity": 250_000, "max_duration": "8h"}
ARRIVALS = {"path": "plain.txt", "objective": "arrival-times", "vehicles": 60}
PLAIN, WINDOWS = {"path": "plain.txt"}, {"path": "windows.vrp"}
DEPOTS = {"path": "depots.vrp", "risk_level": 3}
# By its name, each case has the arguments of `read`, a method, and its iterations.
CASES: dict[str, tuple[dict[str, Any], str, int]] = {
    "plain": (PLAIN, "hybrid", 200_000),
    "windows": (WINDOWS, "hybrid", 20_000),
    "waiting": (WINDOWS | {"waiting": True}, "hybrid", 20_000),
    "arrival times": (ARRIVALS, "hybrid", 30_000),
    "depots": (DEPOTS, "hybrid", 60_000),
    "chain": (DEPOTS | {"chain": True}, "hybrid", 40_000),
    "day": (DAY | {"objective": "distance"}, "hybrid", 20_000),
    "vehicles": (DAY | {"vehicles": 9, "objective": "distance"}, "hybrid", 10_000),
    "fleet": (DAY | {"fixed_cost": 100, "cost_per_hour": 50, "max_wait": 20}, "hybrid", 20_000),
    "front": (PLAIN | {"front": True}, "hybrid", 60_000),
    "pmoo-ils": ({"path": "depots.vrp", "front": True}, "pmoo-ils", 1),
    **dict.fromkeys(["m-cwg", "m-nng", "m-tnng"], (PLAIN, "", 30)),
    **dict.fromkeys(["p-cwg", "p-nng", "p-tnng", "p-tlk", "ant-lns"], (PLAIN, "", 60)),
    "coop-ant-lns": (PLAIN, "", 100),
    **dict.fromkeys(["m-grc-vns", "p-grc-vns"], (WINDOWS, "", 40)),
    "adaptive-lns": (ARRIVALS, "", 1000),
    "exact": ({"path": "small.txt"}, "", 1),
    "mip": ({"path": "tiny.txt"}, "", 1),
}
INSTANCES = (
    *("R plain.txt --stops 150 --risk-level 3", "R small.txt --stops 22", "R tiny.txt --stops 7"),
    *("W windows.vrp --stops 80", "B depots.vrp --stops 100", "D day.csv --stops 80"),
)


def serve() -> None:
    """Solve each case and seed that a line of the input names, with the rctvrp on the path."""
    warnings.simplefilter("ignore")
    for name, seed in map(json.loads, sys.stdin):
        reading, method, iterations = CASES[name]
        options: dict[str, Any] = {"algorithm": method or name, "iterations": iterations}
        result = rctvrp.solve(rctvrp.read(**reading), seed=seed, workers=1, **options)
        plans = [point.plan for point in result.front.points] if result.front else [result.plan]
        stops = [[route.stops for route in plan.routes] for plan in plans if plan]
        digest = hashlib.sha256(repr(stops).encode()).hexdigest()
        print(json.dumps([result.cost, result.workers[0].search_seconds, digest]), flush=True)


@contextmanager
def server(tree: Path, folder: str) -> Iterator[tuple[IO[str], IO[str]]]:
    command = [sys.executable, "-c", f"import runpy; runpy.run_path({__file__!r})['serve']()"]
    environment, pipe = os.environ | {"PYTHONPATH": str(tree)}, subprocess.PIPE
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdin=pipe, stdout=pipe, text=True
    ) as process:
        assert process.stdin and process.stdout
        yield process.stdin, process.stdout


def ask(pipes: tuple[IO[str], IO[str]], name: str, seed: int) -> tuple[float, float, str]:
    print(json.dumps([name, seed]), file=pipes[0], flush=True)
    cost, seconds, digest = json.loads(pipes[1].readline())
    return float("inf") if cost is None else cost, seconds, digest


def main(
    commit: Annotated[str, typer.Argument()] = "HEAD", seeds: int = 3, case: list[str] | None = None
) -> None:
    """Exit with 1 if this checkout is worse or slower than the commit."""
    gaps, ratios = [], []
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "rctvrp"], cwd=ROOT)
        (other := Path(folder, "other")).mkdir()
        subprocess.run(["tar", "x"], input=archive, cwd=other, check=True)
        for words in INSTANCES:
            command = [sys.executable, "-m", "rctvrp", "generate", *words.split()]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        print(f"{'Case':14} {'Same plans':>10} {'Gap':>9} {'Time':>8}")
        with server(other, folder) as old, server(ROOT, folder) as new:
            for name in case or CASES:
                pairs = [(ask(old, name, s), ask(new, name, s)) for s in range(1, seeds + 1)]
                gaps.append(fmean(0 if b[0] == a[0] else 100 * (b[0] / a[0] - 1) for a, b in pairs))
                ratios.append(geometric_mean(b[1] / a[1] for a, b in pairs))
                same = f"{sum(a[2] == b[2] for a, b in pairs)} of {seeds}"
                print(f"{name:14} {same:>10} {gaps[-1]:+8.3f}% {ratios[-1] - 1:+8.1%}", flush=True)
    gap, slowdown = fmean(gaps), 100 * (geometric_mean(ratios) - 1)
    print(f"{'All':25} {gap:+8.3f}% {slowdown:+7.1f}%")
    raise typer.Exit(int(not (gap <= MAX_GAP and slowdown <= MAX_SLOWDOWN)))


if __name__ == "__main__":
    typer.run(main)
