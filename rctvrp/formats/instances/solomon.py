"""Solomon's and Homberger's files: a name, the fleet and its capacity, and a line for each node."""

import re

import numpy as np

from rctvrp.formats.text import NUMBER, Line, Text, words
from rctvrp.model.arguments import refuse_too_many
from rctvrp.model.distances import ComputedMatrix
from rctvrp.model.errors import notify
from rctvrp.model.problem import Problem

VEHICLE = re.compile(r"VEHICLES?(\s+NUMBER\b.*)?", re.IGNORECASE)
HEADING = re.compile(r"CUST", re.IGNORECASE)
COLUMNS = ("x", "y", "cash", "opening time", "closing time", "service time")


def recognises(text: Text) -> bool:
    return any(VEHICLE.fullmatch(line.text) for line in text.lines[:4])


def read(text: Text) -> Problem:
    start = next(i for i, line in enumerate(text.lines) if VEHICLE.fullmatch(line.text))
    headings = [i for i, line in enumerate(text.lines) if i > start and HEADING.match(line.text)]
    if not headings or not (lines := text.lines[headings[-1] + 1 :]):
        raise text.error(text.lines[-1].number, "the file ends without a table under CUSTOMER")
    above = words(*text.lines[start : headings[-1]])
    fleet = [word for word in above if not word.text[0].isalpha()]
    if len(fleet) != 2:
        cause = f"expected the vehicles' number and capacity, found {len(fleet)} values"
        raise text.error(fleet[0].line if fleet else text.lines[start].number, cause)
    refuse_too_many(len(lines) - 1, str(text.path))
    nodes: dict[str, list[float]] = {}
    for line in lines:
        if (node := line.text.split()[0]) in nodes:
            raise text.error(line.number, f"stop {node} is listed twice")
        nodes[node] = _values(text, line)
    table = np.array(list(nodes.values()))
    if table[0, 5]:
        raise text.error(lines[0].number, "the first node is the depot, and has a service time")
    if table[0, 2]:
        notify(f"{text.where(lines[0].number)}: the first node is the depot; its cash is ignored")
    return Problem(
        name=text.lines[0].text if start else text.path.stem,
        ids=nodes,
        distances=ComputedMatrix(table[:, :2]),
        coordinates=table[:, :2],
        cash=[0.0, *table[1:, 2]],
        windows=table[:, 3:5],
        service=table[:, 5],
        waiting=True,
        max_routes=text.count(fleet[0], "the number of vehicles"),
        capacity=text.amount(fleet[1], "the capacity"),
    )


def _values(text: Text, line: Line) -> list[float]:
    node, *cells = words(line)
    if not NUMBER.fullmatch(node.text):
        raise text.error(line.number, f"expected a customer's number, found {node.text[:40]!r}")
    if len(cells) != len(COLUMNS):
        cause = f"expected its {', '.join(COLUMNS)}, found {len(cells)} values"
        raise text.error(line.number, f"stop {node.text}: {cause}")
    values = []
    for column, cell in zip(COLUMNS, cells, strict=True):
        parse = text.number if column in ("x", "y") else text.amount
        values.append(parse(cell, f"the {column} of stop {node.text}"))
    text.window(line.number, node.text, *values[3:5])
    return values
