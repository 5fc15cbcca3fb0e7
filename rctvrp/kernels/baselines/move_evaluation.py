"""Whether a move of the descent pays. Besides its routes' prices, the largest risk may have one."""

from rctvrp.kernels.core.costs import PEAK, better_way, least_cost, price
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.core.depots import NO_ROUTE
from rctvrp.kernels.core.edits import joint_price
from rctvrp.kernels.core.segments import Segment
from rctvrp.kernels.core.solution import Routes, commit, make_room
from rctvrp.kernels.support.jit import inline

SAVING = 1 - 1e-9  # what a price must fall to, lest rounding errors make moves go in circles


@inline
def find_riskiest(routes: Routes) -> None:
    """Call before a search for moves."""
    totals, table = routes.totals[0], routes.table
    totals.riskiest = 0
    for route in range(totals.count if routes.prices[PEAK] else 0):
        if table[route].risk > table[totals.riskiest].risk:
            totals.riskiest = route


@inline
def bar_for(routes: Routes, a: int, b: int) -> float:
    """What a move in these routes must stay under. The second may be `NO_ROUTE`."""
    totals, table = routes.totals[0], routes.table
    bar = table[a].price + (0.0 if b == NO_ROUTE else table[b].price)
    totals.other_risk = largest = table[totals.riskiest].risk
    if routes.prices[PEAK] and totals.riskiest in (a, b):
        totals.other_risk = 0.0
        for route in range(totals.count):
            if route != a and route != b:
                totals.other_risk = max(totals.other_risk, table[route].risk)
    return SAVING * bar + _charge(routes, SAVING * largest)


@inline
def pays(data: Data, routes: Routes, route: Segment, bar: float) -> bool:
    if least_cost(data, route) >= bar:
        return False
    total = price(data, routes.prices, route)
    return total < bar and total + _charge(routes, _risk(data, routes, route)) < bar


@inline
def both_pay(data: Data, routes: Routes, a: Segment, b: Segment, bar: float) -> bool:
    total = joint_price(data, routes, a, b, bar)
    if total >= bar:
        return False
    return total + _charge(routes, max(_risk(data, routes, a), _risk(data, routes, b))) < bar


@inline
def conclude(routes: Routes) -> None:
    """Commit a move. If the largest risk has changed, moves that did not pay may do so now."""
    old, table = routes.totals[0].riskiest, routes.table
    before = routes.saved[old].risk if table[old].touched else table[old].risk
    commit(routes)
    make_room(routes)
    if routes.prices[PEAK]:
        find_riskiest(routes)
        riskiest = table[routes.totals[0].riskiest]
        riskiest.unsearched = 0xFF
        for row in table[: routes.totals[0].count * (riskiest.risk > before)]:
            row.unsearched = 0xFF


@inline
def _risk(data: Data, routes: Routes, route: Segment) -> float:
    return better_way(data, routes.prices, route).cash.risk


@inline
def _charge(routes: Routes, risk: float) -> float:
    return routes.prices[PEAK] * max(risk - routes.totals[0].other_risk, 0.0)
