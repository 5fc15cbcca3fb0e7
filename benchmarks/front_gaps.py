"""One front for each instance of set V, against the best-known costs at its four thresholds.

Each plan is taken from the front, and checked against the file with that threshold.
"""

import csv
import os
import sys
import warnings
from pathlib import Path
from statistics import fmean

import rctvrp

MAX_NODES = 151


def main(sizes: list[int]) -> None:
    warnings.simplefilter("ignore", rctvrp.Notice)
    folder, gaps = Path(os.environ["RCTVRP_DATA"], "rctvrp/V"), []
    rows = csv.DictReader(Path("configs/studies/best_known.csv").read_text().splitlines())
    known = {row["instance"]: row["cost"] for row in rows}
    present = {int(path.stem.split("_")[0]) for path in folder.glob("*.txt")}
    print("instance,points,cost,reference,gap")
    for nodes in sizes or sorted(size for size in present if size <= MAX_NODES):
        paths = sorted(folder.glob(f"{nodes}_*.txt"))
        front = rctvrp.front(rctvrp.read(paths[0]), time=nodes / 2, workers=2).front
        assert front is not None
        for path in paths:
            problem, reference = rctvrp.read(path), float(known[f"V/{path.stem}"])
            verdicts = (rctvrp.check(problem, point.plan) for point in front.points)
            cost = next(verdict.cost for verdict in verdicts if verdict.feasible)
            gaps.append(100 * (cost / reference - 1))
            print(f"V/{path.stem},{len(front.points)},{cost:.2f},{reference},{gaps[-1]:.3f}")
    print(f"mean gap {fmean(gaps):.3f}%, worst {max(gaps):.3f}%", file=sys.stderr)


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]])
