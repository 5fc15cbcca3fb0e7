"""The papers' own format: node count, threshold, each node's cash, then each node's x and y."""

import numpy as np

from rctvrp.formats.text import Text, numbers, words
from rctvrp.model.arguments import refuse_too_many
from rctvrp.model.distances import ComputedMatrix
from rctvrp.model.errors import notify
from rctvrp.model.problem import Problem


def recognises(text: Text) -> bool:
    return text.lines[0].text.lstrip("+-")[:1].isdigit()


def read(text: Text) -> Problem:
    first = words(text.lines[0])[0]
    size = text.count(first, "the node count")
    refuse_too_many(size - 1, text.where(first.line))
    body = words(*text.lines)[1:]
    _check_layout(text, size, len(body))
    threshold = text.amount(body[0], "the risk threshold")
    cash = [text.amount(word, f"the cash of stop {i}") for i, word in enumerate(body[1 : 1 + size])]
    listed = enumerate(body[1 + size :])
    axes = [text.number(word, f"the {'xy'[i % 2]} of stop {i // 2}") for i, word in listed]
    if cash[0]:
        notify(f"{text.path}: the first node is the depot, so its cash of {cash[0]:g} is ignored")
    points = np.reshape(axes, (size, 2))
    return Problem(
        name=text.path.stem,
        distances=ComputedMatrix(points),
        coordinates=points,
        cash=[0.0, *cash[1:]],
        risk_threshold=threshold,
    )


def dumps(problem: Problem) -> str:
    """Give the file's text. The depot comes first, and the stops keep their order."""
    assert problem.coordinates is not None and problem.risk_threshold is not None
    rows = [*problem.depot_rows, *problem.stop_rows]
    head = [str(len(rows)), numbers([problem.risk_threshold]), numbers(problem.cash[rows])]
    return "\n".join([*head, *map(numbers, problem.coordinates[rows])]) + "\n"


def _check_layout(text: Text, size: int, found: int) -> None:
    """Refuse a file that has the wrong count of numbers.

    Line breaks carry no meaning, but if they are the usual ones they show what is missing.
    """
    expected = 1 + 3 * size
    if found == expected:
        return
    usual = [(1, "the node count"), (1, "the risk threshold"), (size, "the cash of each node")]
    usual += [(2, f"the x and y of stop {i}") for i in range(size)]
    if [len(line.text.split()) for line in text.lines[:2]] == [1, 1]:
        for line, (count, what) in zip(text.lines, usual, strict=False):
            if (seen := len(line.text.split())) != count:
                raise text.error(line.number, f"expected {count} numbers ({what}), found {seen}")
    fault = "ends too early" if found < expected else "is too long"
    counts = f"{size} nodes need {expected + 1} numbers, and it has {found + 1}"
    raise text.error(text.lines[-1].number, f"the file {fault}: {counts}")
