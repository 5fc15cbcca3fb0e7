"""How often the default front is the true one, on random instances with one to three depots."""

import numpy as np

import rctvrp
from tests.fronts import figures, true_front, with_depots

INSTANCES, SECONDS = 240, 0.5


def main() -> None:
    equal = points = 0
    for seed in range(INSTANCES):
        kind = 3 + seed % 5, 1 + seed % 3, bool(seed & 1), bool(seed & 2)
        truth = np.ravel(true_front(problem := with_depots(seed, *kind)))
        found = np.ravel(figures(rctvrp.front(problem, time=SECONDS, workers=1)))
        if len(found) == len(truth) and np.allclose(found, truth):
            equal, points = equal + 1, points + len(truth) // 2
        else:
            print(f"seed {seed}: stops, depots, chain and roads are {kind}, and the fronts differ")
    print(f"{equal} of {INSTANCES} fronts are equal, with {points} points")


if __name__ == "__main__":
    main()
