"""Plans and routes, in the user's ids or as rows of the problem, and their driving order."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, filterfalse
from typing import NamedTuple, Self

from rctvrp.model.problem import Problem
from rctvrp.model.windows import ALL_DAY, Window

# A route as solvers see it: rows of the problem's arrays, from depot to depot.
RowPath = tuple[int, ...]


class RowDay(NamedTuple):
    """A vehicle day as solvers see it."""

    type: int  # an index into `problem.vehicles.types`
    paths: tuple[RowPath, ...]  # in driving order
    # If stops have several windows, the index of the one that each of the day's stops is served in.
    windows: tuple[int, ...] = ()
    vehicle: str = ""  # its name, only if it is one of the `vehicles` of the problem's past

    @property
    def stops(self) -> list[int]:
        return [stop for path in self.paths for stop in path[1:-1]]


@dataclass(frozen=True)
class Record:
    """What a plan's sheet states of a route besides its stops. The mappings go by the stop's id.

    All but the last three is what really happened.
    """

    departure: float | None = None
    starts: dict[str, float] = field(default_factory=dict)  # of service
    back: float | None = None
    cash: dict[str, float] = field(default_factory=dict)
    deliveries: dict[str, float] = field(default_factory=dict)
    planned: dict[str, float] = field(default_factory=dict)  # the planned starts of service
    arrivals: dict[str, float] = field(default_factory=dict)  # as planned too
    leaves: Window = ALL_DAY  # its planned departure with any rounding. A spread makes it binding

    @property
    def has_times(self) -> bool:
        return bool(self.starts) or (self.departure, self.back) != (None, None)

    @property
    def has_amounts(self) -> bool:
        return bool(self.cash or self.deliveries)


@dataclass(frozen=True)
class Route:
    """One drive from a depot to a depot.

    `stops` has the ids in the order of their visits, without the depots. Routes that name the same
    `vehicle` are driven by it one after the other.
    """

    stops: tuple[str, ...]
    start_depot: str
    end_depot: str
    vehicle: str | None = None
    label: str | None = field(default=None, compare=False, repr=False)  # the user's, for messages
    record: Record | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        vars(self).update(stops=tuple(map(str, self.stops)))
        vars(self).update(start_depot=str(self.start_depot), end_depot=str(self.end_depot))


@dataclass(frozen=True)
class Plan:
    """Routes for a problem, and the ids of the stops that were left `unserved`.

    A plan holds no figures, and need not be feasible: `check(problem, plan)` evaluates it.
    """

    routes: tuple[Route, ...]
    unserved: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        vars(self).update(routes=tuple(self.routes), unserved=tuple(map(str, self.unserved)))

    def without_records(self) -> Self:
        """Give the same routes, with their times and amounts left to be worked out."""
        return replace(self, routes=tuple(replace(route, record=None) for route in self.routes))

    @classmethod
    def from_stops(cls, problem: Problem, routes: Iterable[Iterable[object]]) -> Self:
        """Make a plan from lists of stop ids. Each route starts and ends at the first depot."""
        depot = problem.depots[0]
        return cls(tuple(Route(tuple(map(str, stops)), depot, depot) for stops in routes))

    @classmethod
    def from_paths(cls, problem: Problem, paths: Iterable[Sequence[int]]) -> Self:
        """Make a plan from routes given as rows of the problem's arrays, with both depots."""
        named = ([problem.ids[row] for row in path] for path in paths)
        routes = tuple(Route(tuple(ids[1:-1]), ids[0], ids[-1]) for ids in named)
        served = {stop for route in routes for stop in route.stops}
        others = (stop for row in problem.stop_rows if (stop := problem.ids[row]) not in served)
        return cls(routes, (*(each.stop for each in problem.unserved), *others))

    @classmethod
    def from_days(cls, problem: Problem, days: Sequence[RowDay]) -> Self:
        """Make a plan from vehicle days. Each that names none gets the next vehicle of its type."""
        plan = cls.from_paths(problem, [path for day in days for path in day.paths])
        if problem.days is None:
            return plan
        taken, names = set(problem.past.vehicles if problem.past else ()), []
        unused = [
            filterfalse(taken.__contains__, map(each.name, count()))
            for each in problem.vehicles.types
        ]
        for day in days:
            names += [day.vehicle or next(unused[day.type])] * len(day.paths)
        named = zip(plan.routes, names, strict=True)
        return replace(plan, routes=tuple(replace(route, vehicle=name) for route, name in named))


def chain_order(ends: Sequence[tuple[int, int]], origin: int) -> list[int]:
    """Order routes, given by their two depots, so that each starts where the last one ended.

    The result is their indices along an Euler trail from `origin`, which must exist. It is found by
    Hierholzer's algorithm.
    """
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


def as_chain(paths: Iterable[RowPath], origin: int) -> tuple[RowPath, ...]:
    """Put inter-depot routes into the order in which one vehicle drives them from `origin`."""
    paths = tuple(paths)
    return tuple(paths[i] for i in chain_order([(path[0], path[-1]) for path in paths], origin))


def with_end_depots(problem: Problem, routes: Sequence[Route]) -> Plan:
    """Give a plan in which each route whose `end_depot` is blank ends where its vehicle should."""
    last, ended = {route.vehicle: index for index, route in enumerate(routes) if route.stops}, []
    for index, route in enumerate(routes):
        vehicle = (
            problem.vehicles.type_of(route.vehicle) if last.get(route.vehicle) == index else None
        )
        end = route.end_depot or (vehicle and vehicle.end_depot) or route.start_depot
        ended.append(replace(route, end_depot=end))
    return Plan(tuple(ended))
