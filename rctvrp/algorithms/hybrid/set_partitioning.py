"""Assemble a cheaper plan from the routes that a search has passed: set partitioning, in part.

The stops get values, which pick the most promising routes from the catalogue. A beam search then
looks for some that can replace routes of the plan. Work is reckoned in iterations and not in
seconds, so that a counted run can be repeated.
"""

from collections.abc import Generator
from typing import TypeVar

import numpy as np

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.hybrid.crossover import length
from rctvrp.algorithms.protocol import ROUTE_FEATURES
from rctvrp.kernels.core.data import Data, pack
from rctvrp.kernels.partition.duals import balance
from rctvrp.kernels.partition.ejection_beam import admit, begin, extend, new_beam, new_pieces
from rctvrp.kernels.partition.route_pool import (
    MOST_STOPS,
    Catalogue,
    Parcel,
    entries_for,
    new_catalogue,
    parcel_of,
    reduced_costs,
    stops_of,
    take_in,
)
from rctvrp.kernels.support.tables import Records
from rctvrp.model.arrays import Floats, Integers, least
from rctvrp.model.plan import Path
from rctvrp.model.problem import Feature, Problem

HANDLES = ROUTE_FEATURES | {Feature.FLEET, Feature.WINDOWS}

REGION = 320  # stops, at most
# Temperatures for the values, in mean arcs: if some stops have none yet, and if all have.
FIRST_COOLING, COOLING = (1, 0.5, 0.25, 0.12, 0.07, 0.04), (0.1, 0.04)
SWEEPS = 40  # at each temperature
CORE, SHORTLIST = 100, 40  # routes for each stop, that set the values and that the beam may use
WIDTHS = 100, 4000  # of the beam: at least and at most
EARNED_PER_CHAIN = 8  # it widens by a chain with so many iterations' credit for each stop
DEPTH = 40
ORPHAN_TOLL = 8  # what counts against a chain for each orphan, in the plan's reduced cost per stop

Result = TypeVar("Result")
Steps = Generator[bool, None, Result]  # it yields wherever the clock should be looked at


def can_assemble(problem: Problem) -> bool:
    """Whether routes that are each feasible make a plan, whose cost is their length."""
    return problem.features <= HANDLES and problem.preferences is None


class Assembler:
    def __init__(self, data: Data, share: float) -> None:
        self.share, self.credit, self.earned, self.successes = share, 0.0, 0.0, 0
        self.values = np.full(len(data.places), np.nan)
        self.news: tuple[Parcel, ...] = ()  # the last core, until it has been shared
        self.parcels: tuple[Parcel, ...] = ()  # the coordinator's

    def earn(self, iterations: int) -> None:
        self.credit += self.share * iterations
        self.earned += self.share * iterations

    def improve(
        self, data: Data, catalogue: Catalogue, stock: Elite, random: np.random.Generator
    ) -> Steps[Elite | None]:
        region = _region(data, stock.paths, random.choice(data.stops))
        own = entries_for(region, catalogue.codes, data.distance)
        if not own["cost"].any():
            return None
        for parcel in self.parcels:
            take_in(catalogue, parcel)
        stops, rest = stops_of(own), [path for path in stock.paths if path not in region]
        plan, known = yield from self._shortlist(catalogue.entries, own)
        width = int(np.clip(self.earned / len(data.stops) / EARNED_PER_CHAIN, *WIDTHS))
        limits = data.max_routes - len(rest), 1e-9 * (stock.cost + abs(plan["cost"]).sum()), width
        while (better := (yield from self._search(plan, known, *limits, random))) is not None:
            plan = better
        depot = int(data.depot)
        paths = rest + [(depot, *stops[r["stops"][: r["size"]]].tolist(), depot) for r in plan]
        cost = length(paths, data.distance)
        if cost >= stock.cost * (1 - 1e-12):
            return None
        self.successes += 1
        return Elite(cost, paths)

    def _shortlist(self, entries: Records, own: Records) -> Steps[tuple[Records, Records]]:
        """The plan's routes and the best known ones, at reduced costs and with stops renumbered."""
        stops = stops_of(own)
        numbers, outside = np.zeros(len(self.values), np.uint16), np.full_like(self.values, -np.inf)
        numbers[stops], outside[stops] = np.arange(len(stops)), 0
        slots = np.flatnonzero(reduced_costs(entries, outside) < np.inf)
        plan, known = own.copy(), entries[slots]
        plan["stops"], known["stops"] = numbers[plan["stops"]], numbers[known["stops"]]
        self.credit -= len(entries) / 500 + len(known) / 20
        yield True
        values = self.values[stops] = yield from self._value(plan, known, self.values[stops])
        for routes in (plan, known):
            routes["cost"] = reduced_costs(routes, values)
        chosen = least(known["cost"], SHORTLIST * len(stops))
        entries["is_kept"][slots] = np.isin(np.arange(len(slots)), chosen)
        self.news = (parcel_of(entries[slots[least(known["cost"], CORE * len(stops))]]),)
        return plan, known[chosen]

    def _value(self, plan: Records, known: Records, values: Floats) -> Steps[Floats]:
        arc, is_new = plan["cost"].sum() / (len(values) + len(plan)), np.isnan(values)
        values = np.where(is_new, np.repeat(plan["cost"] / plan["size"], plan["size"]), values)
        for heat in FIRST_COOLING if is_new.any() else COOLING:
            core = known[least(reduced_costs(known, values), CORE * len(values))]
            values = balance(np.concatenate([plan, core]), values, heat * arc, SWEEPS)
            self.credit -= core["size"].sum() / 25
            yield True
        return values

    def _search(
        self,
        plan: Records,
        known: Records,
        most_routes: int,
        least_gain: float,
        width: int,
        random: np.random.Generator,
    ) -> Steps[Records | None]:
        """The plan after the best exchange that one beam finds."""
        count, width, best = len(plan), max(width, len(plan)), None
        pieces = new_pieces(plan, known, width)
        old, new = new_beam(pieces, width), new_beam(pieces, width)
        begin(pieces, old, count, most_routes - count, random)
        toll = ORPHAN_TOLL * plan["cost"].sum() / len(pieces.homes)
        for _ in range(DEPTH):
            offers = pieces.offers[: extend(pieces, old, count)]
            order = _rank(offers, toll, 4 * width)
            if not (count := admit(pieces, old, new, order)):
                break
            if new.chains[0].orphans == 0 and new.chains[0].gain > least_gain:
                least_gain, best = new.chains[0].gain, pieces.routes[np.unique(new.owners[0])]
            old, new = new, old
            self.credit -= 20 + len(order) / 2
            yield True
        return best


def rehearse() -> None:
    """Compile the kernels."""
    data = pack(Problem(distances=1 - np.eye(3), cash=[0, 1, 1]))
    catalogue, assembler = new_catalogue(1)._replace(codes=np.arange(3)), Assembler(data, 1)
    list(assembler.improve(data, catalogue, Elite(3, [(0, 1, 2, 0)]), np.random.default_rng(0)))
    take_in(catalogue, *assembler.news)


def _region(data: Data, paths: tuple[Path, ...], centre: int) -> list[Path]:
    """The routes nearest to the centre, of those that are short enough for the catalogue."""
    short = [path for path in paths if len(path) - 2 <= MOST_STOPS]
    short.sort(key=lambda path: data.distance[centre, path[1:-1]].min())
    return short[: np.count_nonzero(np.cumsum([len(path) - 2 for path in short]) <= REGION)]


def _rank(offers: Records, toll: float, count: int) -> Integers:
    """The best of those that are whole plans, and then the most promising, best first."""
    is_whole, scores = offers["orphans"] == 0, toll * offers["orphans"] - offers["gain"]
    if is_whole.any():
        scores[np.where(is_whole, offers["gain"], 0).argmax()] = -np.inf
    order = least(scores, count)
    return order[np.argsort(scores[order])]
