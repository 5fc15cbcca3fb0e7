"""A carrier's day in a made-up town: a sheet of stops, and a matrix of roads between them."""

import csv
import io

import numpy as np

from rctvrp.model.distances import ComputedMatrix, great_circle
from rctvrp.model.errors import InputError
from rctvrp.model.sheet_info import as_clock

CENTRE = 4.35, 50.85  # longitude and latitude
HEADER = "id,type,name,address,lat,lon,cash,deliver,opens,closes,service"
# When each kind of stop opens and closes, in minutes after midnight.
HOURS = {"ATM": (420, 1140), "Shop": (600, 1080), "Bank": (540, 780), "Market": (780, 1020)}


def carriers_day(stops: int, seed: int) -> tuple[str, str]:
    """Give the sheet and the matrix as CSV. ATMs get deliveries, and other stops collections."""
    if not 1 <= stops <= 5000 or seed < 0:
        raise InputError("expected from 1 to 5,000 stops, and a seed of at least 0")
    random = np.random.default_rng(seed)
    points = (CENTRE + random.normal(size=(stops + 1, 2)) * (0.06, 0.04)).round(5)
    points[0], ids = CENTRE, ["vault", *(f"{number:04}" for number in range(1, stops + 1))]
    depot = ["vault", "depot", "Cash centre", "1 Mint Road", *CENTRE[::-1]]
    rows: list[list[object]] = [[*HEADER.split(",")], [*depot, 0, 0, "06:00", "20:00", 0]]
    for stop, (lon, lat) in zip(ids[1:], points[1:].tolist(), strict=True):
        kind, amount = str(random.choice(list(HOURS))), 500 * int(random.integers(10, 120))
        labels = f"{kind} {int(stop)}", f"{random.integers(1, 200)} Example Street"
        amounts = (0, amount) if kind == "ATM" else (amount, 0)
        times = *map(as_clock, HOURS[kind]), 5 * int(random.integers(1, 4))
        rows.append([stop, "stop", *labels, lat, lon, *amounts, *times])
    detours = random.uniform(1.2, 1.45, (stops + 1, stops + 1))
    roads = (np.asarray(ComputedMatrix(points, great_circle)) * detours).round(2).tolist()
    matrix = [[stop, *row] for stop, row in zip(ids, roads, strict=True)]
    return _csv(rows), _csv([["km", *ids], *matrix])


def _csv(rows: list[list[object]]) -> str:
    csv.writer(content := io.StringIO(), lineterminator="\n").writerows(rows)
    return content.getvalue()
