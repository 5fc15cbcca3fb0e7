"""The crossover that makes the offspring of `hybrid`."""

from collections.abc import Iterable, Sequence

from rctvrp.model.plan import RowPath


def srex(
    first: Sequence[RowPath], second: Sequence[RowPath], stops: Iterable[int]
) -> list[RowPath]:
    """Give the first parent's routes, with the second parent's routes through `stops` put in.

    This follows Nagata and Kobayashi's selective route exchange (SREX, 2010). The stops of the
    inserted routes are removed from the others. A route that loses half its stops or more is
    dropped, and its other stops are left unrouted. The inserted route that is most like it takes
    its position, because the order of the routes stands for the vehicle days.
    """
    wanted = set(stops)
    inserted = [path for path in second if not wanted.isdisjoint(path[1:-1])]
    taken, offspring = {stop for path in inserted for stop in path[1:-1]}, []
    for path in first:
        rest = tuple(location for location in path if location not in taken)
        if 2 * len(rest) > len(path) + 2:
            offspring.append(rest)
        elif inserted:
            shared = [len(set(other).intersection(path)) for other in inserted]
            offspring.append(inserted.pop(shared.index(max(shared))))
    return offspring + inserted
