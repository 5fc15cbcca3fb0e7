"""What many workers cost the driver and the coordinator.

python -m benchmarks.many_workers INSTANCE WORKERS. No small machine holds hundreds of searches, so
a few real ones are recorded, and one actor replays their epochs for all the workers. The driver and
the coordinator are the real ones.
"""

import asyncio
import sys
from contextlib import closing
from dataclasses import replace
from threading import Event
from time import perf_counter, process_time
from typing import Any

import rctvrp
from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import Messages
from rctvrp.runner.distributed import cluster
from rctvrp.runner.epochs import run_to_time
from rctvrp.runner.options import ClusterOptions, RunSetup, combine
from rctvrp.runner.run_state import RunState
from rctvrp.runner.worker import EpochRequest, EpochResult, Worker

SECONDS = 30
RECORDED, SEARCH_SECONDS = 3, 0.1  # real workers, and their search for each second of the run


def record(problem: rctvrp.Problem, setup: RunSetup) -> list[list[EpochResult]]:
    """Give a few real workers' epochs for each second of a run."""
    workers, seconds = [Worker() for _ in range(RECORDED)], []
    pool: Messages = {}
    for worker, spec in zip(workers, setup.specs(), strict=False):
        worker.makes_checkpoints = True
        worker.assign(spec, problem)
    for now in range(SECONDS):
        request = EpochRequest(now, now + SEARCH_SECONDS, inbox=pool, wants_offer=True)
        seconds.append([worker.epoch(request) for worker in workers])
        for epoch in seconds[-1]:
            pool = setup.specs()[0].method.search.merge(pool, epoch.offer or {})
    return seconds


class Replay:
    """Stands for every worker."""

    def __init__(self, seconds: list[list[EpochResult]]) -> None:
        self.seconds = seconds

    async def epoch(self, request: EpochRequest) -> EpochResult:
        import ray

        task = str(ray.get_runtime_context().get_task_name())
        worker = int(task.partition("worker=")[2].split()[0])
        await asyncio.sleep(request.until_seconds - request.now)
        epoch = self.seconds[min(int(request.now), SECONDS - 1)][worker % RECORDED]
        # With costs of its own, a worker's plans are new to the coordinator.
        offer, shift = dict(epoch.offer or {}), 1e-6 * worker
        offer["elites"] = tuple(with_cost(plan, plan.cost + shift) for plan in offer["elites"])
        return replace(epoch, summary=replace(epoch.summary, worker=worker), offer=offer)


def with_cost(plan: Elite, cost: float) -> Elite:
    other = Elite(cost, [])
    vars(other).update(plan.__getstate__(), cost=cost)
    return other


def main(path: str, workers: str) -> None:
    problem = rctvrp.read(path).with_matrices()
    setup = combine(None, time=SECONDS, workers=int(workers)).for_problem(problem)
    seconds = record(problem, setup)
    cluster.connect("local")
    import ray

    from rctvrp.runner.distributed.actor_group import ActorGroup
    from rctvrp.runner.distributed.actor_pool import ActorPool, PooledActor

    replay: Any = ray.remote(Replay).options(max_concurrency=2 * int(workers)).remote(seconds)
    ray.get(replay.__ray_ready__.remote())
    actors, epochs = [PooledActor(replay, False, None)] * int(workers), list[None]()
    with closing(ActorPool("replay", 0, can_grow=False)) as pool:
        group = ActorGroup(pool, actors, setup, problem.name, None, Event(), ClusterOptions())
        assert group.client is not None
        cpu_seconds = group.client.coordinator.__ray_call__.remote
        before = process_time(), ray.get(cpu_seconds(lambda _: process_time()))
        state = RunState(setup.specs(), perf_counter(), Event(), lambda _: epochs.append(None))
        run_to_time(group, state, SECONDS, None)
        after = process_time(), ray.get(cpu_seconds(lambda _: process_time()))
    driver, coordinator = (1e3 * (b - a) / len(epochs) for a, b in zip(before, after, strict=True))
    print(
        f"{workers} workers with epochs of {group.epoch_seconds(SECONDS):g} s:"
        f" {len(epochs) / SECONDS:.0f} epochs a second, each {driver:.2f} ms of the driver's CPU"
        f" and {coordinator:.2f} ms of the coordinator's; {len(state.incidents)} workers were late"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
