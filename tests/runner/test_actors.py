"""Solves on a real Ray."""

import pytest

from rctvrp import solve
from rctvrp.algorithms.ant_lns import AntLns, AntLnsSettings
from rctvrp.runner.worker import Order, Role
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


def test_a_portfolio_says_who_found_each_improvement():
    result = solve(PROBLEM, algorithm="p-tlk,alns,hybrid", time=1.5)
    methods = {worker.worker: worker.algorithm for worker in result.workers}
    assert set(methods.values()) == {"p-tlk", "ant-lns", "hybrid"}
    assert all(methods[found.worker] == found.algorithm for found in result.trace)
    assert result.trace[-1].cost == pytest.approx(result.cost)


def test_one_workers_trail_changes_anothers(local_ray):
    """Elites reinforce nothing and are not passed on, so only pheromone can carry the change."""
    from rctvrp.runner import hiring

    ray = local_ray

    def trail_of_first_worker(second_seed):
        workers, coordinator = hiring.hire(2, "trails"), hiring.hire_coordinator("trails")
        settings = AntLnsSettings(no_improvement=0, reinforcement=0, ant_repetitions=1, steps=1)
        for index, (worker, seed) in enumerate(zip(workers, (1, second_seed), strict=True)):
            worker.assign.remote(Role(index, "ant-lns", AntLns, settings, seed, None, 2), PROBLEM)
        epochs = ray.get([worker.epoch.remote(Order(0, 99, 1, None, True)) for worker in workers])
        [reply, _] = ray.get(coordinator.exchange.remote([(AntLns.merge, e.offer) for e in epochs]))
        last = ray.get(workers[0].epoch.remote(Order(0, 99, 2, {"trail": reply["trail"]}, True)))
        hiring.release(workers, coordinator, reusable=True)
        return epochs[0].offer["trail"].levels, last.offer["trail"].levels

    with hiring.keeping_actors():
        (before, after), again, (same_before, other) = map(trail_of_first_worker, (2, 2, 3))
    assert (before == same_before).all()
    assert (after == again[1]).all()
    assert (after != other).any()


def test_pheromone_reaches_every_ant_worker_of_a_solve():
    result = solve(PROBLEM, algorithm="ant-lns", iterations=60, workers=2)
    assert all(worker.statistics["blends"] > 0 for worker in result.workers)
