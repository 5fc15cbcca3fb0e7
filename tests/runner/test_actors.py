"""Solves on a real Ray."""

import math
from contextlib import closing
from types import SimpleNamespace

import pytest

from rctvrp import Elite, solve
from rctvrp.runner.options import ClusterOptions, combine
from tests.problems import large_problem, random_problem

pytestmark = pytest.mark.usefixtures("local_ray")

PROBLEM = random_problem(3, 150)
SHORT_CYCLES = {"hybrid": {"founder_sweeps": 10, "child_sweeps": 5}}


def by_iterations(**options):
    return solve(PROBLEM, iterations=30_000, workers=2, config=SHORT_CYCLES, **options)


def test_a_worker_is_influenced_only_when_sharing():
    alone = solve(PROBLEM, iterations=30_000, workers=1, config=SHORT_CYCLES).workers[0]
    apart, together = by_iterations(sharing=False).workers[0], by_iterations().workers[0]
    assert (apart.cost, apart.statistics) == (alone.cost, alone.statistics)
    assert apart.statistics["received"] == 0 < together.statistics["adopted"]


def test_a_portfolio_says_who_found_each_improvement():
    result = solve(PROBLEM, algorithm="p-tlk,alns,hybrid", time=1.5)
    methods = {worker.worker: worker.algorithm for worker in result.workers}
    assert set(methods.values()) == {"p-tlk", "ant-lns", "hybrid"}
    assert all(methods[found.worker] == found.algorithm for found in result.trace)
    assert result.trace[-1].cost == pytest.approx(result.cost)


@pytest.mark.parametrize(
    ("share", "has_plans", "has_trails"),
    [
        ("none", False, False),
        ("elites", True, False),
        ("pheromones", False, True),
        ("both", True, True),
    ],
)
def test_workers_receive_what_they_share_and_nothing_else(share, has_plans, has_trails):
    config = {"coop-ant-lns": {"share": share}}
    result = solve(PROBLEM, algorithm="coop-ant-lns", iterations=30, workers=2, config=config)
    for worker in result.workers:
        counts = worker.statistics
        assert (counts["received"] > 0, counts["trails_adopted"] > 0) == (has_plans, has_trails)


def test_pheromone_reaches_every_ant_worker_of_a_solve():
    result = solve(PROBLEM, algorithm="ant-lns", iterations=60, workers=2)
    assert all(worker.statistics["blends"] > 0 for worker in result.workers)


def test_offers_that_arrive_together_are_all_merged_and_answered_at_the_next_epoch(local_ray):
    from rctvrp.runner.distributed.actor_pool import ActorPool
    from rctvrp.runner.distributed.coordinator_client import CoordinatorClient

    def migrate(*offers):
        epochs = [
            SimpleNamespace(summary=SimpleNamespace(worker=worker), offer={"elites": (plan,)})
            for worker, plan in offers
        ]
        replies = line.migrate(epochs, wait=False)
        local_ray.get(list(line.replies.values()))
        return {worker: reply["elites"] for worker, reply in replies.items()}

    a, b, c, d = (Elite(cost, [(0, cost, 0)]) for cost in (1, 2, 3, 4))
    with closing(ActorPool("test", math.inf, can_grow=False)) as actor_pool:
        line = CoordinatorClient(
            actor_pool, combine({}, algorithm="p-tlk", workers=3, time=1), pytest.fail
        )
        assert migrate((0, a), (1, b)) == {}
        assert migrate((1, c), (2, d)) == {1: (a, b)}
        assert migrate((0, a), (1, a), (2, a)) == {0: (a, b), 1: (a, b, c, d), 2: (a, b, c, d)}
        line.close()


@pytest.mark.parametrize(
    ("workers", "seconds", "epoch"),
    [(2, 1, 0.4), (2, 10, 0.5), (2, math.inf, 1), (192, 10, 0.75), (256, 60, 1), (1024, 60, 4)],
)
def test_a_large_team_reports_less_often(workers, seconds, epoch):
    from rctvrp.runner.distributed.actor_group import ActorGroup

    setup = combine({}, workers=workers, sharing=False, time=1)
    actors = [SimpleNamespace(has_cpu=True)] * workers
    group = ActorGroup(None, actors, setup, "", None, None, ClusterOptions())
    assert group.epoch_seconds(seconds) == pytest.approx(epoch)


def test_without_sharing_each_worker_decomposes_a_plan_of_its_own():
    problem = large_problem()
    result = solve(problem, iterations=20_000, workers=2, sharing=False)
    first, second = (worker.cost for worker in result.workers)
    assert second != first == solve(problem, iterations=20_000, workers=1).workers[0].cost
    assert result.cost == pytest.approx(min(first, second))


def test_a_portfolio_searches_the_whole_of_a_large_problem():
    result = solve(large_problem(2100), algorithm="hybrid,m-nng", iterations=1)
    assert result.status == "feasible"
    assert not any("parts" in worker.statistics for worker in result.workers)
