import pytest

from rctvrp import InputError, Notice, read

FILE = "3\n50\n0 4 6\n0 0\n3 4\n0 1.5\n"


@pytest.mark.parametrize(
    "content",
    [FILE, FILE.replace("\n", "\t\r\n"), FILE.replace("\n", " "), FILE.encode("utf-16")],
    ids=["plain", "windows", "one line", "utf-16"],
)
def test_reading(write, content):
    problem = read(write(content, "any.name"))
    assert (problem.ids, problem.risk_threshold) == (("0", "1", "2"), 50)
    assert problem.cash.tolist() == [0, 4, 6]
    assert problem.distances[0].tolist() == [0, 5, 1.5]


def test_cash_at_the_depot_is_ignored_with_a_notice(write):
    with pytest.warns(Notice, match="cash of 9 is ignored"):
        assert read(write(FILE.replace("0 4 6", "9 4 6"))).cash[0] == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (b"\0\1\2", "not a text file"),
        ("hello", "line 1: not a known format"),
        (FILE[:-6], "line 5: the file ends too early"),
        (FILE + "1 1\n", "line 7: the file is too long"),
        (FILE.replace("0 4 6", "0 4"), r"line 3: expected 3 numbers \(the cash"),
        (FILE.replace("0 4 6", "0 -4 6"), "line 3: the cash of stop 1 is negative"),
        (FILE.replace("3 4", "3 nan"), "line 5: the y of stop 1 is not a number"),
        (FILE.replace("1.5", "1,5"), "line 6: .*decimals with a point"),
        (FILE.replace("50", "1e999"), "line 2: the risk threshold is too large"),
        ("2000000000\n50\n", "line 1: 1,999,999,999 stops are more than the limit"),
    ],
)
def test_errors_name_the_place_and_the_cause(write, content, message):
    with pytest.raises(InputError, match=f"file.txt.*{message}"):
        read(write(content))
