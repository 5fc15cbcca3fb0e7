"""SISR's recreate step for vehicle days: insert each absent stop where it costs least.

That is a position in a trip, a new trip in a gap of a day, or a vehicle of its own.
"""

import math

from rctvrp.kernels.core.costs import GAP_PENALTY, WAITING
from rctvrp.kernels.fleet.data import NONE, FleetData
from rctvrp.kernels.fleet.edits import (
    add_day,
    add_trip,
    finish_day,
    may_add_trip,
    serve,
    set_base,
)
from rctvrp.kernels.fleet.evaluation import (
    update_day,
    update_trip,
)
from rctvrp.kernels.fleet.new_trips import draw_new_day, try_new_trips
from rctvrp.kernels.fleet.positions import IN_TRIP, NEW_DAY, NOWHERE, Insertion, try_positions
from rctvrp.kernels.fleet.solution import REBUILT, FleetSolution
from rctvrp.kernels.fleet.workspace import FleetWorkspace, is_first_look
from rctvrp.kernels.support.jit import inline, noinline, signed, unsigned
from rctvrp.kernels.support.rng import uniform
from rctvrp.kernels.support.tables import Indices

NEW_DAY_RATE = 0.02  # how often the first stop gets a vehicle of its own, whatever that costs


@noinline
def insert_all(
    data: FleetData, solution: FleetSolution, work: FleetWorkspace, max_cost: float, optimism: float
) -> bool:
    """Insert the absent stops in order. Give False once the cost cannot end within `max_cost`.

    An optional stop may cost `optimism` times its prize, since others may then share its detour.

    Where waiting is limited, the ruin has left gaps in time. Waiting is discounted until the last
    stop, or each stop would seek the longest detour.
    """
    stops, totals = work.absent.stops[: work.counters[0].absent], solution.totals[0]
    has_gaps, usual = (
        bool(data.has_windows) and data.max_wait < math.inf,
        solution.penalties[WAITING],
    )
    discounted = min(usual, GAP_PENALTY * data.speed * data.types[0].distance_cost)
    max_cost = math.inf if has_gaps else max_cost + _prizes(data, stops)
    for index, stop in enumerate(stops):
        prize, slack = (
            data.prize_factor * data.locations[stop].prize,
            max_cost - totals.penalised_cost,
        )
        to_beat = work.counters[0].max_delta if prize == math.inf else optimism * prize
        is_last_chance = prize == math.inf and 0 <= slack < to_beat
        best = Insertion(
            slack if is_last_chance else to_beat, signed(NOWHERE), stop, NONE, NONE, NONE
        )
        if index == 0 and len(stops) > 1 and uniform(work.rng) < NEW_DAY_RATE:
            best = draw_new_day(data, solution, work.rng, best)
        if best.kind == NOWHERE:
            solution.penalties[WAITING] = (
                discounted if has_gaps and index < len(stops) - 1 else usual
            )
            best = _best_insertion(data, solution, work, stop, best)
            solution.penalties[WAITING] = usual
        if best.kind != NOWHERE:
            _insert(data, solution, best)
        elif is_last_chance:
            return False
        if prize < math.inf:
            max_cost -= prize
            if totals.penalised_cost > max_cost:
                return False
    return True


@inline
def _prizes(data: FleetData, stops: Indices) -> float:
    """Give the most that the penalised cost can fall by serving these stops."""
    total = 0.0
    for stop in stops:
        total += data.locations[stop].prize if data.locations[stop].prize < math.inf else 0.0
    return data.prize_factor * total


@inline
def _insert(data: FleetData, solution: FleetSolution, best: Insertion) -> None:
    day, after = best.day, best.after
    if best.kind == NEW_DAY:
        day = add_day(data, solution, best.base)
    if best.kind != IN_TRIP:
        after = solution.trips[add_trip(data, solution, day, after)].start
    trip, following = solution.nodes[after].trip, solution.nodes[after].next
    serve(data, solution, best.visit, after)
    update_trip(data, solution, trip, after, following)
    if best.base != solution.days[day].base:
        set_base(data, solution, day, best.base)
    elif best.kind == IN_TRIP:
        update_day(data, solution, day)
    else:
        finish_day(data, solution, day)


@inline
def _best_insertion(
    data: FleetData, solution: FleetSolution, work: FleetWorkspace, stop: int, best: Insertion
) -> Insertion:
    """Try the stop in each of its windows. If no trip nearby can take it, try all."""
    first = stop  # of its windows; it is drawn, so that ties are broken at random
    while data.locations[first].later != first and uniform(work.rng) < 0.5:
        first = data.locations[first].later
    for is_wide in (False, True):
        count, visit = _list_candidates(data, solution, work, stop, is_wide), first
        candidates = work.absent.candidates[:count]
        while True:
            for node in candidates:
                best = try_positions(data, solution, work.rng, visit, node, best)
            if may_add_trip(data, solution):
                best = try_new_trips(data, solution, work, visit, candidates, best)
            visit = data.locations[visit].later
            if visit == first:
                break
        if best.kind != NOWHERE or best.delta < math.inf:
            break
    return best


@inline
def _list_candidates(
    data: FleetData, solution: FleetSolution, work: FleetWorkspace, stop: int, is_wide: bool
) -> int:
    """List one node of each trip to try, and give how many there are.

    These are the trips of the nearest stops, and the changed trips, which have room.
    """
    candidates, count = work.absent.candidates, 0
    work.counters[0].looks += 1
    is_first_look(work, NONE)
    for neighbour in data.stops if is_wide else data.neighbours[stop, : work.state[0].reach]:
        candidates[unsigned(count)] = neighbour
        count += is_first_look(work, solution.nodes[neighbour].trip)
    for trip in solution.changed_trips[: solution.changes[0].trips]:
        if solution.trip_states[trip] == REBUILT and solution.trips[trip].day != NONE:
            candidates[unsigned(count)] = solution.trips[trip].start
            count += is_first_look(work, trip)
    return count
