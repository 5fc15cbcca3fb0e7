"""The method `bcp`. Each worker takes the unclaimed open node that has the least bound."""

import logging
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from rctvrp.algorithms.exact.base import ExactMethod
from rctvrp.algorithms.exact.bcp import tree
from rctvrp.algorithms.exact.bcp.master import ProofError
from rctvrp.algorithms.exact.bcp.network import Network
from rctvrp.algorithms.exact.bcp.node import Node, Start
from rctvrp.algorithms.exact.bcp.pricing import nearest_neighbourhoods
from rctvrp.algorithms.exact.bcp.rows import Row
from rctvrp.algorithms.exact.bcp.stabilisation import Centre
from rctvrp.algorithms.exact.bcp.tree import Key, Outcome
from rctvrp.algorithms.exact.bcp.warm_up import compile_kernels
from rctvrp.algorithms.protocol import Messages, Report, Settings
from rctvrp.kernels.pricing.columns import Routes
from rctvrp.model.features import Feature
from rctvrp.model.problem import Problem

SEARCH_SHARE = 0.15  # of a timed run goes to the default method, unless other workers send plans
FIRST_SWEEPS, MAX_SWEEPS = 1000, 30_000  # of the later runs of that method, which double
RESCALE = 0.1  # the costs are scaled anew once a plan is below this share of their ceiling
MAX_BEGUN = 4  # nodes of one worker
AHEAD = 0.2  # of the gap. A node whose bound is so far above that of another gives way to it
LEASE = 30  # a claim lapses after so many offers for each worker that has one

log = logging.getLogger("rctvrp")


class BcpSettings(Settings):
    memory_mb: float = Field(2000, ge=0.01, le=1e6)  # for labels and enumerated routes
    keeps_searching: bool = False  # for plans until the time is up, if the proof cannot go on


class Begun(NamedTuple):
    node: Node
    steps: Iterator[None]  # that are left of solving it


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
        # The settings are those of `exact` where this method stands in for it.
        super().__init__(problem, BcpSettings(**settings.model_dump()), seed)
        self.tree: tree.Tree = {}
        self.begun: dict[Key, Begun] = {}  # the nodes that this worker claims
        self.claims: dict[int, set[Key]] = {}  # of the other workers, by their seeds
        self.has_help = self.has_news = False  # other workers send plans; the tree has changed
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
        self.begun = {}
        if self.settings.keeps_searching and self.budget.seconds < math.inf and not self.proved:
            yield from runs

    def _more_runs(self) -> Iterator[None]:
        for number in count(1):
            yield from self.search(min(FIRST_SWEEPS * 2**number, MAX_SWEEPS), self.seed + number)

    def _solve_nodes(self) -> Iterator[bool]:
        """Solve nodes until none is open. Yield whether other workers have claimed them all."""
        while bounds := self._open_nodes():
            self.bound = max(self.bound, min(bounds.values()))
            if (key := min(self._free(bounds), key=bounds.__getitem__, default=None)) is None:
                yield True
                continue
            if key not in self.begun:
                self.begun[key] = self._begin(key, bounds[key])
            yield from (False for _ in self._advance(key, bounds))
        self.bound = math.inf

    def _open_nodes(self) -> dict[Key, float]:
        """Give the nodes that may have a better plan, with their bounds.

        This worker gives up all others, and those that one with a lower seed claims too.
        """
        self._note_bounds()
        unit, nodes, self.has_news = self.network.unit, tree.open_nodes(self.tree), False
        bounds = {key: bound for key, bound in nodes.items() if bound / unit < self.cutoff}
        taken = {key for seed, keys in self.claims.items() if seed < self.seed for key in keys}
        self.begun = {k: own for k, own in self.begun.items() if k in bounds and k not in taken}
        return bounds

    def _free(self, keys: Iterable[Key]) -> list[Key]:
        """Give the nodes that this worker may work on."""
        claimed, has_room = set[Key]().union(*self.claims.values()), len(self.begun) < MAX_BEGUN
        return [key for key in keys if key in self.begun or (has_room and key not in claimed)]

    def _advance(self, key: Key, bounds: dict[Key, float]) -> Iterator[None]:
        """Work on a node until it is solved, or given up, or another is more urgent."""
        network, (node, steps) = self.network, self.begun[key]
        others, free = self._least_bounds(key, bounds)
        for _ in steps:
            self.bound = max(self.bound, min(others, network.unscaled(node.bound)))
            yield
            if 0 < self.cost < RESCALE * network.ceiling:
                self.network, self.begun = Network(self.problem, self.cost), {}
            if self.has_news:
                others, free = self._least_bounds(key, self._open_nodes())
            # A node has no labels while it has a pool, and so it takes little memory to wait.
            is_ahead = network.unscaled(node.bound) > (1 - AHEAD) * free + AHEAD * self.cost
            if key not in self.begun or (node.pool_tree and is_ahead):
                return
        self.nodes += 1
        self.begun.pop(key)
        if node.branching:
            self._note(
                key, Outcome(network.unscaled(node.bound), node.branching, node.inheritance())
            )
        else:
            self._note(key, Outcome(math.inf))

    def _least_bounds(self, key: Key, bounds: dict[Key, float]) -> tuple[float, float]:
        """Give the least bound of the other open nodes, and of those that this worker may take."""
        others, free = (
            [bounds[k] for k in keys if k != key] for keys in (bounds, self._free(bounds))
        )
        return min(others, default=math.inf), min(free, default=math.inf)

    def _note_bounds(self) -> None:
        own = {k: Outcome(self.network.unscaled(node.bound)) for k, (node, _) in self.begun.items()}
        self.tree = tree.merged(self.tree, own)

    def _begin(self, key: Key, bound: float) -> Begun:
        network, memory = self.network, self.settings.memory_mb * 1e6
        node = Node(network, self, self._start(key), bound / network.unit, memory)
        return Begun(node, node.solve())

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
        self._note_bounds()
        return {**super().offer(), "tree": self.tree, "claims": {self.seed: ({*self.begun}, 0)}}

    def receive(self, messages: Messages) -> None:
        for plan in messages.get("elites", ()):
            self.has_help |= "tree" in messages and plan != self.best
            if plan.cost < self.cost:
                self.keep_if_best(plan.paths)
        if "tree" in messages:
            self.tree, self.has_news = tree.merged(messages["tree"], self.tree), True
            self.claims = {
                seed: keys for seed, (keys, _) in messages["claims"].items() if seed != self.seed
            }

    @staticmethod
    def merge(pool: Messages, offer: Messages) -> Messages:
        """Each claim has the number of offers since it was renewed, as its worker may be lost."""
        claims = pool.get("claims", {})
        aged = {
            seed: (keys, age + 1)
            for seed, (keys, age) in claims.items()
            if age < LEASE * len(claims)
        }
        both = tree.merged(pool.get("tree", {}), offer["tree"])
        return {**ExactMethod.merge(pool, offer), "tree": both, "claims": aged | offer["claims"]}

    def snapshot(self) -> Any:
        """A restored search solves its node again."""
        return super().snapshot() | {"tree": self.tree, "nodes": self.nodes}
