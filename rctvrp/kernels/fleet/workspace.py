"""What the annealing kernels for vehicle days need beside the problem and the solution."""

import math
from typing import NamedTuple

import numpy as np

from rctvrp.kernels.fleet.data import FleetData
from rctvrp.kernels.fleet.encoding import new_encoding
from rctvrp.kernels.fleet.solution import FleetSolution, new_solution
from rctvrp.kernels.sisr.anneal import PARETO_BUFFER_SIZE, STATE
from rctvrp.kernels.sisr.pareto import ParetoBuffer, new_pareto_buffer
from rctvrp.kernels.sisr.recreate import Absent, new_absent
from rctvrp.kernels.support.jit import inline, unsigned
from rctvrp.kernels.support.rng import Rng, new_rng
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Floats, Integers

COUNTERS = record(
    absent=int,  # the stops in `Absent`
    looks=int,  # how often the trips have been gone through
    best_missing=int,  # of the best plan, and so is the next
    best_days=int,
    max_delta=float,  # a required stop stays unserved if its insertion would cost more
    max_penalty=float,  # the highest weight of a day's limits, as a multiple of its initial one
    toll=float,  # each vehicle in use counts as so much more, but only for acceptance
)


@by_reference
class FleetWorkspace(NamedTuple):
    state: Records  # STATE, one row
    counters: Records  # COUNTERS, one row
    committed: FleetSolution
    best: Indices  # the best feasible plan since `best_cost` was last reset, encoded
    initial_penalties: Floats
    absent: Absent  # its `listed` is by stop
    seen: Integers  # by trip: the last look that has come across it
    broken: Integers  # by kind of penalty: the days and trips that break its limit
    pareto: ParetoBuffer
    rng: Rng


def new_workspace(data: FleetData, penalties: Floats, has_front: bool, seed: int) -> FleetWorkspace:
    """Allocate a workspace. The caller must fill in the settings in its `state`."""
    committed, best = new_solution(data, penalties), new_encoding(data)
    state, counters = np.zeros(1, STATE), np.zeros(1, COUNTERS)
    state["best_cost"] = counters["max_delta"] = counters["max_penalty"] = math.inf
    absent = new_absent(len(data.distance), len(committed.nodes))
    tallies = np.zeros(len(committed.trips), int), np.zeros(len(penalties), int)
    pareto = new_pareto_buffer(best, PARETO_BUFFER_SIZE * has_front)
    parts = state, counters, committed, best, penalties.copy(), absent
    return FleetWorkspace(*parts, *tallies, pareto, new_rng(seed))


@inline
def add_absent(work: FleetWorkspace, stop: int) -> None:
    """Add a stop to those that wait to be inserted, unless it is among them."""
    counters = work.counters[0]
    if not work.absent.listed[stop]:
        work.absent.stops[unsigned(counters.absent)], work.absent.listed[stop] = stop, True
        counters.absent += 1


@inline
def is_first_look(work: FleetWorkspace, trip: int) -> bool:
    """Say whether the current look at the trips has not yet come across this one."""
    is_first, work.seen[trip] = work.seen[trip] != work.counters[0].looks, work.counters[0].looks
    return is_first
