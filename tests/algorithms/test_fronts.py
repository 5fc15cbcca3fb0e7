"""The default front against brute force, and PMOO-ILS against what a weighted sum can reach."""

import pickle
from itertools import islice, product

import numpy as np
import pytest

from rctvrp import Elite, InputError, Preferences, check, front, solve
from rctvrp.algorithms.hybrid.front import EpsilonConstraintSearch
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.papers.pmoo_archive import Archive, Entry
from rctvrp.algorithms.papers.pmoo_ils import PmooIls
from rctvrp.kernels.core.costs import MAX_RISK
from rctvrp.model.front import as_front
from tests.algorithms.hybrid.test_search import run
from tests.fronts import figures, true_front, with_depots
from tests.problems import in_plane, random_problem

pytestmark = pytest.mark.usefixtures("search_alone")

KINDS = pytest.mark.parametrize(
    "kind", [*product((1, 2, 3), (False, True), (False, True))], ids=str
)


@KINDS
def test_the_default_front_is_the_true_one(kind):
    for seed, stops in enumerate((1, 4, 5)):
        problem = with_depots(seed, stops, *kind)
        result = front(problem, iterations=40_000, workers=1)
        assert np.ravel(figures(result)) == pytest.approx(np.ravel(true_front(problem)))
        assert (result.status == "infeasible") == (not true_front(problem))


@KINDS
def test_several_depots_get_the_optimum(kind):
    for seed in range(3):
        if truth := true_front(problem := with_depots(seed, 5, *kind)):
            cost, risk = truth[len(truth) * seed // 3]
            result = solve(problem.replace(risk_threshold=risk), iterations=50_000, workers=1)
            assert result.cost == pytest.approx(cost)


def test_the_default_finds_a_point_that_no_weights_prefer():
    points = np.array(figures(front(with_depots(2, 5, 2, True), iterations=40_000, workers=1)))
    weights = np.linspace(0, 1, 10_001)[:, None]
    preferred = (weights * points[:, 0] + (1 - weights) * points[:, 1]).argmin(axis=1)
    assert len(set(preferred)) < len(points)


def test_a_threshold_of_the_users_caps_the_front():
    problem = with_depots(2, 5, 2, True)
    truth = true_front(problem)
    capped = as_front(problem).replace(risk_threshold=truth[2][1])
    result = front(capped, iterations=40_000, workers=1)
    assert np.ravel(figures(result)) == pytest.approx(np.ravel(truth[2:]))


@pytest.mark.parametrize("twists", [("windows",), ("duration", "deliveries"), ("arrivals",)])
def test_a_front_keeps_every_other_limit(twists):
    problem = random_problem(4, 6, twists).replace(risk_threshold=None)
    points = front(problem, iterations=20_000, workers=1).front.points
    assert all(check(problem, point.plan).feasible for point in points)
    assert points[0].cost == pytest.approx(solve(problem, iterations=9000, workers=1).cost)


def test_a_restored_front_search_goes_on_as_the_original_does():
    problem = as_front(with_depots(1, 30, 3, True))
    original, copy = (EpsilonConstraintSearch(problem, HybridSettings(), seed) for seed in (1, 2))
    run(original, 20_000, end=0.4)
    copy.restore(pickle.loads(pickle.dumps(original.snapshot())))
    for search in (original, copy):
        run(search, 20_000, start=0.4)
    assert copy.report().front == original.report().front


@pytest.mark.parametrize(("depots", "chained"), [(1, False), (3, False), (3, True)])
def test_pmoo_ils_finds_true_points(depots, chained):
    found = true = 0
    for seed in range(6):
        problem, config = with_depots(seed, 5, depots, chained), {"pmoo-ils": {"rounds": 20}}
        points = figures(
            front(problem, algorithm="pmoo-ils", iterations=35, workers=1, config=config)
        )
        truth = np.array(true_front(problem))
        found += len(points)
        true += sum(np.isclose(truth, point).all(axis=1).any() for point in points)
    assert true >= 0.8 * found >= 6


def test_phase_one_ends_though_the_front_has_a_single_point():
    problem = as_front(in_plane([(0, 0), (1, 0), (-1, 0)], [0, 1, 1]))
    search = PmooIls(problem, PmooIls.settings_type(rounds=1), 1)
    run(search, 30)
    assert search.populated
    assert [(plan.cost, plan.risk) for plan in search.report().front] == [(4, 1)]


def entry(cost, risk, weight=0.5):
    return Entry(Elite(cost, [(0, 1, 0)], risk), weight)


def test_a_full_archive_drops_the_lowest_net_flow():
    archive = Archive(2, Preferences((0.9, 0.1))).add([entry(1, 9), entry(5, 5), entry(9, 1)])
    assert [plan.cost for plan in archive.add([entry(1, 9)]).plans] == [1, 5]


def test_the_next_weight_is_the_mean_by_net_flow_and_stays_in_range():
    """The flows are 1, 1/3, -1/3 and -1, and the last is left out."""
    archive = Archive(4, Preferences((1, 0), scaled=False))

    def next_weight(*weights):
        entries = (entry(200 * rank, 9 - rank, weight) for rank, weight in enumerate(weights))
        return archive.add(entries).next_weight()

    assert next_weight(0.6, 0.3, 0.9, 0.1) == pytest.approx(0.6 + 0.1 - 0.3)
    assert next_weight(1, 1, 0, 0) == 1


def test_the_archive_is_full_throughout_phase_two_and_its_flows_are_recorded():
    problem = as_front(with_depots(1, 40, 3, True))
    search = PmooIls(problem, PmooIls.settings_type(rounds=10, archive=5), 1)
    run(search, 15)
    for _ in range(25):
        run(search, 1)
        assert len(search.report().front) == 5
    counts = search.report().statistics
    assert 25 <= counts["phase_2_iterations"] <= 35
    assert counts["phase_2_weights"] == len(set(search.weights)) > 0
    assert counts["best_flow.0"] > 0 > counts["worst_flow.0"]


def test_flows_show_progress_against_an_earlier_archive():
    """Each plan is preferred in full to those that cost more, and there are three others."""
    empty = Archive(2, Preferences((1, 0), scaled=False))
    earlier = empty.add([entry(600, 2), entry(800, 1)])
    later = empty.add([entry(200, 2), entry(400, 1)])
    assert later.flow_range(earlier) == pytest.approx((1, 1 / 3))


def test_a_shard_starts_from_the_shared_plans_and_keeps_its_own_archive():
    problem = as_front(with_depots(1, 40, 3, True))
    strong, weak = (PmooIls(problem, PmooIls.settings_type(rounds=n), n) for n in (50, 1))
    run(strong, 5)
    shared = PmooIls.merge({}, strong.offer())["front"]
    weak.receive({"front": shared})
    assert not weak.archive.entries
    run(weak, 1)
    [(plan, weight)], counts = weak.archive.entries, weak.report().statistics
    penalty = weak.exchange_rate * (1 - weight) / weight
    assert all(plan.cost + penalty * plan.risk <= p.cost + penalty * p.risk for p in shared)
    assert (counts["received"], counts["adopted"]) == (len(shared), 1)


def test_a_method_says_what_it_cannot_do():
    problem = with_depots(1, 5, 2, True)
    with pytest.raises(InputError, match=r"a front; these methods can: hybrid, pmoo-ils$"):
        front(problem, algorithm="p-tlk")
    with pytest.raises(InputError, match=r"single plan \(see rctvrp front\); .* can: hybrid$"):
        solve(problem, algorithm="pmoo-ils")


def test_the_descent_of_pmoo_ils_ends_on_a_route_that_is_its_own_mirror_image():
    side = [(step, -step) for step in range(10, 60, 10)]
    points = [(0, 0), *side, (0, -50), *((-x, y) for x, y in side[::-1])]
    problem = as_front(in_plane(points, [0, 12, 8, 4, 2, 1, 1, 1, 2, 4, 8, 12]))
    search = PmooIls(problem, PmooIls.settings_type(operators=["reverse"]), 1)
    search.solution.penalties[MAX_RISK] = 1e-6
    search.load([(*range(12), 0)])
    assert list(islice(search.variable_neighbourhood_descent(), 3)) == []
