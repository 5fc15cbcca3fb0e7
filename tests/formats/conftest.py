import pytest

from rctvrp import read
from tests.days import SHEET


@pytest.fixture
def sheet(write):
    return write(SHEET, "stops.csv")


@pytest.fixture
def two_stops(write):
    """Read the depot D and the stops A and B, with more cells after their positions."""

    def two_stops(headings, *rows, **options):
        places = "D,depot,50.85,4.35", "A,stop,50.86,4.37", "B,stop,50.87,4.33"
        lines = [f"{place},{row}" for place, row in zip(places, rows, strict=True)]
        content = "\n".join([f"id,type,lat,lon,{headings}", *lines])
        return read(write(content, "stops.csv"), **options)

    return two_stops
