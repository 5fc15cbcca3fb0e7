"""Tiny days that mix all the rules of a fleet, and a brute force that tries every minute.

The brute force shares no code with the check or the kernels. All times are whole minutes.
"""

import math
from functools import cache
from itertools import combinations, pairwise, permutations
from operator import add

import numpy as np

from rctvrp import Days, Problem, VehicleType

HORIZON = 70

STOPS = """id,type,x,y,cash,hours,service,weight,skills
D,depot,0,0,0,07:00-18:00,0,,
A,stop,10,0,100,09:00-12:00; 14:00-17:00,10,5,
B,stop,0,20,300,08:00-10:00,10,,Coin
C,stop,-30,0,50,14:00-15:00,10,80,
"""
FLEET = """id,count,capacity,max_weight,skills,hours,fixed_cost,cost_per_km,break,break_hours
van,2,150,50,,07:00-18:00,100,1,,
truck,1,1000,500,coin,07:30-16:00,250,2,30,11:00-13:00
"""


def mixed_fleet(seed, stops):
    """Asymmetric, non-metric roads, and a random mix of the rules."""
    random = np.random.default_rng(seed)
    size = stops + (depots := int(random.integers(1, 3)))
    homes = [str(row) for row in random.permutation(size)[:depots]]
    is_stop = np.array([str(row) not in homes for row in range(size)])

    def whole(low, high):
        return int(random.integers(low, high))

    def maybe(value, rate=0.4):
        return value if random.random() < rate else None

    def by_stop(low, high):
        return random.integers(low, high, size) * is_stop

    def vehicle(name):
        start, rest = whole(0, 15), maybe(whole(3, 8))
        return VehicleType(
            name,
            whole(1, 3),
            capacity=maybe(whole(20, 60)),
            max_weight=maybe(whole(10, 25)),
            risk_threshold=maybe(whole(2000, 8000)),
            depot=maybe(random.choice(homes), 0.7),
            end_depot=maybe(random.choice(homes), 0.2),
            hours=maybe((start, whole(50, HORIZON))),
            max_duration=maybe(whole(25, 60)),
            max_distance=maybe(whole(150, 400), 0.2),
            max_trips=maybe(whole(1, 3), 0.3),
            skills=[skill for skill in "ab" if random.random() < 0.7],
            fixed_cost=maybe(whole(0, 200), 0.6),
            cost_per_km=maybe(whole(1, 4), 0.6),
            cost_per_hour=maybe(60 * whole(1, 5)),
            break_duration=rest,
            break_hours=rest and maybe((start := whole(15, 30), start + whole(0, 10)), 0.7),
            break_after=rest and maybe(whole(15, 40), 0.6),
        )

    opens, ids = by_stop(0, 35), [str(row) for row in np.flatnonzero(is_stop)]
    closes = np.where(is_stop, opens + by_stop(12, 35), HORIZON)
    shut = {stop: opens[int(stop)] + whole(2, 6) for stop in ids if random.random() < 0.3}
    penalties = maybe(np.where(random.random(size) < 0.5, by_stop(20, 300), math.inf), 0.25)
    objective = "cost" if penalties is not None else random.choice(["cost", "vehicles", "distance"])
    return Problem(
        depots=homes,
        distances=random.integers(1, 100, (size, size)),
        travel_times=random.integers(1, 10, (size, size)),
        exposure=maybe(random.integers(1, 100, (size, size))),
        forbidden=maybe(random.random((size, size)) < 0.08),
        cash=by_stop(0, 20),
        deliveries=maybe(by_stop(0, 20)),
        service=by_stop(0, 4),
        windows=np.column_stack([opens, closes]),
        waiting=random.random() < 0.5,
        days=Days(None, whole(0, 5), maybe(whole(1, 4), 0.3)),
        fleet=[vehicle(name) for name in ("van", "truck", "bike")[: whole(1, 4)]],
        weights=maybe(by_stop(0, 10)),
        delivery_weights=maybe(by_stop(0, 10)),
        skills={stop: random.choice(["a", "b"]) for stop in ids if random.random() < 0.15},
        closures={stop: [(start, start + whole(2, 6))] for stop, start in shut.items()},
        releases=maybe(by_stop(0, 20), 0.3),
        penalties=penalties,
        partial=random.random() < 0.3,
        priorities=maybe(by_stop(0, 3), 0.7),
        max_wait=maybe(whole(1, 8)),
        standing_exposure=maybe(whole(1, 30), 0.3) or 0,
        finish_by_closing=random.random() < 0.2,
        time_margin=maybe(whole(1, 3), 0.2) or 0,
        cash_margin=maybe(25, 0.2) or 0,
        objective=str(objective),
    )


def within(value, limit):
    return limit is None or value <= limit + 1e-9


def may_start(problem, row, time):
    opens, closes = problem.windows[row]
    if row in problem.depot_rows:
        return opens <= time <= closes
    end = time + max(problem.time_margin, problem.service[row] * problem.finish_by_closing)
    closures = problem.closures.get(problem.ids[row], ())
    return opens <= time and end <= closes and all(end <= a or b <= time for a, b in closures)


def carried(path, collected, delivered):
    """What is on board on leaving each location."""
    collected, delivered = (
        np.zeros(99) if each is None else each for each in (collected, delivered)
    )
    return [
        collected[[*path[: i + 1]]].sum() + delivered[[*path[i + 1 :]]].sum()
        for i in range(len(path))
    ]


def keeps_spread(problem, row, arrival, start):
    plans, stop = problem.history.plans if problem.has_spread else (), problem.ids[row]
    visits = (plan.times[stop] for plan in plans if stop in plan.times)
    return all(
        start <= a - problem.history.spread or arrival >= b + problem.history.spread
        for a, b in visits
    )


def returns_of(problem, vehicle, path, departures=range(HORIZON), starts=(), undelivered=0):
    """By each possible departure, the earliest return. The first stops may have fixed `starts`."""
    cash = [
        (each + undelivered) * (1 + problem.cash_margin / 100)
        for each in carried(path, problem.cash, problem.deliveries)
    ]
    weight = max(carried(path, problem.weights, problem.delivery_weights))
    is_open = problem.forbidden is None or not any(problem.forbidden[arc] for arc in pairwise(path))
    is_able = all(problem.skills.get(problem.ids[row], set()) <= vehicle.skills for row in path)
    fits = within(max(cash), vehicle.capacity) and within(weight, vehicle.max_weight)
    if not (is_open and is_able and fits):
        return {}
    begins, ends = vehicle.hours or (0, HORIZON)
    release = 0 if problem.releases is None else problem.releases[[*path]].max()
    longest, returns = int(min(problem.longest_wait, HORIZON)), {}
    allowed = [{t for t in range(HORIZON + 1) if may_start(problem, row, t)} for row in path]
    for position, start in enumerate(starts, 1):
        allowed[position] = {start}
    for departure in (time for time in departures if time >= max(begins, release)):
        risks = {departure: 0}  # the least, by the start of service
        for index, (here, there) in enumerate(pairwise(path)):
            step, before = int(problem.service[here] + problem.arc_times[here, there]), cash[index]
            serving = problem.service[there] * max(before, cash[index + 1])
            risks, earlier = {}, risks
            for time, risk in earlier.items():
                risk += before * problem.arc_exposures[here, there]
                for start in allowed[index + 1].intersection(
                    range(time + step, time + step + longest + 1)
                ):
                    standing = problem.standing_exposure * (
                        before * (start - time - step) + serving
                    )
                    if keeps_spread(problem, there, time + step, start):
                        risks[start] = min(risks.get(start, math.inf), risk + standing)
        if safe := [
            t for t, risk in risks.items() if t <= ends and within(risk, vehicle.risk_threshold)
        ]:
            returns[departure] = min(safe)
    return returns


def shortest_days(problem, vehicle, returns=returns_of, break_starts=None):
    """A function that gives the shortest day of some paths in their order, or infinity.

    `break_starts` limits the times of a break between two trips.
    """
    turnaround = int(problem.days.turnaround)

    @cache
    def ends(paths):
        """By the first departure, the earliest last return."""
        if len(paths) == 1:
            return returns(problem, vehicle, paths[0])
        last, heads = ends(paths[-1:]), ends(paths[:-1])
        backs = {
            first: [b for a, b in last.items() if a >= end + turnaround]
            for first, end in heads.items()
        }
        return {first: min(own) for first, own in backs.items() if own}

    def with_break(paths):
        length, most = vehicle.break_duration, vehicle.break_after
        first, last = map(int, vehicle.break_hours or (-HORIZON, HORIZON))
        for a, b in ends(paths).items():
            if within(b - a, most) and (first + length <= a or b <= last):
                yield b - a
        for cut in range(1, len(paths)):
            heads, tails = ends(paths[:cut]).items(), ends(paths[cut:]).items()
            for start in (t for t in break_starts or range(HORIZON) if first <= t <= last):
                for before, after in ((turnaround, 0), (0, turnaround)):
                    end = start + length
                    firsts = [
                        a for a, b in heads if b + before <= start and within(start - a, most)
                    ]
                    lasts = [b for a, b in tails if a >= end + after and within(b - end, most)]
                    if firsts and lasts:
                        yield min(lasts) - max(firsts)

    def shortest(paths):
        spans = [b - a for a, b in ends(paths).items()]
        span = min(
            with_break(paths) if spans and vehicle.break_duration else spans, default=math.inf
        )
        return span if within(span, vehicle.max_duration) else math.inf

    return shortest


def days_for(problem, vehicle, stops):
    """Every way to cut these stops, in this order, into the trips of one day."""
    for depot in [vehicle.depot] if vehicle.depot else problem.depots:
        start, end = problem.rows[depot], problem.rows[vehicle.end_depot or depot]
        for trips in range(min(len(stops), vehicle.max_trips or len(stops))):
            for cuts in combinations(range(1, len(stops)), trips):
                parts = [stops[a:b] for a, b in pairwise((0, *cuts, len(stops)))]
                yield (*((start, *part, start) for part in parts[:-1]), (start, *parts[-1], end))


def day_costs(problem, vehicle, *timing):
    """A function that gives the cost of a day under the objective, or infinity."""
    shortest = shortest_days(problem, vehicle, *timing)

    def cost(paths):
        distance = sum(problem.distances[arc] for path in paths for arc in pairwise(path))
        if not within(distance, vehicle.max_distance) or (span := shortest(paths)) == math.inf:
            return math.inf
        money = (
            vehicle.fixed_cost + vehicle.cost_per_km * distance + vehicle.cost_per_hour * span / 60
        )
        return money if problem.objective == "cost" else distance

    return cost


def best_rank(problem, fleet=None):
    """The counts and the cost of the best plan, or None if there is no plan.

    `fleet` has for each vehicle its possible days, each as paths with a cost. By default any
    vehicle may stay at home.
    """
    if fleet is None:
        fleet = [
            days
            for each in problem.vehicles.types
            for days in [all_days(problem, each)] * each.count
        ]
    earlier = problem.history.plans if problem.history and problem.history.limits_overlap else ()
    # The least cost, by the stops served, the vehicles, the edges, and those in each earlier plan.
    plans = {(frozenset(), 0, (0,) * (1 + len(earlier))): 0}
    for days in fleet:
        plans, before = {}, plans
        for paths, more in days.items():
            stops = frozenset(row for path in paths for row in path[1:-1])
            edges = [
                tuple(sorted(problem.ids[row] for row in arc))
                for path in paths
                for arc in pairwise(path[1:-1])
            ]
            counts = (
                [len(edges), *(len(plan.edges.intersection(edges)) for plan in earlier)]
                if earlier
                else [0]
            )
            for (served, used, so_far), cost in before.items():
                key = served | stops, used + bool(paths), tuple(map(add, so_far, counts))
                if served.isdisjoint(stops) and within(key[1], problem.max_vehicles):
                    plans[key] = min(plans.get(key, math.inf), cost + more)
    ranks = (
        rank_of(problem, served, used, cost)
        for (served, used, (edges, *shared)), cost in plans.items()
        if all(count <= problem.history.max_overlap * edges for count in shared)
    )
    return min(filter(None, ranks), default=None)


def all_days(problem, vehicle, stops=None, *timing):
    cost, stops = (
        day_costs(problem, vehicle, *timing),
        problem.stop_rows if stops is None else stops,
    )
    orders = (order for size in range(len(stops)) for order in permutations(stops, size + 1))
    days = {paths: cost(paths) for order in orders for paths in days_for(problem, vehicle, order)}
    return {(): 0} | {paths: cost for paths, cost in days.items() if cost < math.inf}


def rank_of(problem, served, vehicles, cost):
    size = len(problem.ids)
    penalties = np.full(size, math.inf) if problem.penalties is None else problem.penalties
    priorities = np.zeros(size) if problem.priorities is None else problem.priorities
    left_out = [row for row in problem.stop_rows if row not in served]
    missing = [priorities[row] for row in left_out if penalties[row] == math.inf]
    if missing and not problem.partial:
        return None
    counts = [
        missing.count(level) for level in sorted(set(priorities), reverse=True) if problem.partial
    ]
    cost += sum(penalties[row] for row in left_out if penalties[row] < math.inf)
    return (*counts, *[vehicles] * (problem.objective == "vehicles"), cost)
