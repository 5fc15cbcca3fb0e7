"""Cross two plans by exchanging routes."""

from collections.abc import Iterable, Iterator, Sequence

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import ROUTE_FEATURES
from rctvrp.model.arrays import Floats
from rctvrp.model.plan import Path
from rctvrp.model.problem import Feature, Problem

SPLICE_HANDLES = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS, Feature.DEPOTS}


def graft(stock: Sequence[Path], donor: Sequence[Path], stops: Iterable[int]) -> list[Path]:
    """The stock's routes, with the donor's routes through the given stops in place of its own.

    After Nagata and Kobayashi's SREX (2010). Routes that lose half their stops or more are dropped,
    and their other stops left unrouted. The donor's routes take their turns, as the order of routes
    stands for the vehicles' days.
    """
    wanted = set(stops)
    grafted = [path for path in donor if not wanted.isdisjoint(path[1:-1])]
    taken, child = {stop for path in grafted for stop in path[1:-1]}, []
    for path in stock:
        rest = tuple(place for place in path if place not in taken)
        if 2 * len(rest) > len(path) + 2:
            child.append(rest)
        elif grafted:
            shared = [len(set(other).intersection(path)) for other in grafted]
            child.append(grafted.pop(shared.index(max(shared))))
    return child + grafted


def can_splice(problem: Problem) -> bool:
    """Say whether any routes that serve the same stops can replace each other, at their length."""
    return problem.features <= SPLICE_HANDLES and not problem.is_chained


def splice(plan: Elite, other: Elite, distance: Floats) -> Elite:
    """The plan, with the other's routes wherever some of them serve the same stops for less."""
    paths = list(plan.paths)
    for own, theirs in _rivals(plan.paths, other.paths):
        if length(theirs, distance) < length(own, distance) * (1 - 1e-12):
            paths = [path for path in paths if path not in own] + theirs
    return plan if tuple(paths) == plan.paths else Elite(length(paths, distance), paths)


def length(paths: Iterable[Path], distance: Floats) -> float:
    return sum(float(distance[path[:-1], path[1:]].sum()) for path in paths)


def _rivals(a: Sequence[Path], b: Sequence[Path]) -> Iterator[tuple[list[Path], list[Path]]]:
    """The smallest groups of routes of each plan that serve the same stops, but not alike."""
    shared = set(a) & set(b)
    homes = [
        {s: path for path in plan if path not in shared for s in path[1:-1]} for plan in (a, b)
    ]
    while homes[0]:
        groups: tuple[list[Path], list[Path]] = [], []
        waiting = [next(iter(homes[0]))]
        for stop in waiting:
            for own, group in zip(homes, groups, strict=True):
                if path := own.get(stop):
                    group.append(path)
                    waiting += path[1:-1]
                    for place in path[1:-1]:
                        del own[place]
        yield groups
