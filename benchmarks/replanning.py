"""Plan the day in New York again at 11:00: python -m benchmarks.replanning NY.csv [VEHICLES…]

Five stops are held back from the morning's plan, and come as new orders. Each of the vehicles named
is lost in turn. The default re-plan is set beside one that may change anything.
"""

import sys
import time
import warnings
from pathlib import Path

import rctvrp
from benchmarks.new_york import RULES

NOW, NEW_ORDERS = 11 * 60, 5
SECONDS = {None: 5, 0: 20}  # of search, by the change cost. Without one there is more to search


def morning_plan(day: rctvrp.Problem) -> rctvrp.Result:
    assert day.windows is not None
    collections = [r for r in day.stop_rows if day.cash[r] and day.windows[r, 1] >= 17 * 60]
    new = collections[:: len(collections) // NEW_ORDERS][:NEW_ORDERS]
    rows = [row for row in range(len(day.ids)) if row not in new]
    return rctvrp.solve(day.only(rows), time=20, workers=2)


def main(path: Path, vehicles: list[str]) -> None:
    day = rctvrp.read(path, **RULES, objective="vehicles")
    morning = morning_plan(day)
    assert morning.verdict
    print(f"Morning: {morning.verdict.vehicles} vehicles, {morning.cost:.1f} km")
    print("lost, change cost, seconds, vehicles, km, unserved, open stops of the others, moved")
    for vehicle in vehicles:
        for change_cost, limit in SECONDS.items():
            start = time.perf_counter()
            result = rctvrp.replan(
                day,
                morning,
                now=NOW,
                without=vehicle,
                change_cost=change_cost,
                time=limit,
                workers=2,
            )
            seconds, past, verdict = (
                time.perf_counter() - start,
                result.problem.past,
                result.verdict,
            )
            assert past and verdict
            moved = sum(
                past.homes.get(s, r.vehicle) != r.vehicle
                for r in verdict.plan.routes
                for s in r.stops
            )
            stops = f"{len(result.unserved)}, {len(past.homes)}, {moved}"
            figures = f"{verdict.vehicles}, {verdict.cost:.1f}, {stops}"
            print(f"{vehicle}, {past.change_cost:.2f}, {seconds:.1f}, {figures}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", rctvrp.Notice)
    main(Path(sys.argv[1]), sys.argv[2:] or ["3", "11", "19"])
