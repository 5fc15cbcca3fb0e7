"""`exact` and `mip`."""

import math
from contextlib import closing

import psutil
import pytest

from rctvrp import Budget, InputError, solve
from rctvrp.algorithms.exact import enumeration
from rctvrp.algorithms.exact.highs import Highs
from rctvrp.algorithms.registry import find_method
from rctvrp.generate import scattered
from rctvrp.model.mip.formulation import Formulation
from tests.problems import (
    brute_force,
    departure_example,
    detour,
    in_plane,
    log_uniform_problem,
    random_problem,
    vault,
)

pytestmark = pytest.mark.usefixtures("proof_alone")

METHODS = {
    "exact": {"algorithm": "exact"},
    "mip": {"algorithm": "mip"},
    "mip without cuts": {"algorithm": "mip", "config": {"mip": {"cuts": False}}},
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def proved_cost(problem, **options):
    result = solve(problem, iterations=1, workers=1, **options)
    assert result.status in ("optimal", "infeasible")
    assert result.bound == result.cost
    return math.inf if result.cost is None else result.cost


@each_method
@pytest.mark.parametrize(
    "twists",
    [
        (),
        ("roads",),
        ("exposure", "capacity"),
        ("forbidden", "roads"),
        ("fleet",),
        ("windows",),
        ("waiting", "roads"),
    ],
)
def test_optima_agree_with_brute_force(method, twists):
    for seed in range(2):
        problem = random_problem(seed, 5, twists)
        assert proved_cost(problem, **method) == pytest.approx(brute_force(problem))


@each_method
def test_a_proof_holds_for_figures_of_any_size(method):
    for seed in range(100, 115):
        problem = log_uniform_problem(seed, 3 + seed % 3)
        assert proved_cost(problem, **method) == pytest.approx(brute_force(problem), 1e-6, 0)


@pytest.mark.parametrize("seed", range(6))
def test_exact_rules_out_no_route_that_it_needs(seed, monkeypatch):
    monkeypatch.setattr(enumeration, "BATCH", 3)
    problem = random_problem(seed, 7, ["roads", "exposure", "deliveries", "duration"][: seed % 5])
    problem = problem.replace(risk_threshold=2 * problem.risk_threshold)
    assert proved_cost(problem, algorithm="exact") == pytest.approx(brute_force(problem))


@pytest.mark.parametrize(
    "twists", [("windows",), ("waiting",), ("arrivals", "capacity"), ("windows", "arrivals")]
)
def test_exact_drops_no_label_that_it_needs_where_time_matters(twists):
    for seed in range(3):
        problem = random_problem(seed, 6, ["exposure", *twists])
        problem = problem.replace(risk_threshold=4 * problem.risk_threshold)
        assert proved_cost(problem, algorithm="exact") == pytest.approx(brute_force(problem))


def test_mip_holds_windows_that_lie_far_from_the_depots_opening():
    windows = [(0, math.inf), (1e8, 1e8 + 7), (1e8 + 13, math.inf)]
    program = Formulation(departure_example().replace(windows=windows))
    with closing(Highs(1)) as highs:
        *_, update = highs.solve(program.model())
    assert sorted(program.paths(update.values)) == [(0, 1, 0), (0, 2, 0)]


@each_method
def test_the_examples_and_edge_cases(method):
    problems = {
        vault(110): 9,
        vault(110 * (1 - 1e-8)): 24,  # within the tolerances of HiGHS, but not within ours
        detour(): 3,
        departure_example(12): 18,
        departure_example(13): 28,
        departure_example(13, waiting=True): 18,
        in_plane([(0, 0), (0, 9), (0, 10), (0, 11)], [0] * 4, risk_threshold=0): 22,
        in_plane([(0, 0), *[(0, 1e5)] * 4], [0, *[5e8] * 4], risk_threshold=1e14): 4e5,
    }
    for problem, cost in problems.items():
        assert proved_cost(problem, **method) == pytest.approx(cost)


@pytest.mark.parametrize("name", ["exact", "mip"])
def test_infeasibility_is_proved(name):
    problem = in_plane([(0, 0), *[(3, 4)] * 9], [0, *[1] * 9], risk_threshold=20, max_routes=2)
    assert proved_cost(problem, algorithm=name) == math.inf


def test_exact_has_more_than_64_stops_in_a_set():
    points = [(0, 0), *((100 * math.cos(i // 2), 100 * math.sin(i // 2)) for i in range(70))]
    problem = in_plane(points, [0, *[1] * 70], risk_threshold=200)
    assert proved_cost(problem, algorithm="exact") == pytest.approx(35 * 200)


@pytest.mark.filterwarnings("ignore::rctvrp.Notice")
@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "exact", "iterations": 1, "config": {"exact": {"memory_mb": 1}}},
        {"algorithm": "exact", "time": 0.5},
        {"algorithm": "mip", "time": 0.5},
    ],
)
def test_without_a_proof_a_plan_is_only_feasible(options):
    others = psutil.Process().children()
    result = solve(scattered(24 if "config" in options else 40, risk_level=9), workers=1, **options)
    assert result.status == "feasible"
    assert result.bound is None or (options["algorithm"] == "mip" and result.bound < result.cost)
    assert set(psutil.Process().children()) <= set(others)


def test_mip_refuses_a_model_that_is_too_large():
    with pytest.raises(InputError, match="mip cannot handle over 60 stops; these methods can"):
        solve(random_problem(1, 61), algorithm="mip", workers=1)


@pytest.mark.parametrize("name", ["exact", "mip", "hybrid", "m-nng"])
@pytest.mark.parametrize("huge", [1e12, 1e15, 1e30])
def test_a_huge_arc_hides_no_better_plan(name, huge):
    problem = random_problem(int(math.log10(huge)), 4, ["roads"]).replace(risk_threshold=None)
    distances = problem.distances.copy()
    distances[problem.depot_rows[0], problem.stop_rows[0]] = huge
    problem = problem.replace(distances=distances)
    result = solve(problem, algorithm=name, iterations=500, workers=1)
    assert result.cost == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("name", ["exact", "mip"])
def test_when_highs_dies_the_search_ends_without_a_proof(name):
    method = find_method(name).search
    with closing(method(vault(110), method.settings_type(), 1)) as search:
        search.highs.process.kill()
        while not search.advance(Budget(1, 0.0, math.inf)):
            pass
        assert (search.report().finished, search.report().proved) == (True, False)
