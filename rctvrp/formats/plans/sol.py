"""CVRPLIB's solution files. Stops are numbered from 1 in the instance's order, skipping depots."""

import re

from rctvrp.formats.text import Line, Text, words
from rctvrp.model.check.plans import Verdict
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem

ROUTE = re.compile(r"route\s*#?\s*\d+\s*:(.*)", re.IGNORECASE)
ROUTE_LIKE = re.compile(r"route\s*[#\d]|\d+(\s+\d+)*$", re.IGNORECASE)


def read(text: Text, problem: Problem) -> Plan:
    if len(problem.depots) > 1:
        raise text.error(None, "a solution file does not say which depot a route uses: give JSON")
    pairs = zip(problem.stop_numbers, problem.stop_rows, strict=True)
    ids, routes = {number: problem.ids[row] for number, row in pairs}, []
    for line in text.lines:
        if match := ROUTE.fullmatch(line.text):
            routes.append(_stops(text, Line(line.number, match[1]), ids))
        elif ROUTE_LIKE.match(line.text):
            raise text.error(line.number, "expected a route such as 'Route #1: 4 7 2'")
    if not routes and not text.lines[0].text.lower().startswith("cost"):
        raise text.error(None, "not JSON, and found no route such as 'Route #1: 4 7 2'")
    return Plan.from_stops(problem, routes)


def _stops(text: Text, line: Line, ids: dict[int, str]) -> list[str]:
    listed = words(line)
    if len(listed) > 1 and listed[0].text == listed[-1].text == "0":  # some files show the depot
        listed = listed[1:-1]
    numbers = [text.count(word, "a stop's number") for word in listed]
    # A number beyond the last stop is a fault of the plan, which the check reports.
    return [ids.get(number, f"number {number}") for number in numbers]


def dumps(problem: Problem, verdict: Verdict) -> str:
    pairs = zip(problem.stop_rows, problem.stop_numbers, strict=True)
    numbers = {problem.ids[row]: str(number) for row, number in pairs}
    lines = [
        f"Route #{index}: {' '.join(numbers[stop] for stop in route.stops)}\n"
        for index, route in enumerate(verdict.plan.routes, 1)
    ]
    return "".join(lines) + f"Cost {verdict.cost:.12g}\n"
