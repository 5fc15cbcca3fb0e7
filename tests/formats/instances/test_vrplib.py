import numpy as np
import pytest

from rctvrp import InputError, Notice, check, read, read_plan

FILE = """NAME : tiny
TYPE : RCTVRP
DIMENSION : 3
RISK_THRESHOLD : 50
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1.5 2
3 0 1.26
DEMAND_SECTION
1 0
2 4
3 6
DEPOT_SECTION
1
-1
EOF
"""
MATRIX = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])


def with_line(line):
    return FILE.replace("NODE_COORD_SECTION", f"{line}\nNODE_COORD_SECTION")


def explicit(layout, numbers):
    return (
        "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\nEOF\n"
    )


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("EUC_2D", [3, 1]),
        ("CEIL_2D", [3, 2]),
        ("FLOOR_2D", [2, 1]),
        ("EXACT_2D", [2.5, 1.26]),
        ("MAN_2D", [4, 1]),
        ("MAX_2D", [2, 1]),
        ("ATT", [1, 1]),
        ("EUC_2D\nSCALE : 10", [2.5, 1.3]),
        ("EXACT_2D\nSCALE : 10", [2.5, 1.3]),
    ],
)
def test_distances_are_rounded_as_declared(write, kind, expected):
    assert read(write(FILE.replace("EUC_2D", kind))).distances[0, 1:].tolist() == expected


def test_exact_distances_override_the_rounding(write):
    assert read(write(FILE), distances="exact").distances[0, 1] == 2.5


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "9999 1 2 3 1 0\n4 5 2 4 0 6 3 5 6\n0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_every_layout(write, layout, numbers):
    assert (read(write(explicit(layout, numbers)), cash=1).distances == MATRIX).all()


@pytest.mark.parametrize(("kind", "size"), [("EUC_2D", 200_000), ("EXPLICIT", 20_000)])
def test_a_huge_file_is_refused_by_its_first_lines(write, kind, size):
    start = FILE.replace(": 3", f": {size}").replace("EUC_2D", kind)
    with pytest.raises(InputError, match=f"line 3: {size - 1:,} stops"):
        read(write(start + " " * 10**5 + "\0" * 10**7))


def test_the_type_rctvrp_needs_a_threshold(write):
    path = write("\n".join(line for line in FILE.split("\n") if "THRESHOLD" not in line))
    with pytest.raises(InputError, match="has no RISK_THRESHOLD: give --risk-threshold"):
        read(path)
    assert read(path, risk_threshold="inf").risk_threshold is None


def test_a_remark_may_follow_the_type(write):
    content = explicit("UPPER_ROW", "1 2 3 4 5 6").replace("TSP", "TSP (M.~Author)")
    assert read(write(content), cash=1).distances[0, 1] == 1


def test_a_scale_rounds_listed_distances_too(write):
    content = explicit("UPPER_ROW", "1.26 2 3 4 5 6").replace("TSP", "TSP\nSCALE: 10")
    assert read(write(content), cash=1).distances[0, 1] == 1.3


def test_a_full_matrix_goes_from_row_to_column(write):
    numbers = " ".join(map(str, range(16)))
    distances = read(write(explicit("FULL_MATRIX", numbers)), cash=1).distances
    assert (distances[0, 1], distances[1, 0]) == (1, 4)


def test_limits_and_depot(write):
    content = with_line("CAPACITY : 7\nDISTANCE : 30\nSERVICE_TIME : 2\nVEHICLES : 2")
    content = content.replace("RCTVRP", "DCVRP").replace("1\n-1", "3\n-1").replace("3 6", "3 0")
    problem = read(write(content))
    assert (problem.capacity, problem.max_route_duration, problem.max_routes) == (7, 30, 2)
    assert (problem.depots, problem.service.tolist()) == (("3",), [2, 2, 0])


def test_vehicles_are_only_a_hint_for_rctvrp(write):
    with pytest.warns(Notice, match="line 6: VEHICLES is ignored"):
        assert read(write(with_line("VEHICLES : 1"))).max_routes is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FILE.replace("RCTVRP", "PDPTW"), "line 2: TYPE 'PDPTW' is not one of"),
        (FILE.replace("EUC_2D", "XRAY1"), "line 5: EDGE_WEIGHT_TYPE 'XRAY1'"),
        (with_line("MTSP_MIN_SIZE : 2"), "line 6: MTSP_MIN_SIZE is not supported"),
        (with_line("DIMENSION : 3"), "line 6: DIMENSION is given twice"),
        (FILE.replace(": 3", ": 200000"), "line 3: 199,999 stops are more"),
        (FILE.replace("2 4", "2 -4"), "line 12: the cash of stop 2 is negative"),
        (FILE.replace("1.5", "NaN"), "line 8: the x of stop 2 is not a number"),
        (FILE.replace("3 6\n", ""), "line 12: .*stop 3 is missing"),
        (FILE.replace("3 6", "2 6"), "line 13: stop 2 is in DEMAND_SECTION twice"),
        (FILE.replace("1\n-1", "4\n-1"), "line 15: there is no node 4"),
        (explicit("UPPER_ROW", "1 2 3 4 5 6"), "--cash AMOUNT"),
        (explicit("UPPER_ROW", "1 2 3 4 5"), "line 6: .* has 5 numbers"),
        (explicit("UPPER_ROW", "1 2 3\n4 -5 6"), "line 7: the distance from 2 to 4 is negative"),
    ],
)
def test_errors_name_the_place_and_the_cause(write, content, message):
    with pytest.raises(InputError, match=f"file.txt.*{message}"):
        read(write(content))


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
def test_a_file_that_is_cut_anywhere_in_its_data_is_refused(write):
    for length in range(FILE.index("-1") + 2):
        with pytest.raises(InputError):
            read(write(FILE[:length]))


def test_vehicles_that_are_alike_become_one_type(write):
    text = """NAME: mixed
TYPE: HFVRP
DIMENSION: 3
VEHICLES: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 0 1
DEMAND_SECTION\n1 0\n2 8\n3 4
CAPACITY_SECTION\n1 5\n2 9\n3 5
VEHICLES_FIXED_COST_SECTION\n1 100\n2 700\n3 100
VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 100\n2 200\n3 100
DEPOT_SECTION\n1\nEOF"""
    problem = read(write(text, "mixed.vrp"))
    assert [(each.names, each.capacity) for each in problem.fleet] == [(("1", "3"), 5), (("2",), 9)]
    plan = read_plan(write("Route #1:\nRoute #2: 1\nRoute #3: 2", "mixed.sol"), problem)
    assert check(problem, plan).cost == 7 + 2 * 10 + 1 + 2
