"""The tree of branchings, in a form that workers can merge whatever each has missed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from rctvrp.algorithms.exact.bcp.branching import Branching
from rctvrp.algorithms.exact.bcp.node import Start
from rctvrp.algorithms.exact.bcp.rows import Row

Key = tuple[Row, ...]  # the decisions that lead to a node. The root has none


@dataclass(frozen=True)
class Outcome:
    """What is known of a node. Its bound is not scaled, and is infinite once it is closed."""

    bound: float = -math.inf
    branching: Branching | None = None
    start: Start | None = None  # for both sides of the branching


Tree = Mapping[Key, Outcome]


def merged(tree: Tree, other: Tree) -> Tree:
    """Give all that two trees know, but for what lies below a closed node.

    Where they have branched differently, the first tree's branching holds.
    """
    both: dict[Key, Outcome] = {}

    def add(key: Key) -> bool:
        """Add a node and those below it, and say whether it is closed."""
        own, theirs = tree.get(key, Outcome()), other.get(key, Outcome())
        outcome = replace(own if own.branching else theirs, bound=max(own.bound, theirs.bound))
        sides = [(*key, row) for row in outcome.branching or ()] if outcome.bound < math.inf else []
        open_sides = [side for side in sides if not add(side)]
        if outcome.bound == math.inf or (sides and not open_sides):
            outcome = Outcome(math.inf)
            for side in sides:
                del both[side]
        both[key] = outcome
        return outcome.bound == math.inf

    add(())
    return both


def open_nodes(tree: Tree) -> dict[Key, float]:
    """Give the nodes that are neither closed nor branched, with their bounds."""
    nodes: dict[Key, float] = {}
    waiting: list[tuple[Key, float]] = [((), -math.inf)]
    while waiting:
        key, bound = waiting.pop()
        outcome = tree.get(key, Outcome())
        if (bound := max(bound, outcome.bound)) < math.inf:
            waiting += [((*key, row), bound) for row in outcome.branching or ()]
            nodes |= {} if outcome.branching else {key: bound}
    return nodes
