"""The CPU time that an exchange takes from the coordinator, and an epoch from the driver.

Sixteen real searches record an epoch each. Actors then play back the eight largest without a pause,
through the code that leads any solve. With two of them each offer travels alone. With sixteen,
offers queue as they do when the driver is fully busy.
"""

import math
import pickle
import time
import warnings
from contextlib import closing
from itertools import cycle
from threading import Event
from typing import Any

import typer

import rctvrp
from rctvrp.runner import run
from rctvrp.runner.distributed import cluster
from rctvrp.runner.options import RunSetup, combine
from rctvrp.runner.worker import EpochRequest, EpochResult, Worker

CASES: dict[str, dict[str, Any]] = {
    "hybrid": {
        "algorithm": "hybrid",
        "hybrid": {"founder_sweeps": 0.5, "founder_share": 0.03, "founding": 1, "assembly": 0},
    },
    "hybrid with parcels": {"algorithm": "hybrid", "hybrid": {"founder_sweeps": 0.5}},
    "ant-lns, elites only": {"algorithm": "ant-lns", "ant-lns": {"blend": 0}},
    "ant-lns with pheromones": {"algorithm": "ant-lns"},
}


def record(setup: RunSetup, problem: rctvrp.Problem) -> list[EpochResult]:
    epochs = []
    for spec in setup.but(workers=16, time=2.0).specs():
        (worker := Worker()).assign(spec, problem)
        epochs.append(worker.epoch(EpochRequest(0, 2.0, wants_offer=True)))
    full = [epoch for epoch in epochs if epoch.offer and epoch.offer["elites"]]
    return sorted(full, key=lambda epoch: -len(pickle.dumps(epoch.offer)))[:8]


class Recording(rctvrp.Search):
    """Stands in for a worker's search, and pauses just long enough to end an epoch."""

    def __init__(self, epochs: list[EpochResult]) -> None:
        self.offers, self.last = cycle([epoch.offer for epoch in epochs]), epochs[0].report
        self.least = min(epoch.summary.cost or math.inf for epoch in epochs)

    def advance(self, budget: rctvrp.Budget) -> int:
        time.sleep(0.005)
        return 1

    def report(self) -> rctvrp.Report:
        return self.last

    def offer(self) -> Any:
        """Its first plan claims to be the cheapest yet, so that the pool has to take it."""
        offer = next(self.offers) or {}
        first, *others = offer["elites"]
        cost = self.least * (1 - 1e-12 * time.time())
        return {**offer, "elites": (rctvrp.Elite(cost, first.paths), *others)}


def measure(
    setup: RunSetup, problem: rctvrp.Problem, epochs: list[EpochResult]
) -> tuple[float, float]:
    """Seconds of the coordinator for an exchange, and of the driver for an epoch."""
    import ray

    from rctvrp.runner.distributed.actor_group import ActorGroup
    from rctvrp.runner.distributed.actor_pool import ActorPool

    class Hurried(ActorGroup):
        def epoch_seconds(self, run_seconds: float) -> float:
            return 0.0

    def install(worker: Any, own: list[EpochResult]) -> None:
        worker.search, worker.next_checkpoint = Recording(own), math.inf

    size = len(setup.specs())
    with closing(ActorPool("benchmark", math.inf, can_grow=False)) as actor_pool:
        while not (actors := actor_pool.take([size], size)):
            pass
        group = Hurried(actor_pool, actors, setup, problem.name, ray.put(problem), Event())
        group.prepare()
        halves = cycle([epochs[::2], epochs[1::2]])
        ray.get([h.actor.__ray_call__.remote(install, next(halves)) for h in actors])
        assert group.client
        ask = group.client.coordinator.__ray_call__.remote
        merges = group.client.merges  # passed along, so that their import is off the clock
        before, start = ray.get(ask(lambda *_: time.process_time(), merges)), time.process_time()
        result = run.conduct(run.presolve(problem), setup, group, Event())
        assert not result.incidents, result.incidents
        driver = time.process_time() - start
        after, exchanges = ray.get(ask(lambda own: (time.process_time(), own.merged)))
        group.close()
    return (after - before) / exchanges, driver / sum(slot.epochs for slot in group.slots)


def main(stops: int = 1000, seconds: float = 10) -> None:
    warnings.simplefilter("ignore", rctvrp.Notice)
    problem = rctvrp.generate.scattered(stops)
    cluster.connect(None)
    for name, config in CASES.items():
        setup = combine(config, time=seconds)
        epochs = record(setup, problem)
        size, plans = len(pickle.dumps(epochs[0].offer)), len((epochs[0].offer or {})["elites"])
        print(f"{name}: an offer has {plans} plans in {size / 1000:.0f} kB")
        for actors in (2, 16):
            coordinator, driver = measure(setup.but(workers=actors), problem, epochs)
            print(
                f"  {actors} actors: coordinator {coordinator * 1000:.2f} ms,"
                f" or {1 / coordinator:,.0f} workers;"
                f" driver {driver * 1000:.2f} ms, or {1 / driver:,.0f} workers"
            )


if __name__ == "__main__":
    typer.run(main)
