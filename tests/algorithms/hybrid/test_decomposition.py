"""Large problems, of which workers anneal disjoint parts."""

import math
from functools import cache

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from rctvrp import Budget, Days, Elite, InputError, Plan, Problem, check, solve
from rctvrp.algorithms.clustering import positions_of, split
from rctvrp.algorithms.hybrid.part_annealers import RoutePartAnnealer
from rctvrp.algorithms.hybrid.parts import PartSearch
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.kernels.sisr.anneal import anneal
from tests.problems import large_problem, random_problem

PLAIN = large_problem()
SIZE = len(PLAIN.ids)
RANDOM = np.random.default_rng(2)
IS_STOP = np.arange(SIZE) > 0
ROADS = PLAIN.distances * RANDOM.uniform(1, 1.4, (SIZE, SIZE))
OPENS = RANDOM.uniform(200, 500, SIZE) * IS_STOP
WINDOWS = np.column_stack([OPENS, np.where(IS_STOP, OPENS + 150, 1000)])
CLOSED = (RANDOM.random((SIZE, SIZE)) < 0.1) & np.outer(IS_STOP, IS_STOP)
KINDS = {
    "plain": {},
    "deliveries": {"deliveries": PLAIN.cash[::-1] * IS_STOP, "capacity": 150},
    "roads": {"distances": ROADS, "coordinates": None, "forbidden": CLOSED},
    "windows": {"windows": WINDOWS},
    "a day": {"windows": WINDOWS, "waiting": True, "distances": ROADS, "days": Days(480)},
    "depots": {"depots": [0, 1, 2], "cash": PLAIN.cash * (np.arange(SIZE) > 2)},
    "few routes": {"risk_threshold": None, "capacity": PLAIN.cash.sum() / 99, "max_routes": 100},
}


class Team:
    """A decomposition and its workers, without a runner."""

    def __init__(self, problem, workers=1, **settings):
        self.settings = HybridSettings(**settings).for_problem(problem)
        self.decomposition = PartSearch.decomposition(problem, self.settings, 1)
        self.searches = [PartSearch(problem, self.settings, 0) for _ in range(workers)]

    def offers(self, iterations, begin=0.9):
        inboxes = self.decomposition.cut(len(self.searches), begin, 1)
        for search, inbox in zip(self.searches, inboxes, strict=True):
            search.receive(inbox)
            left = iterations
            while not search.is_waiting:
                left -= search.advance(Budget(left, begin, math.inf))
        return [search.offer() for search in self.searches]

    def round(self, iterations):
        self.decomposition.join(self.offers(iterations))
        return self.decomposition.best


@cache
def good_plan():
    return solve(PLAIN, iterations=100_000, workers=1)


def test_positions_on_a_plane_keep_the_distances():
    problem = random_problem(1, 50)
    positions = pdist(positions_of(problem))
    assert positions / positions[0] == pytest.approx(
        pdist(problem.coordinates) / problem.distances[0, 1]
    )


@pytest.mark.parametrize("count", [1, 2, 7, 60])
@pytest.mark.parametrize("spread", [0, 1])
def test_each_point_is_in_one_cluster_and_clusters_are_even(count, spread):
    points = spread * RANDOM.normal(size=(60, 2))
    clusters = split(points, np.ones(60, int), count, RANDOM)
    assert sorted(np.concatenate(clusters)) == list(range(60))
    assert [len(each) for each in clusters] == pytest.approx([60 / count] * count, abs=0.99)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_problem_gets_a_plan_that_improves(kind):
    problem = PLAIN.replace(**KINDS[kind])
    result = solve(problem, iterations=20_000, workers=1)
    [worker] = result.workers
    assert check(problem, result.plan).feasible
    assert (worker.iterations, result.incidents) == (20_000, ())
    assert worker.statistics["parts"] > 10
    assert result.trace[0].cost > result.trace[-1].cost == pytest.approx(result.cost)


def test_the_number_of_workers_does_not_change_the_plan():
    teams = {workers: Team(PLAIN, workers) for workers in (1, 2, 4)}
    for _ in range(3):
        assert len({team.round(2000 // workers) for workers, team in teams.items()}) == 1


def test_workers_beyond_the_parts_can_only_help():
    few, many = Team(PLAIN, 8), Team(PLAIN, 20)
    assert many.round(300).cost < few.round(300).cost
    assert len(many.decomposition.parts) == len(few.decomposition.parts) == 8


def test_a_part_that_is_lost_or_late_stays_as_it_was():
    team = Team(PLAIN, 4)
    before = team.round(300)
    late = team.offers(300)[0]
    offers = team.offers(2000)
    lost = team.decomposition.parts[0].routes.paths
    team.decomposition.join([late, *offers[1:]])
    after = team.decomposition.best
    verdict = check(PLAIN, Plan.from_paths(PLAIN, after.paths))
    assert set(lost) <= set(before.paths) & set(after.paths)
    assert verdict.feasible
    assert verdict.cost == pytest.approx(after.cost)
    assert after.cost < before.cost


def test_a_part_without_the_problem_s_feature_needs_no_other_kernels():
    team = Team(problem := PLAIN.replace(deliveries=np.arange(SIZE) == 5))
    PartSearch.warm_up(problem, team.settings)
    compiled = len(anneal.signatures)
    parts = team.decomposition.cut(1, 0, 1)[0]["parts"]
    annealers = [RoutePartAnnealer(problem, team.settings, part) for part in parts]
    assert sum(each.run(1, 0) for each in annealers if each.annealer.packed is None) == len(parts)
    assert len(anneal.signatures) == compiled


@pytest.mark.parametrize(
    ("routes", "begin", "waits"), [(20, 0.1, False), (21, 0.1, True), (21, 0.3, False)]
)
def test_the_utilisation_penalty_waits_while_a_route_is_spare(routes, begin, waits):
    problem = PLAIN.replace(risk_threshold=None, cash=1.0 * IS_STOP, capacity=65)
    decomposition = Team(problem).decomposition
    decomposition.start_from(
        Elite(0, ((0, *problem.stop_rows[i::routes], 0) for i in range(routes)))
    )
    decomposition.cut(1, 0, 0.01), decomposition.join([])
    [inbox] = decomposition.cut(1, begin, begin + 0.01)
    assert {part.utilisation == 0 for part in inbox["parts"]} == {waits}


def test_an_initial_plan_is_improved():
    result = solve(PLAIN, iterations=60_000, workers=1, initial=good_plan().plan)
    assert result.cost < good_plan().cost


def test_stops_at_one_place_get_a_plan():
    problem = Problem(coordinates=np.zeros((SIZE, 2)), cash=PLAIN.cash, capacity=100)
    assert solve(problem, iterations=100, workers=1).cost == 0


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"objective": "arrival-times"}, {}, "over 10000 stops with the sum of arrival times"),
        ({}, {"algorithm": "m-cwg"}, "over 10000 stops; these methods can: hybrid$"),
        ({}, {"algorithm": "hybrid,m-cwg"}, "hybrid cannot .* with other methods beside it"),
    ],
)
def test_what_cannot_be_decomposed_is_refused_beyond_the_limit_of_a_matrix(
    changes, options, message
):
    with pytest.raises(InputError, match=message):
        solve(large_problem(10_001, **changes), **options)


def test_a_time_limit_that_is_over_at_once_still_gives_a_constructed_plan(monkeypatch):
    monkeypatch.setattr("rctvrp.runner.rounds.FIRST_PLAN_SECONDS", 1)
    result = solve(PLAIN, time=1e-4, workers=1)
    assert result.incidents == ()
    assert result.cost < 1.3 * good_plan().cost
