"""The optimal plans of a tiny problem, by dynamic programming over the sets of its stops.

Every feasible route is listed. Where vehicles are limited, routes are joined into vehicle days.
Routes or days are then joined into plans. For each set of stops, only the partial plans are kept
that no other beats in every respect.
"""

import math
from collections import defaultdict
from itertools import product
from operator import add, le
from typing import NamedTuple

from rctvrp.model.check.days import is_day, timing_of
from rctvrp.model.check.routes import evaluate_route, objective_of, schedules
from rctvrp.model.days import Days, RouteTiming
from rctvrp.model.plan import RowPath
from rctvrp.model.presolve.enumeration import MAX_ENUMERATED_STOPS, feasible_routes, starts_after
from rctvrp.model.problem import Problem

Stops = frozenset[int]

MAX_ROUTES = 15_000  # the most that are listed, which is enough for seven stops and one depot
MAX_STOPS_IN_DAYS = 6
ROUTE_SECONDS = 1e-4  # the rough time to list a route and to join it with the others


class Part(NamedTuple):
    """A route, a vehicle's day or a part of a plan. A figure that does not matter is 0."""

    paths: tuple[RowPath, ...] = ()
    risk: float = 0.0  # the largest of its routes
    sums: tuple[float, ...] = (0.0, 0, 0)  # its cost, its routes and its vehicles
    timings: tuple[RouteTiming, ...] = ()  # of a day
    times: tuple[float, ...] = ()  # of a day: its end, its length, and minus its latest start

    @property
    def cost(self) -> float:
        return self.sums[0]

    @property
    def figures(self) -> tuple[float, ...]:
        return self.risk, *self.sums, *self.times


Parts = dict[tuple[Stops, int, int], list[Part]]  # by their stops, and the depots at their ends


def is_tiny(problem: Problem, seconds: float) -> bool:
    """Say whether `best_plans` is quick for this problem, and should end within the time."""
    stops, depots = len(problem.stop_rows), len(problem.depots)
    if problem.has_fleet_rules:
        return False
    if stops > (MAX_STOPS_IN_DAYS if problem.max_vehicles else MAX_ENUMERATED_STOPS):
        return False
    routes = sum(math.perm(stops, size + 1) for size in range(stops)) * depots
    routes *= depots if problem.is_chained else 1
    return routes <= min(MAX_ROUTES, seconds / ROUTE_SECONDS)


def best_plans(problem: Problem, *, any_cost: bool = False) -> list[Part]:
    """Give the cheapest plan first and, for a front, all that no other beats in cost and risk.

    With `any_cost` it is only settled whether there is a plan, which is quicker. A plan's routes
    are in the order of the chain or of the vehicles' days.
    """
    parts = _routes(problem, any_cost)
    if problem.max_vehicles:
        parts = _days(problem, parts)
    everything = frozenset(problem.stop_rows)
    plans = defaultdict(list, {(Stops(), starts_after(problem, [])): [Part()]})
    for size in range(len(everything)):
        for (served, starts), beginnings in [p for p in plans.items() if len(p[0][0]) == size]:
            # Unless routes form a chain their order is free, so the lowest stop comes first.
            due = set() if problem.is_chained else {min(everything - served)}
            for (stops, start, _), options in parts.items():
                if start in starts and due <= stops and served.isdisjoint(stops):
                    state = served | stops, starts_after(problem, options[0].paths)
                    for a, b in product(beginnings, options):
                        _keep(problem, plans[state], _joined(a, b))
    whole = (plan for (served, _), found in plans.items() if served == everything for plan in found)
    return sorted(whole, key=lambda plan: (plan.cost, plan.risk))


def _routes(problem: Problem, any_cost: bool) -> Parts:
    """List the feasible routes that no other with the same stops and depots dominates."""
    routes: Parts = defaultdict(list)
    counts = int(problem.max_routes is not None), int(problem.max_vehicles is not None)
    for depot in problem.depot_rows:
        for path in feasible_routes(problem, (depot,)):
            stats = evaluate_route(problem, path)
            risk = stats.risk if problem.preferences and not any_cost else 0.0
            cost = 0.0 if any_cost else objective_of(problem, stats)
            route = Part((path,), risk, (cost, *counts))
            if problem.max_vehicles:
                (stats,) = schedules(problem, path, stats, problem.vehicles.types[0])
                route = _as_day(problem, route, (timing_of(problem.ids[depot], stats),))
            _keep(problem, routes[frozenset(path[1:-1]), depot, path[-1]], route)
    return routes


def _days(problem: Problem, routes: Parts) -> Parts:
    """Join the routes into every feasible vehicle day that no other dominates."""
    days: Parts = defaultdict(list, {key: list(options) for key, options in routes.items()})
    for size in range(1, len(problem.stop_rows)):
        for first, last in product([key for key in days if len(key[0]) == size], routes):
            if first[1] == last[1] and first[0].isdisjoint(last[0]):
                for a, b in product(days[first], routes[last]):
                    timings = a.timings + b.timings
                    if is_day(problem, problem.vehicles.types[0], [[each] for each in timings]):
                        day = _as_day(problem, _joined(a, b), timings)
                        _keep(problem, days[first[0] | last[0], *first[1:]], day)
    return {key: options for key, options in days.items() if options}


def _joined(a: Part, b: Part) -> Part:
    return Part(a.paths + b.paths, max(a.risk, b.risk), tuple(map(add, a.sums, b.sums)))


def _as_day(problem: Problem, part: Part, timings: tuple[RouteTiming, ...]) -> Part:
    """Give the part as the day of one vehicle, with that day's times."""
    rules = problem.days or Days()
    departures = rules.departures(timings)
    end = departures[-1] + timings[-1].duration
    times = end, end - departures[0], -rules.latest_start(timings)
    return part._replace(sums=(*part.sums[:2], 1), timings=timings, times=times)


def _keep(problem: Problem, options: list[Part], new: Part) -> None:
    """Add the part to the options and drop those that it dominates.

    Nothing changes if it breaks a limit, or if one of the options is as good.
    """
    _, routes, vehicles = new.sums
    if routes > (problem.max_routes or math.inf) or vehicles > (problem.max_vehicles or math.inf):
        return
    figures = new.figures
    if not any(all(map(le, other.figures, figures)) for other in options):
        options[:] = [other for other in options if not all(map(le, figures, other.figures))]
        options.append(new)
