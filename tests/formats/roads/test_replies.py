"""The saved replies of routing services, for the places D, A and B."""

import json
import math

import numpy as np
import pytest

from rctvrp import InputError

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

POINTS = [4.35, 50.85], [4.37, 50.86], [4.33, 50.87]
METRES = [[0, 2000, 3000], [2500, 0, None], [3500, 4000, 0]]
SECONDS = [[0, 240, 360], [300, 0, None], [420, 480, 0]]
KM = [[cell and cell / 1000 for cell in row] for row in METRES]
PAIRS = [(i, j) for i in range(3) for j in range(3)]
WAYPOINTS = [{"location": point, "distance": 4.0} for point in POINTS]
OSRM = {"code": "Ok", "distances": METRES, "durations": SECONDS}
OSRM |= {"sources": WAYPOINTS, "destinations": WAYPOINTS}


def table(cell):
    return [[cell(i, j) for j in range(3)] for i in range(3)]


def google_element(i, j):
    figures = {"distance": {"value": METRES[i][j]}, "duration": {"value": SECONDS[i][j]}}
    return {"status": "ZERO_RESULTS"} if METRES[i][j] is None else {"status": "OK", **figures}


def route_element(i, j):
    element = {"originIndex": i, "destinationIndex": j, "distanceMeters": METRES[i][j]}
    element = {key: value for key, value in element.items() if value}
    if METRES[i][j] is None:
        return element | {"condition": "ROUTE_NOT_FOUND"}
    return element | {"condition": "ROUTE_EXISTS", "duration": f"{SECONDS[i][j]}s"}


REPLIES = {
    "OSRM": OSRM,
    "OSRM without waypoints": {"code": "Ok", "distances": METRES, "durations": SECONDS},
    "openrouteservice": OSRM | {"distances": KM, "metadata": {"query": {"units": "km"}}},
    "GraphHopper": {"distances": METRES, "times": SECONDS},
    "VROOM": {"matrices": {"car": {"distances": METRES, "durations": SECONDS}}},
    "Valhalla": {
        "units": "kilometers",
        "sources_to_targets": table(lambda i, j: {"distance": KM[i][j], "time": SECONDS[i][j]}),
    },
    "Valhalla, concise": {"sources_to_targets": {"distances": KM, "durations": SECONDS}},
    "Google": {"status": "OK", "rows": [{"elements": row} for row in table(google_element)]},
    "Google Routes": [route_element(i, j) for i, j in reversed(PAIRS)],
    "HERE": {
        "matrix": {
            "numOrigins": 3,
            "numDestinations": 3,
            "distances": [METRES[i][j] or 0 for i, j in PAIRS],
            "travelTimes": [SECONDS[i][j] or 0 for i, j in PAIRS],
            "errorCodes": [int(METRES[i][j] is None) for i, j in PAIRS],
        }
    },
}


@pytest.fixture
def with_reply(two_stops, write):
    def with_reply(reply, **options):
        return two_stops("cash", 0, 1, 1, matrix=write(json.dumps(reply)), **options)

    return with_reply


@pytest.mark.parametrize("reply", REPLIES.values(), ids=REPLIES)
def test_each_service_gives_kilometres_and_minutes(with_reply, reply):
    problem = with_reply(reply)
    assert problem.distances.tolist() == [[0, 2, 3], [2.5, 0, math.inf], [3.5, 4, 0]]
    assert problem.travel_times.tolist() == [[0, 4, 6], [5, 0, math.inf], [7, 8, 0]]


def test_a_reply_follows_the_rows_before_any_filter(with_reply):
    assert with_reply(OSRM, where="id=B").distances.tolist() == [[0, 3], [3.5, 0]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"code": "NoTable"}, "OSRM answered NoTable"),
        ({"distances": None}, "annotations=duration,distance"),
        ({"distances": [[0, 1]] * 3}, "not square"),
        ({"distances": [[0, -1, 1]] * 3}, "from D to A is negative"),
        ({"sources": WAYPOINTS[::-1]}, "its place 1 is 2.6 km from depot D"),
        ({"status": "OK", "rows": [{"elements": [{"status": "OK"}]}]}, "expected the matrix"),
        ({"distances": KM}, "--unit matrix=km"),
    ],
)
def test_faults_of_a_reply(with_reply, changes, message):
    with pytest.raises(InputError, match=message):
        with_reply(OSRM | changes)


def test_a_reply_for_other_places_is_refused(with_reply):
    with pytest.raises(InputError, match="has 2 places, and does not match"):
        with_reply({"distances": [[0, 1], [1, 0]]})
    with pytest.raises(InputError, match="does not match the sheet in its order"):
        with_reply(
            {"distances": np.array(table(lambda i, j: METRES[j][i] or 0))[::-1, ::-1].tolist()}
        )


@pytest.mark.parametrize("told", [{"distance": 2230.0}, {}])
def test_a_stop_that_was_moved_far_must_be_accepted(with_reply, told):
    moved = [*WAYPOINTS[:2], {"location": [4.33, 50.89], **told}]
    reply = OSRM | {"sources": moved, "destinations": moved}
    with pytest.raises(InputError, match=r"(?s)--accept snapped.*stop B was moved 2.2 km"):
        with_reply(reply)
    assert with_reply(reply, accept="snapped").distances[0, 2] == 3


def test_an_estimated_arc_is_forbidden_unless_it_is_accepted(with_reply):
    reply = OSRM | {"fallback_speed_cells": [[0, 1]]}
    assert with_reply(reply).forbidden[0, 1]
    assert with_reply(reply, accept="estimates").distances[0, 1] == 2
