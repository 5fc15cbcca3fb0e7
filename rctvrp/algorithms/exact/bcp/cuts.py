"""Find cuts that a fractional solution violates."""

import math
from collections import Counter
from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from rctvrp.algorithms.exact.bcp.master import Master, visits_of
from rctvrp.algorithms.exact.bcp.network import Network
from rctvrp.algorithms.exact.bcp.rows import Row
from rctvrp.kernels.pricing.columns import Routes
from rctvrp.kernels.pricing.separation import Support, improve_sets
from rctvrp.kernels.pricing.single_route import MAX_SET, may_fit, new_ends
from rctvrp.model.arrays import Flags, Floats, Integers

MIN_VIOLATION = 0.02
MAX_CAPACITY_CUTS = 40  # of one round, and likewise of 2-path cuts
SET_EFFORT = 100_000  # paths that are tried through one set
PARTNERS, STARTS = 12, 4  # the stops that are tried beside one, and the searches that start at it

Kind = tuple[tuple[int, ...], int]  # of a rank-1 cut: its weights and its divisor

# Labels keep one bit for each cut, so they know only the divisor 2. The other kinds are those that
# Pecin, Pessoa, Poggi, Uchoa and Santos found to be the strongest for up to five stops.
HALVES: list[Kind] = [((1,), 2), ((1, 1, 1), 2), ((1, 1, 1, 1, 1), 2)]
ALL_KINDS: list[Kind] = [*HALVES[1:], ((2, 1, 1, 1), 3), ((1, 1, 1, 1, 1), 3), ((2, 2, 1, 1, 1), 4)]
ALL_KINDS += [
    ((3, 1, 1, 1, 1), 4),
    ((3, 2, 2, 1, 1), 5),
    ((2, 2, 2, 1, 1), 3),
    ((3, 3, 2, 2, 1), 4),
    ((1,) * 7, 2),
]


def grown_sets(edges: Floats) -> Generator[None, None, tuple[Integers, Floats]]:
    """Grow a set from each stop, always by the stop that is most linked to it.

    Give by first stop and step the stop that is added, and the edges that are then within the set.
    """
    count, between = len(edges) - 1, edges[1:, 1:]
    links, added, each = np.zeros((count, count)), np.arange(count), np.arange(count)
    order, within = np.zeros((count, count), int), np.zeros((count, count))
    for step in range(count):
        order[:, step], within[:, step] = added + 1, links[each, added]
        links += between[added]
        links[each, added] = -math.inf
        added = links.argmax(axis=1)
        if step % 64 == 63:
            yield
    return order, within.cumsum(axis=1)


def robust_cuts(master: Master, arcs: Flags) -> Generator[None, None, list[Row]]:
    """Give the violated cuts that count arcs, and so make pricing no harder."""
    network, sets = master.network, (yield from grown_sets(master.edge_values()))
    return _capacity_cuts(network, *sets) + (yield from _two_path_cuts(network, *sets, arcs))


def _capacity_cuts(network: Network, order: Integers, within: Floats) -> list[Row]:
    """Give sets with too few routes for their cash, or for the least risk that it runs."""
    routes = np.ceil(network.shares[:, order].cumsum(axis=2) - 1e-9).max(axis=0).clip(1)
    most = np.arange(1, order.shape[1] + 1) - routes
    violations = within - most
    steps = np.argmax(violations - 1e-4 * np.arange(order.shape[1]), axis=1)
    best = violations[np.arange(len(order)), steps]
    firsts = (first for first in np.argsort(-best, kind="stable") if best[first] > MIN_VIOLATION)
    cuts = (
        Row(tuple(sorted(order[i, : steps[i] + 1].tolist())), upper=float(most[i, steps[i]]))
        for i in firsts
    )
    return [*dict.fromkeys(cuts)][:MAX_CAPACITY_CUTS]


def _two_path_cuts(
    network: Network, order: Integers, within: Floats, arcs: Flags
) -> Generator[None, None, list[Row]]:
    """Give sets with fewer than two routes that no route can serve in one go, on these arcs."""
    order, within = order[:, :MAX_SET], within[:, :MAX_SET]
    routes, ends = np.arange(1, order.shape[1] + 1) - within, new_ends()
    is_open = network.shares[:, order].cumsum(axis=2).max(axis=0) <= 1  # to no capacity cut
    detours = np.where(arcs, network.detours, math.inf)

    @cache
    def fits(stops: tuple[int, ...]) -> bool:
        rows = list(stops)
        least = own = detours[np.ix_(rows, rows)]
        for via in range(len(rows)):
            least = np.minimum(least, least[:, via, None] + least[via])
        room = network.risk_limit - network.least_risks[rows].sum()
        return may_fit(network.cash[rows], own, np.minimum(least, 1e100), room, ends, SET_EFFORT)

    violations = dict[Row, float]()
    for first in range(len(order) if network.cash.any() else 0):
        most = 2 - MIN_VIOLATION
        for step in np.flatnonzero(is_open[first])[:1:-1]:
            if routes[first, step] < most:
                if fits(stops := tuple(sorted(order[first, : step + 1].tolist()))):
                    break
                violations[Row(stops, upper=len(stops) - 2)] = 2 - routes[first, step]
                most = routes[first, step] - MIN_VIOLATION
        if first % 8 == 0:
            yield
    return sorted(violations, key=violations.__getitem__, reverse=True)[:MAX_CAPACITY_CUTS]


def rank_one_cuts(
    master: Master, kinds: Sequence[Kind], most: int, random: np.random.Generator, *, forgets: bool
) -> list[Row]:
    """Give the most violated cuts, spread over the stops. If they may forget, they do so early."""
    routes, values = master.support()
    support, found = _support(routes, values, master.network.size), dict[Row, float]()
    for weights, divisor in kinds:
        sets = _first_sets(support, len(weights), random)
        improve_sets(support, np.array(weights), divisor, sets, violations := np.zeros(len(sets)))
        for index in np.argsort(-violations, kind="stable")[
            : min(4 * most, (violations > MIN_VIOLATION).sum())
        ]:
            stops, own = zip(*sorted(zip(sets[index].tolist(), weights, strict=True)), strict=True)
            found[Row(stops, upper=sum(own) // divisor, weights=own, divisor=divisor)] = (
                violations[index] / len(stops) ** 0.5
            )
    cuts, uses, most_uses = list[Row](), Counter[int](), 2 + 5 * most // master.network.size
    for cut in sorted(found, key=found.__getitem__, reverse=True):
        if len(cuts) < most and max(uses[stop] for stop in cut.stops) < most_uses:
            cuts.append(cut)
            uses.update(cut.stops)
    if not forgets:
        return cuts
    visits = visits_of(routes, master.network.size)
    return [_with_memory(cut, routes[visits[:, cut.stops].sum(axis=1) > 1]) for cut in cuts]


def _support(routes: Routes, values: Floats, size: int) -> Support:
    visits = visits_of(routes, size).astype(float)
    visits[:, 0] = 0
    shared = (visits.T * values) @ visits
    np.fill_diagonal(shared, 0)
    partners = np.argsort(-shared, axis=1, kind="stable")[:, :PARTNERS].copy()
    partners[np.take_along_axis(shared, partners, axis=1) < 1e-6] = 0
    visitors, positions = np.nonzero(routes)
    stops = routes[visitors, positions]
    order = np.argsort(stops, kind="stable")
    starts = np.searchsorted(stops[order], np.arange(size + 1))
    return Support(values, starts, visitors[order], partners, np.zeros(len(routes), int))


def _first_sets(support: Support, size: int, random: np.random.Generator) -> Integers:
    """Give sets of a stop and some of its partners, in a random order."""
    stops = np.repeat(np.flatnonzero(np.diff(support.starts) > 1), STARTS if size > 1 else 1)
    partners = support.partners[stops]
    drawn = np.argsort(random.random(partners.shape) + (partners == 0), axis=1)[:, : size - 1]
    sets = np.column_stack([stops, np.take_along_axis(partners, drawn, axis=1)])
    if sets.shape[1] < size:
        return np.zeros((0, size), int)
    return np.ascontiguousarray(random.permuted(sets[sets.all(axis=1)], axis=1))


def _with_memory(cut: Row, routes: Routes) -> Row:
    """Give a cut with the divisor 2 the least memory with which these routes count in full."""
    memory = set[int]()
    for route in routes.tolist():
        hits = [position for position, stop in enumerate(route) if stop in cut.stops]
        for first, second in zip(hits[::2], hits[1::2], strict=False):
            memory.update(route[first + 1 : second])
    return replace(cut, memory=tuple(sorted(memory)))
