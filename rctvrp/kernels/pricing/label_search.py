"""Search a vertex's labels for one that dominates a path, or for one that completes it.

A search passes over the blocks whose least figures rule them out, and scans the others with SIMD
instructions. A block's empty slots have an infinite cost.
"""

from rctvrp.kernels.pricing.graph import Graph, Path, duals_of, lowest_bit
from rctvrp.kernels.pricing.labels import BLOCK_SIZE, NONE, Labels, ratio_of
from rctvrp.kernels.support.jit import inline, signed, unsigned
from rctvrp.kernels.support.simd import WIDTH, at_most, disjoint, load
from rctvrp.model.arrays import Integers


@inline
def is_dominated(
    graph: Graph,
    labels: Labels,
    path: Path,
    state: Integers,
    arc: tuple[int, int],
    margin: float,
    since: float,
) -> bool:
    """Say whether a label is as good as a path that ends with this arc.

    Labels with keys below `since` may be passed over. One that is cheaper by the `margin` need not
    be as good in its memory and in the cuts. With a negative margin, it may even be dearer by that
    much.
    """
    path = Path(path.cost - min(margin, 0.0), path.risk, path.carried, path.load, path.memory)
    ratio, far_less = ratio_of(graph, path), path.cost - max(margin, 0.0)
    index, hint = labels.last_blocks[arc[1]], labels.hints[arc]
    is_hinted = hint != NONE and labels.ratios[unsigned(hint)] <= ratio
    if is_hinted and _dominates(graph, labels, unsigned(hint), path, state, far_less):
        return True
    while index != NONE and labels.blocks[unsigned(index)].least_so_far <= path.cost:
        block, first = labels.blocks[unsigned(index)], index * BLOCK_SIZE
        index, hits = NONE if block.least_key < since else block.previous, 0
        if block.least_cost > path.cost or block.least_ratio > ratio:
            continue
        for slot in range(0, BLOCK_SIZE, WIDTH):
            costs, at = load(labels.costs, first + slot), first + slot
            is_less = at_most(costs, path.cost) & at_most(load(labels.ratios, at), ratio)
            is_less &= disjoint(load(labels.memories, at), ~path.memory) | at_most(costs, far_less)
            hits |= signed(is_less) << slot
        while hits:
            label, hits = unsigned(first + lowest_bit(hits)), hits & hits - 1
            if _dominates(graph, labels, label, path, state, far_less):
                labels.hints[arc] = label
                return True
    return False


@inline
def _dominates(
    graph: Graph, labels: Labels, label: int, path: Path, state: Integers, far_less: float
) -> bool:
    """Compare all but the ratio. The label pays each cut that it is further in."""
    room = path.cost - labels.costs[label]
    if room < 0 or labels.risks[label] > path.risk or labels.loads[label] > path.load:
        return False
    if labels.costs[label] <= far_less:
        return True
    if labels.memories[label] & ~path.memory:
        return False
    for word in range(len(state)):
        bits = labels.states[label, word] & ~state[word]
        while bits:
            room -= graph.cut_duals[unsigned(64 * word + lowest_bit(bits))]
            if room < 0:
                return False
            bits &= bits - 1
    return True


@inline
def best_completion(
    graph: Graph,
    others: Labels,
    path: Path,
    state: Integers,
    arc: tuple[int, int],
    memory: int,
    to_beat: float,
    any_will_do: bool,
) -> tuple[float, int]:
    """Join a path over an arc to the labels of the other direction, and give the cheapest route.

    That is its cost and the other label, or NONE if no route costs less than `to_beat`. `memory` is
    what the path remembers at the arc's end.
    """
    detour, cost = graph.detours[arc], path.cost + graph.costs[arc]
    risk_left = graph.risk_limit - path.risk - (path.carried * detour if graph.is_forward else 0.0)
    factor = path.carried + (0.0 if graph.is_forward else detour)
    load_left = graph.load_limit - path.load
    index, best = others.last_blocks[arc[1]], NONE
    while index != NONE and cost + others.blocks[unsigned(index)].least_so_far < to_beat:
        block, first = others.blocks[unsigned(index)], index * BLOCK_SIZE
        index, hits, room = block.previous, 0, to_beat - cost
        key_left = load_left if graph.by_load else risk_left - factor * block.least_carried
        if block.least_cost >= room or block.least_key > key_left:
            continue
        for slot in range(0, BLOCK_SIZE, WIDTH):
            at = first + slot
            fits = at_most(load(others.costs, at), room)
            fits &= disjoint(load(others.memories, at), memory)
            fits &= at_most(load(others.risks, at) + factor * load(others.carried, at), risk_left)
            fits &= at_most(load(others.loads, at), load_left)
            hits |= signed(fits) << slot
        while hits:
            label, hits = unsigned(first + lowest_bit(hits)), hits & hits - 1
            total = cost + others.costs[label]
            for word in range(len(state)):
                total += duals_of(graph, word, state[word] & others.states[label, word])
            if total < to_beat:
                to_beat, best = total, signed(label)
                if any_will_do:
                    return to_beat, best
    return to_beat, best
