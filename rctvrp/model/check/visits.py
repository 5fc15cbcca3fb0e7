"""The check that a plan visits each stop once, from the right depots and with known vehicles."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rctvrp.model.check.routes import Violation
from rctvrp.model.plan import Route
from rctvrp.model.problem import Problem
from rctvrp.model.words import some_of


def plan_violations(
    problem: Problem, routes: Sequence[Route], names: Sequence[str]
) -> Iterator[Violation]:
    """Give the violations that concern depots, the stops served and the number of routes."""
    yield from _depot_violations(problem, routes, names)
    visits = defaultdict(list)
    for number, route in enumerate(routes, 1):
        if route.stops and problem.vehicles.type_of(route.vehicle) is None:
            fault = (
                "names no vehicle"
                if route.vehicle is None
                else "has a vehicle that the fleet lacks"
            )
            known = [each.name(n) for each in problem.vehicles.types for n in range(each.count)]
            yield Violation(
                "fleet", f"{names[number - 1]} {fault}: the fleet has {some_of(known)}", number
            )
        for stop in route.stops:
            visits[stop].append(number)
            if stop not in problem.rows or stop in problem.depots:
                message = f"{names[number - 1]}: {stop} is not a stop of this problem"
                yield Violation("unknown-stop", message, number, stop)
    for row in problem.stop_rows:
        if (
            not visits[stop := problem.ids[row]]
            and problem.is_required(row)
            and not problem.partial
        ):
            yield Violation("missing-stop", f"stop {stop} is not visited", stop=stop)
        elif len(visits[stop]) > 1:
            visitors = " and ".join(dict.fromkeys(names[number - 1] for number in visits[stop]))
            message = f"stop {stop} is visited more than once, by {visitors}"
            yield Violation("repeated-stop", message, visits[stop][1], stop)
    used = sum(1 for route in routes if route.stops)
    if problem.max_routes is not None and used > problem.max_routes:
        yield Violation("fleet", f"{used} routes are more than the limit of {problem.max_routes}")


def _depot_violations(
    problem: Problem, routes: Sequence[Route], names: Sequence[str]
) -> Iterator[Violation]:
    here = problem.chain_start
    for number, (route, name) in enumerate(zip(routes, names, strict=True), 1):
        start, end = route.start_depot, route.end_depot
        for depot in dict.fromkeys((start, end)):
            if depot not in problem.depots:
                yield Violation("depot", f"{name}: {depot} is not a depot", number, depot)
        if not problem.is_chained:
            if start != end and problem.fleet is None:  # a fleet's routes are checked by the day
                yield Violation("depot", f"{name} does not return to its own depot", number)
        elif start != here:
            message = f"{name} starts at {start}, but the vehicle is at {here}"
            yield Violation("chain", message, number, start)
        elif start != end and not route.stops:
            yield Violation("chain", f"{name} changes depots without a stop", number)
        here = end
