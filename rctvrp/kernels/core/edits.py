"""The building blocks of moves: segments that evaluate a change, and edits that make it."""

from typing import NamedTuple

from rctvrp.kernels.core.costs import cost_bound, penalised_cost
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.segments import Segment, concat, single
from rctvrp.kernels.core.solution import (
    Solution,
    add_lone_route,
    add_route,
    compact,
    copy,
    ends,
    prefix,
    put,
    suffix,
    update_route,
    update_route_inline,
)
from rctvrp.kernels.support.jit import inline, noinline, signed, unsigned


@inline
def visit(data: ProblemData, solution: Solution, pos: int) -> Segment:
    """Give the segment of the one stop at a position."""
    return single(data, solution.visits[unsigned(pos)])


@inline
def extend(
    data: ProblemData, solution: Solution, segment: Segment, start: int, size: int
) -> Segment:
    """Append the `size` stops from the position `start` on to the segment."""
    for step in range(size):
        segment = concat(data, segment, visit(data, solution, start + step))
    return segment


@inline
def with_tails_swapped(
    data: ProblemData, solution: Solution, a: int, i: int, b: int, j: int
) -> tuple[Segment, Segment]:
    """Give the routes a and b as they would be with their tails from i and j on swapped."""
    return (
        concat(data, prefix(data, solution, a, i - 1), suffix(data, solution, b, j)),
        concat(data, prefix(data, solution, b, j - 1), suffix(data, solution, a, i)),
    )


@inline
def pair_cost(
    data: ProblemData, solution: Solution, a: Segment, b: Segment, to_beat: float
) -> float:
    """Give the two routes' penalised cost, or `to_beat` if their costs alone reach that."""
    if cost_bound(data, a) + cost_bound(data, b) >= to_beat:
        return to_beat
    return penalised_cost(data, solution.penalties, a) + penalised_cost(data, solution.penalties, b)


@noinline
def replace_string(
    data: ProblemData,
    solution: Solution,
    route: int,
    start: int,
    size: int,
    source: int,
    count: int,
) -> None:
    """Replace the route's `size` visits from `start` on by the `count` from `source` on."""
    first, last = ends(solution, route)
    pending = solution.totals[0].top
    copy(solution, first, start - 1)
    copy(solution, source, source + count - 1)
    copy(solution, start + size, last)
    update_route(data, solution, signed(route), pending)


@noinline
def swap_adjacent_segments(
    data: ProblemData, solution: Solution, route: int, low: int, middle: int, high: int
) -> None:
    """Swap the visits at the positions [low, middle) with those at [middle, high)."""
    first, last = ends(solution, route)
    pending = solution.totals[0].top
    copy(solution, first, low - 1)
    copy(solution, middle, high - 1)
    copy(solution, low, middle - 1)
    copy(solution, high, last)
    update_route(data, solution, route, pending)


@noinline
def reverse_segment(
    data: ProblemData, solution: Solution, route: int, start: int, end: int
) -> None:
    """Reverse the visits from the position `start` to `end`, inclusive."""
    first, last = ends(solution, route)
    pending = solution.totals[0].top
    copy(solution, first, start - 1)
    copy(solution, end, start, -1)
    copy(solution, end + 1, last)
    update_route(data, solution, route, pending)


@noinline
def split_route(data: ProblemData, solution: Solution, route: int, pos: int, depot: int) -> None:
    """End the route at `depot` after the position. The stops that follow become a new route."""
    first, last = ends(solution, route)
    pending = solution.totals[0].top
    copy(solution, first, pos)
    put(solution, depot)
    update_route(data, solution, route, pending)
    pending = solution.totals[0].top
    put(solution, depot)
    copy(solution, pos + 1, last)
    update_route(data, solution, add_route(solution), pending)


NEW_ROUTE = -1


class Insertion(NamedTuple):
    delta: float  # the rise in the penalised cost
    route: int  # or NEW_ROUTE
    after: int  # the position that the stop follows; for a new route, its depot


@inline
def insert(data: ProblemData, solution: Solution, stop: int, insertion: Insertion) -> None:
    pending, route = solution.totals[0].top, insertion.route
    if route == NEW_ROUTE:
        add_lone_route(data, solution, insertion.after, stop)
    else:
        copy(solution, solution.routes[route].first, insertion.after)
        put(solution, stop)
        copy(solution, insertion.after + 1, solution.routes[route].last)
        update_route_inline(data, solution, route, pending)
    compact(solution)
