"""Strong branching, on the number of edges within a set of stops."""

import math
from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple

from rctvrp.algorithms.exact.bcp.candidates import Candidates, clusters, linked_sets
from rctvrp.algorithms.exact.bcp.generation import QUICK, Generation
from rctvrp.algorithms.exact.bcp.master import Master
from rctvrp.algorithms.exact.bcp.relaxation import Relaxation
from rctvrp.algorithms.exact.bcp.rows import Row

CLUSTERS, LINKED_SETS, IN_A_POOL = (
    4,
    20,
    8,
)  # the candidates of each kind; the linked sets in a pool
MAX_ITERATIONS = 150  # of the simplex method, for one side of one candidate

Branching = tuple[Row, Row]


class Choice(NamedTuple):
    gain: float  # the geometric mean of the shares of the gap that its two sides close
    branching: Branching


Choosing = Generator[None, None, Choice | None]  # there is none if no candidate is fractional
Estimate = Callable[[Row], Generator[None, None, float]]  # of the objective with one more row


def on_clusters(generation: Generation, others: Candidates | None = None) -> Choosing:
    """Choose among clusters, and any other candidates, by heuristic column generation."""
    candidates = clusters(generation.master, CLUSTERS) | (others or {})
    return _best(generation.relaxation, candidates, partial(_with_pricing, generation))


def on_any_set(generation: Generation) -> Choosing:
    """Choose among clusters, and the edge and the larger set that seem best without pricing."""
    relaxation, finalists = generation.relaxation, Candidates()
    sets = yield from linked_sets(generation.master, LINKED_SETS)
    for is_edge in (True, False):
        kind = {stops: value for stops, value in sets.items() if (len(stops) == 2) == is_edge}
        if choice := (yield from _best(relaxation, kind, partial(_as_it_is, relaxation.master))):
            stops = choice.branching[0].stops
            finalists[stops] = sets[stops]
    return (yield from on_clusters(generation, finalists))


def in_a_pool(relaxation: Relaxation) -> Choosing:
    master = relaxation.master
    candidates = clusters(master, CLUSTERS) | (yield from linked_sets(master, IN_A_POOL))
    return (yield from _best(relaxation, candidates, partial(_as_it_is, master)))


def _best(relaxation: Relaxation, candidates: Candidates, estimate: Estimate) -> Choosing:
    best, objective = None, relaxation.master.objective
    gap = max(relaxation.incumbent.cutoff - objective, 1e-9)
    for stops, value in candidates.items():
        fewer = Row(stops, upper=math.floor(value), is_cut=False)
        more, gain = Row(stops, lower=math.ceil(value), is_cut=False), 1.0
        for row in (fewer, more):
            rise = (yield from estimate(row)) - objective
            gain *= min(max(rise / gap, 1e-4), 1.0) ** 0.5
            if best and gain <= best.gain:
                break
        else:
            best = Choice(gain, (fewer, more))
    return best


def _as_it_is(master: Master, row: Row) -> Generator[None, None, float]:
    """Estimate from the routes that the master has. That is quick, but poor if routes are long."""
    yield
    return master.objective_with(row, MAX_ITERATIONS)


def _with_pricing(generation: Generation, row: Row) -> Generator[None, None, float]:
    master, incumbent = generation.master, generation.relaxation.incumbent
    trial = Master(master.network, [*master.rows, row], master.best_routes())
    relaxation = Relaxation(trial, incumbent, -math.inf)
    yield from Generation(relaxation, generation.pricer, generation.centre).solve(QUICK)
    return trial.objective
