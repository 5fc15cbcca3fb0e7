"""Write a day of 800 ATMs in New York City: python -m benchmarks.new_york OUT.csv

The places are public, and all else is drawn at random. Rows far outside the city are left out.
"""

import os
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

STOPS = 800
COUNTIES = ["New York", "Kings", "Queens", "Bronx", "Richmond"]
HOURS = [("07:00", "19:00"), ("09:00", "17:00"), ("08:00", "12:00"), ("12:00", "17:00")]
RULES: dict[str, Any] = {"depot": "40.7447,-73.9485", "depot_hours": "06:00-20:00", "speed": 20}
RULES |= {"risk_level": 4, "capacity": 1_000_000, "max_duration": "8h", "turnaround": 15}


def main(out: Path) -> None:
    places = pd.read_csv(Path(os.environ["RCTVRP_DATA"], "places/new-york-atms.csv"))
    lon, lat = places.Georeference.str.extract(r"\((\S+) (\S+)\)").astype(float).to_numpy().T
    in_city = places.County.isin(COUNTIES) & (abs(lon + 74) < 0.35) & (abs(lat - 40.7) < 0.25)
    random = np.random.default_rng(1)
    day = places[in_city].sample(STOPS, random_state=random).sort_index()
    day.insert(0, "id", day.index + 1)
    is_refill = random.random(STOPS) < 0.6
    day["cash"] = 1000 * random.integers(5, 60, STOPS) * ~is_refill
    day["deliver"] = 1000 * random.integers(20, 120, STOPS) * is_refill
    day[["opens", "closes"]] = random.choice(HOURS, STOPS, p=[0.4, 0.3, 0.15, 0.15])
    day["service"] = random.integers(5, 13, STOPS)
    day.to_csv(out, index=False)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
