import pytest

from rctvrp import InputError, read
from rctvrp import write as write_problem
from tests.fronts import CORDEAU

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")


def test_places_cash_and_capacity(write):
    with pytest.warns(UserWarning, match="fleets are not limits"):
        problem = read(write(CORDEAU))
    assert (problem.depots, problem.capacity, problem.max_routes) == (("4", "5"), 30, None)
    assert problem.cash.tolist() == [10, 10, 20, 0, 0]
    assert problem.distances[4].tolist() == [9, 5, 1, 10, 0]


def test_durations_and_service_are_dropped_only_for_a_front(write):
    path = write(CORDEAU.replace("0 30", "99 30").replace("1 1 0 0", "1 1 0 7"))
    single, chained = read(path), read(path, front=True)
    assert (single.max_route_duration, single.service[0]) == (99, 7)
    assert (chained.max_route_duration, chained.service[0]) == (None, 0)


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ({}, None),
        ({"front": True}, "4"),
        ({"front": True, "chain": False}, None),
        ({"chain": True}, "4"),
        ({"chain_start": "5"}, "5"),
    ],
)
def test_a_chain_is_the_default_only_for_a_front(write, options, start):
    assert read(write(CORDEAU), **options).chain_start == start


def test_vrplib_holds_several_depots_and_does_not_chain_them(write, tmp_path):
    problem = read(write(CORDEAU))
    again = read(write_problem(problem, tmp_path / "p.vrp")[0], front=True)
    assert (again.depots, again.chain_start, again.capacity) == (("4", "5"), None, 30)
    assert (again.distances == problem.distances).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 3 3 2", "6 3 3 2", "line 1: of Cordeau's types only 2"),
        ("2 3 3 2", "2 3 4 2", "4 stops and 2 depots take 8 more lines, not 7"),
        ("0 30\n1", "0 40\n1", "line 3: a capacity that differs"),
        ("2 5 0 0 10", "1 5 0 0 10", "line 5: stop 1 is listed twice"),
        ("2 5 0 0 10", "2 5 0 0 -10", "line 5: the cash of stop 2 is negative"),
        ("2 5 0 0 10 1 2 1 2", "2 5 0", "line 5: stop 2: expected its x, y"),
        ("5 10 0 0 0", "5 10 0 0 7", "line 8: the last lines are the depots, but 5 has cash"),
    ],
)
def test_faults_are_named(write, old, new, message):
    with pytest.raises(InputError, match=message):
        read(write(CORDEAU.replace(old, new)))


def test_every_public_file_is_read(public_data):
    problems = [read(path) for path in (public_data / "mdvrp").glob("p*[0-9]")]
    assert len(problems) == 33
    assert max(len(problem.stop_rows) for problem in problems) == 360
