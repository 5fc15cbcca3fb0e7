import pytest

from rctvrp import InputError, Notice, read
from tests.problems import SOLOMON


@pytest.mark.parametrize(
    "content",
    [
        SOLOMON,
        SOLOMON.replace("\n", "\r\n").replace("   ", "\t"),
        SOLOMON.replace("VEHICLE\nNUMBER   CAPACITY\n  2   50", "VEHICLE NUMBER 2\nCAPACITY 50"),
    ],
)
def test_every_column_is_read(write, content):
    problem = read(write(content))
    assert (problem.name, problem.ids, problem.depots) == ("tiny", ("0", "1", "2"), ("0",))
    assert (problem.max_routes, problem.capacity, problem.waiting) == (2, 50, True)
    assert problem.cash.tolist() == [0, 10, 20]
    assert problem.windows.tolist() == [[0, 99], [0, 7], [15, 40]]
    assert problem.service.tolist() == [0, 1, 2]
    assert problem.distances[0].tolist() == [0, 5, 9]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("15   40", "41   40", "line 12: the window of stop 2 opens at 41 and closes at 40"),
        ("40   2\n", "40\n", "line 12: stop 2: expected its x, y, .* found 5 values"),
        ("10   0", "-10   0", "line 11: the cash of stop 1 is negative"),
        ("  2   9", "  1   9", "line 12: stop 1 is listed twice"),
        ("  2   9", "  b   9", "line 12: expected a customer's number"),
        ("  2   50", "  50", "line 5: expected the vehicles' number and capacity"),
        ("  2   50", "  0   50", "line 5: the number of vehicles must be"),
        ("99   0", "99   3", "line 10: the first node is the depot, and has a service time"),
        (SOLOMON[SOLOMON.index("  0   0") :], "", "line 8: the file ends without a table"),
    ],
)
def test_a_fault_is_named_with_its_line(write, old, new, message):
    with pytest.raises(InputError, match=message):
        read(write(SOLOMON.replace(old, new)))


def test_flags_override_the_file(write):
    assert not read(write(SOLOMON), waiting=False).waiting
    with pytest.warns(Notice, match="no vehicle waits"):
        problem = read(write(SOLOMON), objective="arrival-times", vehicles=1)
    assert (problem.objective, problem.max_routes, problem.waiting) == ("arrival-times", 1, False)
    with pytest.raises(InputError, match="cannot be combined with waiting"):
        read(write(SOLOMON), objective="arrival-times", waiting=True)
