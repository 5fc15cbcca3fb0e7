"""Five different days for 200 stops in New York: python -m benchmarks.unpredictable NY.csv [SEED]

The seed chooses the stops, and is that of the search. The first day is the free plan.
"""

import sys
import warnings
from pathlib import Path
from statistics import fmean

import numpy as np

import rctvrp
from benchmarks.new_york import RULES

STOPS, DAYS, SECONDS = 200, 5, 20


def main(path: Path, seed: int) -> None:
    whole = rctvrp.read(path, **RULES)
    stops = np.random.default_rng(seed).choice(whole.stop_rows, STOPS, replace=False)
    day = whole.only(
        [*whole.depot_rows, *sorted(stops)], history=rctvrp.History(spread=30, max_overlap=0.5)
    )
    results = rctvrp.solve_alternatives(day, DAYS, time=SECONDS, workers=2, seed=seed)
    plans = [result.to_dict() for result in results]
    print("day, vehicles, km, least spread, largest overlap, narrow stops")
    for number, plan in enumerate(plans, 1):
        figures = (plan.get(key) for key in ("vehicles", "distance", "min_spread", "max_overlap"))
        print(number, *figures, len(plan.get("narrow", ())), sep=", ")
    more = [plan["distance"] / plans[0]["distance"] - 1 for plan in plans]
    print(
        f"More distance: {fmean(more):.1%} over all days, and {fmean(more[1:]):.1%} after the first"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", rctvrp.Notice)
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 1)
