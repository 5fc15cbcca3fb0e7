"""Cross two plans by exchanging routes."""

from collections.abc import Iterable, Iterator, Sequence

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import ROUTE_FEATURES
from rctvrp.model.arrays import Floats
from rctvrp.model.plan import RowPath
from rctvrp.model.problem import Feature, Problem

PARTITION_HANDLES = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS, Feature.DEPOTS}


def srex(
    first: Sequence[RowPath], second: Sequence[RowPath], stops: Iterable[int]
) -> list[RowPath]:
    """The stock's routes, with the donor's routes through the given stops in place of its own.

    After Nagata and Kobayashi's SREX (2010). Routes that lose half their stops or more are dropped,
    and their other stops left unrouted. The donor's routes take their turns, as the order of routes
    stands for the vehicles' days.
    """
    wanted = set(stops)
    taken_routes = [path for path in second if not wanted.isdisjoint(path[1:-1])]
    taken, offspring = {stop for path in taken_routes for stop in path[1:-1]}, []
    for path in first:
        rest = tuple(place for place in path if place not in taken)
        if 2 * len(rest) > len(path) + 2:
            offspring.append(rest)
        elif taken_routes:
            shared = [len(set(other).intersection(path)) for other in taken_routes]
            offspring.append(taken_routes.pop(shared.index(max(shared))))
    return offspring + taken_routes


def can_partition_crossover(problem: Problem) -> bool:
    """Say whether any routes that serve the same stops can replace each other, at their length."""
    return problem.features <= PARTITION_HANDLES and not problem.is_chained


def partition_crossover(plan: Elite, other: Elite, distance: Floats) -> Elite:
    """The plan, with the other's routes wherever some of them serve the same stops for less."""
    paths = list(plan.paths)
    for own, theirs in _components(plan.paths, other.paths):
        if length(theirs, distance) < length(own, distance) * (1 - 1e-12):
            paths = [path for path in paths if path not in own] + theirs
    return plan if tuple(paths) == plan.paths else Elite(length(paths, distance), paths)


def length(paths: Iterable[RowPath], distance: Floats) -> float:
    return sum(float(distance[path[:-1], path[1:]].sum()) for path in paths)


def _components(
    a: Sequence[RowPath], b: Sequence[RowPath]
) -> Iterator[tuple[list[RowPath], list[RowPath]]]:
    """The smallest groups of routes of each plan that serve the same stops, but not alike."""
    shared = set(a) & set(b)
    route_of = [
        {s: path for path in plan if path not in shared for s in path[1:-1]} for plan in (a, b)
    ]
    while route_of[0]:
        groups: tuple[list[RowPath], list[RowPath]] = [], []
        waiting = [next(iter(route_of[0]))]
        for stop in waiting:
            for own, group in zip(route_of, groups, strict=True):
                if path := own.get(stop):
                    group.append(path)
                    waiting += path[1:-1]
                    for place in path[1:-1]:
                        del own[place]
        yield groups
