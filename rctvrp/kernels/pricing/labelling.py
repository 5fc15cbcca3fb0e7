"""Labelling in one direction. It finds cheap routes, or the arcs that any can use."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.pricing.graph import (
    Graph,
    Path,
    arrived,
    keeps_limits,
    key_of,
    remembered,
    with_resources,
)
from rctvrp.kernels.pricing.label_search import best_completion, is_dominated
from rctvrp.kernels.pricing.labels import (
    NONE,
    Labels,
    path_at,
    pop,
    push,
    store,
)
from rctvrp.kernels.support.jit import inline, kernel, noinline, signed, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Records, record
from rctvrp.model.arrays import Flags

GOING, DONE, FULL, TOO_LONG = range(4)  # TOO_LONG: the label `culprit` has more visits than stops
FOUND = record(cost=float, label=int, other=int)


@by_reference
class Task(NamedTuple):
    """What one pass does with its labels, by their keys. `math.inf` is never."""

    extend_until: float  # a label with a larger key is only stored
    join_from: float  # an extension to a larger key, or to the depot, is joined to the other side
    test_from: float  # a label with a larger key is extended only towards a route within the limit
    cost_limit: float
    margin: float  # of dominance. Unless it is infinite, routes may be missed
    # FOUND: the cheapest routes below the limit, with the dearest first. There are some for each
    # vertex at which the directions join, as the cheapest of all are much alike.
    found: Records
    is_used: Flags  # by arc: it has passed the test


def new_task(
    vertices: int, routes: int, cost_limit: float, *, margin: float = math.inf, **keys: float
) -> Task:
    found = np.full((vertices, routes // vertices + 1), np.array((cost_limit, NONE, NONE), FOUND))
    limits = (keys.get(name, math.inf) for name in Task._fields[:3])
    extend_until, join_from, test_from = limits
    return Task(
        extend_until,
        join_from,
        test_from,
        cost_limit,
        margin,
        found,
        np.zeros((vertices, vertices), bool),
    )


@kernel
def begin(graph: Graph, labels: Labels) -> None:
    """Forget all labels, and let the path of the depot alone wait."""
    counts = labels.counts[0]
    counts.blocks, counts.labels, counts.waiting = 0, 0, 0
    labels.last_blocks[:] = NONE
    labels.hints[:] = NONE
    push(labels, 0.0, NONE)


@kernel
def extend(graph: Graph, labels: Labels, others: Labels, task: Task, effort: int) -> int:
    """Take up to `effort` waiting paths, the least key first, and give the status."""
    counts, vertices, state = labels.counts[0], len(graph.degrees), labels.scratch
    for _ in range(effort):
        if not counts.waiting:
            return DONE
        if counts.blocks == len(labels.blocks) or counts.waiting + vertices >= len(labels.keys):
            return FULL
        item = pop(labels)
        parent, vertex, path = signed(NONE), signed(0), Path(0.0, 0.0, 0.0, 0.0, signed(0))
        if item == NONE:
            state[:] = 0
        else:
            parent, vertex = item // vertices, item % vertices
            here, before = unsigned(labels.links[parent].vertex), path_at(labels, parent)
            memory, arc = remembered(graph, before.memory, here, vertex), (here, unsigned(vertex))
            path = with_resources(graph, before, here, vertex)
            path = arrived(graph, path, memory, vertex, labels.states[parent], state)
            if is_dominated(graph, labels, path, state, arc, task.margin, key_of(graph, before)):
                continue
        label = store(graph, labels, path, state, vertex, parent)
        if labels.links[label].depth >= vertices:
            counts.culprit = label
            return TOO_LONG
        if key_of(graph, path) <= task.extend_until:
            _extend_label(graph, labels, others, task, label)
    return GOING


@noinline
def _extend_label(graph: Graph, labels: Labels, others: Labels, task: Task, label: int) -> None:
    path, state, after = path_at(labels, label), labels.states[label], labels.scratch
    here, is_tested = unsigned(labels.links[label].vertex), key_of(graph, path) > task.test_from
    for there in graph.heads[here, : graph.degrees[here]]:
        longer = with_resources(graph, path, here, there)
        if path.memory & graph.bits[here, there] or not keeps_limits(graph, longer):
            continue
        memory, arc = remembered(graph, path.memory, here, there), (here, there)
        if task.join_from < math.inf and (there == 0 or key_of(graph, longer) > task.join_from):
            cost, other = best_completion(
                graph, others, path, state, arc, memory, task.found[here, 0].cost, False
            )
            if other != NONE:
                _keep(task.found[here], cost, label, other)
            continue
        is_wanted = there != 0
        if is_wanted:
            longer = arrived(graph, longer, memory, there, state, after)
            is_wanted = not is_dominated(graph, labels, longer, after, arc, task.margin, -1.0)
        if is_tested and (is_wanted or not task.is_used[arc]):
            _, other = best_completion(
                graph, others, path, state, arc, memory, task.cost_limit, True
            )
            if other == NONE:
                continue
            task.is_used[arc] = True
        if is_wanted:
            push(labels, key_of(graph, longer), label * len(graph.degrees) + there)


@inline
def _keep(found: Records, cost: float, label: int, other: int) -> None:
    """Put a route in the place of the dearest."""
    at = 0
    while at + 1 < len(found) and found[at + 1].cost > cost:
        found[at] = found[at + 1]
        at += 1
    found[at].cost, found[at].label, found[at].other = cost, label, other
