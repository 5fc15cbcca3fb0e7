"""PMOO-ILS, of Talarico, Sörensen and Springael's biobjective paper. Each worker has a shard."""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from rctvrp.algorithms.elites import Elite, merge_fronts
from rctvrp.algorithms.papers.base import EFFORT, DescentSettings, LocalSearch, Operators
from rctvrp.algorithms.papers.pmoo_archive import Archive, Entry
from rctvrp.algorithms.protocol import Budget, Messages, Report
from rctvrp.kernels.baselines.depot_operators import replace_one_depot, split_riskiest
from rctvrp.kernels.baselines.local_search import descend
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
TRIES = 3  # for each place in the archive, after which phase 1 ends though it is not full


class PmooSettings(DescentSettings):
    """The paper's Tables 1 and 3. A route's direction is free, hence "reverse"."""

    operators: Operators = (
        *("reverse", "or-opt", "intra-relocate"),
        *("exchange", "relocate", "cross-exchange", "2-opt"),
    )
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
        self.exchange_rate = self._cost_of_a_risk() if self.archive.preferences.scaled else 1.0

    def _cost_of_a_risk(self) -> float:
        """By the plan of plain nearest neighbours, which is the same for every worker."""
        self.construct(alpha=1)
        cost, risk = self._figures()
        return cost / risk if cost and risk else 1.0

    def iterate(self) -> Iterator[None]:
        """Algorithm 1: one ILS of phase 1, which populates the archive, or of phase 2."""
        weight = self._next_weight()
        yield from self.iterated_local_search(weight)
        if self.current is not None:
            self.archive = self.archive.add([Entry(self.current, weight)])
        self.iterations += 1
        size = self.archive.size
        self.is_populated |= len(self.archive.entries) == size or self.iterations >= TRIES * size

    def _next_weight(self) -> float:
        """Workers that share an archive would all get one weight, so each adds half of a draw."""
        drawn, guided = self.draws.random(), self.archive.next_weight()
        if self.is_populated and guided is not None:
            drawn = (guided + drawn) / 2 if self.is_shard else guided
        return min(max(drawn, MIN_WEIGHT), 1 - MIN_WEIGHT)

    def iterated_local_search(self, weight: float) -> Iterator[None]:
        """Algorithm 2, for cost + a price × the largest risk."""
        self.solution.penalties[MAX_RISK] = risk_penalty = (
            self.exchange_rate * (1 - weight) / weight
        )
        self.current, least = None, math.inf
        self.load(())
        for _ in range(self.settings.rounds):
            if self.solution.totals[0].used:
                share = self.settings.destroyed * self.draws.random()
                destroy_routes(self.data, self.solution, self.rng, share)
            self.construct(self.settings.alpha)
            yield from self.variable_neighbourhood_descent()
            cost, risk = self._figures()
            if not self.solution.totals[0].violations and cost + risk_penalty * risk < least:
                self.current, least = Elite(cost, self.paths(), risk), cost + risk_penalty * risk
            yield

    def construct(self, alpha: int) -> None:
        """GRASP. A chain is first closed where it lost routes, and then goes on from its end."""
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
        solution.routes["unsearched"] = 0xFF
        while True:
            while not descend(data, solution, self.operators, EFFORT):
                yield
            if not (
                split_riskiest(data, solution) or replace_one_depot(data, solution, self._order())
            ):
                return
            yield

    def _depots(self) -> list[tuple[int, int]]:
        table, places = self.solution.routes[: self.solution.totals[0].count], self.solution.visits
        return [*zip(places[table["first"]].tolist(), places[table["last"]].tolist(), strict=True)]

    def _order(self) -> Indices:
        if self.data.chained:
            return np.array(chain_order(self._depots(), int(self.data.depot)), np.uint32)
        return np.arange(self.solution.totals[0].count, dtype=np.uint32)

    def _figures(self) -> tuple[float, float]:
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
        shard = offer["archive"]
        return {**pool, "archive": pool.get("archive", shard).add(shard.entries)}

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        search = cls(sample_like(problem), PmooSettings(rounds=2), 0)
        while not search.advance(Budget(1, 0.0, math.inf)):
            pass
