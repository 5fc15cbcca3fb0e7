import pytest

from rctvrp import InputError, Plan, Problem, check, read_plan
from rctvrp.formats.plans import sol

PROBLEM = Problem(
    ids=["007", "vault", "b"], depots="vault", cash=[1, 0, 1], distances=[[1] * 3] * 3
)
PLAN = Plan.from_stops(PROBLEM, [["b", "007"]])


def test_solution_files_number_the_stops_and_skip_the_depot():
    assert sol.dumps(PROBLEM, check(PROBLEM, PLAN)) == "Route #1: 2 1\nCost 3\n"


@pytest.mark.parametrize(
    "content",
    [
        "Route #1: 2 1\nCost 3\n",
        "Authors : somebody\r\nRoute  1 : 0 2 1 0\r\n",
        '{"routes": [{"stops": ["b", "007"]}]}',
    ],
)
def test_reading(write, content):
    assert read_plan(write(content), PROBLEM) == PLAN


def test_a_number_beyond_the_last_stop_is_a_violation(write):
    verdict = check(PROBLEM, read_plan(write("Route #1: 1 2 3"), PROBLEM))
    assert [violation.kind for violation in verdict.violations] == ["unknown-stop"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Route #1: 1\nRoute #2: x", "line 2: a stop's number is not a number"),
        ("Route #1 1 2", "line 1: expected a route"),
        ("hello", "found no route"),
        ('{"routes": [', "line 1: not valid JSON"),
        ('{"routes": [{"stops": [null]}]}', "route 1: null is not an id"),
        ('{"routes": [{"stops": [], "vehicle": NaN}]}', "route 1: NaN is not an id"),
        pytest.param("[" * 10**5, "nested too deeply", id="nested"),
        ('{"routes": [], "format_version": 99}', "needs a newer rctvrp"),
    ],
)
def test_errors_name_the_place_and_the_cause(write, content, message):
    with pytest.raises(InputError, match=message):
        read_plan(write(content), PROBLEM)
