"""Cross two plans by exchanging routes, after Nagata and Kobayashi's SREX (2010)."""

from collections.abc import Iterable, Sequence

from rctvrp.model.plan import Path


def graft(stock: Sequence[Path], donor: Sequence[Path], stops: Iterable[int]) -> list[Path]:
    """The stock's routes, with the donor's routes through the given stops in place of its own.

    Routes that lose half their stops or more are dropped, and their other stops left unrouted.
    """
    wanted = set(stops)
    grafted = [path for path in donor if not wanted.isdisjoint(path[1:-1])]
    taken = {stop for path in grafted for stop in path[1:-1]}
    rests = [tuple(place for place in path if place not in taken) for path in stock]
    kept = [rest for rest, path in zip(rests, stock, strict=True) if 2 * len(rest) > len(path) + 2]
    return grafted + kept
