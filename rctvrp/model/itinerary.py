"""A checked plan visit by visit, with all that crew sheets and maps show of it."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, Self

from rctvrp.model.check.plans import Verdict
from rctvrp.model.check.routes import known_path
from rctvrp.model.check.timetable import make_timetable
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import SheetInfo, tell_time


class ScheduledVisit(NamedTuple):
    vehicle: str
    trip: int  # of its vehicle, from 1
    order: int  # 0 where the trip starts
    id: str
    is_depot: bool
    name: str
    address: str
    point: tuple[float, float] | None
    window: tuple[float, float | None] | None  # None for no end
    arrival: float | None  # None where a trip starts, as the departure is where it ends
    departure: float | None
    delivery: float
    cash: float
    on_board: float  # on leaving; at the end, what is handed in
    distance: float  # so far on this trip, like the risk
    risk: float


@dataclass(frozen=True)
class Itinerary:
    """It stands without its problem, so a stored front can be exported."""

    title: str
    visits: tuple[ScheduledVisit, ...]
    threshold: float | None
    capacity: float | None
    geographic: bool
    clock: bool
    unit: str
    left_out: tuple[tuple[str, str], ...]  # a stop or a row, and why, which may name an amount
    has_amounts: bool = True

    @classmethod
    def of(cls, problem: Problem, verdict: Verdict) -> Self:
        blank = ("",) * len(problem.ids)
        sheet_info = problem.sheet_info or SheetInfo(blank, blank)
        left_out = [(f"stop {each.stop}", each.explanation) for each in problem.unserved]
        left_out += [(fault.partition(": ")[0], fault) for fault in sheet_info.bad_rows]
        return cls(
            problem.name,
            tuple(_visits(problem, sheet_info, verdict)),
            problem.risk_threshold,
            problem.capacity,
            sheet_info.geographic,
            sheet_info.clock,
            sheet_info.unit,
            tuple(left_out),
        )

    def without_amounts(self) -> Self:
        """Give a copy from which no cash or risk can be read, whatever is done with it."""
        blank = {"delivery": 0.0, "cash": 0.0, "on_board": 0.0, "risk": 0.0}
        return replace(
            self,
            visits=tuple(visit._replace(**blank) for visit in self.visits),  # type: ignore[arg-type]
            threshold=None,
            capacity=None,
            left_out=tuple((what, what) for what, _ in self.left_out),
            has_amounts=False,
        )

    @cached_property
    def has_hours(self) -> bool:
        return any(visit.window for visit in self.visits)

    @property
    def trips(self) -> list[list[ScheduledVisit]]:
        return [list(visits) for _, visits in groupby(self.visits, lambda visit: visit[:2])]

    def tell_time(self, moment: float | None) -> str:
        if moment is None:
            return ""
        return tell_time(moment, self.has_hours) if self.clock else f"{moment:.2f}"


def _visits(problem: Problem, sheet_info: SheetInfo, verdict: Verdict) -> Iterator[ScheduledVisit]:
    """Each vehicle's trips come together. One vehicle drives all those of a chain."""
    driven = [
        pair for pair in zip(verdict.plan.routes, verdict.trips, strict=True) if pair[0].stops
    ]
    is_chain, ready = problem.chain_start is not None, 0.0
    vehicles = [
        route.vehicle or str(1 if is_chain else number)
        for number, (route, _) in enumerate(driven, 1)
    ]
    counts, ranks = Counter[str](), {name: i for i, name in enumerate(dict.fromkeys(vehicles))}
    for index in sorted(range(len(driven)), key=lambda index: ranks[vehicles[index]]):
        vehicle, (route, trip) = vehicles[index], driven[index]
        counts[vehicle] += 1
        path = known_path(problem, route)
        times = trip.timetable or make_timetable(problem, path, trip.times, ready)
        ready = times.arrivals[-1] if is_chain else 0.0
        for order, row in enumerate(path):
            is_last, leaving = order == len(path) - 1, times.service_starts[order]
            yield ScheduledVisit(
                *(vehicle, counts[vehicle], order, problem.ids[row], is_last or not order),
                *(sheet_info.names[row], sheet_info.addresses[row], *_whereabouts(problem, row)),
                times.arrivals[order] if order else None,
                None if is_last else leaving + problem.service.item(row),
                *(problem.deliveries.item(row), problem.cash.item(row)),
                *(trip.on_board[order], trip.distances[order], trip.risks[order]),
            )


def _whereabouts(
    problem: Problem, row: int
) -> tuple[tuple[float, float] | None, tuple[float, float | None] | None]:
    point = None if problem.coordinates is None else tuple(problem.coordinates[row].tolist())
    opens, closes = (0, math.inf) if problem.windows is None else problem.windows[row].tolist()
    if closes == math.inf:
        return point, (opens, None) if opens else None
    return point, (opens, closes)
