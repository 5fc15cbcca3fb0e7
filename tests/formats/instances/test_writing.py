import highspy
import numpy as np
import pytest

from rctvrp import InputError, Notice, Plan, check, read, write
from rctvrp.store.hashing import content_hash
from tests.problems import brute_force, in_plane, random_problem, vault

PLANE = in_plane([(0, 0), (1 / 3, 2), (-4, 1e-7)], [0, 0.1, 7], risk_threshold=100 / 3)


@pytest.mark.parametrize(
    ("problem", "name"),
    [
        (PLANE, "a.txt"),
        (PLANE, "a.vrp"),
        (PLANE.replace(distances=PLANE.distances.round(), capacity=9, max_routes=2), "a.vrp"),
        (
            PLANE.replace(distances=PLANE.distances * 2, max_route_duration=50, service=[0, 1, 2]),
            "a.vrp",
        ),
        (PLANE.replace(windows=[[0, 9]] * 3, waiting=True), "a.vrp"),
        (random_problem(1, 5, ["roads"]), "a.rctvrp"),
    ],
)
def test_what_is_written_reads_back_the_same(tmp_path, problem, name):
    write(problem, tmp_path / name)
    again = read(tmp_path / name)
    renamed = problem.replace(ids=again.ids, depots=[again.ids[problem.depot_rows[0]]])
    assert content_hash(again) == content_hash(renamed)


def test_the_original_format_puts_the_depot_first(tmp_path):
    problem = random_problem(3, 5)
    write(problem, tmp_path / "a.txt")
    assert problem.depot_rows != (0,)
    assert brute_force(read(tmp_path / "a.txt")) == pytest.approx(brute_force(problem))


@pytest.mark.parametrize(
    ("problem", "name", "message"),
    [
        (PLANE.replace(capacity=9), "a.txt", "cannot hold a cap on cash on board"),
        (PLANE.replace(distances=PLANE.distances.round()), "a.txt", "other than exact"),
        (PLANE.replace(risk_threshold=None), "a.txt", "needs --risk-threshold"),
        (PLANE.replace(deliveries=[0, 1, 1]), "a.vrp", "cannot hold deliveries"),
        (PLANE.replace(travel_times=np.ones((3, 3))), "a.vrp", "cannot hold travel times"),
        (PLANE.replace(windows=[[0, 9]] * 3, max_routes=1), "a.vrp", "number of routes"),
        (PLANE.replace(max_route_duration=99), "a.lp", "cannot hold a limit"),
        (PLANE, "a.par", "whole amounts of cash, unlike stop 1's"),
        (PLANE.replace(cash=[0, 10**8, 10**8 + 1], risk_threshold=1e9), "a.par", "too coarse"),
        (PLANE, "a.doc", "name a format"),
    ],
)
def test_nothing_is_dropped(tmp_path, problem, name, message):
    with pytest.raises(InputError, match=message):
        write(problem, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_no_file_is_replaced_unasked(tmp_path):
    (tmp_path / "a.sol").write_text("mine")
    with pytest.raises(InputError, match=r"a\.sol exists"):
        write(vault(110), tmp_path / "a.vrp", plan=Plan.from_stops(vault(110), ["AB"]))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(("name", "cuts"), [("a.lp", True), ("a.lp", False), ("a.mps", True)])
def test_an_exported_model_has_the_optimum(tmp_path, name, cuts):
    problem = random_problem(2, 4, ["roads"])
    write(problem, tmp_path / name, cuts=cuts)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / name))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(brute_force(problem))
    assert "x_s_1_1" in highs.allVariableNames()


@pytest.mark.filterwarnings("ignore:.*VEHICLES is ignored")
def test_lkh_gets_whole_numbers_and_every_stop_stays_possible(tmp_path):
    problem = in_plane(
        [(1, 2), (2, 1), (0, 0)], [10, 10, 0], depots=[2], risk_threshold=10 * 5**0.5
    )
    with pytest.warns(Notice, match="multiplied by 100000"):
        source, parameters = write(problem, tmp_path / "a.par")
    again = read(source)
    assert (again.distances[0, 1], again.risk_threshold) == (223607, 223607)
    assert check(again, Plan.from_stops(again, ["2", "3"])).feasible
    assert "VEHICLES : 2\n" in source.read_text()
    assert "PROBLEM_FILE = a.lkh.rctvrp\n" in parameters.read_text()
