import random

from rctvrp import Elite, Report, Search, Settings


class MySettings(Settings):
    choices: int = 3


class MySearch(Search):
    """Drive to one of the nearest stops from which the way home is still safe."""

    settings_type = MySettings

    def __init__(self, problem, settings, seed):
        self.problem, self.choices = problem, settings.choices
        self.random, self.best = random.Random(seed), None

    def advance(self, budget):
        d, cash, home = self.problem.distances, self.problem.cash, self.problem.depot_rows[0]
        left, paths, cost = list(self.problem.stop_rows), [], 0.0
        while left:
            path, load, room = [home], 0.0, self.problem.risk_threshold
            while safe := [
                s for s in left if load * d[path[-1], s] + (load + cash[s]) * d[s, home] <= room
            ]:
                stop = self.random.choice(sorted(safe, key=d[path[-1]].item)[: self.choices])
                cost, room = cost + d[path[-1], stop], room - load * d[path[-1], stop]
                path, load = [*path, stop], load + cash[stop]
                left.remove(stop)
            if len(path) == 1:
                raise ValueError(f"row {left[0]} cannot be served alone")
            paths, cost = [*paths, [*path, home]], cost + d[path[-1], home]
        if self.best is None or cost < self.best.cost:
            self.best = Elite(cost, paths)
        return 1

    def report(self):
        return Report(self.best)
