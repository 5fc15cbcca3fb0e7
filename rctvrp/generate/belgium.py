"""Instances like the biobjective paper's Belgian set. The locations are synthetic."""

import numpy as np

from rctvrp.model.distances import ComputedMatrix
from rctvrp.model.errors import InputError, notify
from rctvrp.model.problem import Problem

# Latitude, longitude, and roughly the thousands of people in and around the city.
CITIES = {
    "Brussels": (50.85, 4.35, 1800),
    "Antwerp": (51.22, 4.40, 1050),
    "Liège": (50.63, 5.57, 650),
    "Ghent": (51.05, 3.72, 550),
    "Charleroi": (50.41, 4.44, 400),
    "Kortrijk": (50.83, 3.26, 290),
    "Bruges": (51.21, 3.22, 260),
    "Mons": (50.45, 3.95, 250),
    "Hasselt": (50.93, 5.34, 240),
    "Leuven": (50.88, 4.70, 230),
    "Namur": (50.47, 4.87, 170),
    "Mechelen": (51.03, 4.48, 140),
    "Aalst": (50.94, 4.04, 130),
    "Turnhout": (51.32, 4.94, 100),
    "Tournai": (50.61, 3.39, 90),
    "Verviers": (50.59, 5.86, 80),
    "Arlon": (49.68, 5.81, 50),
}
DEPOTS = ("Brussels", "Antwerp", "Liège", "Ghent")
# The paper's Table 2: the number of stops, and their least and most cash in thousands of euros.
CATEGORIES = {
    "casino": (56, 10, 400),
    "clothes": (295, 5, 100),
    "supermarket": (324, 5, 150),
    "mall": (48, 20, 400),
    "jeweller": (312, 5, 200),
}
MAX_STOPS = sum(count for count, _, _ in CATEGORIES.values())
CAPACITY = 400_000
KM_PER_DEGREE = 111.2


def belgian(stops: int = MAX_STOPS, *, seed: int = 1) -> Problem:
    """Generate stops around Belgian cities, and four depots, in kilometres and euros."""
    if not 1 <= stops <= MAX_STOPS or seed < 0:
        raise InputError(f"expected from 1 to {MAX_STOPS:,} stops, and a seed of at least 0")
    random, table = np.random.default_rng(seed), np.array(list(CITIES.values()))
    north, east = (table[:, :2] - table[0, :2]).T * KM_PER_DEGREE
    centres, people = np.column_stack([east * np.cos(np.radians(table[0, 0])), north]), table[:, 2]

    cities = random.choice(len(CITIES), MAX_STOPS, p=people / people.sum())
    spreads = (2 + np.sqrt(people[cities]) / 10) * random.lognormal(0, 0.5, MAX_STOPS)
    points = centres[cities] + spreads[:, None] * random.normal(size=(MAX_STOPS, 2))
    ids = [f"{kind}-{n + 1}" for kind, (count, _, _) in CATEGORIES.items() for n in range(count)]
    cash = [random.integers(low, high + 1, count) for count, low, high in CATEGORIES.values()]

    chosen = np.sort(random.permutation(MAX_STOPS)[:stops])
    depots = [list(CITIES).index(city) for city in DEPOTS]
    points = np.concatenate([centres[depots], points[chosen]]).round(3)
    notify("the places are synthetic: they are drawn around Belgian cities, and are no real shops")
    return Problem(
        name=f"Belgium-synthetic-{stops}",
        ids=[*DEPOTS, *(ids[index] for index in chosen)],
        depots=DEPOTS,
        distances=ComputedMatrix(points),
        coordinates=points,
        cash=[0] * len(DEPOTS) + (1000 * np.concatenate(cash)[chosen]).tolist(),
        capacity=CAPACITY,
    )
