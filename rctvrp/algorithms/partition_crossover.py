"""Partition crossover, which takes the cheaper routes wherever two plans serve the same stops."""

from collections.abc import Iterable, Iterator, Sequence

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import ROUTE_FEATURES
from rctvrp.model.arrays import Floats
from rctvrp.model.features import Feature
from rctvrp.model.plan import RowPath
from rctvrp.model.problem import Problem

PARTITION_HANDLES = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS, Feature.DEPOTS}

Paths = Sequence[RowPath]


def can_partition_crossover(problem: Problem) -> bool:
    """Say whether routes cost their length, and any with the same stops can replace each other."""
    return problem.features <= PARTITION_HANDLES and not problem.is_chained


def partition_crossover(plan: Elite, other: Elite, distance: Floats) -> Elite:
    """Give the plan, with the other's routes wherever they serve the same stops for less."""
    paths = list(plan.paths)
    for own, theirs in _components(plan.paths, other.paths):
        if length(theirs, distance) < length(own, distance) * (1 - 1e-12):
            paths = [path for path in paths if path not in own] + theirs
    return plan if tuple(paths) == plan.paths else Elite(length(paths, distance), paths)


def length(paths: Iterable[RowPath], distance: Floats) -> float:
    return sum(float(distance[path[:-1], path[1:]].sum()) for path in paths)


def _components(a: Paths, b: Paths) -> Iterator[tuple[list[RowPath], list[RowPath]]]:
    """Yield the smallest pairs of groups of routes, one of each plan, that serve the same stops.

    Routes that both plans have are left out.
    """
    shared = set(a) & set(b)
    differing = ([path for path in plan if path not in shared] for plan in (a, b))
    route_of = [{stop: path for path in paths for stop in path[1:-1]} for paths in differing]
    while route_of[0]:
        groups: tuple[list[RowPath], list[RowPath]] = [], []
        waiting = [next(iter(route_of[0]))]
        for stop in waiting:
            for own, group in zip(route_of, groups, strict=True):
                if path := own.get(stop):
                    group.append(path)
                    waiting += path[1:-1]
                    for location in path[1:-1]:
                        del own[location]
        yield groups
