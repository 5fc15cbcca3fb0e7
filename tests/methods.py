"""Users' methods, as `--algorithm tests/methods.py:Name` runs them."""

import os
import random
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import rctvrp
from rctvrp import Elite, Feature, OutsideSolver, Plan, Report, Search, Settings, check


class PairsSettings(Settings):
    pause: float = 0.001
    ignored: tuple[int, ...] = ()
    mark: str = ""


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


class SlowOnce(Pairs):
    """It hangs if the file `mark` is not there, after making that file."""

    def advance(self, budget):
        if not (mark := Path(self.settings.mark)).exists():
            mark.touch()
            time.sleep(3600)
        return super().advance(budget)


class Crowded(Search):
    """It shares one CPU with busy processes of its own making."""

    def __init__(self, problem, settings, seed):
        self.cpus = os.sched_getaffinity(0)
        os.sched_setaffinity(0, [min(self.cpus)])
        self.others = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in range(7)]

    def advance(self, budget):
        return sum(range(10_000)) and 1

    def report(self):
        return Report()

    def close(self):
        os.sched_setaffinity(0, self.cpus)
        for process in self.others:
            process.kill(), process.wait()


class Program(OutsideSolver):
    """A program that takes all its time, and only then says when it found which plan."""

    def solve(self, seconds):
        script = f"import time; time.sleep({seconds}); print(0.01, 1); print(0.1, 2)"
        depot, stops = self.problem.depot_rows[0], self.problem.stop_rows
        for line in self.run([sys.executable, "-c", script]):
            moment, size = float(line.split()[0]), int(line.split()[1])
            starts = range(0, len(stops), size)
            self.found([[depot, *stops[i : i + size], depot] for i in starts], moment)


class Misparses(OutsideSolver):
    """It fails on the first line of a program that a shell has started, and that goes on."""

    def solve(self, seconds):
        for line in self.run(["sh", "-c", "sleep 600 & echo $!; wait"]):
            raise ValueError(f"process {line}")
