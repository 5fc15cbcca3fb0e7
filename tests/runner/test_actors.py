"""Solves on a real Ray."""

import pytest

from rctvrp import solve
from tests.problems import random_problem

pytestmark = pytest.mark.usefixtures("local_ray")

PROBLEM = random_problem(3, 150)
SHORT_CYCLES = {"hybrid": {"founder_sweeps": 10, "child_sweeps": 5}}


def counted(**options):
    return solve(PROBLEM, iterations=30_000, workers=2, config=SHORT_CYCLES, **options)


def actor(ray, name):
    [found] = [each for each in ray.util.list_named_actors() if name in each]
    return ray.get_actor(found)


def test_a_counted_run_repeats_exactly():
    first, again = counted(), counted()
    assert first.plan == again.plan
    assert [worker.iterations for worker in first.workers] == [30_000, 30_000]


def test_a_worker_is_influenced_only_when_sharing():
    alone = solve(PROBLEM, iterations=30_000, workers=1, config=SHORT_CYCLES).workers[0]
    apart, together = counted(sharing=False).workers[0], counted().workers[0]
    assert (apart.cost, apart.statistics) == (alone.cost, alone.statistics)
    assert together.statistics != alone.statistics


def test_more_workers_than_cpus_do_not_hang(local_ray):
    workers = int(local_ray.cluster_resources()["CPU"]) + 1
    assert len(solve(PROBLEM, iterations=500, workers=workers).workers) == workers


@pytest.mark.parametrize("victim", ["worker=0", "coordinator"])
def test_a_timed_run_outlives_an_actor(local_ray, victim):
    killed = []

    def kill(progress):
        if not killed:
            killed.append(progress)
            local_ray.kill(actor(local_ray, victim))

    result = solve(PROBLEM, time=2, workers=2, progress=kill)
    assert result.cost < killed[0].cost


def test_kept_actors_remember_nothing_of_the_last_run(local_ray):
    from rctvrp.runner.hiring import keeping_actors

    with keeping_actors():
        first, names = counted(), set(local_ray.util.list_named_actors())
        again = counted()
        assert set(local_ray.util.list_named_actors()) == names
    assert [w.statistics for w in again.workers] == [w.statistics for w in first.workers]
