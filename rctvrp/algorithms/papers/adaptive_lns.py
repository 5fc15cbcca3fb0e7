"""Ribeiro and Laporte's (2012) adaptive large neighbourhood search (ALNS), for arrival times.

Each iteration removes some stops into the request bank, inserts them again, and accepts the result
as simulated annealing does. Two roulette wheels choose the removal and the insertion heuristic, by
weights that follow their success (Ropke and Pisinger 2006).
"""

import math
from bisect import insort
from collections import Counter
from collections.abc import Iterable, Iterator
from random import Random
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from rctvrp.algorithms.papers.base import Heuristic, SharingSettings
from rctvrp.algorithms.protocol import ROUTE_FEATURES, Report
from rctvrp.kernels.baselines.alns_destroy import REMOVALS, new_memory, remember_arcs, remove
from rctvrp.kernels.baselines.alns_repair import conclude, insert_by_regret, new_insertions
from rctvrp.kernels.core.solution import UNROUTED, total_cost
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import new_top_k
from rctvrp.model.arrays import Flags
from rctvrp.model.features import Feature
from rctvrp.model.presolve.arrival_bounds import arrival_bounds
from rctvrp.model.problem import Problem

INSERTIONS = ("basic-greedy", "deep-greedy", "regret")
OUTCOMES = ("best", "better", "accepted", "unchanged", "rejected")  # of an iteration
START_REGRET = 3  # the initial solution is built by regret-3 insertion
START_BATCH = 25  # insertions between two checks of the clock


class AdaptiveLnsSettings(SharingSettings):
    """The parameters of the paper's section 3 and Table 1."""

    least_removed: int = Field(10, ge=1)  # γ, the number of stops to remove
    most_removed: int = Field(40, ge=1)
    segment: int = Field(50, ge=1)  # φ, the iterations between updates of the weights
    reaction: float = Field(0.01, ge=0, le=1)  # η, the reaction factor
    best_score: float = Field(50, ge=0)  # σ1 to σ3
    better_score: float = Field(20, ge=0)
    accepted_score: float = Field(5, ge=0)
    penalty: float = Field(1e4, gt=0)  # λ, for each stop in the request bank
    shaw_power: float = Field(2, ge=1)  # δ
    worst_power: float = Field(2, ge=1)  # ρ
    neighbour_power: float = Field(3, ge=1)
    regret: int = Field(3, ge=2, le=1000)  # κ, the routes that regret compares
    top_plans: int = Field(100, ge=1, le=10_000)  # B, the plans in the request graph
    cooling: float = Field(0.99975, gt=0, lt=1)
    cooling_steps: int = Field(50_000, ge=1)
    coldest: float = Field(0.01, gt=0)  # the final temperature
    patience: int = Field(50, ge=0)
    isolation: float = Field(0.7, ge=0, le=1)

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if "most_removed" in self.model_fields_set and self.least_removed > self.most_removed:
            raise ValueError("least_removed is more than most_removed")
        return self

    def for_problem(self, problem: Problem) -> Self:
        max_size = max(self.least_removed, 40 if len(problem.stop_rows) <= 200 else 60)
        return self.model_copy(
            update={"most_removed": max_size} | self.model_dump(exclude_unset=True)
        )


class Roulette:
    """A roulette wheel, which draws heuristics by weights that follow their scores."""

    def __init__(self, names: Iterable[str]) -> None:
        self.weights = dict.fromkeys(names, 1.0)
        self.scores: dict[str, list[float]] = {name: [] for name in self.weights}  # in this segment
        self.outcomes = Counter[tuple[str, str]]()

    def spin(self, rng: Random) -> str:
        return rng.choices(list(self.weights), list(self.weights.values()))[0]

    def reward(self, name: str, outcome: str, score: float) -> None:
        self.scores[name].append(score)
        self.outcomes[name, outcome] += 1

    def end_segment(self, reaction: float) -> None:
        """Update the weights by equation (12). They stay above zero, so the wheel can be spun."""
        for name, scores in self.scores.items():
            if scores:
                weight = (1 - reaction) * self.weights[name] + reaction * sum(scores) / len(scores)
                self.weights[name], self.scores[name] = max(weight, 1e-300), []

    def statistics(self, outcomes: Iterable[str]) -> dict[str, float]:
        """Give each heuristic's uses, its count of each outcome, and its weight."""
        figures: dict[str, float] = {}
        for name, weight in self.weights.items():
            counts = {outcome: self.outcomes[name, outcome] for outcome in outcomes}
            own = {"uses": sum(counts.values()), **counts, "weight": weight}
            figures |= {f"{name}.{figure}": value for figure, value in own.items()}
        return figures


class AdaptiveLns(Heuristic):
    handles = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS, Feature.ARRIVAL_TIMES}
    most_stops = 1000  # its graphs have an entry for each pair
    settings_type = AdaptiveLnsSettings
    lead = 1.0  # at a high temperature, a cheap plan is luck and no sign of a better search

    def __init__(self, problem: Problem, settings: AdaptiveLnsSettings, seed: int) -> None:
        super().__init__(problem, settings.for_problem(problem), seed)
        self.bounds = arrival_bounds(problem)
        self.removals, self.insertions = Roulette(REMOVALS), Roulette(INSERTIONS)
        self.memory, self.insertion_costs = new_memory(self.data), new_insertions(self.data)
        self.bank = np.zeros(len(self.data.locations), np.uint32)
        self.top: list[tuple[float, Indices]] = []  # the best plans, as each stop's route
        scores = settings.best_score, settings.better_score, settings.accepted_score, 0.0, 0.0
        self.scores = dict(zip(OUTCOMES, scores, strict=True))
        self.unserved = len(self.data.stops)
        # The current and the best objective value, the start temperature, and the λ in use:
        self.value = self.record = self.hottest = self.penalty = math.nan

    def iterate(self) -> Iterator[None]:
        if self.iterations == 0:
            yield from self.start()
        elif self.adopt():
            self.unserved, self.value = 0, self.penalised(0)
            self.record = min(self.record, self.value)
        removal, insertion = self.removals.spin(self.draws), self.insertions.spin(self.draws)
        removed = self.destroy(removal)
        unserved = self.repair(insertion, removed)
        value = self.penalised(unserved)
        self.remember(value)
        outcome = self.judge(value)
        conclude(self.solution, removed, outcome != "rejected")
        self.iterations, self.idle = self.iterations + 1, self.idle + 1
        if outcome != "rejected":
            self.unserved, self.value, self.record = unserved, value, min(self.record, value)
            if not unserved:
                self.keep_if_best()
        for wheel, name in ((self.removals, removal), (self.insertions, insertion)):
            wheel.reward(name, outcome, self.scores[outcome])
            if self.iterations % self.settings.segment == 0:
                wheel.end_segment(self.settings.reaction)

    def start(self) -> Iterator[None]:
        """Build the initial solution, and derive the start temperature and the penalty from it."""
        left = self.unrouted()
        while True:
            count = self._insert(left, START_REGRET, len(left), START_BATCH)
            conclude(self.solution, left, True)
            if count in (0, len(left)):
                break
            left = left[:count]
            yield
        self.hottest, self.unserved = total_cost(self.solution), count
        # In the user's units, the paper's penalty may be less than what serving a stop costs.
        self.penalty = max(self.settings.penalty, 10 * self.hottest / len(self.data.stops))
        self.value = self.record = self.penalised(count)
        self.remember(self.value)
        if not count:
            self.keep_if_best()

    def destroy(self, removal: str) -> Indices:
        """Remove a random number of stops by this heuristic, and give the request bank."""
        settings, stops = self.settings, len(self.data.stops)
        min_size = min(settings.least_removed, stops // 4 + 1)
        size = self.draws.randint(min_size, min(settings.most_removed, stops))
        goal = size if size > self.unserved else min(size + self.unserved, stops)
        powers = {"worst": settings.worst_power, "neighbour-graph": settings.neighbour_power}
        rule = REMOVALS.index(removal), goal, float(powers.get(removal, settings.shaw_power))
        count = remove(self.data, self.solution, self.memory, self.rng, self.bank, *rule)
        return self.bank[:count]

    def repair(self, insertion: str, bank: Indices) -> int:
        """Insert the request bank's stops by this heuristic, and give how many did not fit."""
        regret = self.settings.regret if insertion == "regret" else 1
        span = 1 if insertion == "basic-greedy" else len(bank)
        return self._insert(bank, regret, span, len(bank))

    def _insert(self, bank: Indices, regret: int, span: int, limit: int) -> int:
        costs, best = self.insertion_costs, new_top_k(regret)
        return insert_by_regret(self.data, self.solution, costs, best, bank, span, limit)

    def penalised(self, unserved: int) -> float:
        """Give the working solution's objective value, by equation (13).

        It is infinite if a removal has broken a limit, as it can on roads or without waiting.
        """
        if self.solution.totals[0].violations:
            return math.inf
        return total_cost(self.solution) + self.penalty * unserved

    def judge(self, value: float) -> str:
        """Decide whether to accept a solution of this value, and give one of the `OUTCOMES`."""
        if math.isclose(value, self.value, rel_tol=1e-12):
            return "unchanged"
        if value < self.value:
            return "best" if value < self.record * (1 - 1e-12) else "better"
        max_delta = -self.temperature() * math.log(1 - self.draws.random())
        return "accepted" if value - self.value < max_delta else "rejected"

    def temperature(self) -> float:
        """Give the temperature. The paper's schedule is spread over the whole run.

        That schedule ends after `cooling_steps` or at `coldest`, whichever comes first.
        """
        settings = self.settings
        fall = settings.cooling**settings.cooling_steps
        if self.hottest > 1e5 * settings.coldest:  # else the units are too large for this end
            fall = max(fall, settings.coldest / self.hottest)
        return self.hottest * fall**self.budget.progress

    def remember(self, value: float) -> None:
        """Enter a new plan in the neighbour graph and, if among the best, in the request graph."""
        remember_arcs(self.solution, self.memory, value)
        is_full = len(self.top) == self.settings.top_plans
        if value >= (self.top[-1][0] if is_full else math.inf):
            return
        if not any(math.isclose(value, other, rel_tol=1e-12) for other, _ in self.top):
            routes = self.solution.placements["route"][: len(self.bank)].copy()
            insort(self.top, (value, routes), key=lambda entry: entry[0])
            self.memory.request_graph[:] += _together(routes)
            if is_full:
                self.memory.request_graph[:] -= _together(self.top.pop()[1])

    def report(self) -> Report:
        figures = {f"lb{number}": bound for number, bound in enumerate(self.bounds, 1)}
        for wheel in (self.removals, self.insertions):
            figures |= wheel.statistics(self.scores)
        return Report(self.best, statistics={**super().report().statistics, **figures})


def _together(routes: Indices) -> Flags:
    """Say for each pair of stops whether they are in one route, given each stop's route."""
    return (routes[:, None] == routes) & (routes != UNROUTED)
