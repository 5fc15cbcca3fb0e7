"""Road matrices in tables."""

import math
import tracemalloc

import numpy as np
import pytest

from rctvrp import InputError, Problem, read

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

MATRIX = ",x,3,12,V,7\nV,1,5,,0,2\n7,1,3,4,6,0\nx,0,1,1,1,1\n12,1,7,0,8,9\n3,1,0,10,null,11.5\n"
ROADS = [[0, 2, 3], [2, 0, 4], [3, 4, 0]]  # between D, A and B, in kilometres
SQUARE = ",D,A,B\nD,0,2,3\nA,2,0,4\nB,3,4,0\n"


@pytest.fixture
def with_matrix(two_stops, write):
    def with_matrix(content, flag="matrix", **options):
        return two_stops("cash", 0, 1, 1, **{flag: write(content, "roads.csv")}, **options)

    return with_matrix


@pytest.mark.parametrize(
    "content", [MATRIX, "Roads\n" + MATRIX.replace(",", ";").replace(".", ",")]
)
def test_a_matrix_is_keyed_by_id(sheet, write, content):
    path = write(content, "roads.csv")
    problem = read(sheet, matrix=path, time_matrix=path, exposure_matrix=path)
    rows = [[0, 6, 4, 3], [2, 0, math.inf, 5], [9, 8, 0, 7], [11.5, math.inf, 10, 0]]
    assert problem.distances.tolist() == problem.travel_times.tolist() == rows
    rebuilt = Problem(distances=problem.distances, cash=[0, 1, 1, 1])
    assert np.argwhere(rebuilt.forbidden).tolist() == [[1, 2], [3, 1]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MATRIX.replace("11.5", "-1"), "row 6, column 007: the arc from 3 to 007 is negative"),
        (MATRIX.replace("\n12,", "\n13,"), "row 4: stop 012 has no row in roads.csv"),
        (MATRIX[:-6], "row 6: it has 5 cells, and the header has 6"),
        (MATRIX.replace("\nx,", "\nV,"), "the id V has 2 rows"),
        (
            ",V,007,012,3\n" + "".join(f"{i},0,0,0,0\n" for i in ("V", "007", "012", "3")),
            "all zero",
        ),
        ("0,1\n1,0", "do not have the ids"),
    ],
)
def test_faults_of_a_matrix(sheet, write, content, message):
    with pytest.raises(InputError, match=message):
        read(sheet, matrix=write(content, "roads.csv"))


@pytest.mark.parametrize(
    "content",
    [
        ",D,A,B\nD,0,2,3\nA,,0,4\nB,,,0",
        ",D,A,B\nD,0\nA,2,0\nB,3,4,0",
        "D\tA\tB\nD\t0\t2\t3\nA\t2\t0\t4\nB\t3\t4\t0",
        "Name,Id,D,A,B\nVault,D,0,2,3\nShop,A,2,0,4\nBank,B,3,4,0",
        "B,A,D,id\n3,2,0,D\n4,0,2,A\n0,4,3,B",
        "from,to,km\nD,A,2\nD,B,3\nA,B,4",
        "Origin ID;Destination ID;Distance\nD;A;2\nA;D;2,0\nD;B;3\nB;D;3\nA;B;4\nb;a;4",
        "[[0, 2, 3], [2, 0, 4], [3, 4, 0]]",
    ],
    ids=[
        "upper half",
        "lower half",
        "no corner",
        "names first",
        "labels last",
        "pairs one way",
        "pairs",
        "a list of lists",
    ],
)
def test_other_shapes_give_the_same_roads(with_matrix, content):
    assert with_matrix(content).distances.tolist() == ROADS


def test_pairs_may_also_give_times_and_leave_arcs_out(with_matrix):
    problem = with_matrix("from,to,metres,seconds\nD,A,2000,300\nA,D,2000,360\nD,B,3000,420")
    assert problem.travel_times[:, 0].tolist() == [0, 6, math.inf]


def test_a_zero_between_distant_places_is_no_free_road(with_matrix):
    content = SQUARE.replace("A,2,0,4", "A,2,0,0")
    with pytest.raises(InputError, match=r"(?s)--zero-cells.*from A to B is 0"):
        with_matrix(content)
    arcs = [with_matrix(content, zero_cells=each).distances[1, 2] for each in ("free", "forbidden")]
    assert arcs == [0, math.inf]


def test_times_in_seconds_are_stated_or_refused(with_matrix):
    seconds = ",D,A,B\nD,0,240,360\nA,240,0,480\nB,360,480,0\n"
    with pytest.raises(InputError, match="--unit time_matrix=s"):
        with_matrix(seconds, "time_matrix")
    assert with_matrix(seconds, "time_matrix", unit="time-matrix=s").travel_times[0, 1] == 4
    assert with_matrix(f"Seconds{seconds}", "time_matrix").travel_times[0, 1] == 4


def test_a_matrix_of_unknown_unit_needs_a_speed_against_the_clock(write):
    stops = write("id,type,cash,closes\nD,depot,0,\nA,,1,09:00\nB,,1,", "stops.csv")
    matrix = write(SQUARE, "roads.csv")
    with pytest.raises(InputError, match="--speed"):
        read(stops, matrix=matrix)
    assert read(stops, matrix=matrix, speed=20).travel_times[0, 1] == 6
    assert read(stops, matrix=matrix, unit="matrix=km").travel_times[0, 1] == 4


@pytest.mark.parametrize(
    ("ids", "labels", "message"),
    [
        ("123", "012", "shifted by one"),
        ("", "012", "shifted by one"),
        ("", "1234", "exactly 1 to 3"),
    ],
)
def test_labels_that_stand_for_other_places_are_refused(write, ids, labels, message):
    cells = zip(ids or "xyz", ("depot", "stop", "stop"), strict=True)
    rows = "".join(f"{name},{kind},1\n" for name, kind in cells)
    stops = write(f"{'id' if ids else 'town'},type,cash\n{rows}", "stops.csv")
    matrix = "\n".join([",".join(["", *labels]), *(each + ",5" * len(labels) for each in labels)])
    with pytest.raises(InputError, match=message):
        read(stops, matrix=write(matrix, "roads.csv"), skip_bad_rows=True)


def test_a_matrix_is_not_held_as_text(write):
    ids = list(map(str, range(size := 1000)))
    stops = write("id,cash\n" + "".join(f"{each},1\n" for each in ids), "stops.csv")
    matrix = "\n".join([",".join(["", *ids]), *(each + ",12.345" * size for each in ids)])
    matrix = write(matrix, "roads.csv")
    read(write("id,cash\n0,1\n1,1", "few.csv"), matrix=matrix, depot="0")  # loads the libraries
    tracemalloc.start()
    read(stops, matrix=matrix, depot="0")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30 * size**2


@pytest.mark.parametrize(
    "title", ["Monday's travel times", "Times in peak hours", "Travel times in minutes"]
)
def test_only_a_unit_in_a_title_is_taken_for_one(with_matrix, title):
    assert with_matrix(f"{title}\n{SQUARE}", "time_matrix").travel_times[0, 1] == 2
