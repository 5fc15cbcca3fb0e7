"""A problem as branch-cut-and-price sees it: the depot is vertex 0, and the costs are scaled."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from rctvrp.kernels.pricing.columns import Routes, sum_arcs
from rctvrp.model.arrays import Flags, Floats, Integers
from rctvrp.model.plan import RowPath
from rctvrp.model.problem import TOLERANCE, Problem
from rctvrp.model.shortest_paths import shortest_from_depots

SCALED_COST = 1e4  # of a good plan, as the tolerances of HiGHS are absolute
LIMIT_FACTOR = 1 + 1.001 * TOLERANCE  # looser than the check, so that rounding loses no route
TINY = 1e-100  # so that no path has used up a limit of 0
PROOF_GAP = 2e-7  # a plan is optimal if no other can be cheaper by this share of its cost


class Network:
    def __init__(self, problem: Problem, cost: float) -> None:
        """`cost` is that of the best known plan, or infinite if there is none."""
        self.rows = rows = [*problem.depot_rows, *problem.stop_rows]
        self.size, between = len(rows), np.ix_(rows, rows)
        lengths = problem.distances[between]
        self.arcs = (lengths <= cost) & (lengths < math.inf) & ~np.eye(self.size, dtype=bool)
        if problem.forbidden is not None:
            self.arcs &= ~problem.forbidden[between]
        lengths = np.where(self.arcs, lengths, 0.0)
        self.are_whole = bool((lengths % 1 == 0).all())
        # No plan costs this much: it has one arc into each stop, and at most one to the depot.
        self.ceiling = (
            min(2 * cost, 2 * float(lengths.max(axis=0).sum() + lengths[:, 0].sum())) or 1.0
        )
        self.unit = self.ceiling / 2 / SCALED_COST
        self.costs = lengths / self.unit
        self.max_routes = min(problem.max_routes or self.size - 1, self.size - 1)
        self._set_resources(problem, between)
        out, home = (
            shortest_from_depots(problem, problem.distances, homeward=way) for way in (False, True)
        )
        self.round_trips = np.minimum((out + home)[rows], self.ceiling) / self.unit

    def _set_resources(self, problem: Problem, between: tuple[Integers, ...]) -> None:
        cash, threshold, capacity = (
            problem.cash[self.rows],
            problem.risk_threshold,
            problem.capacity,
        )
        self.cash, self.loads = cash * (threshold is not None), cash * (capacity is not None)
        self.risk_limit, self.load_limit = (
            (limit or 0.0) * LIMIT_FACTOR + TINY for limit in (threshold, capacity)
        )
        home = shortest_from_depots(problem, problem.arc_exposures, homeward=True)[self.rows]
        self.arcs &= home < math.inf
        home = np.nan_to_num(home, posinf=0.0)
        exposures = np.where(self.arcs, problem.arc_exposures[between], 0.0)
        self.detours = (
            np.maximum(exposures + home - home[:, None], 0.0) * self.arcs * (threshold is not None)
        )
        self.least_risks = self.cash * home
        if not (self.least_risks.any() or self.loads.any()):
            # Nothing would end a path that runs in cycles, so the stops are counted as a load.
            self.loads, self.load_limit = np.arange(self.size).clip(max=1.0), self.size - 0.5
        # By resource and vertex, the share of a route that each stop takes at the least.
        self.shares = np.array([self.least_risks / self.risk_limit, self.loads / self.load_limit])
        self.by_load = bool(self.shares[1].sum() > self.shares[0].sum())

    def cutoff(self, cost: float) -> float:
        """Give the scaled bound from which no plan is cheaper than one of this cost."""
        if cost == math.inf:
            return self.ceiling / self.unit
        margin = PROOF_GAP * cost
        return (cost - (max(1 - margin, margin) if self.are_whole else margin)) / self.unit

    def unscaled(self, bound: float) -> float:
        """Give a bound in the problem's unit. Where all costs are whole, so is every plan's."""
        bound = float(bound * self.unit * (1 - 1e-12))
        return (
            math.ceil(bound - PROOF_GAP * abs(bound) / 2)
            if self.are_whole and math.isfinite(bound)
            else bound
        )

    @cached_property
    def least_costs(self) -> Floats:
        """Give a scaled bound on the plans with 1, 2, … routes, without any pricing.

        A plan has an arc into each stop. And the stops beyond any distance fill so many routes,
        each of which costs at least the round trip to that distance.
        """
        costs = np.where(self.arcs, self.costs, 2 * self.ceiling / self.unit)
        into = costs[:, 1:].min(axis=0)
        by_route = np.sort(costs[0, 1:] - into) + np.sort(costs[1:, 0])
        bounds = into.sum() + by_route.cumsum()[: self.max_routes]
        farthest = np.argsort(-self.round_trips, kind="stable")
        routes = np.ceil(self.shares[:, farthest].clip(max=1).cumsum(axis=1).max(axis=0) - 1e-9)
        radial = np.diff(routes, prepend=0) @ self.round_trips[farthest] * (1 - 1e-12)
        return np.maximum(bounds, radial)

    @cached_property
    def nearness(self) -> Floats:
        """Give the cost between each two vertices, in the cheaper direction."""
        costs = np.where(self.arcs, self.costs, 2 * self.ceiling / self.unit)
        return np.minimum(costs, costs.T) * ~np.eye(self.size, dtype=bool)

    def rough_duals(self, routes: Routes) -> Floats:
        """Share out a plan's cost: a stop gets half its arcs, and a part of the depot's."""
        duals = np.zeros(self.size)
        for stops in (route[route > 0] for route in routes):
            halves = self.costs[stops[:-1], stops[1:]] / 2
            duals[stops] = (self.costs[0, stops[0]] + self.costs[stops[-1], 0]) / len(stops)
            duals[stops] += np.append(halves, 0) + np.append(0, halves)
        return duals[1:]

    def without_cycles(self, routes: Routes) -> Routes:
        """Keep only the last visit to each stop, and give the routes that are then feasible."""
        lasts = ([*dict.fromkeys(filter(None, route[::-1]))][::-1] for route in routes.tolist())
        routes = as_table([*dict.fromkeys(map(tuple, lasts))])
        after = np.roll(routes, -1, axis=1)
        risks = self.least_risks[routes] + self.cash[routes].cumsum(axis=1) * self.detours[
            routes, after
        ] * (routes > 0)
        fits = (risks.sum(axis=1) <= self.risk_limit) & (
            self.loads[routes].sum(axis=1) <= self.load_limit
        )
        return routes[fits & (self.arcs[routes, after] | (routes + after == 0)).all(axis=1)]

    def routes_of(self, paths: Iterable[RowPath]) -> Routes:
        vertices = {row: vertex for vertex, row in enumerate(self.rows)}
        return as_table([[vertices[row] for row in path[1:-1]] for path in paths])

    def paths_of(self, routes: Routes) -> list[RowPath]:
        return [
            tuple(self.rows[vertex] for vertex in (0, *route[route > 0], 0)) for route in routes
        ]


def as_table(routes: Sequence[Sequence[int]]) -> Routes:
    table = np.zeros((len(routes), max(map(len, routes), default=0) + 1), np.uint16)
    for row, route in zip(table, routes, strict=True):
        row[: len(route)] = route
    return table


def is_elementary(routes: Routes) -> Flags:
    """Say of each route whether it visits no stop twice."""
    ordered = np.sort(routes, axis=1)
    repeats: Flags = ((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1)
    return ~repeats


def stacked(*tables: Routes) -> Routes:
    width = max(table.shape[1] for table in tables)
    return np.vstack([np.pad(table, ((0, 0), (0, width - table.shape[1]))) for table in tables])


def sums_of(routes: Routes, values: Floats) -> Floats:
    """Give the sum of each route's arcs' values."""
    sum_arcs(routes, values, sums := np.empty(len(routes)))
    return sums
