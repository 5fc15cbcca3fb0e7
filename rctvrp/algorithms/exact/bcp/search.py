"""The method `bcp`. Each worker takes the unclaimed open node that has the least bound."""

import logging
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from time import perf_counter
from typing import Any

import numpy as np
from pydantic import Field

from rctvrp.algorithms.exact.base import ExactMethod
from rctvrp.algorithms.exact.bcp import tree
from rctvrp.algorithms.exact.bcp.master import ProofError
from rctvrp.algorithms.exact.bcp.network import Network
from rctvrp.algorithms.exact.bcp.node import Node, Start
from rctvrp.algorithms.exact.bcp.pricing import nearest_neighbourhoods
from rctvrp.algorithms.exact.bcp.relaxation import Centre
from rctvrp.algorithms.exact.bcp.rows import Row
from rctvrp.algorithms.exact.bcp.tree import Key, Outcome
from rctvrp.algorithms.exact.bcp.warm_up import compile_kernels
from rctvrp.algorithms.protocol import Messages, Report, Settings
from rctvrp.kernels.pricing.columns import Routes
from rctvrp.model.features import Feature
from rctvrp.model.problem import Problem

SEARCH_SHARE = 0.15  # of a timed run goes to the default method, unless other workers send plans
FIRST_SWEEPS, MAX_SWEEPS = 1000, 30_000  # of the later runs of that method, which double
RESCALE = 0.1  # the costs are scaled anew once a plan is below this share of their ceiling
LEASE = 30  # a claim lapses after so many offers for each worker that has one

log = logging.getLogger("rctvrp")


class BcpSettings(Settings):
    memory_mb: float = Field(2000, ge=0.01, le=1e6)  # for labels and enumerated routes


class BranchCutAndPrice(ExactMethod):
    handles = frozenset(
        {
            Feature.ASYMMETRY,
            Feature.EXPOSURE,
            Feature.FORBIDDEN_ARCS,
            Feature.CAPACITY,
            Feature.FLEET,
        }
    )
    most_stops = 1000
    settings_type = BcpSettings

    def __init__(self, problem: Problem, settings: Settings, seed: int) -> None:
        super().__init__(problem, settings, seed)
        self.tree: tree.Tree = {}
        self.claim: Key | None = None  # the node that this worker is solving
        self.claims: dict[int, Key] = {}  # of the other workers, by their seeds
        self.has_help = self.has_news = False  # other workers send plans; the tree has changed
        self.node_bound = -math.inf  # of that node, so far
        self.nodes = 0  # that this worker has solved

    @classmethod
    def prepare(cls, problem: Problem) -> None:
        super().prepare(problem)
        compile_kernels()

    @property
    def cutoff(self) -> float:
        return self.network.cutoff(self.cost)

    def try_plan(self, routes: Routes) -> None:
        self.keep_if_best(self.network.paths_of(routes))

    def prove(self) -> Iterator[None]:
        self.network, began, searching = Network(self.problem, self.cost), perf_counter(), 0.0
        self._note((), Outcome(self.network.unscaled(self.network.least_costs.min())))
        runs = self._more_runs()
        try:
            for is_idle in self._solve_nodes():
                now, is_alone = perf_counter(), self.budget.seconds < math.inf and not self.has_help
                if is_idle or (is_alone and searching < SEARCH_SHARE * (now - began)):
                    next(runs)
                    searching += perf_counter() - now
                yield
        except ProofError as error:
            log.warning("bcp stops with the bound that it has, as %s.", error)
        else:
            self.proved = True
        self.claim = None

    def _more_runs(self) -> Iterator[None]:
        for number in count(1):
            yield from self.search(min(FIRST_SWEEPS * 2**number, MAX_SWEEPS), self.seed + number)

    def _solve_nodes(self) -> Iterator[bool]:
        """Solve nodes until none is open. Yield whether other workers have claimed them all."""
        while bounds := self._open_nodes():
            self.bound = max(self.bound, min(bounds.values()))
            free = [key for key in bounds if key not in self.claims.values()]
            self.claim = min(free, key=bounds.__getitem__, default=None)
            if self.claim is None:
                yield True
            else:
                yield from (False for _ in self._solve(self.claim, bounds))
        self.bound = math.inf

    def _open_nodes(self) -> dict[Key, float]:
        """Give the nodes that may have a better plan, with their bounds."""
        unit, self.has_news = self.network.unit, False
        return {
            k: bound
            for k, bound in tree.open_nodes(self.tree).items()
            if bound / unit < self.cutoff
        }

    def _solve(self, key: Key, bounds: dict[Key, float]) -> Iterator[None]:
        """Solve a node, unless a worker with a lower seed claims it too, or another solves it."""
        network, memory = self.network, self.settings.memory_mb * 1e6
        node = Node(network, self, self._start(key), bounds.pop(key) / network.unit, memory)
        others = min(bounds.values(), default=math.inf)
        try:
            for _ in node.solve():
                self.node_bound = network.unscaled(node.bound)
                self.bound = max(self.bound, min(others, self.node_bound))
                yield
                if 0 < self.cost < RESCALE * network.ceiling:
                    self.network = Network(self.problem, self.cost)
                    return
                if self.has_news:
                    is_taken = any(
                        own == key and seed < self.seed for seed, own in self.claims.items()
                    )
                    if (bounds := self._open_nodes()).pop(key, None) is None or is_taken:
                        return
                    others = min(bounds.values(), default=math.inf)
        finally:
            self.node_bound = -math.inf
        self.nodes += 1
        bound = network.unscaled(node.bound)
        self._note(
            key,
            Outcome(bound, node.branching, node.inheritance())
            if node.branching
            else Outcome(math.inf),
        )

    def _start(self, key: Key) -> Start:
        if key and (start := self.tree[key[:-1]].start):
            return replace(start, rows=(*start.rows, key[-1]))
        network, paths = self.network, self.best.paths if self.best else ()
        stops = tuple(range(1, network.size))
        fleet = Row(stops, lower=len(stops) - network.max_routes, is_cut=False)
        rows, arcs = (fleet,) if fleet.lower else (), np.packbits(network.arcs).tobytes()
        centre: Centre = dict(enumerate(network.rough_duals(routes := network.routes_of(paths))))
        return Start(rows, routes, arcs, nearest_neighbourhoods(network), centre)

    def _note(self, key: Key, outcome: Outcome) -> None:
        self.tree = tree.merged(self.tree, {key: outcome})

    def report(self) -> Report:
        return replace(super().report(), statistics={"nodes": self.nodes})

    def offer(self) -> Messages:
        if self.claim is not None:
            self._note(self.claim, Outcome(self.node_bound))
        return {**super().offer(), "tree": self.tree, "claims": {self.seed: (self.claim, 0)}}

    def receive(self, messages: Messages) -> None:
        for plan in messages.get("elites", ()):
            self.has_help |= "tree" in messages and plan != self.best
            if plan.cost < self.cost:
                self.keep_if_best(plan.paths)
        if "tree" in messages:
            self.tree, self.has_news = tree.merged(messages["tree"], self.tree), True
            self.claims = {
                seed: key for seed, (key, _) in messages["claims"].items() if seed != self.seed
            }

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        """Each claim has the number of offers since it was renewed, as its worker may be lost."""
        claims = pool.get("claims", {})
        aged = {
            seed: (key, age + 1) for seed, (key, age) in claims.items() if age < LEASE * len(claims)
        }
        both = tree.merged(pool.get("tree", {}), offer["tree"])
        return {**ExactMethod.merge(pool, offer), "tree": both, "claims": aged | offer["claims"]}

    def snapshot(self) -> Any:
        """A restored search solves its node again."""
        return super().snapshot() | {"tree": self.tree, "nodes": self.nodes}
