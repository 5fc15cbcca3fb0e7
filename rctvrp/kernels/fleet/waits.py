"""Spread a trip's waiting over its stops, where it is limited or has a risk.

A segment knows only the total waiting, which gives a bound. The trips that pass that bound are
evaluated here, stop by stop.
"""

import math

from rctvrp.kernels.fleet.data import FleetData
from rctvrp.kernels.fleet.solution import FleetSolution
from rctvrp.kernels.support.jit import inline, noinline

# The rows of the scratch space, which has a column for each node of the trip.
LACK, SLACK, ON_BOARD, ROOM, ARRIVAL_LACK = range(5)


@noinline
def place_waits(data: FleetData, solution: FleetSolution, trip: int) -> tuple[float, float]:
    """Give the waiting that finds no room, and the least risk of the rest.

    The trip leaves as late as it can. Each stop that is then reached too early gets its waiting at
    those stops up to it that have the least cash on board, as far as their windows allow.
    """
    table, count = solution.scratch, _fill_in(data, solution, trip)
    excess, risk = 0.0, 0.0
    if data.has_spread:
        excess = _delay_arrivals(solution, count)
    for early in range(1, count):
        while table[LACK, early] > 0:
            best, amount, slack = early, 0.0, table[LACK, early]
            for stop in range(early, 0, -1):
                room = min(slack, table[ROOM, stop])
                if room > 0 and (amount == 0 or table[ON_BOARD, stop] < table[ON_BOARD, best]):
                    best, amount = stop, room
                slack = min(slack, table[SLACK, stop - 1])
            if amount == 0:
                amount = table[LACK, early]
                excess += amount
            risk += data.standing_exposure * amount * table[ON_BOARD, best]
            table[ROOM, best] -= amount
            for later in range(best, count):
                table[LACK, later] -= amount
                table[SLACK, later] -= amount
    return excess, risk


@inline
def _delay_arrivals(solution: FleetSolution, count: int) -> float:
    """Let each stop be served so late that the next is not reached before its spread allows.

    Give the delay for which the windows have no room.
    """
    table, excess = solution.scratch, 0.0
    for index in range(count - 1):
        lack, slack = table[ARRIVAL_LACK, index + 1], table[SLACK, index]
        table[LACK, index] = max(table[LACK, index], min(lack, slack))
        excess += max(lack - slack, 0.0)
    return excess


@inline
def _fill_in(data: FleetData, solution: FleetSolution, trip: int) -> int:
    """Fill in each node's column, for the latest departure and no waiting. Give their number."""
    table, node, end = solution.scratch, solution.trips[trip].start, solution.trips[trip].end
    count, time, cash, deliveries, departure = 0, 0.0, 0.0, 0.0, math.inf
    while True:
        own = solution.nodes[node]
        visit = data.locations[own.visit]
        table[LACK, count], table[SLACK, count] = visit.opens - time, visit.closes - time
        table[ON_BOARD, count], table[ROOM, count] = cash - deliveries, data.max_wait
        table[ARRIVAL_LACK, count] = visit.arrives - time
        count, departure = count + 1, min(departure, visit.closes - time)
        cash, deliveries = cash + visit.cash, deliveries + visit.delivery
        if node == end:
            break
        node = own.next
        time += visit.service + data.travel[own.row, solution.nodes[node].row]
    for index in range(count):
        table[LACK, index] -= departure
        table[SLACK, index] -= departure
        table[ARRIVAL_LACK, index] -= departure
        table[ON_BOARD, index] = max(table[ON_BOARD, index] + deliveries, 0.0)
    return count
