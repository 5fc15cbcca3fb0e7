"""Users' methods, as `--algorithm tests/methods.py:Name` runs them."""

import os
import random
import time
from dataclasses import dataclass

import rctvrp
from rctvrp import Elite, Feature, Plan, Report, Search, Settings, check


class PairsSettings(Settings):
    pause: float = 0.001
    ignored: tuple[int, ...] = ()


@dataclass(frozen=True)
class Greeting:
    seed: int


class Pairs(Search):
    """Random plans with two stops a route. Workers greet each other with a class of this file."""

    handles, settings_type = frozenset({Feature.ASYMMETRY}), PairsSettings

    def __init__(self, problem, settings, seed):
        self.problem, self.settings, self.seed = problem, settings, seed
        self.random, self.best, self.heard, self.tries = random.Random(seed), None, set(), 0

    def advance(self, budget):
        time.sleep(self.settings.pause)
        stops = self.random.sample(self.problem.stop_rows, len(self.problem.stop_rows))
        paths = [[0, *stops[i : i + 2], 0] for i in range(0, len(stops), 2)]
        verdict = check(self.problem, Plan.from_paths(self.problem, paths))
        if verdict.feasible and (self.best is None or verdict.cost < self.best.cost):
            self.best = Elite(verdict.cost, paths)
        self.tries += 1
        return 1

    def report(self):
        shipped = "runtime_resources" in rctvrp.__file__
        facts = {"heard": len(self.heard), "tries": self.tries, "shipped": shipped}
        return Report(self.best, statistics=facts | {"pid": os.getpid()})

    def offer(self):
        return {**super().offer(), "greetings": {Greeting(self.seed)}}

    def receive(self, messages):
        self.heard |= messages.get("greetings", set())

    @staticmethod
    def merge(pool, offer):
        greetings = pool.get("greetings", set()) | offer.get("greetings", set())
        return {**Search.merge(pool, offer), "greetings": greetings}


class Hangs(Pairs):
    def advance(self, budget):
        time.sleep(3600)


class Raises(Pairs):
    def advance(self, budget):
        return 1 // 0


class Flaky(Pairs):
    def advance(self, budget):
        return super().advance(budget) // (self.seed % 2)


class Dies(Pairs):
    def advance(self, budget):
        os._exit(1)
