"""Cordeau's files for several depots: counts, each depot's limits, the stops, then the depots."""

import re

import numpy as np

from rctvrp.formats.options import ReadOptions
from rctvrp.formats.text import Line, Text, words
from rctvrp.model.arguments import refuse_too_many
from rctvrp.model.distances import ComputedMatrix
from rctvrp.model.errors import notify
from rctvrp.model.problem import Problem

SEVERAL_DEPOTS = "2"  # the other types have periods, site dependencies or windows


def recognises(text: Text) -> bool:
    start = [line.text for line in text.lines[:2]]
    return bool(re.fullmatch(r"\d(\s+\d+){3}", start[0])) and len(start[-1].split()) == 2


def read(text: Text, options: ReadOptions) -> Problem:
    """Read the file. A front has inter-depot routes and no times, as in the biobjective paper."""
    kind, _, *counts = words(first := text.lines[0])
    if kind.text != SEVERAL_DEPOTS:
        cause = f"of Cordeau's types only 2, with several depots, can be read, and not {kind.text}"
        raise text.error(first.number, cause)
    stops, depots = map(text.count, counts, ("the number of stops", "the number of depots"))
    refuse_too_many(stops, text.where(first.number), depots)
    if (lines := len(text.lines) - 1) != (expected := stops + 2 * depots):
        cause = f"{stops} stops and {depots} depots take {expected} more lines, not {lines}"
        raise text.error(text.lines[min(lines, expected + 1)].number, cause)

    limits = text.lines[1 : 1 + depots]
    capacity = _limit(text, limits, 1, "capacity")
    duration = 0.0 if options.front else _limit(text, limits, 0, "route duration")
    nodes: dict[str, tuple[float, float, float, float]] = {}
    for index, line in enumerate(text.lines[1 + depots :]):
        if (node := line.text.split()[0]) in nodes:
            raise text.error(line.number, f"stop {node} is listed twice")
        nodes[node] = _node(text, line, is_depot=index >= stops)
    unread = "fleets, route durations and service times" if options.front else "fleets"
    notify(f"{text.path}: as in the biobjective paper, the depots' {unread} are not limits")
    is_chain = options.front and options.chain is None
    table = np.array(list(nodes.values()))
    return Problem(
        name=text.path.stem,
        ids=nodes,
        depots=list(nodes)[stops:],
        distances=ComputedMatrix(table[:, :2]),
        coordinates=table[:, :2],
        cash=table[:, 2],
        capacity=capacity,
        service=None if options.front else table[:, 3],
        max_route_duration=duration or None,
        chain_start=list(nodes)[stops] if is_chain else None,
    )


def _limit(text: Text, lines: list[Line], column: int, name: str) -> float:
    """Give a limit that each depot's line states, and that must be the same for all."""
    values = set()
    for line in lines:
        if len(cells := words(line)) != 2:
            cause = f"expected a depot's route duration and capacity, found {len(cells)} values"
            raise text.error(line.number, cause)
        values.add(text.amount(cells[column], f"the {name}"))
        if len(values) > 1:
            raise text.error(line.number, f"a {name} that differs by depot is not supported")
    return values.pop()


def _node(text: Text, line: Line, is_depot: bool) -> tuple[float, float, float, float]:
    """Give a node's x, y, cash and service time."""
    node, *cells = words(line)
    name = f"{'depot' if is_depot else 'stop'} {node.text}"
    if len(cells) < (2 if is_depot else 4):
        wanted = "x and y" if is_depot else "x, y, service time and cash"
        raise text.error(line.number, f"{name}: expected its {wanted}, found {len(cells)} values")
    x, y = text.number(cells[0], f"the x of {name}"), text.number(cells[1], f"the y of {name}")
    cash = text.amount(cells[3], f"the cash of {name}") if len(cells) > 3 else 0.0
    if is_depot and cash:
        raise text.error(line.number, f"the last lines are the depots, but {node.text} has cash")
    return x, y, cash, 0.0 if is_depot else text.amount(cells[2], f"the service time of {name}")
