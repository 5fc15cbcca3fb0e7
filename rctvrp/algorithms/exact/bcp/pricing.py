"""Pricing by bidirectional labelling, and the arc fixing and enumeration that build on it."""

import math
from collections.abc import Generator, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rctvrp.algorithms.exact.bcp.master import ProofError
from rctvrp.algorithms.exact.bcp.network import SCALED_COST, Network, as_table, is_elementary
from rctvrp.algorithms.exact.bcp.rows import Duals, Row, memories_of, weights_of
from rctvrp.kernels.pricing.columns import Routes, Small
from rctvrp.kernels.pricing.enumeration import PATH, Paths, enumerate_paths, new_paths
from rctvrp.kernels.pricing.graph import MAX_NEIGHBOURS, Graph
from rctvrp.kernels.pricing.labelling import (
    DONE,
    FULL,
    GOING,
    TOO_LONG,
    Task,
    begin,
    extend,
    new_task,
)
from rctvrp.kernels.pricing.labels import NONE, Labels, new_labels
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Flags, Integers

EFFORT = 3000  # labels between two checks of the clock
NEGATIVE = -1e-6  # a route enters the master below this reduced cost
FIRST_NEIGHBOURS = 6
ROUTES = 400  # from one pricing at most, and one for each vertex
# By level of pricing: the margin of dominance in mean arcs of a plan, and whether it takes all
# arcs. Only the last level is exact.
LEVELS = (-0.5, False), (-0.1, False), (0.3, False), (0.0, True), (1.0, False), (math.inf, True)
EXACT = len(LEVELS) - 1
FEW_ARCS = 10  # the cheapest from each stop. The other levels take these, and those of known routes

Neighbourhoods = tuple[tuple[int, ...], ...]  # by vertex, each with the vertex first


class TooManyLabelsError(ProofError):
    def __init__(self) -> None:
        super().__init__("its labels need more than memory_mb")


def nearest_neighbourhoods(network: Network) -> Neighbourhoods:
    nearness = network.nearness - np.eye(network.size)
    nearest = 1 + np.argsort(nearness[1:, 1:], axis=1, kind="stable")[:, :FIRST_NEIGHBOURS]
    return (), *map(tuple, nearest.tolist())


class Pricer:
    """Finds ng-routes on the arcs that are left. Its labels take at most `memory` bytes."""

    def __init__(
        self, network: Network, arcs: Flags, neighbourhoods: Neighbourhoods, memory: float
    ) -> None:
        self.network, self.arcs, self.memory = network, arcs, memory
        self.neighbourhoods = [list(own) for own in neighbourhoods]
        self.limit = network.load_limit if network.by_load else network.risk_limit
        self.half = 0.5  # of the limit, up to which paths are extended forwards
        self.effort = 0.0  # the labels of the last exact pricing, for each vertex
        self.label_count = 0  # of all pricings
        self.max_labels = (
            math.inf
        )  # of a pricing in one direction, if memory does not run out first
        self.known_arcs = np.zeros_like(arcs)
        self.known_arcs[0] = self.known_arcs[:, 0] = True
        self.words, self.labels = NONE, list[Labels]()  # the size of a state; by direction

    def price(self, duals: Duals, level: int) -> Generator[None, None, tuple[Routes, float]]:
        """Give routes of negative reduced cost, and the least. At the last level none has less."""
        size, half = self.network.size, self.half * self.limit
        margin = LEVELS[level][0] * SCALED_COST / size
        arcs = self.arcs if LEVELS[level][1] else self._few_arcs(duals)
        while True:
            forward, backward = self._graphs(duals, arcs)
            task = new_task(size, ROUTES, NEGATIVE, margin=margin, join_from=half)
            first = new_task(size, 0, 0.0, margin=margin, extend_until=self.limit - half)
            is_done = yield from self._label(backward, first, self.max_labels)
            if is_done and (yield from self._label(forward, task, self.max_labels)):
                break
        ahead, behind = (int(labels.counts[0].labels) for labels in self.labels)
        self.effort = (ahead + behind) / size if level == EXACT else self.effort
        self.label_count += ahead + behind
        if margin >= 0:  # move the half towards the direction that has fewer labels
            step = min(max(math.log(behind / ahead) / 50, -0.05), 0.05)
            self.half = min(max(self.half + step, 0.1), 0.9)
        found = task.found[task.found["label"] != NONE]
        routes = {(*self._path(0, a)[::-1], *self._path(1, b)): None for _, a, b in found.tolist()}
        self.note_arcs(table := as_table([*routes]))
        return table, float(task.found["cost"].min())

    def note_arcs(self, routes: Routes) -> None:
        """Let every level of pricing take the arcs of these routes."""
        self.known_arcs[np.roll(routes, 1, axis=1), routes] = True

    def _few_arcs(self, duals: Duals) -> Flags:
        costs = np.where(self.arcs, duals.arcs, math.inf)
        most = np.sort(costs, axis=1)[:, min(FEW_ARCS, len(costs) - 1), None]
        return self.arcs & (self.known_arcs | (costs <= most))

    def fix_arcs(self, duals: Duals, gap: float, most: float) -> Generator[None, None, bool]:
        """Remove the arcs that no route within the gap uses, unless that takes over `most` labels.

        Say whether it was done.
        """
        size, half = self.network.size, self.half * self.limit
        forward, backward = self._graphs(duals, self.arcs)
        passes = [
            (backward, {"extend_until": self.limit - half}),
            (forward, {"test_from": half}),
            (backward, {"test_from": -1.0}),
        ]
        for graph, keys in passes:
            try:
                if not (
                    yield from self._label(graph, task := new_task(size, 0, gap, **keys), most)
                ):
                    return False
            except TooManyLabelsError:
                return False
        self.arcs = self.arcs & task.is_used.T
        return True

    def enumerate(
        self, duals: Duals, gap: float, decisions: Iterable[Row], most: int
    ) -> Generator[None, None, Routes | None]:
        """List the routes within the gap, unless that takes over `most` paths. Fix arcs first.

        Of two routes with the same stops only the cheaper is needed, if the branching decisions
        count them alike.
        """
        graph, size = self._graphs(duals, self.arcs)[0], self.network.size
        random = np.random.default_rng(0)
        keys = np.tile(random.integers(2**62, size=size), (size, 1))
        for row in decisions:
            keys[np.ix_(row.stops, row.stops)] += random.integers(2**40)
        room = int(self.memory / 4 / (PATH.itemsize + 8 * (self.words + size // 64 + 2)))
        paths = new_paths(self.network.costs, keys, self.words, min(most, room) + size + 1)
        while (status := enumerate_paths(graph, paths, self.labels[1], gap, EFFORT)) == GOING:
            yield
        return _routes_of(paths, self.network) if status == DONE else None

    def forbid_cycles(self, routes: Routes, most: int = MAX_NEIGHBOURS) -> bool:
        """Let the stops within each cycle remember its first stop. Say whether any now do."""
        has_grown = False
        for route in routes.tolist():
            last: dict[int, int] = {}
            for position, stop in enumerate(filter(None, route)):
                within = route[last.get(stop, position) + 1 : position]
                lacking = [
                    self.neighbourhoods[v] for v in {*within} if stop not in self.neighbourhoods[v]
                ]
                if all(len(own) < most for own in lacking):
                    has_grown |= bool(lacking)
                    for own in lacking:
                        own.append(stop)
                last[stop] = position
        return has_grown

    def allows(self, routes: Routes) -> Flags:
        """Say of each route whether it is an ng-route on the arcs that are left."""
        before, size = np.roll(routes, 1, axis=1), self.network.size
        is_allowed: Flags = (self.arcs[before, routes] | (before + routes == 0)).all(axis=1)
        remembers = self._tables()[2] > 0
        for index in np.flatnonzero(is_allowed & ~is_elementary(routes)):
            memory = np.zeros(size, bool)
            for stop in routes[index][routes[index] > 0]:
                is_allowed[index] &= not memory[stop]
                memory &= remembers[stop]
                memory[stop] = True
        return is_allowed

    def release_labels(self) -> None:
        self.words, self.labels = NONE, []

    def _label(self, graph: Graph, task: Task, most: float) -> Generator[None, None, bool]:
        """Do one pass. Give False if a path ran in cycles for ever, which is then forbidden."""
        side = int(not graph.is_forward)
        labels, others = self.labels[side], self.labels[1 - side]
        begin(graph, labels)
        while (status := extend(graph, labels, others, task, EFFORT)) == GOING:
            if labels.counts[0].labels > most:
                raise TooManyLabelsError
            yield
        if status == FULL:
            raise TooManyLabelsError
        if status == TOO_LONG and not self.forbid_cycles(
            as_table([self._path(side, labels.counts[0].culprit)])
        ):
            raise ProofError("its routes are too long")
        return status == DONE

    def _path(self, side: int, label: int) -> list[int]:
        """Give a label's stops, from its own vertex towards the depot."""
        stops, links = [], self.labels[side].links
        while (link := links.item(label))[0] != NONE:
            label = link[0]
            stops.append(link[1])
        return stops

    def _tables(self) -> tuple[Indices, Integers, Integers]:
        """Give the neighbourhoods as the fields `neighbours`, `sizes` and `bits` of a graph."""
        neighbours, size = as_table(self.neighbourhoods).astype(np.uint32), self.network.size
        bits = np.zeros((size, size), int)
        bits[np.arange(size)[:, None], neighbours] = 1 << np.arange(neighbours.shape[1])
        bits[:, 0] = 0
        return neighbours, np.count_nonzero(neighbours, axis=1), bits

    def _graphs(self, duals: Duals, arcs: Flags) -> tuple[Graph, Graph]:
        """Give the graphs of both directions, and make room for their labels."""
        network, size = self.network, self.network.size
        in_sets, in_memories = (_as_words(t(duals.cuts, size)) for t in (weights_of, memories_of))
        if (words := in_sets.shape[1]) != self.words:
            self.release_labels()
            self.labels = [new_labels(size, words, self.memory / 4) for _ in range(2)]
            self.words = words
        amounts, tables = (network.cash, network.least_risks, network.loads), self._tables()
        limits = network.risk_limit, network.load_limit, network.by_load
        cuts = in_sets, in_memories, duals.cut_costs

        def graph(is_forward: bool) -> Graph:
            def turned(matrix: NDArray[Any]) -> NDArray[Any]:
                return matrix if is_forward else matrix.T.copy()

            heads = np.argsort(~(own := turned(arcs)), axis=1, kind="stable").astype(np.uint32)
            by_arc = heads, own.sum(axis=1), turned(duals.arcs), turned(network.detours)
            return Graph(is_forward, *by_arc, *amounts, *limits, *tables, *cuts)

        return graph(True), graph(False)


def _as_words(table: Small) -> Integers:
    """Give a matrix by vertex and cut as bits."""
    padded = np.pad(table, ((0, 0), (0, -table.shape[1] % 64)))
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").reshape(len(table), -1)


def _routes_of(paths: Paths, network: Network) -> Routes:
    """Give the cheapest route among those that have the same stops and the same key."""
    table = paths.table[: paths.counts[0].made]
    ends = np.flatnonzero(table["is_route"])
    ends = ends[
        np.lexsort(
            (table["length"][ends] + network.costs[table["vertex"][ends], 0], table["key"][ends])
        )
    ]
    is_repeated = (np.diff(table["key"][ends]) == 0) & (
        paths.members[ends[1:]] == paths.members[ends[:-1]]
    ).all(axis=1)
    ends = np.delete(ends, 1 + np.flatnonzero(is_repeated))
    routes = np.zeros((len(ends), table["depth"][ends].max(initial=0) + 1), np.uint16)
    for _ in range(routes.shape[1] - 1):  # a path that has reached the depot writes a 0 at the end
        routes[np.arange(len(ends)), table["depth"][ends] - 1] = table["vertex"][ends]
        ends = table["parent"][ends]
    return routes
