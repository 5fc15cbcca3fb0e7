"""The crossovers that make the offspring of `hybrid`."""

from collections.abc import Iterable, Sequence

from rctvrp.model.plan import RowDay, RowPath


def srex(
    first: Sequence[RowPath], second: Sequence[RowPath], stops: Iterable[int]
) -> list[RowPath]:
    """Give the first parent's routes, with the second parent's routes through `stops` put in.

    This follows Nagata and Kobayashi's selective route exchange (SREX, 2010). The stops of the
    inserted routes are removed from the others. A route that loses half its stops or more is
    dropped, and its other stops are left unrouted. The inserted route that is most like it takes
    its position.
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


def day_exchange(
    first: Sequence[RowDay], second: Sequence[RowDay], stops: Iterable[int]
) -> list[RowDay]:
    """Do as `srex` does with whole vehicle days.

    The inserted days come first, and then those that lose the least. The others may repeat their
    stops, or need vehicles that are taken by then: whoever loads them passes those over.
    """
    wanted = set(stops)
    inserted = [day for day in second if not wanted.isdisjoint(day.stops)]
    taken = {stop for day in inserted for stop in day.stops}
    losses = {day: len(taken.intersection(day.stops)) / len(day.stops) for day in first}
    return inserted + sorted((day for day in first if losses[day] < 0.5), key=losses.__getitem__)
