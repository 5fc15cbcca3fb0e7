"""Solves on a real Ray."""

import math
from contextlib import closing
from types import SimpleNamespace

import pytest

from rctvrp import Elite, solve
from rctvrp.algorithms.papers.ant_lns import AntLns, AntLnsSettings
from rctvrp.algorithms.registry import find_method
from rctvrp.runner.options import combine
from rctvrp.runner.worker import EpochRequest, WorkerSpec
from tests.problems import random_problem

pytestmark = pytest.mark.usefixtures("local_ray")

PROBLEM = random_problem(3, 150)
SHORT_CYCLES = {"hybrid": {"founder_sweeps": 10, "child_sweeps": 5}}


def by_iterations(**options):
    return solve(PROBLEM, iterations=30_000, workers=2, config=SHORT_CYCLES, **options)


def test_a_worker_is_influenced_only_when_sharing():
    alone = solve(PROBLEM, iterations=30_000, workers=1, config=SHORT_CYCLES).workers[0]
    apart, together = by_iterations(sharing=False).workers[0], by_iterations().workers[0]
    assert (apart.cost, apart.statistics) == (alone.cost, alone.statistics)
    assert together.statistics != alone.statistics


def test_a_portfolio_says_who_found_each_improvement():
    result = solve(PROBLEM, algorithm="p-tlk,alns,hybrid", time=1.5)
    methods = {worker.worker: worker.algorithm for worker in result.workers}
    assert set(methods.values()) == {"p-tlk", "ant-lns", "hybrid"}
    assert all(methods[found.worker] == found.algorithm for found in result.trace)
    assert result.trace[-1].cost == pytest.approx(result.cost)


def test_one_workers_trail_changes_anothers(local_ray):
    """Elites reinforce nothing and are not passed on, so only pheromone can carry the change."""
    from rctvrp.runner.distributed.actors import CoordinatorActor, WorkerActor

    ray, method = local_ray, find_method("ant-lns")
    workers = [WorkerActor.options(num_cpus=0).remote() for _ in range(2)]
    coordinator = CoordinatorActor.remote()

    def trail_of_first_worker(second_seed):
        coordinator.reset.remote({})
        settings = AntLnsSettings(no_improvement=0, reinforcement=0, ant_repetitions=1, steps=1)
        for index, (worker, seed) in enumerate(zip(workers, (1, second_seed), strict=True)):
            worker.assign.remote(WorkerSpec(index, method, settings, seed, None, 2), PROBLEM)
        epochs = ray.get(
            [worker.epoch.remote(EpochRequest(0, 99, 1, None, True)) for worker in workers]
        )
        reply = ray.get(coordinator.exchange.remote([(AntLns.merge, e.offer) for e in epochs]))
        last = ray.get(
            workers[0].epoch.remote(EpochRequest(0, 99, 2, {"trail": reply["trail"]}, True))
        )
        return epochs[0].offer["trail"].levels, last.offer["trail"].levels

    (before, after), again, (same_before, other) = map(trail_of_first_worker, (2, 2, 3))
    assert (before == same_before).all()
    assert (after == again[1]).all()
    assert (after != other).any()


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
    [(2, 1, 0.4), (2, 10, 0.5), (2, math.inf, 1), (80, 10, 0.8), (100, 60, 1), (500, 60, 5)],
)
def test_a_large_team_reports_less_often(workers, seconds, epoch):
    from rctvrp.runner.distributed.actor_group import ActorGroup

    setup = combine({}, workers=workers, sharing=False, time=1)
    group = ActorGroup(None, [None] * workers, setup, "", None, None)
    assert group.epoch_seconds(seconds) == pytest.approx(epoch)
