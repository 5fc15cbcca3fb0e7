"""SISR's ruin step for vehicle days, and the choice of unserved stops to try again."""

import math

from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.edits import finish_day, rebuild, unserve
from rctvrp.kernels.fleet.evaluation import update_trip
from rctvrp.kernels.fleet.solution import FleetSolution
from rctvrp.kernels.fleet.workspace import FleetWorkspace, add_absent, is_first_look
from rctvrp.kernels.sisr.ruin import LONG_ROUTE, draw_cut, draw_strings
from rctvrp.kernels.support.jit import inline, noinline, signed
from rctvrp.kernels.support.rng import randint, uniform

STRIDE_RATE, MAX_STRIDE = 0.2, 4  # how often the ruin passes over neighbours, and its longest step
SKILLED_RATE = 0.8  # how often it keeps to the trips whose vehicles have the seed's skills
MAX_UNSERVED = 20  # draws of an unserved stop
SEED_RATE = 0.2  # how often such a draw is near the seed, and not near any removed stop


@noinline
def remove_strings(
    data: FleetData, solution: FleetSolution, work: FleetWorkspace, seed: int
) -> None:
    """Remove a string from each of a few trips near the seed."""
    state, rng, totals = work.state[0], work.rng, solution.totals[0]
    longest = min(state.longest_string, len(data.stops) / max(totals.trips, 1))
    strings, stop = draw_strings(rng, state.mean_removed, longest), seed
    stride = 1 + randint(rng, MAX_STRIDE) if uniform(rng) < STRIDE_RATE else 1
    is_choosy = bool(data.has_skills) and len(data.anchors) == 0 and uniform(rng) < SKILLED_RATE
    work.counters[0].looks += 1
    for rank in range(0, data.neighbours.shape[1] + 1, stride):
        if rank > 0:
            stop = data.neighbours[seed, rank - 1]
        trip = solution.nodes[stop].trip
        if trip == NONE:
            continue
        if is_choosy and not data.allowed[seed, solution.trips[trip].column]:
            continue
        stops = signed(solution.trips[trip].stops)
        if not is_first_look(work, trip) and stops < LONG_ROUTE * longest:
            continue
        size = 1 + int(uniform(rng) * min(stops, longest))
        start, gap, kept = draw_cut(rng, signed(solution.nodes[stop].position) - 1, stops, size)
        _remove(data, solution, work, trip, (start, start + size + kept), (gap, gap + kept))
        strings -= 1
        if strings == 0:
            break


@noinline
def _remove(
    data: FleetData,
    solution: FleetSolution,
    work: FleetWorkspace,
    trip: int,
    string: tuple[int, int],
    kept: tuple[int, int],
) -> None:
    """Remove the stops in one range of the trip's indices, but not those in another."""
    nodes, before = solution.nodes, solution.trips[trip].start
    for _ in range(string[0]):
        before = nodes[before].next
    node = nodes[before].next
    for index in range(string[0], string[1]):
        following = nodes[node].next
        if not (kept[0] <= index < kept[1] or data.locations[node].is_anchor):
            unserve(data, solution, node)
            add_absent(work, node)
        node = following
    update_trip(data, solution, trip, before, node)
    finish_day(data, solution, solution.trips[trip].day)


@inline
def add_unserved_near(
    data: FleetData, solution: FleetSolution, work: FleetWorkspace, seed: int
) -> None:
    """Let some unserved stops near the seed, or near a removed stop, be tried too."""
    rng, removed = work.rng, work.counters[0].absent
    if solution.nodes[seed].trip == NONE:
        add_absent(work, seed)
    for _ in range(randint(rng, MAX_UNSERVED)):
        is_at_seed = removed == 0 or uniform(rng) < SEED_RATE
        centre = seed if is_at_seed else work.absent.stops[randint(rng, removed)]
        stop = data.neighbours[centre, int(uniform(rng) ** 2 * data.neighbours.shape[1])]
        if solution.nodes[stop].trip == NONE:
            add_absent(work, stop)


@inline
def draw_missing(data: FleetData, solution: FleetSolution, work: FleetWorkspace) -> int:
    """Draw one of the required stops that are unserved. There must be one."""
    index = randint(work.rng, len(data.stops))
    while True:
        stop = data.stops[index]
        if solution.nodes[stop].trip == NONE and data.locations[stop].prize == math.inf:
            return stop
        index = index + 1 if index + 1 < len(data.stops) else 0


@noinline
def remove_misfits(data: FleetData, solution: FleetSolution, work: FleetWorkspace) -> None:
    """Remove the stops whose skills their vehicle lacks, after a move has given them another."""
    for trip in solution.changed_trips[: solution.changes[0].trips]:
        own = solution.trips[trip]
        if own.day == NONE or own.forbidden == 0:
            continue
        stop = solution.nodes[own.start].next
        while stop != own.end:
            following = solution.nodes[stop].next
            if not data.allowed[stop, own.column]:
                unserve(data, solution, stop)
                add_absent(work, stop)
            stop = following
        rebuild(data, solution, trip)
        finish_day(data, solution, own.day)


@inline
def put_loaded_first(data: FleetData, work: FleetWorkspace) -> None:
    """Let the deliveries that are on board be inserted first, as they make room for collections."""
    stops, count = work.absent.stops, 0
    for index in range(work.counters[0].absent):
        stop = stops[index]
        if data.locations[stop].is_loaded:
            for later in range(index, count, -1):
                stops[later] = stops[later - 1]
            stops[count], count = stop, count + 1
