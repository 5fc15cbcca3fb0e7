"""Put routes in an order in which each starts where the last one ended."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rctvrp.model.plan import Path


def chain_order(ends: Sequence[tuple[int, int]], origin: int) -> list[int]:
    """The routes' indices along an Euler trail, which must exist, by Hierholzer's algorithm."""
    leaving = defaultdict(list)
    for index in reversed(range(len(ends))):
        leaving[ends[index][0]].append(index)
    walk, trail = list[int](), []
    while walk or leaving[origin]:
        if onward := leaving[ends[walk[-1]][1] if walk else origin]:
            walk.append(onward.pop())
        else:
            trail.append(walk.pop())
    return trail[::-1]


def as_chain(paths: Iterable[Path], origin: int) -> tuple[Path, ...]:
    paths = tuple(paths)
    return tuple(paths[i] for i in chain_order([(path[0], path[-1]) for path in paths], origin))
