"""Cross two plans by exchanging routes, after Nagata and Kobayashi's SREX (2010)."""

from collections.abc import Iterable, Sequence

from rctvrp.model.plan import Path


def graft(stock: Sequence[Path], donor: Sequence[Path], stops: Iterable[int]) -> list[Path]:
    """The stock's routes, with the donor's routes through the given stops in place of its own.

    Routes that lose half their stops or more are dropped, and their other stops left unrouted. The
    donor's routes take their turns, as the order of routes stands for the vehicles' days.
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
