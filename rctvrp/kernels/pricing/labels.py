"""The labels of one direction: the paths that no other dominates, kept in blocks for each vertex.

Labels are stored in the order of their keys. Each block knows its least figures.
"""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.pricing.graph import Graph, Path, key_of
from rctvrp.kernels.support.jit import inline, unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Records, record
from rctvrp.model.arrays import Floats, Integers

BLOCK_SIZE = 64  # labels, each with a bit of a word during a search
NONE = -1
LINK = record(parent=np.int32, vertex=np.int16, depth=np.int16)
BLOCK = record(
    previous=int,  # of its vertex
    count=int,
    least_cost=float,
    least_so_far=float,  # the least cost in this block and in those before it
    least_carried=float,
    least_ratio=float,
    least_key=float,
)
COUNTS = record(blocks=int, labels=int, waiting=int, culprit=int)
BYTES = 6 * 8 + LINK.itemsize + 2 * 16  # for each label, without its state


@by_reference
class Labels(NamedTuple):
    costs: Floats  # by label, and so are the next seven
    risks: Floats
    carried: Floats
    ratios: Floats  # see `ratio_of`
    loads: Floats
    memories: Integers
    states: Integers
    links: Records  # LINK
    blocks: Records  # BLOCK
    last_blocks: Integers  # by vertex
    hints: Integers  # by arc: the label that last dominated a path over it
    keys: Floats  # a heap of the extensions that wait, the least key first
    items: Integers  # of that heap: a label times the number of vertices, plus the next vertex
    counts: Records  # COUNTS, one row
    scratch: Integers  # a state


def new_labels(vertices: int, words: int, memory: float) -> Labels:
    """Make room for as many labels as fit in `memory` bytes. Pages are claimed only when used."""
    blocks = min(int(memory / (BYTES + 8 * words)), 2**31 - 1) // BLOCK_SIZE + 2
    size, waiting = blocks * BLOCK_SIZE, 2 * blocks * BLOCK_SIZE + vertices
    figures = np.empty(size), np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    by_label = *figures, np.empty(size, int), np.empty((size, words), int), np.empty(size, LINK)
    by_block = np.empty(blocks, BLOCK), np.full(vertices, NONE), np.full((vertices, vertices), NONE)
    heap = np.empty(waiting), np.empty(waiting, int)
    return Labels(*by_label, *by_block, *heap, np.zeros(1, COUNTS), np.zeros(words, int))


@inline
def path_at(labels: Labels, label: int) -> Path:
    at = unsigned(label)
    return Path(
        labels.costs[at],
        labels.risks[at],
        labels.carried[at],
        labels.loads[at],
        labels.memories[at],
    )


@inline
def store(
    graph: Graph, labels: Labels, path: Path, state: Integers, vertex: int, parent: int
) -> int:
    """Store a label, and give its number. There must be room for another block."""
    counts, index = labels.counts[0], labels.last_blocks[vertex]
    if index == NONE or labels.blocks[index].count == BLOCK_SIZE:
        block = labels.blocks[counts.blocks]
        block.least_so_far = math.inf if index == NONE else labels.blocks[index].least_so_far
        block.previous, block.count, block.least_key = index, 0, key_of(graph, path)
        block.least_cost = block.least_carried = block.least_ratio = math.inf
        index = counts.blocks
        for label in range(index * BLOCK_SIZE, (index + 1) * BLOCK_SIZE):
            labels.costs[label] = math.inf
        labels.last_blocks[vertex], counts.blocks = index, index + 1
    block = labels.blocks[index]
    label = index * BLOCK_SIZE + block.count
    block.count, counts.labels = block.count + 1, counts.labels + 1
    block.least_cost = min(block.least_cost, path.cost)
    block.least_so_far = min(block.least_so_far, path.cost)
    block.least_carried = min(block.least_carried, path.carried)
    labels.ratios[label] = ratio_of(graph, path)
    block.least_ratio = min(block.least_ratio, labels.ratios[label])
    labels.costs[label], labels.risks[label] = path.cost, path.risk
    labels.carried[label], labels.loads[label] = path.carried, path.load
    labels.memories[label] = path.memory
    for word in range(len(state)):
        labels.states[label, word] = state[word]
    link = labels.links[label]
    link.parent, link.vertex = parent, vertex
    link.depth = 0 if parent == NONE else labels.links[parent].depth + 1
    return label


@inline
def ratio_of(graph: Graph, path: Path) -> float:
    """Give what a path carries for each unit of risk that it has left.

    Its inverse bounds the rest of a route: its detours, or its cash if the path ends at the depot.
    So a label that dominates a path may carry more, if it has more risk left.
    """
    return path.carried / (graph.risk_limit - path.risk)


@inline
def push(labels: Labels, key: float, item: int) -> None:
    keys, items, at = labels.keys, labels.items, labels.counts[0].waiting
    labels.counts[0].waiting += 1
    while at and key < keys[unsigned((at - 1) >> 1)]:
        parent = (at - 1) >> 1
        keys[at], items[at], at = keys[parent], items[parent], parent
    keys[at], items[at] = key, item


@inline
def pop(labels: Labels) -> int:
    keys, items, size = labels.keys, labels.items, labels.counts[0].waiting - 1
    first, key, item, at = items[0], keys[size], items[size], 0
    labels.counts[0].waiting = size
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += keys[unsigned(child + 1)] < keys[unsigned(child)]
        if keys[unsigned(child)] >= key:
            break
        keys[unsigned(at)], items[unsigned(at)], at = (
            keys[unsigned(child)],
            items[unsigned(child)],
            child,
        )
    keys[at], items[at] = key, item
    return first
