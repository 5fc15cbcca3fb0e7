"""PMOO-ILS, of Talarico, Sörensen and Springael's biobjective paper.

Each iteration is one iterated local search (ILS) on a weighted sum of the cost and the largest
risk. Its result is offered to an archive. Each worker has its own archive, and the coordinator
merges them.
"""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from rctvrp.algorithms.elites import Elite, merge_fronts
from rctvrp.algorithms.papers.base import EFFORT, DescentSettings, LocalSearch, Operators
from rctvrp.algorithms.papers.pmoo_archive import Archive, Entry
from rctvrp.algorithms.protocol import Budget, Messages, Report
from rctvrp.kernels.baselines.depot_operators import replace_one_depot, split_riskiest
from rctvrp.kernels.baselines.local_search import BETWEEN_ROUTES, descend
from rctvrp.kernels.baselines.move_evaluation import ALL_OPERATORS
from rctvrp.kernels.baselines.perturb import destroy_routes
from rctvrp.kernels.core.costs import MAX_RISK
from rctvrp.kernels.core.depots import NO_ROUTE, new_balances, repair_depots
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.kernels.support.tables import Indices
from rctvrp.kernels.support.top_k import new_top_k
from rctvrp.model.plan import chain_order
from rctvrp.model.preferences import Preferences
from rctvrp.model.problem import Feature, Problem

MIN_WEIGHT = 1e-3  # of either objective, so that it still breaks the other's ties
TRIES = 3  # searches per entry of the archive, after which phase 1 ends even if it is not full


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
        self.draws, self.balances = np.random.default_rng(seed), new_balances(self.data)
        self.archive = Archive(settings.archive, problem.preferences or Preferences())
        self.is_populated = self.is_shard = False
        self.current: Elite | None = None  # the best plan of the ILS under way
        self.exchange_rate = self._cost_per_risk() if self.archive.preferences.scaled else 1.0

    def _cost_per_risk(self) -> float:
        """Give the cost per risk of the nearest neighbour plan, the same for every worker."""
        self.construct(alpha=1)
        cost, risk = self._cost_and_risk()
        return cost / risk if cost and risk else 1.0

    def iterate(self) -> Iterator[None]:
        """Run one ILS of Algorithm 1: of phase 1, which populates the archive, or of phase 2."""
        weight = self._next_weight()
        yield from self.iterated_local_search(weight)
        if self.current is not None:
            self.archive = self.archive.add([Entry(self.current, weight)])
        self.iterations += 1
        size = self.archive.size
        self.is_populated |= len(self.archive.entries) == size or self.iterations >= TRIES * size

    def _next_weight(self) -> float:
        """Give the weight of cost: a random one in phase 1, and the archive's in phase 2.

        Workers that share an archive would all get the same weight, so each takes the mean of it
        and a random one.
        """
        drawn, guided = self.draws.random(), self.archive.next_weight()
        if self.is_populated and guided is not None:
            drawn = (guided + drawn) / 2 if self.is_shard else guided
        return min(max(drawn, MIN_WEIGHT), 1 - MIN_WEIGHT)

    def iterated_local_search(self, weight: float) -> Iterator[None]:
        """Run Algorithm 2, which minimises the cost + a penalty weight × the largest risk."""
        risk_penalty = self.exchange_rate * (1 - weight) / weight
        self.solution.penalties[MAX_RISK] = risk_penalty
        self.current, lowest = None, math.inf
        self.load(())
        for _ in range(self.settings.rounds):
            if self.solution.totals[0].used:
                share = self.settings.destroyed * self.draws.random()
                destroy_routes(self.data, self.solution, self.rng, share)
            self.construct(self.settings.alpha)
            yield from self.variable_neighbourhood_descent()
            cost, risk = self._cost_and_risk()
            if not self.solution.totals[0].violations and cost + risk_penalty * risk < lowest:
                self.current, lowest = Elite(cost, self.paths(), risk), cost + risk_penalty * risk
            yield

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
        data, solution = self.data, self.solution
        solution.routes["unsearched"] = ALL_OPERATORS
        while True:
            while not descend(data, solution, self.operators, EFFORT):
                yield
            was_split = split_riskiest(data, solution)
            if not was_split and not replace_one_depot(data, solution, self._order()):
                return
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
        statistics = {"archive": len(self.archive.entries), "points": len(front)}
        return Report(front[0] if front else None, statistics=statistics, front=front)

    def offer(self) -> Messages:
        return {"archive": self.archive}

    def receive(self, messages: Messages) -> None:
        if "archive" in messages:
            self.archive, self.is_shard = self.archive.add(messages["archive"].entries), True

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        offered = offer["archive"]
        return {**pool, "archive": pool.get("archive", offered).add(offered.entries)}

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        search = cls(sample_like(problem), PmooSettings(rounds=2), 0)
        while not search.advance(Budget(1, 0.0, math.inf)):
            pass
