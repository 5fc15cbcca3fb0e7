"""CVRPLIB's solution files. Stops are numbered from 1 in the instance's order, skipping depots.

With a fleet, they follow the fleet benchmarks instead: line k is the day of the fleet's vehicle k,
all locations are numbered from 0, and a depot within a line starts the next trip.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from rctvrp.formats.text import Line, Text, words
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Problem

ROUTE = re.compile(r"route\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE)
ROUTE_LIKE = re.compile(r"route\s*[#\d]|\d+(\s+\d+)*$", re.IGNORECASE)


def read(text: Text, problem: Problem) -> Plan:
    if len(problem.depots) > 1 and not all(each.depot for each in problem.vehicles.types):
        raise text.error(None, "a solution file does not say which depot a route uses: give JSON")
    lines = []
    for line in text.lines:
        if match := ROUTE.fullmatch(line.text):
            lines.append((int(match[1]), Line(line.number, match[2])))
        elif ROUTE_LIKE.match(line.text):
            raise text.error(line.number, "expected a route such as 'Route #1: 4 7 2'")
    if not lines and not text.lines[0].text.lower().startswith("cost"):
        raise text.error(None, "not JSON, and found no route such as 'Route #1: 4 7 2'")
    ids = {number: location for location, number in _numbers(problem).items()}
    if problem.fleet:
        return Plan(tuple(_days(text, problem, lines, ids)))
    return Plan.from_stops(problem, [_stops(text, line, ids) for _, line in lines])


def _numbers(problem: Problem) -> dict[str, int]:
    """Give the number of each location that a file can name."""
    pairs = zip(problem.stop_rows, problem.stop_numbers, strict=True)
    if not problem.fleet:
        return {problem.ids[row]: number for row, number in pairs}
    skipped = {row: number - rank for rank, (row, number) in enumerate(pairs, 1)}
    return {location: row + skipped.get(row, 0) for row, location in enumerate(problem.ids)}


def _vehicles(problem: Problem) -> list[str]:
    """Give the fleet's vehicles in their order, which is that of their numbers if they are such."""
    names = [each.name(n) for each in problem.vehicles.types for n in range(each.count)]
    return sorted(names, key=int) if all(map(str.isdecimal, names)) else names


def _days(
    text: Text, problem: Problem, lines: list[tuple[int, Line]], ids: dict[int, str]
) -> Iterator[Route]:
    names = dict(enumerate(_vehicles(problem), 1))
    for number, line in lines:
        name = names.get(number, f"number {number}")
        vehicle = problem.vehicles.type_of(name) or problem.vehicles.types[0]
        places = [
            0 if word.text == "0" else text.count(word, "a location's number")
            for word in words(line)
        ]
        visits = groupby((ids.get(n, f"number {n}") for n in places), problem.depots.__contains__)
        trips = [tuple(stops) for is_depot, stops in visits if not is_depot]
        depot = vehicle.depot or problem.depots[0]
        for left, stops in zip(range(len(trips) - 1, -1, -1), trips, strict=True):
            yield Route(stops, depot, depot if left else vehicle.end_depot or depot, name)


def _stops(text: Text, line: Line, ids: dict[int, str]) -> list[str]:
    listed = words(line)
    if len(listed) > 1 and listed[0].text == listed[-1].text == "0":  # some files show the depot
        listed = listed[1:-1]
    numbers = [text.count(word, "a stop's number") for word in listed]
    # A number beyond the last stop is a fault of the plan, which the check reports.
    return [ids.get(number, f"number {number}") for number in numbers]


def dumps(problem: Problem, verdict: Verdict) -> str:
    numbers, lines = _numbers(problem), [route.stops for route in verdict.plan.routes]
    if problem.fleet:
        days = defaultdict[str | None, tuple[str, ...]](tuple)
        for route in verdict.plan.routes:
            days[route.vehicle] += route.start_depot, *route.stops
        lines = [days[name][1:] for name in _vehicles(problem)]
    routes = (
        f"Route #{index}: {' '.join(str(numbers[each]) for each in locations)}\n"
        for index, locations in enumerate(lines, 1)
    )
    return "".join(routes) + f"Cost {verdict.cost:.12g}\n"
