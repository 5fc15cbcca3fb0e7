"""The driver's side of `hybrid` on a large problem: one plan, which is cut anew for each round.

The rounds together are one annealing run. Parts are clusters of whole routes by their barycentres
(Santini, Schneider, Vidal and Vigo 2023). They have no stop in common, so their gains add up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, cycle, islice
from typing import NamedTuple

import numpy as np

from rctvrp.algorithms.clustering import positions_of, split
from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.settings import HybridSettings
from rctvrp.algorithms.protocol import Decomposition, Messages
from rctvrp.model.arrays import Integers
from rctvrp.model.distances import along
from rctvrp.model.problem import Problem

MAX_PART = 4000  # stops, on average. A part's matrix then takes 128 MB
MIN_PART, MIN_ROUTES = 150, 6  # a part gets no fewer stops or routes for the sake of more workers
MIN_ROUNDS, MAX_ROUNDS = 10, 200
FIRST_SWEEPS = 3  # in the round that constructs the plan
# Setting up a part takes time by the square of its stops. A round has enough sweeps to hide that.
MIN_SWEEPS, SWEEPS_PER_STOP = 30, 0.02
ITERATION_SECONDS = 3e-6  # until the workers have measured it
SHORT_ROUTE, LONG_ROUTE = 20, 140  # stops. Between these, the start temperature grows in proportion
FADED = 0.75  # the fraction of the run at which the utilisation penalty has fallen to zero
FEW_ROUTES, DELAY = 100, 0.25  # with fewer, that penalty may wait for this fraction of the run


@dataclass(frozen=True)
class Part:
    """Some routes of the plan, and how a worker is to anneal them."""

    key: int  # it differs from those of all other parts, in any round
    routes: Elite  # each is feasible. Their cost is not known
    unrouted: tuple[int, ...]  # stops that must be added to them
    max_routes: int | None
    seed: int
    temperature: float  # as a multiple of the distance between neighbouring stops
    utilisation: float  # the utilisation penalty's share of a full route's penalised cost
    vehicles: tuple[int, ...] = ()  # by type, if the routes are vehicle days
    max_vehicles: int | None = None


class PartResult(NamedTuple):
    routes: Elite  # each has passed the check
    unrouted: tuple[int, ...]  # stops for which the worker has found no room
    rank: tuple[float, ...] = ()  # by which results for the same part are compared


class RouteDecomposition(Decomposition):
    min_groups = MIN_ROUTES

    def __init__(self, problem: Problem, settings: HybridSettings, seed: int) -> None:
        self.problem, self.settings, self.rng = problem, settings, np.random.default_rng(seed)
        self.positions = positions_of(problem)
        self.plan = Elite(math.nan, ())
        self.unrouted = list(problem.stop_rows)
        self.parts: list[Part] = []  # of the round under way
        self.best: Elite | None = None
        self.has_start = False  # the user has given a plan
        self.rounds, self.iteration_seconds = 0, ITERATION_SECONDS

    @property
    def groups(self) -> Sequence[Sequence[int]]:
        """Give the stops of each of the plan's pieces that is never cut."""
        return [path[1:-1] for path in self.plan.paths]

    @property
    def group_count(self) -> int:
        return self.plan.route_count

    def start_from(self, plan: Elite) -> None:
        """Begin with these routes, and at a lower temperature, so that they are not all undone."""
        self.plan = plan
        self.unrouted = sorted(set(self.unrouted).difference(*plan.paths))
        self.has_start = True

    def round_length(self, workers: int, left: float, is_timed: bool) -> float:
        stops, count = len(self.problem.stop_rows), self._part_count(workers)
        turns = math.ceil(count / workers)  # the parts of each worker
        iterations = left / self.iteration_seconds if is_timed else left
        sweeps = iterations / (turns * stops / count)
        if self.rounds:
            rounds = round(sweeps / max(MIN_SWEEPS, SWEEPS_PER_STOP * stops / count))
            rounds = max(rounds, MIN_ROUNDS - self.rounds)
            share = 1 / max(min(rounds, MAX_ROUNDS - self.rounds), 1)
        else:
            share = min(FIRST_SWEEPS / sweeps, 1 / MIN_ROUNDS)
        # Every part gets as many iterations, so the number of workers does not change the plan.
        return left * share if is_timed or share == 1 else round(left * share / turns) * turns

    def cut(self, workers: int, begin: float, end: float) -> Sequence[Messages]:
        groups = [*self.groups, *((stop,) for stop in self.unrouted)]
        sizes = np.array([len(group) for group in groups])
        positions = self.positions[np.fromiter(chain.from_iterable(groups), int)]
        barycentres = np.add.reduceat(positions, np.cumsum(sizes) - sizes) / sizes[:, None]
        clusters = split(barycentres, sizes, self._part_count(workers), self.rng)
        # The first round is as cold as the last, so that there is a good plan early.
        progress = (begin + end) / 2 if self.rounds and end < 1 else 1.0
        self.parts = self._parts(clusters, progress)
        parts = [part for part in self.parts if part.max_vehicles != 0]
        # Workers that are left over anneal the same parts with other seeds.
        again = list(islice(cycle(parts), max(workers - len(parts), 0)))
        parts += [replace(part, seed=part.seed + n) for n, part in enumerate(again, 1)]
        return [{"parts": parts[worker::workers], "until": end} for worker in range(workers)]

    def join(self, offers: Sequence[Messages]) -> None:
        if iterations := sum(offer["iterations"] for offer in offers):
            self.iteration_seconds = sum(offer["seconds"] for offer in offers) / iterations
        offered = [result for offer in offers for result in offer["parts"].items()]
        best = dict(sorted(offered, key=lambda pair: pair[1].rank, reverse=True))
        results = [
            best.get(part.key) or PartResult(part.routes, part.unrouted) for part in self.parts
        ]
        self.unrouted = [stop for result in results for stop in result.unrouted]
        self.plan = self._joined([result.routes for result in results])
        self.rounds += 1
        if self._is_feasible() and self.plan.beats(self.best):
            self.best = self.plan

    def _joined(self, pieces: Sequence[Elite]) -> Elite:
        paths = [path for piece in pieces for path in piece.paths]
        if math.isnan(cost := sum(piece.cost for piece in pieces)):
            cost = sum(sum(along(self.problem.arcs.distance, path)) for path in paths)
        return Elite(cost, paths)

    def _is_feasible(self) -> bool:
        problem = self.problem
        is_complete = problem.partial or not any(map(problem.is_required, self.unrouted))
        return is_complete and self.plan.route_count <= (problem.max_routes or math.inf)

    def _part_count(self, workers: int) -> int:
        """Give a power of two that suits the plan, raised to a multiple of the workers if possible.

        If the first round has given no plan, the parts are as large as can be until there is one.
        """
        stops, groups = len(self.problem.stop_rows), self.group_count + len(self.unrouted)
        wanted: int = 2 ** math.ceil(math.log2(max(stops / self.settings.part_size, 1)))
        while wanted > max(groups / self.settings.part_routes, 1):
            wanted //= 2
        most = max(min(stops // MIN_PART, groups // self.min_groups), wanted)
        count = min(math.ceil(wanted / workers) * workers, most)
        if self.rounds and self.best is None:
            count = 1
        return min(max(count, math.ceil(stops / MAX_PART)), groups)

    def _extra_routes(self, count: int) -> Sequence[int | None]:
        """Share out the routes that the plan may gain or must lose, once it is constructed."""
        if self.problem.max_routes is None or not self.plan.route_count:
            return [None] * count
        each, rest = divmod(self.problem.max_routes - self.plan.route_count, count)
        return [each + int(rank < rest) for rank in self.rng.permutation(count)]

    def _parts(self, clusters: Sequence[Integers], progress: float) -> list[Part]:
        extras = self._extra_routes(len(clusters))
        return [self._part(*pair, progress) for pair in zip(clusters, extras, strict=True)]

    def _routes(self, groups: Integers) -> Elite:
        return Elite(math.nan, [self.plan.paths[index] for index in groups])

    def _part(self, members: Integers, extra: int | None, progress: float) -> Part:
        """Make a part. Its members count first the plan's groups, and then its unrouted stops."""
        count = self.group_count
        routes = self._routes(members[members < count])
        key = int(self.rng.integers(2**62))
        return Part(
            key=key,
            routes=routes,
            unrouted=tuple(self.unrouted[index - count] for index in members[members >= count]),
            max_routes=None if extra is None else max(routes.route_count + extra, 1),
            seed=key,
            temperature=self._temperature(progress),
            utilisation=self._utilisation(progress),
        )

    def _utilisation(self, progress: float) -> float:
        """Let the utilisation penalty fade. It evens out the loads, so no route becomes empty.

        Among few routes, one too many costs more than the penalty gains. So it then waits a while,
        unless the capacity allows no fewer.
        """
        problem, routes = self.problem, self.plan.route_count
        if progress < DELAY and routes < FEW_ROUTES and problem.risk_threshold is None:
            has_spare_route = problem.cash.sum() <= (routes - 1) * (problem.capacity or 0)
            if has_spare_route:
                return 0.0
        return self.settings.utilisation * max(1 - progress / FADED, 0)

    def _temperature(self, progress: float) -> float:
        """Cool geometrically. Long routes need a hotter start before they change their shape."""
        hot, cold = self.settings.part_hot, self.settings.part_cold
        route_stops = len(self.problem.stop_rows) / max(self.plan.route_count, 1)
        hot *= min(max(route_stops, SHORT_ROUTE), LONG_ROUTE) / SHORT_ROUTE
        return cold * (hot / cold) ** ((1 - progress) * (0.5 if self.has_start else 1))
