"""Heuristic set partitioning, which builds a cheaper plan from the routes that a search has seen.

It estimates a dual for each stop, and takes the routes with the lowest reduced costs from the route
pool. A beam search over ejection chains then looks for some that can replace routes of the plan.
Work is measured in iterations and not in seconds, so that a run that is limited by iterations can
be repeated.
"""

from collections.abc import Generator
from typing import TypeVar

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.partition_crossover import length
from rctvrp.algorithms.protocol import ROUTE_FEATURES
from rctvrp.kernels.core.data import ProblemData, problem_data
from rctvrp.kernels.partition.duals import estimate_duals
from rctvrp.kernels.partition.ejection_beam import admit, begin, extend, new_beam, new_columns
from rctvrp.kernels.partition.route_pool import (
    MAX_POOLED_STOPS,
    RouteBatch,
    RoutePool,
    add_batch,
    batch_of,
    entries_for,
    new_route_pool,
    reduced_costs,
    stops_of,
)
from rctvrp.kernels.support.tables import Records
from rctvrp.model.arrays import Floats, Integers, least
from rctvrp.model.features import Feature
from rctvrp.model.plan import RowPath
from rctvrp.model.problem import Problem

HANDLES = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS}

REGION = 320  # stops in the routes that one attempt may replace, at most
# The temperatures for estimating duals, in mean arcs: if some stops have none yet, and if all have.
FIRST_COOLING, COOLING = (1, 0.5, 0.25, 0.12, 0.07, 0.04), (0.1, 0.04)
SWEEPS = 40  # at each temperature
CORE, SHORTLIST = 100, 40  # routes per stop that set the duals, and that the beam search may use
WIDTHS = 100, 4000  # the beam's smallest and largest width, in ejection chains
EARNED_PER_CHAIN = 8  # the iterations of credit per stop that widen the beam by one chain
DEPTH = 40  # of an ejection chain, at most
UNCOVERED_PENALTY = 8  # for each stop that a chain leaves uncovered, in mean reduced costs per stop

Result = TypeVar("Result")
Steps = Generator[bool, None, Result]  # it yields wherever the worker should check the clock
Rng = np.random.Generator


def can_partition(problem: Problem) -> bool:
    """Say whether any feasible routes that serve each stop once are a plan, at their length."""
    return problem.features <= HANDLES and problem.preferences is None


class SetPartitioning:
    """Keeps the duals between attempts, and the credit that limits their work.

    Annealing earns `share` of its iterations as credit, and each step of an attempt spends some.
    """

    def __init__(self, data: ProblemData, share: float) -> None:
        self.share, self.credit, self.earned, self.successes = share, 0.0, 0.0, 0
        self.duals = np.full(len(data.locations), np.nan)
        self.unsent: tuple[RouteBatch, ...] = ()  # the last core routes, until they are shared
        self.batches: tuple[RouteBatch, ...] = ()  # the routes that came from the coordinator

    def earn(self, iterations: int) -> None:
        self.credit += self.share * iterations
        self.earned += self.share * iterations

    def improve(
        self, data: ProblemData, route_pool: RoutePool, elite: Elite, rng: Rng
    ) -> Steps[Elite | None]:
        """Give a cheaper plan that replaces routes near a random stop, or None if none is found."""
        region = _region(data, elite.paths, rng.choice(data.stops))
        own = entries_for(region, route_pool.codes, data.distance)
        if not own["cost"].any():
            return None
        for batch in self.batches:
            add_batch(route_pool, batch)
        stops, rest = stops_of(own), [path for path in elite.paths if path not in region]
        plan, known = yield from self._shortlist(route_pool.entries, own)
        width = int(np.clip(self.earned / len(data.stops) / EARNED_PER_CHAIN, *WIDTHS))
        limits = data.max_routes - len(rest), 1e-9 * (elite.cost + abs(plan["cost"]).sum()), width
        while (better := (yield from self._search(plan, known, limits, rng))) is not None:
            plan = better
        depot = int(data.depot)
        paths = rest + [(depot, *stops[r["stops"][: r["size"]]].tolist(), depot) for r in plan]
        cost = length(paths, data.distance)
        if cost >= elite.cost * (1 - 1e-12):
            return None
        self.successes += 1
        return Elite(cost, paths)

    def _shortlist(self, entries: Records, own: Records) -> Steps[tuple[Records, Records]]:
        """Give the plan's routes `own`, and the pool's best routes among the same stops.

        Both come with reduced costs, and with their stops numbered from 0.
        """
        stops = stops_of(own)
        numbers, outside = np.zeros(len(self.duals), np.uint16), np.full_like(self.duals, -np.inf)
        numbers[stops], outside[stops] = np.arange(len(stops)), 0
        buckets = np.flatnonzero(reduced_costs(entries, outside) < np.inf)
        plan, known = own.copy(), entries[buckets]
        plan["stops"], known["stops"] = numbers[plan["stops"]], numbers[known["stops"]]
        self.credit -= len(entries) / 500 + len(known) / 20
        yield True
        duals = self.duals[stops] = yield from self._estimate_duals(plan, known, self.duals[stops])
        for routes in (plan, known):
            routes["cost"] = reduced_costs(routes, duals)
        chosen = least(known["cost"], SHORTLIST * len(stops))
        entries["is_kept"][buckets] = np.isin(np.arange(len(buckets)), chosen)
        self.unsent = (batch_of(entries[buckets[least(known["cost"], CORE * len(stops))]]),)
        return plan, known[chosen]

    def _estimate_duals(self, plan: Records, known: Records, duals: Floats) -> Steps[Floats]:
        """Refine the duals at falling temperatures. A new stop starts at its route's mean cost."""
        mean_arc, is_new = plan["cost"].sum() / (len(duals) + len(plan)), np.isnan(duals)
        duals = np.where(is_new, np.repeat(plan["cost"] / plan["size"], plan["size"]), duals)
        for temperature in FIRST_COOLING if is_new.any() else COOLING:
            core = known[least(reduced_costs(known, duals), CORE * len(duals))]
            duals = estimate_duals(
                np.concatenate([plan, core]), duals, temperature * mean_arc, SWEEPS
            )
            self.credit -= core["size"].sum() / 25
            yield True
        return duals

    def _search(
        self, plan: Records, known: Records, limits: tuple[int, float, int], rng: Rng
    ) -> Steps[Records | None]:
        """Give the plan after the best exchange that one beam search finds, or None.

        `limits` are the most routes that the plan may have, the least gain, and the beam's width.
        """
        max_routes, min_gain, width = limits
        count, width, best = len(plan), max(width, len(plan)), None
        columns = new_columns(plan, known, width)
        old, new = new_beam(columns, width), new_beam(columns, width)
        begin(columns, old, count, max_routes - count, rng)
        penalty = UNCOVERED_PENALTY * plan["cost"].sum() / len(columns.route_of)
        for _ in range(DEPTH):
            extensions = columns.extensions[: extend(columns, old, count)]
            order = _rank(extensions, penalty, 4 * width)
            if not (count := admit(columns, old, new, order)):
                break
            if new.chains[0].uncovered == 0 and new.chains[0].gain > min_gain:
                min_gain, best = new.chains[0].gain, columns.routes[np.unique(new.owners[0])]
            old, new = new, old
            self.credit -= 20 + len(order) / 2
            yield True
        return best


def warm_up_partitioning() -> None:
    """Compile the kernels."""
    data = problem_data(Problem(distances=1 - np.eye(3), cash=[0, 1, 1]))
    route_pool = new_route_pool(1)._replace(codes=np.arange(3))
    partitioning = SetPartitioning(data, 1)
    list(partitioning.improve(data, route_pool, Elite(3, [(0, 1, 2, 0)]), np.random.default_rng(0)))
    add_batch(route_pool, *partitioning.unsent)


def _region(data: ProblemData, paths: tuple[RowPath, ...], centre: int) -> list[RowPath]:
    """Give the routes nearest to the stop `centre`, of those short enough for the route pool."""
    short = [path for path in paths if len(path) - 2 <= MAX_POOLED_STOPS]
    short.sort(key=lambda path: data.distance[centre, path[1:-1]].min())
    return short[: np.count_nonzero(np.cumsum([len(path) - 2 for path in short]) <= REGION)]


def _rank(extensions: Records, penalty: float, count: int) -> Integers:
    """Order the `count` most promising extensions, with the best complete plan first."""
    is_complete = extensions["uncovered"] == 0
    scores = penalty * extensions["uncovered"] - extensions["gain"]
    if is_complete.any():
        scores[np.where(is_complete, extensions["gain"], 0).argmax()] = -np.inf
    order = least(scores, count)
    return order[np.argsort(scores[order])]
