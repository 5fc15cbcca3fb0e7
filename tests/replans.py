"""A brute force for the rest of a tiny day. It works out for itself what is locked."""

import math
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise, permutations

from tests.fleets import HORIZON, all_days, best_rank, day_costs, returns_of


def locked_count(problem, route, now):
    """The stops that are locked, with the depot as one more if the vehicle is on its way there."""
    starts = route["service_starts"]
    begun = sum(start <= now for start in starts)
    leaves = (
        starts[begun - 1] + problem.service[problem.rows[route["stops"][begun - 1]]]
        if begun
        else route["departure"]
    )
    return begun + bool(leaves < now)


def best_rest(problem, plan, now, change_cost):
    """The rank of the best whole day, with the cost of its changes. `plan` is as `plan.json`."""
    problem = problem.replace(partial=True)
    counts = [locked_count(problem, route, now) for route in plan["routes"]]
    left = [(route, count) for route, count in zip(plan["routes"], counts, strict=True) if count]
    taken = {
        problem.rows[s]
        for r, count in left
        for s in r["stops"]
        if s in r["stops"][:count] or is_loaded(problem, r, s)
    }
    free = [row for row in problem.stop_rows if row not in taken]
    homes = {stop: route["vehicle"] for route in plan["routes"] for stop in route["stops"]}
    fleet = []
    for vehicle in problem.vehicles.types:
        for name in map(vehicle.name, range(vehicle.count)):
            own = [(route, count) for route, count in left if route["vehicle"] == name]
            rest = next(
                (b for b in plan["breaks"] if b["vehicle"] == name and b["start"] < now), None
            )
            if own:
                days = Continuations(problem, vehicle, own, now, rest).days(free)
            else:
                days = all_days(
                    problem, vehicle, free, partial(returns_of, departures=range(now, HORIZON))
                )
            moved = {
                paths: sum(homes.get(problem.ids[r], name) != name for p in paths for r in p[1:-1])
                for paths in days
            }
            fleet.append({paths: cost + change_cost * moved[paths] for paths, cost in days.items()})
    return best_rank(problem, fleet)


def is_loaded(problem, route, stop):
    row = problem.rows.get(stop)
    return row is not None and has_delivery(problem, row)


def has_delivery(problem, row):
    return problem.deliveries[row] or (
        problem.delivery_weights is not None and problem.delivery_weights[row]
    )


class Continuations:
    """The days of a vehicle that has left."""

    def __init__(self, problem, vehicle, left, now, rest):
        self.problem, self.vehicle, self.now, self.rest = problem, vehicle, now, rest
        self.left = {problem.rows[route["stops"][0]]: (route, count) for route, count in left}
        self.last, self.count = left[-1]
        self.depot = problem.rows[self.last["start_depot"]]
        self.closed = [
            self.path(r["stops"], r["end_depot"]) for r, n in left if n > len(r["stops"])
        ]

    def path(self, stops, end):
        return (self.depot, *map(self.problem.rows.get, stops), self.problem.rows[end])

    def returns(self, problem, vehicle, path):
        if path[1] not in self.left:
            ready = max(self.now, int(self.rest["end"])) if self.rest else self.now
            return returns_of(problem, vehicle, path, range(ready, HORIZON))
        route, count = self.left[path[1]]
        if count > len(route["stops"]):
            return {int(route["departure"]): int(route["return"])}
        kept = [problem.rows.get(stop) not in path for stop in route["stops"]]
        stays = [
            problem.rows.get(stop)
            for stop in route["stops"]
            if problem.rows.get(stop) not in (None, *path)
        ]
        if problem.delivery_weights is not None and vehicle.max_weight is not None:
            room = vehicle.max_weight - problem.delivery_weights[stays].sum()
            vehicle = replace(vehicle, max_weight=room)
        undelivered = sum(
            x for x, is_kept in zip(route["deliveries"], kept, strict=True) if is_kept
        )
        starts = [int(start) for start in route["service_starts"][:count]]
        return returns_of(problem, vehicle, path, [int(route["departure"])], starts, undelivered)

    def days(self, free):
        problem, vehicle, is_under_way = (
            self.problem,
            self.vehicle,
            self.count <= len(self.last["stops"]),
        )
        if self.rest:  # no break before the day will do in its place
            vehicle = replace(vehicle, break_hours=(self.rest["start"],) * 2)
        starts = [int(self.rest["start"])] if self.rest else range(self.now, HORIZON + 1)
        cost = day_costs(problem, vehicle, self.returns, starts)
        loaded = [
            problem.rows[s]
            for s in self.last["stops"][self.count :]
            if is_loaded(problem, self.last, s)
        ]
        stops, days = free + loaded, {}
        for order in (o for size in range(len(stops) + 1) for o in permutations(stops, size)):
            for joining in range(len(order) + 1 if is_under_way else 1):
                if any(has_delivery(problem, row) and row not in loaded for row in order[:joining]):
                    continue
                if set(loaded).isdisjoint(order[joining:]):
                    days |= {
                        paths: cost(paths)
                        for paths in self.cut(order[:joining], order[joining:], is_under_way)
                    }
        return {paths: cost for paths, cost in days.items() if cost < math.inf}

    def cut(self, joining, later, is_under_way):
        problem, depot = self.problem, self.depot
        locked = tuple(map(problem.rows.get, self.last["stops"][: self.count]))
        if later and self.closed and self.closed[-1][-1] != depot:
            return
        for cuts in (
            c for size in range(len(later) or 1) for c in combinations(range(1, len(later)), size)
        ):
            trips = [locked + joining] * is_under_way + [
                later[a:b] for a, b in pairwise((0, *cuts, len(later))) if later
            ]
            ends = [depot] * (len(trips) - 1) + [problem.rows.get(self.vehicle.end_depot, depot)]
            paths = (
                *self.closed,
                *((depot, *trip, end) for trip, end in zip(trips, ends, strict=False)),
            )
            if len(paths) <= (self.vehicle.max_trips or math.inf):
                yield paths
