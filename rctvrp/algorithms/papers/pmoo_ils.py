"""PMOO-ILS, of Talarico, Sörensen and Springael's biobjective paper.

Each iteration is one iterated local search (ILS) on a weighted sum of the cost and the largest
risk. Its result is offered to an archive. Each worker has an archive of its own, called a shard.
Workers share their non-dominated plans, and an ILS starts from the shared plan that is best for its
weight.
"""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from rctvrp.algorithms.elites import Elite, figures_of, merge_fronts
from rctvrp.algorithms.papers.base import CHEAPER, EFFORT, DescentSettings, LocalSearch, Operators
from rctvrp.algorithms.papers.pmoo_archive import Archive, Entry, non_dominated_entries
from rctvrp.algorithms.protocol import Budget, Messages, Report
from rctvrp.kernels.baselines.depot_operators import replace_one_depot, split_riskiest
from rctvrp.kernels.baselines.local_search import BETWEEN_ROUTES, descend
from rctvrp.kernels.baselines.move_evaluation import ALL_OPERATORS
from rctvrp.kernels.core.costs import MAX_RISK
from rctvrp.kernels.core.depots import NO_ROUTE, new_balances, repair_depots
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import new_top_k
from rctvrp.model.features import Feature
from rctvrp.model.plan import chain_order
from rctvrp.model.preferences import Preferences
from rctvrp.model.problem import Problem

MIN_WEIGHT = 1e-3  # of either objective, so that it still breaks the other's ties
TRIES = 3  # searches per entry of the archive, after which phase 1 ends even if it is not full
RESERVE = 5  # plans in the reserve per entry of the archive
SAMPLING = 1.2  # net flows are recorded whenever phase 2 has grown by this factor


class PmooSettings(DescentSettings):
    """The parameters of the paper's Tables 1 and 3. "reverse" is added, as direction is free."""

    operators: Operators = ("reverse", "or-opt", "intra-relocate", *BETWEEN_ROUTES)
    archive: int = Field(10, ge=2, le=1000)  # k
    rounds: int = Field(50, ge=1)  # τ
    destroyed: float = Field(0.5, gt=0, le=1)  # γ
    alpha: int = Field(3, ge=1, le=1000)


class PmooIls(LocalSearch):
    handles = LocalSearch.handles | {Feature.DEPOTS}
    finds_front = True
    settings_type = PmooSettings

    def __init__(self, problem: Problem, settings: PmooSettings, seed: int) -> None:
        super().__init__(problem, settings, seed)
        self.balances = new_balances(self.data)
        self.archive = Archive(settings.archive, problem.preferences or Preferences())
        self.reserve: tuple[Entry, ...] = ()  # the non-dominated ones of all its local optima
        self.populated: Archive | None = None  # the archive as it was when phase 1 ended
        self.weights: list[float] = []  # of the iterations of phase 2
        self.flows: dict[int, tuple[float, float]] = {}  # best and worst, by iteration of phase 2
        self.current: Elite | None = None  # the best plan of the ILS under way
        self.exchange_rate = self._cost_per_risk() if self.archive.preferences.scaled else 1.0

    def _cost_per_risk(self) -> float:
        """Give the cost per risk of the nearest neighbour plan, the same for every worker."""
        self.construct(alpha=1)
        cost, risk = self._cost_and_risk()
        return cost / risk if cost and risk else 1.0

    def iterate(self) -> Iterator[None]:
        """Run one ILS of Algorithm 1: of phase 1, which populates the archive, or of phase 2."""
        weight, size = self._next_weight(), self.archive.size
        yield from self.iterated_local_search(weight)
        if self.current is not None:
            self.archive = self.archive.add([Entry(self.current, weight)])
        self.iterations += 1
        if self.populated:
            self.weights.append(weight)
        if self.populated or len(self.archive.entries) == size or self.iterations >= TRIES * size:
            if len(self.archive.entries) < size:  # as when a new plan dominates several old ones
                self.archive = self.archive.add(self.reserve)
            self.populated = self.populated or self.archive
            if self.archive.entries and len(self.weights) >= SAMPLING * max(self.flows, default=0):
                self.flows[len(self.weights)] = self.archive.flow_range(self.populated)

    def _next_weight(self) -> float:
        """Give the weight of cost: a random one in phase 1, and the archive's in phase 2.

        Workers that share plans would all get much the same weight, so each takes the mean of it
        and a random one.
        """
        drawn, guided = self.draws.random(), self.archive.next_weight()
        if self.populated and guided is not None:
            drawn = (guided + drawn) / 2 if self.pool else guided
        return min(max(drawn, MIN_WEIGHT), 1 - MIN_WEIGHT)

    def iterated_local_search(self, weight: float) -> Iterator[None]:
        """Run Algorithm 2, which minimises the cost + a penalty weight × the largest risk.

        If it starts from a shared plan, every round perturbs the best plan so far, not the last.
        """
        risk_penalty = self.exchange_rate * (1 - weight) / weight
        self.solution.penalties[MAX_RISK] = risk_penalty
        self.current, lowest, optima = None, math.inf, []
        if self.pool:
            values = figures_of(self.pool) @ (1, risk_penalty)
            self.current, lowest = self.pool[values.argmin()], values.min()
        shared = self.current
        self.load(())
        for _ in range(self.settings.rounds):
            if shared and self.current:
                self.load(self.current.paths)
            if self.solution.totals[0].used:
                self.destroy_up_to(self.settings.destroyed)
            self.construct(self.settings.alpha)
            yield from self.variable_neighbourhood_descent()
            if not self.solution.totals[0].violations:
                cost, risk = self._cost_and_risk()
                optima.append(Entry(Elite(cost, self.paths(), risk), weight))
                if cost + risk_penalty * risk < lowest * CHEAPER:
                    self.current, lowest = optima[-1].plan, cost + risk_penalty * risk
            yield
        if shared and shared not in self.found:
            self.sharing.adopted += 1
            self.sharing.improved += self.current is not shared
        self.reserve = non_dominated_entries((*self.reserve, *optima), RESERVE * self.archive.size)

    @property
    def found(self) -> tuple[Elite, ...]:
        """Give the non-dominated plans that this worker has found itself."""
        return tuple(entry.plan for entry in self.reserve)

    def construct(self, alpha: int) -> None:
        """Route the unrouted stops by randomised nearest neighbours (GRASP).

        Inter-depot routes are first reconnected where some were removed. The new routes then go on
        from the last one's end.
        """
        data, stops, top_k = self.data, self.unrouted(), new_top_k(alpha)
        repair_depots(data, self.solution, self.balances, NO_ROUTE)
        self.load(paths := self.paths())
        depot = paths[-1][-1] if paths else data.depot
        while len(stops):
            if not data.chained:
                depot = data.depots[data.distance[np.ix_(data.depots, stops)].min(axis=1).argmin()]
            stops = self.add_nearest_route(top_k, stops, 0, depot)
            depot = self._depots()[-1][1]

    def variable_neighbourhood_descent(self) -> Iterator[None]:
        """Improve the working solution until no operator has an improving move.

        A change of the largest risk may allow moves in any route, so all routes are searched again
        until nothing changes by more than rounding.
        """
        data, solution, before = self.data, self.solution, (math.inf, math.inf)
        while not np.allclose(before, self._cost_and_risk(), rtol=1e-12, atol=0):
            before = self._cost_and_risk()
            solution.routes["unsearched"] = ALL_OPERATORS
            while (
                not descend(data, solution, self.operators, EFFORT)
                or split_riskiest(data, solution)
                or replace_one_depot(data, solution, self._order())
            ):
                yield

    def _depots(self) -> list[tuple[int, int]]:
        """Give each route's start depot and end depot."""
        table, visits = self.solution.routes[: self.solution.totals[0].count], self.solution.visits
        return [*zip(visits[table["first"]].tolist(), visits[table["last"]].tolist(), strict=True)]

    def _order(self) -> Indices:
        """Give the routes in the order in which they are driven."""
        if self.data.chained:
            return np.array(chain_order(self._depots(), int(self.data.depot)), np.uint32)
        return np.arange(self.solution.totals[0].count, dtype=np.uint32)

    def _cost_and_risk(self) -> tuple[float, float]:
        table = self.solution.routes[: self.solution.totals[0].count]
        return float(table["cost"].sum()), float(table["risk"].max())

    def report(self) -> Report:
        front = merge_fronts(self.archive.plans or filter(None, [self.current]))
        statistics: dict[str, float] = {
            **self.sharing.statistics,
            "archive": len(self.archive.entries),
            "points": len(front),
            "phase_2_iterations": len(self.weights),
            "phase_2_weights": len(set(self.weights)),
        }
        for iteration, (best, worst) in self.flows.items():
            statistics |= {f"best_flow.{iteration}": best, f"worst_flow.{iteration}": worst}
        return Report(front[0] if front else None, statistics=statistics, front=front)

    def offer(self) -> Messages:
        self.sharing.note_own(self.found)
        return {"front": self.found}

    def receive(self, messages: Messages) -> None:
        self.sharing.take_new(messages.get("front", ()))
        self.pool = messages.get("front", self.pool)

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        return {**pool, "front": merge_fronts(pool.get("front", ()), offer["front"])}

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        search = cls(sample_like(problem), PmooSettings(rounds=2), 0)
        while not search.advance(Budget(1, 0.0, math.inf)):
            pass
