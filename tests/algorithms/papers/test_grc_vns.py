import numpy as np
import pytest

from rctvrp import InputError, read, solve
from rctvrp.algorithms.papers.grc_vns import (
    GrcSettings,
    MultistartGrc,
    greedy_randomised,
    seed_scores,
)
from tests.kernels.working import paths_of
from tests.problems import brute_force, departure_example, in_plane, random_problem

each_method = pytest.mark.parametrize("name", ["m-grc-vns", "p-grc-vns"])


def on_a_line(**settings):
    """The farthest stop is 3, the poorest 1, and the first to open 2. Only 2 can precede 1."""
    windows = [(0, 999), (21, 21), (20, 20), (50, 50)]
    problem = in_plane([(0, 0), (1, 0), (2, 0), (3, 0)], [0, 1, 5, 9], windows=windows)
    return MultistartGrc(problem, GrcSettings(**settings), 1)


def test_the_first_of_each_ranking_scores_highest():
    search = on_a_line()
    expected = 0.8 * np.array([1, 2, 3]) + 0.1 * np.array([3, 2, 1]) + 0.1 * np.array([2, 3, 1])
    assert seed_scores(search, search.data.stops) == pytest.approx(expected)


def test_routes_start_at_the_best_seed_and_take_what_needs_no_waiting():
    search = on_a_line(alpha=1)
    list(greedy_randomised(search))
    assert paths_of(search.data, search.solution) == ((0, 3, 0), (0, 2, 1, 0))


def test_seeds_come_from_the_restricted_list():
    search, seeds = on_a_line(alpha=2), set()
    for _ in range(20):
        search.load(())
        next(greedy_randomised(search))
        seeds.add(paths_of(search.data, search.solution)[0][1])
    assert seeds == {2, 3}


@each_method
def test_the_papers_example(name):
    for problem, cost in ((departure_example(12), 18), (departure_example(13), 28)):
        assert solve(problem, algorithm=name, iterations=5, workers=1).cost == cost


@each_method
@pytest.mark.parametrize("twists", [("windows",), ("waiting",), ("waiting", "roads", "fleet")])
def test_small_problems_come_near_the_optimum(name, twists):
    ratios = []
    for seed in range(6):
        problem = random_problem(seed, 6, twists)
        problem = problem.replace(risk_threshold=2 * problem.risk_threshold)
        result = solve(problem, algorithm=name, iterations=50, workers=1)
        if result.status != "infeasible":
            ratios.append(result.trace[-1].cost / brute_force(problem))
    assert min(ratios) == pytest.approx(1)
    assert np.mean(ratios) < 1.03


def test_the_weights_must_add_up_to_1():
    with pytest.raises(InputError, match="must add up to 1"):
        solve(departure_example(), config={"m-grc-vns": {"gamma_cash": 0.5}})


def test_with_waiting_a_near_stop_that_opens_late_does_not_come_next():
    """The route starts at stop 3. Stop 2 is nearer to it than stop 1, but opens much later."""
    windows = [(0, 999), (0, 20), (500, 600), (0, 10)]
    points = [(0, 0), (1, 0), (3, 0), (4, 0)]
    problem = in_plane(points, [0, 1, 1, 1], windows=windows, waiting=True)
    search = MultistartGrc(problem, GrcSettings(alpha=1), 1)
    list(greedy_randomised(search))
    assert paths_of(search.data, search.solution) == ((0, 3, 1, 2, 0),)


def test_allowing_waiting_does_no_harm_on_a_clustered_instance(public_data):
    problem = read(public_data / "rctvrptw/c201.vrp", waiting=True)
    for name in ("m-grc-vns", "p-grc-vns"):
        cost = solve(problem, algorithm=name, iterations=10, workers=1).cost
        assert cost == pytest.approx(591.56, rel=0.005)
