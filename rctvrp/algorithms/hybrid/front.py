"""`hybrid` for a front: each cycle has a threshold of its own, where the front has a gap.

A cycle starts from a neighbour on the front, and every plan that it passes may enter the front. So
it also finds the unsupported points, which no weighted sum of cost and risk would prefer.
"""

import math
from collections import Counter
from typing import Any

import numpy as np

from rctvrp.algorithms.elites import Elite, figures_of, merge_fronts
from rctvrp.algorithms.hybrid.search import START_PENALTIES, Cycle, Hybrid
from rctvrp.algorithms.protocol import Budget, Messages, Report
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.data import limit
from rctvrp.kernels.core.encoding import paths_of
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats
from rctvrp.model.problem import TOLERANCE, Problem
from rctvrp.model.shortest_paths import least_risks

HAIR = 4 * TOLERANCE
STRICT_PERIOD = 2  # of the tries of one gap
END_RATE = 0.06  # how often a cycle tries to pass an end of the front
END_STEP = 0.02  # and at the safe end, by what share of the risk at most
AFRESH_RATE = 0.5  # how often a founder starts from nothing, and not from a neighbour
DONOR_RATE = 0.5  # how often a child gets routes from an earlier cycle's outcome
KIN = 8  # which is one of so many, whose thresholds were the nearest
MAX_OUTCOMES = 200
KEEPING_RATE = 0.3  # how often a child's outcome is kept, as every founder's is


class EpsilonConstraintSearch(Hybrid):
    finds_front = True
    most_finds = 64

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        self.front: tuple[Elite, ...] = ()
        self.outcomes: list[tuple[float, Elite]] = []  # by threshold: donors that the front lacks
        self.tries = Counter[float]()  # of the gap below each risk
        self.levels: dict[int, Floats] = {}  # the prices that suited each range of thresholds
        self.least = float(least_risks(problem).max())
        self.most = math.inf if problem.risk_threshold is None else problem.risk_threshold
        self.threshold, self.is_strict = self.most, False
        super().__init__(problem, settings, seed)
        for end in (self.least, self.most):  # so that even the shortest run has both
            self._aim_at(end)
            self._start_afresh()

    @property
    def risks(self) -> Floats:
        return self.annealer.pareto.front[:, 1]

    def advance(self, budget: Budget) -> int:
        iterations = super().advance(budget)
        if np.isfinite(self.annealer.pareto.figures[:, 0]).mean() > 0.5:
            self._admit()
        return iterations

    def _keep_optimal(self, plans: list[Elite]) -> None:
        self._admit(*plans)

    def _next_cycle(self, progress: float) -> Cycle:
        self._aim_at(*((self.least, False) if self.cycles == 1 else self._draw_threshold()))
        is_founder = progress < self.settings.founding or not self.front
        if not self.front or (is_founder and self.rng.random() < AFRESH_RATE):
            self._start_afresh()
        else:
            self._start_from(list((stock := self._draw_neighbour()).paths))
        if is_founder:
            cycle = self._found(progress)
        else:
            violations = self._stops_of_broken_routes()
            centre = self.rng.choice(violations if len(violations) else self.data.stops)
            cycle = self._breed(progress, stock, self._draw_donor() or stock, centre)
            cycle.focus = np.union1d(cycle.focus, self._stops_of_broken_routes())
        self.arc = self._mean_arc()
        return cycle

    def _draw_threshold(self) -> tuple[float, bool]:
        """In a gap, by its size and by how seldom it was tried, or beyond an end.

        Also says whether it is strict: a hair below a known plan, which a price would let pass.
        """
        (costs, risks), rng = self.annealer.pareto.front.T, self.rng
        if len(risks) < 2 or rng.random() < END_RATE + 1 / len(risks):
            if not len(risks) or rng.random() < 0.5:
                return self.most, False
            step = HAIR if (is_strict := rng.random() < 0.5) else END_STEP * rng.random()
            return max(self.least, risks[-1] * (1 - step)), is_strict
        rises, falls = 1 - costs[:-1] / costs[1:], 1 - risks[1:] / risks[:-1]
        rises, falls = rises / rises.sum(), falls / falls.sum()
        odds = (rises + falls) / [1 + self.tries[risk] for risk in risks[:-1].tolist()]
        gap = rng.choice(len(odds), p=odds / odds.sum())
        self.tries[risks[gap]] += 1
        high, low = risks[gap] * (1 - HAIR), risks[gap + 1]
        if self.tries[risks[gap]] % STRICT_PERIOD == 0:
            return high, True
        is_steep = rng.random() < rises[gap] / (rises + falls)[gap]  # then look near its top
        return high * (max(low, high / 100) / high) ** rng.random() ** (3 if is_steep else 1), False

    def _draw_neighbour(self) -> Elite:
        """The cheapest plan that keeps the threshold, or the safest that does not."""
        index = np.sum(self.risks > limit(self.threshold)) - self.rng.integers(2)
        return self.front[np.clip(index, 0, len(self.front) - 1)]

    def _draw_donor(self) -> Elite | None:
        if not self.outcomes or self.rng.random() > DONOR_RATE:
            return None
        aim = min(self.threshold, self.risks[0])
        kin = sorted(self.outcomes, key=lambda outcome: abs(outcome[0] - aim))[:KIN]
        return kin[self.rng.integers(len(kin))][1]

    def _stops_of_broken_routes(self) -> Indices:
        stops = self.data.stops
        return stops[
            self.solution.routes["violations"][self.solution.placements["route"][stops]] > 0
        ]

    def _aim_at(self, threshold: float, is_strict: bool = False) -> None:
        """The prices of the limits go back to where they were at a threshold like this one."""
        natural, penalties = self.annealer.initial_penalties, self.solution.penalties
        kinds = slice(costs.KINDS)
        if not self.is_strict:
            self.levels[_level(self.threshold)] = penalties[kinds] / natural[kinds]
        self.threshold, self.is_strict = threshold, is_strict
        self.data = self.data._replace(risk_limit=limit(threshold))
        natural[:] = costs.initial_penalties(self.data)
        penalties[kinds] = natural[kinds] * self.levels.get(_level(threshold), START_PENALTIES)
        if is_strict:
            penalties[costs.RISK] = natural[costs.RISK] * START_PENALTIES / HAIR

    def _harvest(self) -> None:
        self._admit()
        self.cycles += 1
        self.elites = self.front[:1]
        cost, is_founder = self.annealer.state[0].best_cost, self.cycle.heat == self.settings.hot
        if self.front and cost < math.inf and (is_founder or self.rng.random() < KEEPING_RATE):
            outcome = Elite(cost, paths_of(self.data, self.annealer.best))
            self.outcomes.append((min(self.threshold, self.risks[0]), outcome))
            if len(self.outcomes) > MAX_OUTCOMES:
                del self.outcomes[self.rng.integers(MAX_OUTCOMES)]

    def _admit(self, *others: Elite) -> None:
        pareto = self.annealer.pareto
        found = [
            Elite(cost, paths_of(self.data, encoded), risk)
            for (cost, risk), encoded in zip(pareto.figures.tolist(), pareto.encodings, strict=True)
            if cost < math.inf and risk <= limit(self.most)
        ]
        pareto.figures[:] = math.inf
        if found or others:
            self.front = merge_fronts(self.front, others, found)
            pareto = pareto._replace(front=figures_of(self.front))
            self.annealer = self.annealer._replace(pareto=pareto)

    def report(self) -> Report:
        self._admit()
        statistics = {"cycles": self.cycles, "points": len(self.front)}
        return Report(next(iter(self.front), None), statistics=statistics, front=self.front)

    def offer(self) -> Messages:
        return {"front": self.front}

    def receive(self, messages: Messages) -> None:
        self._admit(*messages.get("front", ()))
        self._take_start(messages)

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        return {**pool, "front": merge_fronts(pool.get("front", ()), offer["front"])}

    def restore(self, snapshot: Any) -> None:
        super().restore(snapshot)
        self.data = self.data._replace(risk_limit=limit(self.threshold))


def _level(threshold: float) -> int:
    return math.frexp(threshold)[1]
